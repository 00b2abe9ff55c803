"""What an engineer may do with a pile, and with each of its hold points."""

from dataclasses import replace
from decimal import Decimal

import pytest

import forms
from tests.support import cases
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
