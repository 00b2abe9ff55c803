"""Works the app as an inspector does."""

import re

from playwright.sync_api import expect

from tests.support.site import P

PIN = "2468"


class Tablet:
    def __init__(self, page, site, url):
        self.page, self.site, self.url = page, site, url

    @property
    def sheet(self):
        return self.page.locator("dialog[open]").last

    def tap(self, name):
        within = self.sheet if self.sheet.count() else self.page
        within.get_by_role("button", name=name, exact=True).click()

    def invitation(self, who):
        return self.site.ok("admin", "POST", f"{P}/enrolments", json={"name": who})

    def enrol(self, who, first=True):
        self.page.goto(f"{self.url}/app/#/enrol/{self.invitation(who)['code']}")
        if first:
            self.page.locator("#carry-on").click()
        self.page.locator("#code").press("Enter")
        if who.startswith("engineer"):
            for place in (0, 1):
                self.sheet.locator("input").nth(place).fill(PIN)
            self.page.keyboard.press("Enter")
        expect(self.page.locator("#person")).to_have_text(who)
        expect(self.page.locator("main .badge.pass").first).to_contain_text(re.compile("Ready for offline|可以离线"))
        return self

    def open(self, pile, stage):
        self.page.goto(f"{self.url}/app/#/pile/{pile}/{stage}")
        expect(self.page.locator(f'[aria-current][href$="{pile}/{stage}"]')).to_be_visible()

    def slot(self, slot):
        return self.page.locator(f'[id="{slot}"]')

    def type(self, value):
        """Into the open sheet, and waits until it has moved on."""
        field = self.page.locator("#entry").element_handle()
        field.fill(value)
        field.press("Enter")
        field.wait_for_element_state("hidden")

    def enter(self, slot, value, reason=None):
        self.slot(slot).click()
        if reason:
            self.page.locator("#entry").fill(value)
            self.page.keyboard.press("Enter")
            self.page.get_by_role("button", name=reason).click()
        else:
            self.type(value)
        expect(self.slot(slot)).to_contain_text(value)
        self.close()

    def close(self):
        self.page.evaluate("for (const sheet of document.querySelectorAll('dialog')) sheet.close()")

    def sync(self, shows="All sent"):
        self.page.goto(f"{self.url}/app/#/status")
        for _ in range(2):
            expect(self.page.locator("#sync-now")).to_have_text("Sync now")
            self.page.evaluate("import('./link/sync.js').then((sync) => sync.syncNow())")
        expect(self.page.locator("#sync")).to_contain_text(shows)

    def tick_all(self):
        for box in self.sheet.get_by_role("checkbox").all():
            box.check()

    def sign(self, pin=PIN):
        self.sheet.get_by_label("PIN").fill(pin)
        self.tap("Sign")


# Each hold point's first slot, and what is typed from there with nothing but Enter.
PILE = {
    "hole": ("position/x", ["18", "-24", "42.62", "1225", "150"]),
    "bulbs": ("squeeze_pressure/3.1", ["14.5", "145", "", "13.5", "140", "", "12.5", "135", "", "2230", "2220"]),
    "cage": ("cage_bottom_level/1", ["-36.185"]),
    "pre_pour": ("sediment/1", ["40"]),
    "final": ("concrete_strength/1.1", ["38.2", "39.4", "40.3", "39.2", "37.5", "41.1", "38.6", "39.9", "39.1"]),
}
