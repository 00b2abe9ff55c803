from playwright.sync_api import expect

from tests.support.bridges import CODE, PIER, RAMP, RIVER, twins, two_bridges
from tests.support.browser import PHONE, click, fill, look
from tests.support.office import Visitor


def test_the_office_shows_each_bridge_apart(sqlite_site, desk):
    two_bridges(sqlite_site)
    page = desk("engineer", locale="zh-CN")
    for name in ("", "overview", "nonconformances", "batches", "piles"):
        page.open(name)
        look(page, f"bridges-{name or 'queue'}")
    expect(page.locator("tr.bridge")).to_have_text([RIVER, RAMP, "未写桥名"])
    fill(page, bridge=" ")
    click(page, "筛选")
    expect(page.locator("tbody th a")).to_have_text([f"{PIER} 旧1"])
    expect(page.locator("[name=bridge]")).to_have_value(" ")
    page.open("overview")
    click(page, f"{RAMP} {PIER}", "link")
    expect(page.locator("h1")).to_have_text(f"{RAMP} {PIER}")
    click(page, f"{RAMP} {PIER} {CODE}", "link")
    expect(page.locator("#verdict")).to_contain_text("不合格")
    page.open("records")
    page.locator("[name=part]").select_option(label=f"{RAMP} {PIER}")
    look(page, "bridges-records")
    with page.expect_download() as download:
        click(page, "导出")
    assert download.value.suggested_filename == f"{RAMP}_bridge_{PIER}_ledger.xlsx"


def test_an_engineer_settles_twins_from_what_needs_me(sqlite_site, desk):
    twins(sqlite_site)
    page = desk("engineer", locale="zh-CN")
    page.open("")
    look(page, "twins-queue")
    click(page, "3号墩 Z3-1", "link")
    page.get_by_text("作废此桩").click()
    look(page, "twins-pile")
    fill(page.locator("details[open]"), comment="重复", structure="3#墩", successor="Z3-1")
    click(page, "作废")
    expect(page.locator("main")).to_contain_text("替代桩：3#墩 Z3-1")
    page.open("")
    expect(page.locator("main")).to_contain_text("没有待办事项")


def test_the_tablet_lists_and_finds_piles_by_bridge(sqlite_site, new_tablet):
    two_bridges(sqlite_site)
    page = new_tablet(locale="zh-CN", viewport=PHONE).page
    expect(page.locator("main h2, .tile b")).to_have_text([RIVER, PIER, "左幅6#", RAMP, PIER, "未写桥名", PIER])
    look(page, "bridges-tablet")
    page.locator("#search").fill("5a 匝道")
    expect(page.locator("main h2, .tile b")).to_have_text([RAMP, f"{PIER} {CODE}"])
    page.locator(".tile").click()
    expect(page.locator("h1")).to_have_text(f"{RAMP} {PIER} {CODE}")
    look(page, "bridges-tablet-pile")
    page.locator("h1 a").click()
    expect(page.locator("main h2, .tile b")).to_have_text([RAMP, f"{PIER} {CODE}"])
    expect(page.locator(".tile")).to_contain_text("不合格")


def test_a_tablet_takes_one_bridges_structure_or_a_whole_bridge(sqlite_site, new_tablet):
    tablet = new_tablet()
    page = tablet.page

    def choose(bridge, ticks):
        page.goto(f"{tablet.url}/app/#/status")
        page.locator("#structures").click()
        tablet.sheet.get_by_role("group", name=bridge).get_by_label(ticks).check()
        look(page, "bridges-tablet-choice")
        tablet.tap("Download")

    def shows(count, *names):
        expect(page.locator("#structures")).to_contain_text(count)
        tablet.sync()
        page.goto(f"{tablet.url}/app/#/")
        expect(page.locator("main h2, .tile b")).to_have_text(list(names))

    # As version 0.1.0 kept a choice, which also keeps the piles away until the next one.
    page.evaluate("import('./store/database.js').then((store) => store.change({structures: ['左幅6#']}))")
    _, ramp, _, later = two_bridges(sqlite_site)
    choose(RAMP, PIER)
    shows("2", RAMP, PIER, RIVER, "左幅6#")
    held = page.evaluate("import('./store/piles.js').then((store) => store.allPiles())")
    assert {ramp, later} <= {pile["id"] for pile in held}
    assert all(pile["design"].get("bridge") for pile in held)
    choose(RIVER, "All of it")
    sqlite_site.add_pile(bridge=RIVER, structure="右幅9#")
    sqlite_site.add_pile(bridge=RAMP, structure="右幅9#")
    shows("1 whole bridge + 1", RIVER, PIER, "左幅6#", "右幅9#", RAMP, PIER)


def test_the_tablet_names_a_batchs_groups_as_the_server_does(sqlite_site, new_tablet):
    river, ramp, *_ = two_bridges(sqlite_site)
    Visitor(sqlite_site, "engineer").post("P/batches", action="make", name="B", mix="m", pile=[river, ramp])
    (state,) = new_tablet().page.evaluate("(id) => import('./store/piles.js').then((it) => it.statesOf([id]))", river)
    shown, served = state["assessment"]["items"][0], sqlite_site.assessment(river)["items"][0]
    assert {each["point"]["point"]: each["status"] for each in shown["points"]} == {
        each["point"]: each["status"] for each in served["points"]
    }
