"""The other two kinds of pile, each from a schedule through the tablet to a signed record."""

import pytest
from playwright.sync_api import expect

from tests.support import other_piles
from tests.support.browser import PHONE, TABLET, look
from tests.support.site import P
from tests.support.tablet import PILE

TUBE = """墩台号,桩号,标准,成桩工艺,抗压抗拔,桩径(mm),桩长(m),混凝土等级,设计贯入度(mm),夯填混凝土量(m3)
J1,H-1,双管复合扩底桩,锤击,抗压,450,12,C30,150,0.5
"""
PLAIN = """墩台号,桩号,标准,布桩形式,桩基类型,成孔方式,桩径(mm),桩长(m),孔深(m),混凝土等级
5#墩,5-1,jtg-f80-2017,群桩,摩擦桩,泥浆护壁,1200,30,32,C30
"""


@pytest.fixture
def start(sqlite_site, new_tablet):
    def from_schedule(text):
        saved = sqlite_site.ok("admin", "POST", f"{P}/piles/import", files={"file": ("schedule.csv", text.encode())})
        return saved["piles"][0]["id"], new_tablet("engineer")

    return from_schedule


def run_through(tablet, pile, stage, first, *values):
    tablet.open(pile, stage)
    tablet.slot(first).click()
    for value in values:
        tablet.type(value)
    tablet.close()


def sign_and_print(site, tablet, pile, cleared=0):
    tablet.open(pile, "final")
    tablet.page.locator("#sign").click()
    expect(tablet.sheet.get_by_role("checkbox")).to_have_count(cleared)
    tablet.tick_all()
    tablet.sign()
    expect(tablet.page.locator("#verdict")).to_contain_text("Accepted")
    tablet.sync()
    found = site.assessment(pile)
    assert (found["verdict"], found["score"], found["acceptance"]) == ("pass", "100.0", "accepted")
    assert site.call("viewer", "GET", f"{P}/piles/{pile}/record.pdf").content.startswith(b"%PDF")


def test_a_double_tube_pile_goes_from_the_schedule_to_a_signed_record(sqlite_site, start):
    pile, tablet = start(TUBE)
    page = tablet.page
    run_through(tablet, pile, "hole", "position/x", "18", "-24", "450", "0.4")
    run_through(tablet, pile, "base", "fill_volume/1", "0.9", "0")
    tablet.tap("＋ Add a row")
    for value in ("0.6", "0.6"):
        tablet.type(value)
    tablet.close()
    expect(page.locator("main")).to_contain_text("Fill in the base: Total 1.5 m³")
    tablet.enter("blow_set/1", "12")
    tablet.enter("final_set/1", "180")
    expect(page.locator("[data-base]")).to_have_class("fail")
    page.get_by_text("Likely causes and remedies").click()
    expect(page.get_by_text("Add fill and go on")).to_be_visible()
    look(page, "double-tube-base")
    tablet.enter("final_set/1", "125", reason="Reworked")
    run_through(tablet, pile, "final", "concrete_strength/1.1", "38.2", "39.4", "40.3")
    sign_and_print(sqlite_site, tablet, pile, cleared=1)


def test_a_plain_bored_pile_goes_from_the_schedule_to_a_signed_record(sqlite_site, start):
    pile, tablet = start(PLAIN)
    run_through(tablet, pile, "hole", "position/x", "18", "-24", "32.1", "1220", "120")
    run_through(tablet, pile, "pre_pour", "sediment/1", "40")
    run_through(tablet, pile, "final", "concrete_strength/1.1", *PILE["final"][1])
    expect(tablet.page.locator("#verdict")).to_contain_text("Incomplete")
    tablet.enter("integrity_class/1", "2")
    look(tablet.page, "plain-final")
    sign_and_print(sqlite_site, tablet, pile)


def test_a_load_test_pasted_in_the_office_gives_its_curve_and_the_capacity(sqlite_site, desk):
    site, page = sqlite_site, desk("inspector", viewport=TABLET)
    layers = [{"bottom_m": "30", "side_kpa": "60", "end_kpa": "3000"}]
    designs = [other_piles.design("hammered", code=f"H-{n}", layers=layers, base_area_m2="0.9") for n in range(3)]
    pile = site.ok("admin", "POST", f"{P}/piles", json={"piles": designs})["piles"][0]["id"]
    site.store("inspector", *other_piles.readings(pile, "hammered"))
    page.open(f"piles/{pile}")
    page.get_by_role("main").get_by_role("link", name="Tests").click()
    page.get_by_label("Casting ended").fill("2026-05-01")
    page.get_by_label("Load test began on").fill("2026-06-01")
    page.get_by_label("Integrity class").select_option("2")
    page.get_by_label("The load test's steps").fill("1000\t5\n2000\t12\n3000\t24\n4000\t44\n2000\t39\n0\t28")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#found")).to_contain_text("3800 kN (the load at the limiting settlement); rested 31 days")
    expect(page.get_by_role("img", name="Load against settlement")).to_be_visible()
    look(page, "pile-tests")
    page.get_by_role("navigation").get_by_role("link", name="Tests").click()
    expect(page.locator("#capacities")).to_contain_text("1900")
    look(page, "tests")
    page.set_viewport_size(PHONE)
    look(page, "tests-phone")
