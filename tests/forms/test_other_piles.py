"""Double-tube and plain bored piles. Limits are typed in from the texts, not read from the data files."""

from decimal import Decimal
from itertools import product

import pytest

import forms
from forms.points import item_rows
from forms.standard import standard, versions
from tests.support import cases
from tests.support.other_piles import READINGS, checklist, cubes, judge, values

UPLIFT, INTERIOR, ON_AXIS = {"loading": "uplift"}, {"edge_pile": False}, {"position/y": "0"}
WET = {"in_water": True, "drill_method": "reverse", "ground": "cobbles"}


def standing(result):
    return "warn" if any("not_advised" in point.flags for point in result.points) else result.status


@pytest.mark.parametrize("kind", READINGS)
def test_a_sound_pile_passes_on_its_scored_items_alone(kind):
    found = judge(kind)
    assert (found.verdict, str(found.score)) == ("pass", "100.0")
    assert [result.item.weight for result in found.items if result.counts] == [1] * (7 if kind == "plain" else 8)


# kind, design, slot, the last good value, the first bad one, and what that does
BOUNDS = [
    ("hammered", {}, "hole_diameter/1", "430", "429.9", "fail"),
    ("hammered", {}, "inclination/1", "1", "1.01", "fail"),
    ("hammered", {"diameter_mm": "500"}, "position/x", "70", "70.1", "fail"),
    ("hammered", {"diameter_mm": "600"}, "position/x", "100", "100.1", "fail"),
    ("hammered", INTERIOR, "position/x", "150", "150.1", "fail"),
    ("hammered", INTERIOR | {"cap_piles": 3}, "position/x", "70", "70.1", "fail"),
    ("hammered", {}, "final_set/1", "150", "150.1", "fail"),
    ("hammered", UPLIFT, "final_set/1", "150", "150.1", "warn"),
    ("hammered", {"blow_set_mm": "15"}, "blow_set/1", "15", "15.1", "fail"),
    ("pressed", {}, "final_pressure/1", "2600.1", "2600", "fail"),
    ("pressed", UPLIFT, "final_pressure/1", "2600.1", "2600", "warn"),
    ("pressed", {}, "fill_pressure/1", "2400.1", "2400", "fail"),
    # The second round adds 0.6 m³ to each of these.
    ("hammered", {}, "fill_volume/1", "0.8", "0.79", "warn"),
    ("hammered", {}, "fill_volume/1", "1.4", "1.41", "warn"),
    ("hammered", {"fill_m3": "1.2"}, "fill_volume/1", "1.2", "1.21", "warn"),
    ("hammered", UPLIFT, "fill_volume/1", "0.8", "0.79", "fail"),
    ("pressed", UPLIFT, "fill_volume/1", "0.8", "0.79", "fail"),
    ("pressed", {"fill_m3": None}, "fill_volume/1", "0.4", "0.39", "fail"),
    ("pressed", {}, "fill_volume/1", "1.4", "1.41", "fail"),
    ("pressed", UPLIFT | {"fill_m3": "2.2"}, "fill_volume/1", "1.6", "1.59", "fail"),
    ("pressed", {}, "dry_concrete/2", "0.5", "0.49", "fail"),
    ("hammered", {}, "cage_embedment/1", "600", "599", "fail"),
    ("pressed", {}, "cage_embedment/1", "1000", "1001", "fail"),
    ("pressed", {"base_diameter_mm": "2100"}, "cage_embedment/1", "700", "699", "fail"),
    ("hammered", {}, "bar_cover/1", "50", "49", "fail"),
    ("hammered", {}, "slump/1", "100", "101", "warn"),
    ("pressed", {}, "slump/1", "80", "79", "fail"),
    # 1.05 × π/4 × 0.45² × 12 = 2.0039 m³
    ("hammered", {}, "concrete_volume/1", "2.004", "2.003", "fail"),
    ("pressed", {}, "withdrawal_speed/1", "1.2", "1.21", "warn"),
    ("pressed", {"poor_soil": True}, "withdrawal_speed/1", "0.8", "0.81", "fail"),
    ("pressed", {}, "concrete_head/1", "2", "1.99", "fail"),
    ("hammered", {}, "heave_set/1", "30", "31", "warn"),
    ("hammered", {}, "heave_fresh/1", "60", "61", "warn"),
    ("hammered", {}, "integrity_class/1", "2", "3", "fail"),
    ("plain", {}, "integrity_class/1", "2", "3", "fail"),
    ("plain", {}, "position/x", "100", "100.1", "fail"),
    ("plain", {"layout": "row"}, "position/x", "50", "50.1", "fail"),
    ("plain", {}, "hole_depth/1", "32", "31.99", "fail"),
    ("plain", {}, "hole_diameter/1", "1200", "1199", "fail"),
    ("plain", {}, "inclination/1", "300", "301", "fail"),
    ("plain", {}, "sediment/1", "200", "201", "fail"),
    ("plain", {"bearing": "end"}, "sediment/1", "50", "51", "fail"),
    # The process checks of DB13/T 999 chapter 6, which every bored pile shares.
    ("plain", {}, "casing_diameter/1", "1400", "1399", "warn"),
    ("plain", {"upper_diameter_mm": "1600"}, "casing_diameter/1", "1800", "1799", "warn"),
    ("plain", {}, "casing_offset/1", "50", "51", "fail"),
    ("plain", {}, "casing_tilt/1", "1", "1.1", "fail"),
    ("plain", {}, "casing_height/1", "0.3", "0.29", "warn"),
    ("plain", WET, "casing_height/1", "1", "0.9", "warn"),
    ("plain", {}, "casing_artesian/1", "2", "1.9", "fail"),
    ("plain", WET, "casing_tide/1", "1.5", "1.4", "fail"),
    ("plain", WET, "casing_scour/1", "1.5", "0.9", "fail"),
    ("plain", {}, "casing_depth/1", "2", "1.9", "warn"),
    ("plain", WET, "drilling_density/1", "1.15", "1.16", "warn"),
    ("plain", WET, "drilling_viscosity/1", "35", "36", "warn"),
    ("plain", {}, "cage_bar_spacing/1", "-10", "-11", "fail"),
    ("plain", {}, "cage_hoop_spacing/1", "20", "21", "fail"),
    ("plain", {}, "cage_diameter/1", "10", "11", "fail"),
    ("plain", {}, "cage_tilt/1", "0.5", "0.6", "fail"),
    ("plain", {}, "cage_cover/1", "-10", "-11", "fail"),
    ("plain", {}, "cage_offset/1", "20", "21", "fail"),
    ("plain", {}, "cage_top/1", "20", "21", "fail"),
    ("plain", {}, "cage_top/1", "0", "-20", "warn"),
    ("plain", {}, "spacers_round/1", "4", "3", "fail"),
    ("plain", {}, "first_embedment/1", "1", "0.9", "fail"),
    ("plain", {}, "tremie_embedment/1", "6", "6.1", "warn"),
    ("plain", {}, "over_pour/1", "0.5", "0.4", "warn"),
]


@pytest.mark.parametrize(("kind", "design", "slot", "good", "bad", "result"), BOUNDS)
def test_each_limit_is_where_the_text_puts_it(kind, design, slot, good, bad, result):
    listed, (key, point) = checklist(kind, **design), slot.split("/")
    others = values(kind, ON_AXIS | ({slot: None} if slot in READINGS[kind] else {}))
    found = [
        forms.assess(listed, [*others, forms.Value(key, point, Decimal(value), listed.item(key).unit)])
        for value in (good, bad)
    ]
    assert [standing(each.of(key)) for each in found] == ["pass", result]
    decides = listed.item(key).scored or key in ("concrete_volume", "integrity_class")
    assert (found[1].verdict == "fail") == (result == "fail" and decides)


@pytest.mark.parametrize(
    ("kind", "design", "governs"),
    [("hammered", {}, "final_set"), ("pressed", {}, "final_pressure"), ("pressed", UPLIFT, "fill_volume")],
)
def test_what_governs_is_a_key_item(kind, design, governs):
    assert [item.key for item in checklist(kind, **design).items if item.key_item] == [governs, "concrete_strength"]


@pytest.mark.parametrize("lacking", ["driving", "loading", "final_set_mm", "dry_concrete_m3"])
def test_a_silent_design_never_passes_and_says_what_it_lacks(lacking):
    found = judge("hammered", **{lacking: None})
    assert found.verdict == "incomplete"
    assert f"the design must give {lacking}" in found.reason.en
    assert lacking not in found.reason.zh


def test_no_design_asks_for_a_fill_that_nothing_could_meet():
    for kind, loading, fill in product(("hammered", "pressed"), ("uplift", "compression"), ("0.8", "2", "3")):
        limit = checklist(kind, loading=loading, fill_m3=fill).item("fill_volume").points[0].limit
        assert limit is None or limit.holds(max(Decimal(fill), Decimal(1)))


def test_one_group_of_cubes_serves_a_double_tube_pile_but_not_a_bored_one():
    assert judge("hammered", cubes(1, "30", "30", "30")).verdict == "fail"
    assert judge("plain", cubes(2, None, None, None)).verdict == "incomplete"


def test_a_plain_pile_is_graded_by_its_own_edition_whatever_the_project_chose():
    assert checklist("plain", "f80-2004") == checklist("plain", "f80-2017")
    assert checklist("plain", concrete_grade="C60").item("concrete_strength").strength.rules[0].mean_at_least == 66


def test_a_plain_pile_is_incomplete_until_its_integrity_is_tested():
    assert judge("plain", {"integrity_class/1": None}).reason.en == "Incomplete. Still missing: △Integrity class."


def test_a_broken_bulb_pile_must_be_acknowledged_though_its_table_has_no_such_row():
    found = cases.judge("dx", {"integrity_class/1": "4"})
    assert found.stages["final"].failed_points == ("integrity_class/1",)


def test_remedies_are_offered_once_a_point_fails_or_warns():
    offered = lambda changes: [each.problem.zh for r in judge("hammered", changes).items for each in r.remedies]
    assert offered({}) == []
    assert offered({"hole_diameter/1": "400"}) == ["桩身缩颈"]
    assert offered({"heave_set/1": "45"}) == ["地面隆起"]


def test_every_remedy_names_items_that_exist():
    named = {
        key for each, (n, *_) in versions().items() for r in standard(each, n).get("remedy", ()) for key in r["items"]
    }
    assert named
    assert named <= item_rows().keys()


def test_the_draft_asks_for_ten_documents_and_says_that_it_is_a_draft():
    listed = checklist("pressed")
    assert [each.clause[-4:].strip() for each in listed.documents] == [f"({n})" for n in range(1, 11)]
    assert "draft" in listed.designation
