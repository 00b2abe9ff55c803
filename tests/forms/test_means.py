"""One value may stand for the mean of an item's samples."""

from decimal import Decimal

import pytest

import forms
from forms.points import item_rows, misfit
from forms.sentences import explain
from tests.support import means

CHECKLIST = forms.compile_checklist(means.design())


def assessed(readings):
    return forms.assess(CHECKLIST, means.values(readings))


@pytest.mark.parametrize(("readings", "status", "points"), means.CASES)
def test_one_value_settles_the_item_unless_something_speaks_against_it(readings, status, points):
    found = assessed(readings)
    result = found.of(means.ITEM)
    assert (result.status, [(p.point, p.status) for p in result.points]) == (status, means.pairs(points))
    assert (found.verdict == "pass", found.unplaced) == (status == "pass", ())


def test_an_implausible_value_that_would_pass_counts_as_missing():
    others = [value for value in means.values(means.SOUND) if value.item != "slurry_sand"]
    found = forms.assess(CHECKLIST, [*others, forms.Value("slurry_sand", "mean", Decimal(-1), "%")])
    assert found.verdict == "incomplete"
    assert "one value for the mean -1 % (implausible" in found.reason.en


@pytest.mark.parametrize(
    ("readings", "figures"),
    [
        (f"mean=1.09 {means.SOUND}", ["1.09", "1.06"]),
        (f"mean=1.065 {means.SOUND}", ["1.06", "1.065"]),
        (f"mean=1.11 {means.HEAVY}", ["1.12", "1.11"]),
    ],
)
def test_of_two_means_the_worse_comes_first(readings, figures):
    assert [each.value for each in assessed(readings).of(means.ITEM).figures] == [*map(Decimal, figures)]


def test_its_words_say_that_one_value_stands_for_the_mean():
    found = assessed("mean=1.2")
    result = found.of(means.ITEM)
    assert "单值代表平均值 1.2，要求" in found.reason.zh
    assert explain(result, result.points[0]).en.count("one value for the mean 1.2") == 1
    assert found.stages["pre_pour"].failed_points == ("slurry_density/mean",)


def test_only_items_that_are_judged_by_their_mean_take_the_point():
    named = {key for key, rows in item_rows().items() if isinstance(rows[0]["points"], dict)}
    taking = {key for key in named if misfit(key, "mean", None) is None}
    assert taking == {"slurry_density", "slurry_viscosity", "slurry_sand", "slurry_colloid"}
    assert CHECKLIST.item("position").point("mean") is None


def test_the_point_is_never_required_and_is_no_part_of_a_hold_points_limits():
    assert list(CHECKLIST.limits("pre_pour")[means.ITEM][1]) == ["top", "middle", "bottom"]
