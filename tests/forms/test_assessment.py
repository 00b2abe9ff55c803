from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import forms
from forms import Value
from forms.assessment import JUDGED, judge_item
from forms.quantities import rounded
from forms.sentences import explain
from tests.support import cases
from tests.support.cases import CASES, bulbs, item, judge

SAME = {"mm": [("cm", -1), ("m", -3)], "m": [("cm", 2), ("mm", 3)], "MPa": [("kPa", 3)], "m3": [("L", 3)]}


def prepared(case):
    checklist = cases.checklist(case["baseline"], case["grading"], **case["design"])
    return checklist, cases.as_values(case["baseline"], cases.values(case["baseline"], case["readings"]))


@given(st.sampled_from(CASES), st.randoms())
def test_the_order_of_readings_never_matters(case, random):
    checklist, values = prepared(case)
    rival = random.choice(values)
    values += [Value(rival.item, rival.point, rival.value + random.choice([0, 1]), rival.unit)]
    assert repr(forms.assess(checklist, random.sample(values, len(values)))) == repr(forms.assess(checklist, values))


@given(st.sampled_from(CASES), st.randoms())
def test_the_unit_that_a_value_came_in_never_matters(case, random):
    checklist, values = prepared(case)
    converted = []
    for value in values:
        unit, shift = random.choice(SAME.get(value.unit, [(value.unit, 0)]))
        converted.append(Value(value.item, value.point, value.value.scaleb(shift), unit))
    assert forms.assess(checklist, converted) == forms.assess(checklist, values)


@given(st.sampled_from(CASES), st.randoms())
def test_losing_readings_never_turns_a_pile_that_passed_into_one_that_fails(case, random):
    checklist, values = prepared(case)
    fewer = forms.assess(checklist, random.sample(values, random.randrange(len(values))))
    assert fewer.verdict != "fail" or case["verdict"] == "fail"


def test_rounding_is_half_to_even():
    assert [str(rounded(Decimal(value), 1)) for value in ("1.050", "0.350", "0.3501")] == ["1.0", "0.4", "0.4"]


def test_a_point_explains_itself_in_both_languages():
    result = item(judge("dx", {"bulb_diameter/2": "2310"}), "bulb_diameter")
    (point,) = (point for point in result.points if point.point == "2")
    assert (point.value, point.limit.at_least, point.margin) == (2310, 2350, -40)
    assert explain(result, point).en == "fail: bulb 2 2310 mm, limit ≥ 2350 mm, out by 40 mm. DB13/T 999 Table 5."
    assert explain(result, point).zh == "不合格：2号盘 2310 mm，要求 ≥ 2350 mm，超差 40 mm。依据 DB13/T 999 表5。"


def test_a_failing_pile_says_why_and_what_is_still_missing():
    reason = judge("dx", {"slump/1": "230", "bulb_diameter/4": None}).reason
    assert reason.en == (
        "Fails: Concrete slump (230 mm, limit 160 to 220 mm, out by 10 mm). Still missing: Bulb diameter (bulb 4)."
    )
    assert reason.zh == "不合格：混凝土坍落度（230 mm，要求 160～220 mm，超差 10 mm）。尚缺：盘径（4号盘）。"


@pytest.mark.parametrize(
    ("slot", "value"),
    [
        ("bulb_diameter/1", "23800"),
        ("hole_diameter/extra", "15250"),
        ("hole_depth/1", "553.2"),
        ("sediment/1", "-40"),
        ("inclination/1", "-1.4"),
        ("concrete_volume/1", "1129"),
        ("concrete_strength/1.1", "382"),
        ("slurry_colloid/top", "990"),
        ("slurry_sand/top", "-1"),
    ],
)
def test_an_implausible_value_that_would_pass_counts_as_missing(slot, value):
    assessment = judge("dx", {slot: value})
    result = item(assessment, slot.split("/")[0])
    assert (assessment.verdict, assessment.score, result.status) == ("incomplete", None, "missing")
    assert any("implausible" in point.flags for point in result.points)
    assert value in assessment.reason.en


def test_an_implausible_value_that_fails_is_a_failure():
    assert judge("dx", {"slump/1": "2000"}).verdict == "fail"


def test_values_conflict_only_if_they_differ_after_conversion():
    assert judge(also=[Value("bulb_diameter", "1", Decimal("221.0"), "cm")]).verdict == "pass"
    differing = judge(also=[Value("bulb_diameter", "1", Decimal("222"), "cm")])
    assert (differing.verdict, differing.score) == ("conflict", None)
    assert "2210 / 2220 mm" in differing.reason.en


def test_a_sure_failure_outranks_a_conflict_and_cannot_be_conceded():
    assessment = judge("plate", {"sediment/1": "260"}, also=[Value("hole_depth", "1", Decimal(43), "m")])
    assert (assessment.verdict, assessment.stages["final"].concedable) == ("fail", False)


def test_a_conflict_in_a_process_check_keeps_the_score_but_not_the_pass():
    assessment = judge("plate", {"slump/1": "200"}, also=[Value("slump", "1", Decimal(210), "mm")])
    assert (assessment.verdict, assessment.score) == ("conflict", 100)


def test_a_value_in_a_unit_that_does_not_convert_never_passes():
    wrong = Value("inclination", "1", Decimal("0.4"), "%")
    assert judge("plate", {"inclination/1": None}, also=[wrong]).verdict == "incomplete"
    assert judge("plate", also=[wrong]).verdict == "conflict"


def test_one_offset_past_the_limit_fails_before_the_other_is_in():
    assert judge("dx", {"position/x": "101", "position/y": None}).verdict == "fail"
    assert judge("dx", {"position/x": "100", "position/y": None}).verdict == "incomplete"


@pytest.mark.parametrize(("x", "concedable"), [("100", True), ("100.1", False)])
def test_a_pile_past_an_extreme_cannot_be_conceded(x, concedable):
    final = judge("plate", {"position/x": x, "position/y": "0"}, design={"layout": "row"}).stages["final"]
    assert (final.verdict, final.concedable) == ("fail", concedable)


@pytest.mark.parametrize(
    ("baseline", "design", "needs"),
    [
        ("plate", bulbs("plate", min_lift_mm=None), "min_lift_mm"),
        ("plate", bulbs("plate", min_pressure_mpa=None), "min_pressure_mpa"),
        ("plate", {"cage_bottom_level_m": None}, "cage_bottom_level_m"),
        ("plate", {"bulbs": []}, "bulbs"),
    ],
)
def test_where_the_design_is_silent_the_pile_says_what_it_needs(baseline, design, needs):
    assessment = judge(baseline, design=design)
    assert assessment.verdict == "incomplete"
    assert needs in assessment.reason.en


def test_a_branch_has_strokes_but_no_diameter():
    checklist = cases.checklist(**bulbs("plate", kind="branch", strokes=2))
    assert checklist.item("bulb_diameter") is None
    assert [point.point for point in checklist.item("equipment_lift").points][:3] == ["3.1", "3.2", "2.1"]


@pytest.mark.parametrize(("weak", "verdict"), [(2, "pass"), (3, "fail")])
def test_the_2017_grading_asks_80_percent_of_a_general_item(weak, verdict):
    strokes = {f"squeeze_pressure/1.{n}": "7" if n < 2 + weak else "9" for n in range(2, 9)}
    assert judge("plate", strokes, grading="f80-2017").verdict == verdict


@pytest.mark.parametrize(("grading", "verdict"), [("f80-2004", "pass"), ("f80-2017", "fail")])
def test_nine_good_bulbs_of_ten_satisfy_only_the_2004_grading(grading, verdict):
    ten = [cases.design()["bulbs"][0] | {"depth_m": str(3 * n)} for n in range(1, 11)]
    taken = {f"bulb_diameter/{n}": "2199" if n == 1 else "2200" for n in range(1, 11)}
    taken |= {f"{key}/{n}.1": "100" for key in ("equipment_lift", "squeeze_pressure") for n in range(1, 11)}
    assert judge("plate", taken, grading=grading, design={"bulbs": ten}).verdict == verdict


def test_the_score_is_judged_before_it_is_rounded():
    assert judge(deduction=Decimal(25)).verdict == "pass"
    just_under = judge(deduction=Decimal("25.04"))
    assert (just_under.verdict, str(just_under.score)) == ("fail", "75.0")
    assert "74.96" in just_under.reason.en


def test_an_item_that_does_not_apply_leaves_the_sum_unless_it_is_a_key_item():
    no_lift = {f"equipment_lift/{n}.1": None for n in (1, 2, 3)} | {"inclination/1": "401"}
    assert judge("plate", no_lift, not_applicable={"equipment_lift"}).score == Decimal("92.9")  # 13 of 14
    assert judge("plate", {"sediment/1": "260"}, not_applicable={"sediment"}).verdict == "fail"


def test_only_the_items_that_the_data_names_can_be_marked():
    everything = {each.key for each in cases.checklist("plate").items}
    marked = judge("plate", not_applicable=everything).items
    assert [each.item.key for each in marked if each.not_applicable] == ["equipment_lift", "casing_artesian"]
    assert judge("dx", {"bulb_diameter/1": None}, not_applicable={"bulb_diameter"}).verdict == "incomplete"


def test_a_mark_covers_neither_a_failure_nor_a_conflict():
    assert judge("plate", {"equipment_lift/1.1": "99"}, not_applicable={"equipment_lift"}).score == Decimal("97.8")
    rival = Value("equipment_lift", "1.1", Decimal(5), "mm")
    assert judge(also=[rival], not_applicable={"equipment_lift"}).verdict == "conflict"


def test_a_pile_of_version_1_with_nothing_left_to_score_does_not_pass():
    checklist = forms.compile_checklist(forms.load_design(cases.design("dx")), version=1)
    assert forms.assess(checklist, [], not_applicable={each.key for each in checklist.items}).verdict == "incomplete"


def test_a_hold_point_is_judged_with_the_other_stages_taken_as_passing():
    stages = judge("dx", {"bulb_diameter/2": "2300", "slump/1": None}).stages
    assert {key: outcome.verdict for key, outcome in stages.items() if key != "casing"} == {
        "hole": "pass",
        "bulbs": "fail",
        "cage": "pass",
        "pre_pour": "pass",
        "pour": "incomplete",
        "final": "fail",
    }


@pytest.mark.parametrize(("slump", "flags"), [("179", ("not_advised",)), ("180", ())])
def test_a_stiff_underwater_mix_passes_with_a_warning(slump, flags):
    (point,) = item(judge("dx", {"slump/1": slump}), "slump").points
    assert (point.status, point.flags) == ("pass", flags)


def test_the_filling_coefficient_is_strictly_over_one_with_the_bulbs():
    # 93.658730985… + 4 × 1.786
    assert judge("dx", {"concrete_volume/1": "100.802730985"}).verdict == "fail"
    assert judge("dx", {"concrete_volume/1": "100.802730986"}).verdict == "pass"
    assert item(judge("dx"), "concrete_volume").figures[0].value == Decimal("1.120")


def test_a_value_with_no_slot_is_shown_and_not_judged():
    assessment = judge("plate", {"bulb_diameter/9": "1"})
    assert (assessment.verdict, [value.point for value in assessment.unplaced]) == ("pass", ["9"])


def test_a_reason_names_only_the_first_of_many_missing_points():
    bulbs = [bulb | {"strokes": 20} for bulb in cases.design()["bulbs"]]
    reason = cases.judge(design={"bulbs": bulbs}).reason.en
    assert (reason.count(" stroke "), reason.count("and 49 more")) == (16, 2)


def test_values_that_can_be_read_only_once_are_judged_and_remembered_whole():
    sediment = cases.checklist().item("sediment")
    values = cases.as_values("plate", {"sediment/1": "987.6"})
    assert [judge_item(sediment, given).status for given in (iter(values), values)] == ["fail", "fail"]


def test_what_is_remembered_stays_bounded_however_many_values_fill_one_slot():
    sediment, values = cases.checklist().item("sediment"), []
    for n in range(200):
        values += cases.as_values("plate", {"sediment/1": str(n)})
        judge_item(sediment, values)
    assert 0 < sum(len(point.values) for each in JUDGED.values() for point in each.result.points) <= JUDGED.maxsize
