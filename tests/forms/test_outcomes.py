"""What an engineer may do with a pile, and with each of its hold points."""

from dataclasses import replace
from decimal import Decimal

import pytest

import forms
from tests.support import cases, other_piles
from tests.support.cases import item, judge

TWICE = {"concrete_volume/1": "250"}


def may(found, stage="final"):
    outcome = found.stages[stage]
    return outcome.verdict, outcome.acceptable, outcome.concedable


def test_an_outlier_may_be_conceded_and_counts_once_it_is_confirmed():
    assert may(judge("dx", TWICE)) == ("incomplete", False, True)
    values = cases.as_values("dx", cases.values("dx", TWICE))
    confirmed = forms.assess(cases.checklist("dx"), [replace(value, confirmed=True) for value in values])
    assert may(confirmed) == ("pass", True, False)


@pytest.mark.parametrize(
    ("baseline", "changes", "design"),
    [
        ("dx", TWICE | {"sediment/1": None}, {}),
        ("dx", {"slurry_density/top": "9", "slurry_density/middle": None}, {}),
        ("dx", {"sediment/1": "-5"}, {"bearing": "end"}),  # and the design gives no limit
        ("plate", {"bulb_diameter/1": "22100", "bulb_diameter/2": None}, {}),
        ("plate", {"bulb_diameter/1": "10", "bulb_diameter/2": None}, {}),
    ],
)
def test_an_outlier_does_not_stand_in_for_what_is_missing(baseline, changes, design):
    assert may(judge(baseline, changes, design=design))[1:] == (False, False)


def test_one_outlier_among_sound_points_may_be_conceded():
    assert may(judge("plate", {"bulb_diameter/1": "22100"})) == ("incomplete", False, True)


def test_two_answers_to_a_field_that_is_not_judged_are_a_conflict():
    levels = [forms.Value("casing_level", "1", Decimal(level), "m") for level in (4, 5)]
    assert (judge(also=levels[:1]).verdict, judge(also=levels).verdict) == ("pass", "conflict")


def test_a_marked_item_is_settled_and_keeps_what_was_measured_in_sight():
    found = judge("plate", {"equipment_lift/2.1": None}, not_applicable={"equipment_lift"})
    lift = item(found, "equipment_lift")
    assert (lift.status, lift.settled, lift.tally.failed, lift.pass_rate) == ("pass", True, 0, None)
    assert ({point.point for point in lift.points}, may(found)) == ({"1.1", "3.1"}, ("pass", True, False))


def test_the_pass_rate_is_known_once_an_item_is_settled():
    rates = [item(judge("plate", {"equipment_lift/2.1": lift}), "equipment_lift").pass_rate for lift in ("99", None)]
    assert rates == [Decimal("66.7"), None]


@pytest.mark.parametrize(("pass_mark", "verdict"), [("86.66", "pass"), ("86.67", "fail")])
def test_a_hold_points_score_is_out_of_the_whole_piles_weight(pass_mark, verdict):
    """Lift and pressure weigh 2 of 15."""
    checklist = cases.checklist()
    strict = replace(checklist, grading=replace(checklist.grading, score=Decimal(pass_mark)))
    weak = {f"{key}/{n}.1": low for key, low in (("equipment_lift", "99"), ("squeeze_pressure", "7")) for n in "123"}
    assert (
        forms.assess(strict, cases.as_values("plate", cases.values("plate", weak))).stages["bulbs"].verdict == verdict
    )


def test_one_point_past_an_extreme_fails_an_item_whose_pass_rate_would_do():
    checklist = cases.checklist(layout="row")
    lenient = replace(checklist, grading=replace(checklist.grading, key_item_rate=Decimal(0)))
    values = lambda x: cases.as_values("plate", cases.values("plate", {"position/x": x, "position/y": "0"}))
    assert [forms.assess(lenient, values(x)).verdict for x in ("100", "101")] == ["pass", "fail"]


@pytest.mark.parametrize(("x", "y", "status"), [("60", "80", "pass"), ("60", "80.1", "fail"), ("100", None, "missing")])
def test_a_position_is_judged_by_its_distance(x, y, status):
    position = item(judge("plate", {"position/x": x, "position/y": y}), "position")
    assert (position.status, len(position.figures)) == (status, int(y is not None))


def test_a_reason_tells_a_fault_once():
    reason = judge("dx", {"concrete_volume/1": "50", "over_pour/1": "-1"}).reason.en
    assert ("Too little concrete" in reason, "stops below" in reason) == (False, True)


def test_a_confirmed_outlier_keeps_its_value_and_says_so():
    twice = forms.Value("concrete_volume", "1", Decimal(250), "m3", confirmed=True)
    (point,) = item(judge("dx", {"concrete_volume/1": None}, also=[twice]), "concrete_volume").points
    assert (point.status, point.value, point.flags) == ("pass", 250, ("confirmed",))


def test_an_outlier_that_also_warns_is_still_an_outlier():
    (point,) = item(judge("plate", {"tremie_embedment/1": "300"}), "tremie_embedment").points
    assert point.flags == ("implausible", "not_advised")


@pytest.mark.parametrize(("rigs", "verdict"), [(["A"], "pass"), (["A", "A"], "pass"), (["A", "B"], "conflict")])
def test_two_answers_in_words_are_a_conflict_if_they_differ(rigs, verdict):
    found = judge(also=[forms.Value("drill_rig", "1", rig, "text") for rig in rigs])
    assert (found.verdict, found.of("drill_rig").points[0].status) == (verdict, verdict)


def test_words_in_the_place_of_a_number_dispute_it():
    (point,) = item(judge(also=[forms.Value("sediment", "1", "40", "mm")]), "sediment").points
    assert (point.status, point.values, point.flags) == ("conflict", (40,), ("wrong_unit",))


def test_of_equal_values_the_most_precise_is_shown():
    for given in (["40.0", "40.00"], ["40.00", "40.0"]):
        found = judge(also=[forms.Value("sediment", "1", Decimal(each), "mm") for each in given])
        assert str(item(found, "sediment").points[0].value) == "40.00"


def test_sound_soundings_do_not_outvote_the_worst():
    soundings = {f"sediment/{n}": "40" for n in (12, *range(2, 12))} | {"sediment/1": "260"}
    found = judge("plate", soundings)
    assert (found.verdict, [point.point for point in item(found, "sediment").points][-2:]) == ("fail", ["11", "12"])


def test_one_offset_that_fails_alone_does_not_settle_the_other():
    assert may(judge("plate", {"position/x": "101", "position/y": None})) == ("fail", False, False)


def test_a_total_is_exact_to_any_number_of_digits():
    short = other_piles.judge("hammered", {"dry_concrete/2": f"0.4{'9' * 40}"})
    assert (short.verdict, other_piles.judge("hammered").verdict) == ("fail", "pass")
