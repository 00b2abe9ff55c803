from dataclasses import replace
from decimal import Decimal

import pytest

import forms
from forms import Value
from forms.results import Batch
from forms.strength import group_value, judge_groups
from tests.support import cases, other_piles
from tests.support.cases import item, judge


def strength(grading="f80-2004", **design):
    return cases.checklist("plate", grading, **design).item("concrete_strength").strength


def decimals(text):
    return [Decimal(word) for word in text.split()]


@pytest.mark.parametrize(
    ("cubes", "size", "value"),
    [
        ("42.3 47.6 54.9", "150", "47.6"),  # published
        ("18.6 18.5 22.8", "100", "17.7"),  # published
        ("34 40 46", "150", "40.0"),  # exactly 15 % away on both sides is no outlier
        ("39 40 46.01", "150", "40.0"),
        ("40 40 40", "200", "42.0"),
        ("34.4 34.45 34.5", "150", "34.4"),  # half to even
        ("33.9 40 46.1", "150", "None"),
    ],
)
def test_a_group_of_cubes(cubes, size, value):
    assert str(group_value(decimals(cubes), strength(cube_size_mm=size))[0]) == value


def test_the_published_c25_batch():
    values = decimals("23.5 20.6 25.4 26.5 23.8 25.3 24.5 27.1 23.2 22.3")
    mean, _, spread = judge_groups(values, strength(concrete_grade="C25"))
    assert (mean.value, spread.value) == (Decimal("24.2"), Decimal("1.96"))


def test_the_published_c30_batch_fails_with_its_deviation_raised():
    values = decimals("21.3 20.5 19.6 21.2 21.3 20.5 19.6 21.2 20.5 18.0")
    mean, _, spread = judge_groups(values, strength("f80-2017"))
    assert (mean.value, spread.value, mean.holds) == (Decimal("20.4"), Decimal("2.5"), False)


@pytest.mark.parametrize(("shift", "holds"), [("0", True), ("-0.25", True), ("-0.26", False)])
def test_25_groups_with_the_published_mean_and_deviation(shift, holds):
    # Mean 35.4 and S 5.1, so the mean needs 0.9 × 30 + 1.60 × 5.1 = 35.16. Taken to 0.1, 35.15 is 35.2.
    values = [value + Decimal(shift) for value in decimals("30.3 40.5 " * 12 + "35.4")]
    assert all(figure.holds for figure in judge_groups(values, strength())) is holds


@pytest.mark.parametrize(
    ("grading", "groups", "mean", "lowest"),
    [
        ("f80-2004", 9, "34.5", "28.5"),
        ("f80-2004", 10, "30.06", "27"),  # 27 + 1.70 × 1.8
        ("f80-2004", 15, "29.97", "25.5"),
        ("f80-2004", 25, "29.88", "25.5"),
        ("f80-2017", 14, "32.875", "27"),  # 30 + 1.15 × 2.5
        ("f80-2017", 19, "32.625", "25.5"),
        ("f80-2017", 20, "32.375", "25.5"),
    ],
)
def test_the_factors_follow_the_number_of_groups(grading, groups, mean, lowest):
    figures = judge_groups([Decimal(40)] * groups, strength(grading))
    assert [figure.limit.at_least for figure in figures[:2]] == [Decimal(mean), Decimal(lowest)]


@pytest.mark.parametrize(("grading", "mean"), [("f80-2004", 69), ("f80-2017", 66)])
def test_c60_needs_less_under_the_2017_grading(grading, mean):
    assert strength(grading, concrete_grade="C60").rules[0].mean_at_least == mean


def group(key, cubes):
    return {f"concrete_strength/{key}.{n}": value for n, value in enumerate(cubes.split(), 1)}


def test_the_points_are_the_groups():
    points = item(judge(), "concrete_strength").points
    assert [(point.point, str(point.value)) for point in points] == [("1", "39.3"), ("2", "39.3"), ("3", "39.2")]


def test_one_weak_group_fails_a_good_mean():
    assert judge("plate", group(1, "28.4 28.4 28.4") | group(2, "50 50 50")).verdict == "fail"
    assert judge("plate", group(1, "28.5 28.5 28.5") | group(2, "50 50 50")).verdict == "pass"


def test_a_third_group_stands_in_for_a_void_one():
    assessment = judge("plate", group(1, "30 40 50") | group("lab-7", "40 40 40"))
    assert (assessment.verdict, assessment.score) == ("pass", 100)


def test_a_half_entered_group_holds_back_a_pass():
    assert judge("plate", group(4, "20 20")).verdict == "incomplete"


def test_a_cube_in_conflict_puts_the_pile_in_conflict():
    assert judge(also=[Value("concrete_strength", "2.2", Decimal(20), "MPa")]).verdict == "conflict"


def test_a_failure_stands_until_a_further_group_is_whole():
    low_mean = group(1, "33 33 33") | group(2, "34 34 34") | group(3, "34 34 34")
    found = [judge("plate", low_mean | group(4, cubes)).verdict for cubes in ("", "45", "45 45", "45 45 45")]
    assert found == ["fail", "fail", "fail", "pass"]


def without(*groups):
    return {f"concrete_strength/{key}.{n}": None for key in groups for n in (1, 2, 3)}


def test_a_lone_group_under_the_lowest_limit_fails_at_once_and_cannot_be_conceded_yet():
    weak, sound = (judge("plate", without(2, 3) | group(1, f"{mpa} " * 3)) for mpa in ("28.4", "28.5"))
    assert (weak.verdict, weak.score, weak.stages["final"].concedable) == ("fail", None, False)
    assert sound.verdict == "incomplete"


def test_a_begun_tenth_group_does_not_bring_on_the_lower_limit():
    nine = {slot: value for key in range(2, 10) for slot, value in group(key, "40 40 40").items()} | group(
        1, "28 28 28"
    )
    assert [judge("plate", nine | group(10, cubes)).verdict for cubes in ("", "40", "40 40 40")] == [
        "fail",
        "fail",
        "pass",
    ]


@pytest.mark.parametrize(
    ("baseline", "design", "groups"),
    [
        ("plate", {"length_m": "19.9", "bulbs": []}, 2),
        ("plate", {"length_m": "20", "bulbs": []}, 3),
        ("plate", {"cube_groups": 4}, 4),
        ("plate", {"cube_groups": 2}, 3),
        ("dx", {}, 2),
    ],
)
def test_how_many_groups_a_pile_needs(baseline, design, groups):
    assert cases.checklist(baseline, **design).item("concrete_strength").strength.groups_needed == groups


def test_from_c60_only_the_laboratory_knows_a_small_cubes_factor():
    strong = group(1, "80 80 80") | group(2, "80 80 80")
    design = {"concrete_grade": "C60", "cube_size_mm": "100"}
    assert "the design must give cube_factor" in judge("dx", strong, design=design).reason.en
    assert judge("dx", strong, design=design).verdict == "incomplete"
    found = [judge("dx", strong, design=design | {"cube_factor": factor}).verdict for factor in ("0.87", "0.86")]
    assert found == ["pass", "fail"]


def pooled(*groups):
    slots = {slot: value for key, cubes in enumerate(groups, 1) for slot, value in group(key, cubes).items()}
    return cases.as_values("plate", slots)


def test_in_a_batch_a_pile_still_needs_groups_of_its_own():
    others = {"other": pooled(*["40 40 40"] * 3)}
    assert judge("plate", batch=Batch(others | {"own": pooled(*["40 40 40"] * 3)})).verdict == "pass"
    short = judge("plate", without(3), batch=Batch(others | {"own": pooled(*["40 40 40"] * 2)}))
    assert (short.verdict, "3 valid groups of its own" in short.reason.en) == ("incomplete", True)


@pytest.mark.parametrize(("cubes", "verdict"), [("40 40 40", "incomplete"), ("20 20 20", "fail")])
def test_a_batch_whose_cubes_have_changed_can_fail_but_not_pass(cubes, verdict):
    found = judge("plate", batch=Batch({"own": pooled(cubes, "40 40 40", "40 40 40")}, in_date=False))
    assert (found.verdict, found.stages["final"].concedable) == (verdict, False)


def test_an_implausible_group_does_not_make_a_record_whole_enough_to_concede():
    assessment = judge("plate", group(1, "27 27 27") | group(2, "392 375 411"))
    assert (assessment.score, assessment.stages["final"].concedable) == (None, False)


def level(*groups):
    """Each group is three equal cubes."""
    slots = {f"concrete_strength/{g}.{n}": str(mpa) for g, mpa in enumerate(groups, 1) for n in (1, 2, 3)}
    return cases.as_values("plate", slots)


def strength_of(own, grading="f80-2004", baseline="plate", **batch):
    pooled = Batch({"A": own} | batch) if batch else None
    return forms.assess(cases.checklist(baseline, grading), own, batch=pooled).of("concrete_strength")


def test_the_deviation_is_taken_to_a_hundredth_before_it_is_used():
    """It is 2.784…, and 1.15 × 2.78 = 3.197 is met by a mean of 33.2, where 1.15 × 2.784 would not be."""
    values = decimals("30.6 30.6 30.6 30.6 30.4 35.8 35.8 35.8 35.8 36.0")
    mean, _, spread = judge_groups(values, strength("f80-2017"))
    assert (mean.value, mean.limit.at_least, spread.value) == (Decimal("33.2"), Decimal("33.197"), Decimal("2.78"))


def test_ten_whole_groups_bring_on_the_lower_limit():
    result = strength_of(level(27, *[40] * 9))
    assert (result.status, result.points[0].limit.at_least, result.points[0].margin) == ("pass", 27, 0)
    begun = cases.as_values("plate", {"concrete_strength/11.1": "40"})
    assert strength_of(level(27, *[40] * 9) + begun).status == "missing"


def test_a_batch_pools_every_piles_groups_under_its_name():
    result = strength_of(level(40, 40, 40), B=level(40, 40, 28.4))
    assert (result.status, [point.point for point in result.points][2:4]) == ("fail", ["A:3", "B:1"])
    assert result.points[3].label.zh == "B 第1组"
    assert strength_of(level(28.4, 40, 40), B=level(40, 40, 40)).status == "fail"


def test_a_batch_of_just_enough_groups_passes():
    assert strength_of(level(40, 40, 40), B=[]).status == "pass"


def test_a_shift_with_no_cubes_passes_none_of_its_piles():
    checklist = other_piles.checklist("hammered")
    judged = lambda cubes: forms.assess(checklist, [], batch=Batch({"B": cubes})).of("concrete_strength").status
    assert (judged([]), judged(level(40))) == ("missing", "pass")


def test_a_lone_sound_group_is_not_judged_yet():
    result = strength_of(level(30))
    assert (result.status, result.figures) == ("missing", ())


def test_a_weak_group_beside_void_ones_fails_and_still_lacks_groups():
    scattered = {f"concrete_strength/{g}.{n}": mpa for g in (2, 3) for n, mpa in enumerate(("30", "40", "50"), 1)}
    result = strength_of(level(12) + cases.as_values("plate", scattered))
    assert (result.status, result.settled, result.figures[0].value) == ("fail", False, 12)
    assert [(point.point, point.label.en) for point in result.points][1] == ("own", "3 valid groups of its own")


def test_any_valid_groups_will_do_whatever_their_numbers():
    later = [replace(value, point=f"{int(value.point[0]) + 1}{value.point[1:]}") for value in level(40, 40, 40)]
    assert strength_of(later).status == "pass"


def test_a_begun_group_is_not_failed_with_the_whole_ones():
    result = strength_of(level(30, 30, 30) + cases.as_values("plate", {"concrete_strength/4.1": "40"}))
    assert ([point.status for point in result.points], result.settled) == (["fail"] * 3 + ["missing"], False)


def test_a_mean_that_passes_is_not_shown_while_a_group_is_begun():
    result = strength_of(level(40, 40, 40) + cases.as_values("plate", {"concrete_strength/4.1": "40"}))
    assert [figure.label.en for figure in result.figures] == ["lowest"]


def test_a_group_that_a_tablet_added_is_named_by_its_number():
    added = [replace(value, point=f"4-x7k2{value.point[1:]}") for value in level(40)]
    assert strength_of(level(40, 40, 40) + added).points[-1].label.zh == "第4组"


def test_a_further_cube_in_a_unit_that_does_not_convert_holds_back_a_pass():
    assert strength_of([*level(40, 40, 40), Value("concrete_strength", "4.1", Decimal(12), "mm")]).status == "missing"


def test_a_weak_group_shows_the_groups_that_are_still_to_come():
    assert [(point.point, point.status) for point in strength_of(level(12)).points] == [
        ("1", "fail"),
        ("2", "missing"),
        ("3", "missing"),
    ]
