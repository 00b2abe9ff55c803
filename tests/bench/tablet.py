"""The tablet app with 2,000 piles and no network, in Chromium with its processor slowed four times."""

import sys

from playwright.sync_api import expect, sync_playwright

from tests.bench.bridge import large_site, report
from tests.support.browser import TABLET, Host, launch_options
from tests.support.tablet import Tablet

# Both are timed in the page, so that the driver's own delays do not count.
FIRST_SCREEN = """window.shown = new Promise((done) => new MutationObserver((_, watcher) => {
  if (!document.querySelector("main .badge")) return;
  watcher.disconnect();
  requestAnimationFrame(() => done(performance.now()));
}).observe(document, { childList: true, subtree: true }));"""
SAVE = """(value) => new Promise((done) => {
  const field = document.querySelector("#entry");
  field.value = value;
  field.dispatchEvent(new Event("input", { bubbles: true }));
  const start = performance.now();
  new MutationObserver((_, watcher) => {
    if (field.isConnected && field.closest("dialog").open) return;
    watcher.disconnect();
    done(performance.now() - start);
  }).observe(document, { childList: true, subtree: true, attributes: true });
  field.form.requestSubmit();
})"""


def main(piles=2000):
    with large_site(piles, measured=0.9) as site, sync_playwright() as playwright:
        host, browser = Host(site.app), playwright.chromium.launch(**launch_options())
        page = browser.new_context(viewport=TABLET, locale="en").new_page()
        expect.set_options(timeout=600_000)
        whole_project = page.get_by_role("button", name="Download", exact=True)
        page.add_locator_handler(whole_project, lambda button: button.click(), times=1)
        tablet = Tablet(page, site, host.url).enrol("inspector")
        tablet.sync()
        host.stop()
        page.context.set_offline(True)
        page.add_init_script(FIRST_SCREEN)
        page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": 4})
        starts, saves = [], []
        page.goto(f"{host.url}/app/#/")
        for _ in range(7):
            page.reload()
            starts.append(page.evaluate("window.shown") / 1000)
        report("Start with no network", starts)
        for pile in site.piles[-15:]:
            tablet.open(pile, "bulbs")
            tablet.slot("bulb_diameter/3").click()
            page.wait_for_timeout(600)
            saves.append(page.evaluate(SAVE, "2230") / 1000)
            tablet.close()
        report("Save a reading, until the next is asked", saves)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
