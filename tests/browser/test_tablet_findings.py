"""Findings on the tablet's screens, with no network."""

from playwright.sync_api import expect

from inspect_api.api.schemas import carried
from tests.support import cases
from tests.support.browser import PHONE, look
from tests.support.cases import correction
from tests.support.other_piles import cubes
from tests.support.tablet import PIN
from tests.support.twins import as_release_0_1_0_kept_it


def finding(within, code):
    return within.locator(f'[data-code="{code}"]')


def decisions(tablet):
    tablet.page.locator("#sign").click()
    expect(tablet.sheet.locator("form")).to_be_visible()
    return [each.get_attribute("value") for each in tablet.sheet.get_by_role("radio").all()]


def unacknowledged(site, pile):
    return [each["code"] for each in site.assessment(pile)["findings"] if not each["acknowledged"]]


def test_a_finding_is_raised_as_it_is_typed_and_only_a_concession_accepts_past_it(sqlite_site, host, new_tablet):
    site = sqlite_site
    pile, _ = site.measured_pile(changes={"tremie_length/1": "20", "load_time/1": "2026-05-04T08:00:00Z"})
    sound, _ = site.measured_pile(code="3-2")
    tablet = new_tablet("engineer", locale="zh-CN", timezone_id="UTC").enrol("inspector", first=False)
    page = tablet.page
    host.stop()

    tablet.open(pile, "pour")
    tablet.slot("sounding/1").click()
    keys = page.locator(".keypad").bounding_box()
    page.locator("#entry").fill("20.5")
    expect(finding(tablet.sheet, "tremie_out")).to_contain_text("导管长 20 m，混凝土面深 20.5 m。立即报监理")
    assert page.locator(".keypad").bounding_box() == keys
    look(page, "tablet-finding-typed")
    page.locator("#entry").fill("17")
    expect(page.locator("#raised")).to_be_empty()
    tablet.close()

    page.get_by_role("button", name="加一行").first.click()
    tablet.type("200")
    tablet.type("3")
    page.locator("#entry").fill("2026-05-04T20:00")
    expect(finding(tablet.sheet, "pour_interrupted")).to_contain_text("距上一车 12 h")
    page.keyboard.press("Enter")
    expect(page.locator("#saved.fail")).to_be_visible()
    tablet.close()
    tablet.open(pile, "hole")
    expect(page.locator("#verdict")).to_contain_text("严重问题 100.0 分")
    expect(finding(page, "pour_interrupted")).to_be_visible()
    assert decisions(tablet) == ["accept", "reject"]
    tablet.close()
    tablet.open(pile, "pour")
    look(page, "tablet-finding-pile")
    page.goto(f"{host.url}/app/#/structure/3%23墩")
    expect(page.locator(".tile .badge")).to_have_text(["! 严重问题", "✓ 合格"])
    look(page, "tablet-finding-list")

    tablet.open(pile, "final")
    page.locator("#check").click()
    expect(tablet.sheet).to_contain_text("有严重问题，须返工")
    assert tablet.sheet.locator("form").count() == 0
    tablet.close()
    assert decisions(tablet) == ["concession", "reject"]
    tablet.sheet.get_by_label("让步接收").check()
    for label, words in (("理由或说明", "取芯完整"), ("设计单位文件编号", "设变-7"), ("PIN", PIN)):
        tablet.sheet.get_by_label(label).fill(words)
    tablet.tap("签认")
    expect(tablet.sheet).to_contain_text("请逐一勾选")
    look(page, "tablet-finding-signing")
    tablet.tick_all()
    tablet.tap("签认")
    expect(page.locator("#verdict")).to_contain_text("让步接收")

    tablet.open(sound, "final")
    assert (decisions(tablet), tablet.sheet.get_by_role("checkbox").count()) == (["accept", "reject"], 0)
    look(page, "tablet-finding-none")
    tablet.sheet.get_by_label("PIN").fill(PIN)
    tablet.tap("签认")
    expect(page.locator("#verdict")).to_contain_text("已验收")
    host.start()
    page.locator("#language").click()
    tablet.sync()
    assert [(site.acceptance(each), unacknowledged(site, each)) for each in (pile, sound)] == [("accepted", [])] * 2


def test_an_engineer_ticks_each_cleared_failure_and_the_server_knows_its_key(sqlite_site, host, new_tablet):
    site = sqlite_site
    pile, _ = site.measured_pile(changes={"sediment/1": "400"})
    site.add_pile(sediment_limit_mm="450")
    site.store("engineer", cases.reading(pile, "slump/1", "200"))
    tablet = new_tablet("engineer", viewport=PHONE).enrol("inspector", first=False)
    host.stop()
    tablet.open(pile, "bulbs")
    tablet.enter("bulb_diameter/2", "1700", reason="Reworked")
    tablet.enter("bulb_diameter/2", "2250", reason="Entered wrongly")
    tablet.open(pile, "final")
    assert decisions(tablet) == ["accept", "reject"]
    expect(finding(tablet.sheet, "failure_corrected")).to_contain_text("inspector changed 1700 mm to 2250 mm")
    expect(finding(tablet.sheet, "limit_loosened")).to_contain_text("400 mm, limit ≤ 200 mm, out by 200 mm; admin")
    expect(finding(tablet.sheet, "own_readings")).to_be_visible()
    look(tablet.page, "tablet-cleared")
    finding(tablet.sheet, "limit_loosened").get_by_role("checkbox").check()
    tablet.sign()
    expect(tablet.sheet).to_contain_text("Tick each")
    tablet.tick_all()
    tablet.sign()
    expect(tablet.page.locator("#verdict")).to_contain_text("Accepted")
    host.start()
    tablet.sync()
    codes = {each["code"] for each in site.assessment(pile)["findings"]}
    assert (site.acceptance(pile), {"failure_corrected", "limit_loosened", "own_readings"} - codes) == (
        "accepted",
        set(),
    )
    assert unacknowledged(site, pile) == []


def test_an_engineer_confirms_an_outlier_and_marks_only_what_may_be_marked(sqlite_site, host, new_tablet):
    site, no_lifts = sqlite_site, {f"equipment_lift/{bulb}.1": None for bulb in (1, 2, 3)}
    poured, _ = site.measured_pile("dx", {"concrete_volume/1": "230"})
    unlifted, _ = site.measured_pile(changes=no_lifts)
    low, _ = site.measured_pile(changes={"equipment_lift/1.1": "90"}, code="3-2")
    tablet = new_tablet("engineer")
    page, marks = tablet.page, tablet.page.locator('[id^="mark/"]')
    host.stop()

    def say_why():
        tablet.sheet.locator("textarea").fill("A cavity, or the rig.")
        tablet.tap("Save")

    tablet.open(poured, "pour")
    expect(page.locator("#verdict")).to_contain_text("Incomplete")
    tablet.slot("concrete_volume/1").click()
    tablet.tap("Confirm that 230 m³ is true")
    say_why()
    expect(page.locator("#judged")).to_contain_text("confirmed by an engineer")
    expect(page.locator("#verdict")).to_contain_text("Pass")
    tablet.close()
    tablet.open(low, "bulbs")
    expect(marks).to_have_count(0)
    tablet.open(unlifted, "bulbs")
    assert [each.get_attribute("id") for each in marks.all()] == ["mark/equipment_lift"]
    for verdict in ("Pass", "Incomplete", "Pass"):
        marks.click()
        say_why()
        expect(page.locator("#verdict")).to_contain_text(verdict)
    look(page, "tablet-marked")
    host.start()
    tablet.sync()
    assert [site.assessment(each)["verdict"] for each in (poured, unlifted)] == ["pass", "pass"]

    site.store("inspector", cases.reading(low, "concrete_volume/1", "230"))
    tablet.enrol("inspector", first=False).sync()
    tablet.open(unlifted, "bulbs")
    expect(marks).to_have_count(0)
    tablet.open(low, "pour")
    tablet.slot("concrete_volume/1").click()
    expect(page.locator("#judged")).to_contain_text("unlikely")
    expect(page.locator("#confirm")).to_have_count(0)


def test_a_lone_weak_group_fails_as_its_last_cube_is_typed(sqlite_site, new_tablet):
    pile = sqlite_site.add_pile()
    sqlite_site.store("inspector", *(cases.reading(pile, slot, mpa) for slot, mpa in cubes(1, "12", "12").items()))
    tablet = new_tablet()
    tablet.open(pile, "final")
    tablet.slot("concrete_strength/1.3").click()
    tablet.type("12")
    expect(tablet.page.locator("#judged")).to_have_text("12 MPa · Lowest 12.0 MPa · Fail")
    expect(tablet.page.locator("#verdict")).to_contain_text("Fail")


def test_checklists_that_an_earlier_release_kept_serve_until_the_next_sync(sqlite_site, host, new_tablet, monkeypatch):
    pile, taken = sqlite_site.measured_pile(changes={"sediment/1": "400"})
    sqlite_site.store("inspector", correction(taken["sediment/1"], "40"))
    view = carried._carried_view
    with monkeypatch.context() as patch:
        patch.setattr(carried, "_carried_view", lambda revision: as_release_0_1_0_kept_it(view(revision)))
        tablet = new_tablet()
    host.stop()
    tablet.page.evaluate("import('./store/database.js').then((store) => store.change({checklistForm: undefined}))")
    tablet.open(pile, "pre_pour")
    expect(tablet.page.locator("#verdict")).to_contain_text("Pass Score 100.0")
    expect(finding(tablet.page, "failure_corrected")).to_have_count(0)
    host.start()
    tablet.sync()
    tablet.open(pile, "pre_pour")
    expect(finding(tablet.page, "failure_corrected")).to_be_visible()
