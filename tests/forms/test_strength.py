from decimal import Decimal

import pytest

from forms import Value
from forms.strength import group_value, judge_groups
from tests.support import cases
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
    assert (mean.value, spread.value) == (Decimal("24.22"), Decimal("1.962"))


def test_the_published_c30_batch_fails_with_its_deviation_raised():
    values = decimals("21.3 20.5 19.6 21.2 21.3 20.5 19.6 21.2 20.5 18.0")
    mean, _, spread = judge_groups(values, strength("f80-2017"))
    assert (mean.value, spread.value, mean.holds) == (Decimal("20.37"), Decimal("2.5"), False)


@pytest.mark.parametrize(("shift", "holds"), [("0", True), ("-0.24", True), ("-0.25", False)])
def test_25_groups_with_the_published_mean_and_deviation(shift, holds):
    # Mean 35.4 and S 5.1, so the mean needs 0.9 × 30 + 1.60 × 5.1 = 35.16.
    values = [value + Decimal(shift) for value in decimals("30.3 40.5 " * 12 + "35.4")]
    assert all(figure.holds for figure in judge_groups(values, strength())) is holds


@pytest.mark.parametrize(
    ("grading", "groups", "mean", "lowest"),
    [
        ("f80-2004", 9, "34.5", "28.5"),
        ("f80-2004", 10, "30.06", "27"),  # 27 + 1.70 × 1.8
        ("f80-2004", 15, "29.97", "25.5"),
        ("f80-2004", 25, "29.88", "25.5"),
        ("f80-2017", 14, "32.88", "27"),  # 30 + 1.15 × 2.5, rounded for show
        ("f80-2017", 19, "32.62", "25.5"),
        ("f80-2017", 20, "32.38", "25.5"),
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
    assert [(point.point, str(point.value)) for point in points] == [("1", "39.3"), ("2", "39.3")]


def test_one_weak_group_fails_a_good_mean():
    assert judge("plate", group(1, "28.4 28.4 28.4") | group(2, "50 50 50")).verdict == "fail"
    assert judge("plate", group(1, "28.5 28.5 28.5") | group(2, "50 50 50")).verdict == "pass"


def test_a_third_group_stands_in_for_a_void_one():
    assessment = judge("plate", group(1, "30 40 50") | group("lab-7", "40 40 40"))
    assert (assessment.verdict, assessment.score) == ("pass", 100)


def test_a_half_entered_group_holds_back_a_pass():
    assert judge("plate", group(3, "20 20")).verdict == "incomplete"


def test_a_cube_in_conflict_puts_the_pile_in_conflict():
    assert judge(also=[Value("concrete_strength", "2.2", Decimal(20), "MPa")]).verdict == "conflict"


def test_a_group_still_to_come_may_lift_the_mean_but_not_the_lowest():
    low_mean = group(1, "33 33 33") | group(2, "34 34 34")
    assert [judge("plate", low_mean | group(3, cubes)).verdict for cubes in ("", "45 45", "45 45 45")] == [
        "fail",
        "incomplete",
        "pass",
    ]
    assert judge("plate", group(1, "20 20 20") | group(3, "45 45")).verdict == "fail"


def test_an_implausible_group_does_not_make_a_record_whole_enough_to_concede():
    assessment = judge("plate", group(1, "27 27 27") | group(2, "392 375 411"))
    assert (assessment.score, assessment.stages["final"].concedable) == (None, False)
