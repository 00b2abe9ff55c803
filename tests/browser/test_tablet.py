"""The tablet's screens, and entering readings on them."""

import gzip
import io

import pytest
import segno
from PIL import Image
from playwright.sync_api import expect

from inspect_api.tablet import pages
from tests.support import cases
from tests.support.browser import PHONE, TABLET, look
from tests.support.site import P
from tests.support.tablet import Tablet


def test_a_minus_starts_a_correction_afresh(sqlite_site, new_tablet):
    pile, tablet = sqlite_site.add_pile(), new_tablet()
    tablet.open(pile, "hole")
    tablet.enter("position/x", "5")
    tablet.slot("position/x").click()
    for key in ("Minus", "3"):
        tablet.tap(key)
    expect(tablet.page.locator("#entry")).to_have_value("-3")


def test_enter_skips_a_time_unless_one_is_given(sqlite_site, new_tablet):
    pile, tablet = sqlite_site.add_pile(), new_tablet()
    tablet.open(pile, "hole")
    tablet.slot("hole_started/1").click()
    tablet.type(tablet.page.locator("#entry").input_value())
    tablet.tap("Now")
    tablet.tap("Save, next")
    expect(tablet.slot("hole_finished/1")).not_to_contain_text("—")
    expect(tablet.slot("hole_started/1")).to_contain_text("—")


def test_offline_it_warns_of_soft_ground_and_gives_the_first_charge(sqlite_site, host, new_tablet):
    layers = [{"bottom_m": "60", "name": "细砂", "state": "中密"}]
    pile, tablet = sqlite_site.add_pile(layers=layers, rig="plain_rig", tremie_diameter_mm="250"), new_tablet()
    host.stop()
    tablet.open(pile, "bulbs")
    tablet.enter("squeeze_pressure/3.1", "21")
    expect(tablet.page.locator("main")).not_to_contain_text("Softer ground")
    tablet.enter("squeeze_pressure/2.1", "9")
    expect(tablet.page.locator("main")).to_contain_text("Softer ground than expected")
    tablet.open(pile, "pour")
    expect(tablet.page.locator("#aids")).to_contain_text("m³")
    look(tablet.page, "aids")
    host.start()


def test_a_second_tap_does_not_leave_a_failure(sqlite_site, new_tablet):
    pile, tablet = sqlite_site.add_pile(), new_tablet()
    tablet.open(pile, "bulbs")
    tablet.slot("bulb_diameter/2").click()
    tablet.page.evaluate("performance.now = () => 0")
    tablet.page.locator("#entry").fill("2100")
    tablet.tap("Save, next")
    expect(tablet.page.locator("#saved")).to_be_visible()
    tablet.tap("Save, next")
    tablet.tap("cm")
    expect(tablet.page.locator("#saved")).to_contain_text("bulb 2 2100 mm")


def test_an_unlikely_value_asks_once_and_readings_move_to_the_right_pile(sqlite_site, new_tablet):
    wrong, right = sqlite_site.add_pile("dx"), sqlite_site.add_pile("dx", code="1-2")
    tablet = new_tablet()
    tablet.open(wrong, "bulbs")
    tablet.slot("bulb_diameter/2").click()
    slips = (("238", "238 mm: did you mean 2380?"), ("23800", "23800 mm: did you mean 2380?"))
    for typed, shown in (("1,5", "not a comma"), *slips):
        tablet.page.locator("#entry").fill(typed)
        tablet.page.keyboard.press("Enter")
        expect(tablet.sheet).to_contain_text(shown)
    tablet.tap("Use 2380")
    expect(tablet.slot("bulb_diameter/2")).to_contain_text("2380 mmPass, 30 mm to spare")
    tablet.close()
    tablet.page.locator("#move").click()
    tablet.sheet.get_by_label("The right pile").select_option(label="1#墩 1-2")
    tablet.tap("Move")
    expect(tablet.page.locator("h1")).to_contain_text("1-2")
    tablet.sync()
    found = [(entry["pile"], entry["value"]) for entry in sqlite_site.log("reading")]
    assert found == [(wrong, "2380"), (wrong, None), (right, "2380")]


def test_a_gauge_gives_the_diameter_from_the_drop_and_both_are_kept(sqlite_site, new_tablet):
    pile, tablet = sqlite_site.add_pile("dx"), new_tablet()
    tablet.open(pile, "bulbs")
    tablet.slot("bulb_diameter/1").click()
    tablet.page.locator("#entry").fill("23800")
    tablet.page.keyboard.press("Enter")
    expect(tablet.sheet).to_contain_text("did you mean")
    tablet.tap("From a rope-drop gauge")
    tablet.sheet.get_by_label("The gauge's number").fill("G-1")
    tablet.sheet.get_by_label("Its table").fill("0 1500\n300 2200\n600 2600")
    tablet.tap("Save")
    tablet.sheet.get_by_label("Drop between").fill("440")
    tablet.tap("Look it up")
    expect(tablet.page.locator("#judged")).to_contain_text("2386 mm")  # 2200 + 400 × 140 / 300, rounded down
    tablet.tap("Save, next")
    expect(tablet.slot("bulb_diameter/1")).to_contain_text("2386")
    tablet.close()
    tablet.sync()
    (entry,) = sqlite_site.log("reading")
    assert (entry["value"], entry["gauge"]["drop_mm"], entry["gauge"]["id"]) == (
        "2386",
        "440",
        sqlite_site.log("gauge")[0]["id"],
    )


@pytest.mark.parametrize(("locale", "viewport"), [("zh-CN", TABLET), ("en", PHONE)])
def test_every_screen_from_a_photographed_qr_code_on(sqlite_site, host, new_page, locale, viewport):
    site = sqlite_site
    site.ok("admin", "POST", f"{P}/piles/import", files={"file": (cases.SAMPLES / "schedule.csv").read_bytes()})
    pile, _ = site.measured_pile(changes={"bulb_diameter/2": "2160", "squeeze_pressure/3.2": "13", "slump/1": "170"})
    tablet = Tablet(page := new_page(locale=locale, viewport=viewport), site, host.url)
    see = lambda name: look(page, f"tablet-{locale}-{name}")
    page.goto(f"{host.url}/app/")
    expect(page.locator("#carry-on")).to_be_visible()
    see("install")
    page.locator("#carry-on").click()
    see("enrol")
    segno.make_qr(tablet.invitation("engineer")["link"]).save(code := io.BytesIO(), "png", scale=9)
    Image.open(code).convert("RGB").rotate(17, expand=True, fillcolor="grey").save(shot := io.BytesIO(), "JPEG")
    page.locator("main input[type=file]").set_input_files(
        {"name": "qr.jpg", "mimeType": "image/jpeg", "buffer": shot.getvalue()}
    )
    for place in (0, 1):
        tablet.sheet.locator("input").nth(place).fill("2468")
    page.keyboard.press("Enter")
    expect(page.locator(".tile")).to_have_count(4)
    expect(page.locator("main .badge.pass")).to_be_visible()
    see("structures")
    page.locator("#search").fill("３-")
    expect(page.locator(".tile")).to_have_count(4)
    see("search")
    for stage in ("hole", "pour", "final", "bulbs"):
        tablet.open(pile, stage)
        see(stage)
    tablet.slot("bulb_diameter/2").click()
    see("entry")
    tablet.close()
    page.locator("#sign").click()
    expect(tablet.sheet.locator("form")).to_be_visible()
    see("signing")
    tablet.close()
    page.locator("#sync").click()
    expect(page.locator("#sync-now")).to_be_visible()
    see("status")


@pytest.mark.parametrize(
    ("browser_language", "chosen", "said"),
    [("zh-CN", "en", "Missing data for required field."), ("en", "zh-CN", "必须填写。")],
)
def test_the_server_refuses_in_the_apps_language_and_not_the_browsers(host, new_page, browser_language, chosen, said):
    page = new_page(locale=browser_language)
    page.goto(f"{host.url}/app/")
    refusal = page.evaluate(
        """async () => {
          const [words, { call }] = await Promise.all([import("./words.js"), import("./link/request.js")]);
          words.switchLanguage();
          return [words.language(), await call("", "POST", "/enrol", { json: {} }).catch((error) => error.message)];
        }"""
    )
    assert (refusal[0], refusal[1].endswith(said)) == (chosen, True)


def test_the_app_is_under_150_kb_gzipped():
    assert sum(len(gzip.compress(content)) for content in pages.bundle().values()) < 150_000
