"""Findings over HTTP: what they do to a sign-off, and that nobody clears a failure unseen."""

import pytest

from inspect_api.piles.acceptance.nonconformances import nonconformances, passed_first_time
from inspect_api.piles.acceptance.service import state_of
from tests.support import cases
from tests.support.cases import correction, record
from tests.support.other_piles import cubes, load_test
from tests.support.site import PROJECT, P, Site
from tests.support.unsound import CASES, Pile, loads_at

CONCESSION = {"decision": "concession", "comment": "Cored, and sound.", "reference": "设变-7"}


def add(site, pile, code="1", project=P):
    design = pile.design | {"code": code}
    pile_id = site.ok("admin", "POST", f"{project}/piles", json={"piles": [design]})["piles"][0]["id"]
    site.store("inspector", *(taken := pile.readings(pile_id)).values(), project=project)
    return pile_id, taken


def found(site, pile, *codes):
    return [each for each in site.assessment(pile)["findings"] if each["code"] in codes]


def register(site, pile):
    with site.database.read() as session:
        state = state_of(session, PROJECT, pile)
    listed = nonconformances(state)
    return [each.state for each in listed], passed_first_time(state.assessment.score, listed)


@pytest.mark.parametrize("grading", ["f80-2004", "f80-2017"])
def test_no_unsound_pile_is_accepted_and_each_sound_neighbour_is(tmp_path, grading):
    with Site(tmp_path, grading=grading) as site:
        for n, case in enumerate(each for each in CASES if each.unsound.grading == grading):
            for code, pile, expected in ((f"bad{n}", case.unsound, "open"), (f"good{n}", case.sound, "accepted")):
                pile_id, _ = add(site, pile, code)
                before = site.assessment(pile_id)
                rests_on = {"evidence": before["evidence"], "acknowledged": before["failed_points"]}
                site.store("engineer", record("signoff", pile_id, stage="final", decision="accept", **rests_on))
                after = site.assessment(pile_id)
                assert after["acceptance"] == expected, case
                if case.code and expected == "open":
                    assert (case.code, case.result) in [(each["code"], each["grade"]) for each in after["findings"]]


@pytest.mark.parametrize(("slot", "value"), [("over_pour/1", "-1"), ("bulb_depth/1", "10")])
def test_a_concession_ends_a_finding_only_if_it_names_its_point(site, slot, value):
    pile, _ = add(site, Pile("plate", {slot: value}))
    site.sign(pile, **CONCESSION, acknowledged=[])
    assert (site.acceptance(pile), register(site, pile)) == ("open", (["open"], False))
    site.sign(pile, **CONCESSION, acknowledged=[slot])
    assert (site.acceptance(pile), register(site, pile)) == ("accepted", (["concession"], False))
    assert site.assessment(pile)["findings"][0]["acknowledged"]


def test_a_grave_finding_holds_its_hold_point_until_the_design_is_revised(sqlite_site):
    site = sqlite_site
    pile, _ = add(site, Pile("plate", loads_at("08:00", "11:00")))
    site.sign(pile, "hole"), site.sign(pile, "pour")
    assert [site.acceptance(pile, stage) for stage in ("hole", "pour")] == ["accepted", "open"]
    site.add_pile(code="1", initial_set_h="8")
    assert [site.acceptance(pile, stage) for stage in ("hole", "pour")] == ["accepted", "stale"]
    (notice,) = found(site, pile, "limit_loosened")
    assert "3 h after the load before" in notice["message"]["en"]
    assert "admin 改了 混凝土初凝时间 — → 8" in notice["message"]["zh"]
    site.sign(pile)
    assert register(site, pile) == (["revised"], False)


def test_a_released_client_accepts_a_sound_pile_and_leaves_its_notices_unacknowledged(sqlite_site):
    pile, _ = sqlite_site.measured_pile()
    sqlite_site.sign(pile, acknowledged=[])
    (notice,) = found(sqlite_site, pile, "one_stroke")
    assert (sqlite_site.acceptance(pile), notice["acknowledged"]) == ("accepted", False)
    sqlite_site.sign(pile, acknowledged=[notice["key"]])
    assert found(sqlite_site, pile, "one_stroke")[0]["acknowledged"]


@pytest.mark.parametrize(
    ("value", "reason", "code", "words"),
    [
        ("2250", "correction", "failure_corrected", "inspector changed 1700 mm to 2250 mm, saying: 看错了"),
        ("2250", "rework", "failure_reworked", "inspector measured 1700 mm again as 2250 mm, saying: 看错了"),
        (None, "void", "failure_voided", "inspector voided 1700 mm, saying: 看错了"),
    ],
)
def test_the_signer_sees_the_failed_value_who_changed_it_and_why(site, value, reason, code, words):
    pile, taken = site.measured_pile(changes={"bulb_diameter/2": "1700"})
    site.store("inspector", correction(taken["bulb_diameter/2"], value, reason) | {"comment": "看错了"})
    if value is None:
        site.store("inspector", cases.reading(pile, "bulb_diameter/2", "2250"))
    (notice,) = found(site, pile, code)
    assert f"Bulb diameter: bulb 2 1700 mm, limit ≥ 2200 mm, out by 500 mm; {words}." in notice["message"]["en"]
    assert (notice["stage"], register(site, pile)) == ("bulbs", (["awaiting"], False))
    site.sign(pile)
    closed = ["reworked" if reason == "rework" else "corrected"]
    assert register(site, pile) == (closed, False)
    site.sign(pile, acknowledged=[notice["key"]])
    assert register(site, pile) == (closed, reason != "rework")


def test_an_engineer_cannot_close_a_failure_that_they_entered(sqlite_site):
    site = sqlite_site
    pile, _ = site.measured_pile(changes={"sediment/1": None})
    site.store("engineer", failed := cases.reading(pile, "sediment/1", "400"), correction(failed, "40"))
    key = found(site, pile, "failure_corrected")[0]["key"]
    site.sign(pile, acknowledged=[key])
    assert register(site, pile) == (["awaiting"], False)
    site.sign(pile, who="engineer2", acknowledged=[key])
    assert register(site, pile) == (["corrected"], True)


@pytest.mark.parametrize(
    ("changes", "design", "shown"),
    [
        ({"depth_before_pour/1": "35"}, {}, "35 m deep"),
        ({"tremie_embedment/3": "-0.5"}, {}, "is -0.5 m"),
        (loads_at("08:00", "20:00"), {}, "12 h after"),
        (loads_at("08:00", "20:00"), {}, "inspector voided 2026-05-04 12:00 UTC, 2026-05-04 00:00 UTC"),
        (load_test((4000, 7), (6000, 12), (8000, 110)), {"required_kn": "6000"}, "ultimate load is 6000 kN"),
        (cubes(4, "12", "12", "12"), {}, "12.0 MPa"),
    ],
)
def test_voiding_everything_behind_a_failure_leaves_it_in_sight(sqlite_site, changes, design, shown):
    pile, taken = add(sqlite_site, Pile("plate", changes, design))
    sqlite_site.store("inspector", *(correction(taken[slot], None, "void") for slot in changes))
    assert sqlite_site.stage(pile)["acceptable"]
    assert any(shown in each["message"]["en"] for each in found(sqlite_site, pile, "failure_voided"))


def test_two_corrections_that_failed_only_together_are_seen(sqlite_site):
    pile, taken = sqlite_site.measured_pile()
    wide = [correction(taken[f"position/{axis}"], "80") for axis in "xy"]
    sqlite_site.store("inspector", *wide, *(correction(each, "10") for each in wide))
    (notice,) = found(sqlite_site, pile, "failure_corrected")
    assert "distance 113.1 mm" in notice["message"]["en"]


def test_a_failed_rival_that_its_author_voids_is_seen(sqlite_site):
    pile, _ = sqlite_site.measured_pile()
    sqlite_site.store("inspector2", rival := cases.reading(pile, "sediment/1", "900"), correction(rival, None, "void"))
    assert "inspector2 voided 900 mm" in found(sqlite_site, pile, "failure_voided")[0]["message"]["en"]


def test_correcting_a_sound_value_beside_a_failure_is_no_notice(sqlite_site):
    pile, taken = add(sqlite_site, Pile("plate", loads_at("07:00", "08:00", "20:00") | {"bulb_diameter/1": "2100"}))
    early = correction(taken["load_time/1"], "2026-05-04T07:10:00+08:00")
    sqlite_site.store("inspector", early, correction(taken["bulb_diameter/2"], "2230"))
    assert found(sqlite_site, pile, "failure_corrected") == []


@pytest.mark.parametrize(
    ("revised", "code"),
    [
        (cases.bulbs("plate", min_diameter_mm="2000"), "limit_loosened"),
        ({"bulbs": cases.design()["bulbs"][1:]}, "failure_without_slot"),
        ({"standard": "jtg-f80-2017", "bulbs": []}, "failure_without_slot"),
    ],
)
def test_a_design_that_is_changed_after_a_failure_shows_it(sqlite_site, revised, code):
    pile, _ = sqlite_site.measured_pile(changes={"bulb_diameter/1": "2100"})
    sqlite_site.add_pile(**revised)
    (notice,) = found(sqlite_site, pile, code)
    assert "bulb 1 2100 mm, limit ≥ 2200 mm, out by 100 mm; admin changed" in notice["message"]["en"]


@pytest.mark.parametrize(("taken_at", "notices"), [(cases.WHEN, 1), ("2099-01-01T00:00:00Z", 0)])
def test_a_reading_that_arrives_after_a_revision_is_placed_by_its_own_time(sqlite_site, taken_at, notices):
    pile = sqlite_site.add_pile()
    sqlite_site.add_pile(hole_depth_m="41")
    sqlite_site.store("inspector", cases.reading(pile, "hole_depth/1", "41.2", taken_at=taken_at))
    assert len(found(sqlite_site, pile, "limit_loosened")) == notices


def test_a_small_bulb_still_fails_once_its_item_is_marked(site):
    pile, _ = site.measured_pile("dx", {"bulb_diameter/1": "1900"})
    site.store("engineer", record("not_applicable", pile, item="bulb_diameter", comment="No gauge."))
    site.sign(pile)
    assert (site.assessment(pile)["verdict"], site.acceptance(pile)) == ("fail", "open")


def batch_of(piles, readings, **fields):
    named = [each["id"] for taken in readings for slot, each in taken.items() if slot.startswith("concrete_strength")]
    about = {"name": "五月", "mix": "A", "grade": "C30", "cube_size_mm": "150"}
    return record("batch", None, piles=piles, cubes=named, **about) | fields


def test_a_batch_hides_no_failure_and_lends_no_cubes(sqlite_site):
    site, weak = sqlite_site, cubes(1, "33", "33", "33") | cubes(2, "33", "33", "33") | cubes(3, "33", "33", "33")
    none = dict.fromkeys(weak)
    piles, readings = zip(
        *(site.measured_pile(changes=c, code=f"3-{n}") for n, c in enumerate((weak, {}, none))), strict=True
    )
    site.store("engineer", batch_of(piles, readings))
    assert [site.assessment(pile)["verdict"] for pile in piles] == ["pass", "pass", "incomplete"]
    assert ["mean 33.0 MPa" in each["message"]["en"] for each in found(site, piles[0], "failure_pooled")] == [True]
    assert found(site, piles[1], "failure_pooled") == []


def test_a_failed_batch_that_is_ended_is_told_to_each_pile_in_it(sqlite_site):
    site = sqlite_site
    piles, readings = zip(
        *(site.measured_pile(changes=cubes(1, *[mpa] * 3), code=mpa) for mpa in ("20", "40")), strict=True
    )
    site.store("engineer", batch := batch_of(piles, readings))
    site.store("inspector", cases.reading(piles[1], "concrete_strength/4.1", "40"))
    assert site.assessment(piles[1])["verdict"] == "fail"
    site.store("engineer", batch_of(piles, readings, replaces=[batch["id"]], reason="void"))
    assert "lowest 20.0 MPa" in found(site, piles[1], "failed_batch_changed")[0]["message"]["en"]


@pytest.mark.parametrize("way", ["confirm", "concede the pour", "concede the pile"])
def test_twice_the_concrete_counts_once_an_engineer_confirms_or_concedes_it(site, way):
    pile, taken = site.measured_pile("dx", {"concrete_volume/1": "230"})
    site.store("inspector", again := correction(taken["concrete_volume/1"], "230"))
    site.sign(pile)
    assert (site.assessment(pile)["verdict"], site.acceptance(pile)) == ("incomplete", "open")
    if way == "confirm":
        site.store("engineer", correction(again, "230.0", "resolution"))
        site.sign(pile)
    else:
        site.sign(pile, "pour" if "pour" in way else "final", **CONCESSION)
    after = site.assessment(pile)
    assert (after["verdict"], after["score"], after["acceptance"]) == ("pass", "100.0", "accepted")


def test_an_engineers_own_slip_is_no_confirmation(sqlite_site):
    pile, taken = sqlite_site.measured_pile("dx")
    sqlite_site.store("engineer", correction(taken["bulb_diameter/1"], "24100"))
    assert sqlite_site.assessment(pile)["verdict"] == "incomplete"


@pytest.mark.parametrize(("day", "ages"), [("05-01", ["0 天"]), ("05-11", ["6 天"]), ("06-01", [])])
def test_cubes_that_are_dated_too_soon_after_the_pour(sqlite_site, day, ages):
    pile = sqlite_site.add_pile()
    cube = cases.reading(pile, "concrete_strength/1.1", "40", taken_at=f"2026-{day}T00:00:00+08:00")
    sqlite_site.store("inspector", cases.reading(pile, "slump/1", "200"), cube)
    assert [each["message"]["zh"][-4:-1] for each in found(sqlite_site, pile, "cubes_early")] == ages


def test_values_that_are_imported_with_no_dates_do_not_make_the_cubes_early(sqlite_site):
    pile = sqlite_site.add_pile()
    for row in ("sediment,1,40,mm", "concrete_strength,1.1,40,MPa"):
        file = f"structure,code,item,point,value,unit\n3#墩,3-1,{row}"
        sqlite_site.ok("inspector", "POST", f"{P}/readings/import", files={"file": ("readings.csv", file)})
    assert (len(sqlite_site.log("reading")), found(sqlite_site, pile, "cubes_early")) == (2, [])


def test_a_reading_with_no_slot_is_told(sqlite_site):
    pile, _ = sqlite_site.measured_pile(changes={"bulb_diameter/9": "1500"})
    assert "bulb_diameter/9 1500 mm" in found(sqlite_site, pile, "without_slot")[0]["message"]["en"]
