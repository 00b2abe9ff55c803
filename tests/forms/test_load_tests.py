"""The curves here are made up. The five ultimate loads that give Ra 2120 are a published answer."""

from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

import forms
from forms.quotas import Finished, likeness_of, measured, quotas
from forms.testing import read_tests
from tests.support import other_piles
from tests.support.other_piles import load_test

GENTLE = [(1000, 5), (2000, 12), (3000, 24), (4000, 44), (5000, 76)]
CAST = {"cast_at/1": "2026-05-01T15:00:00+08:00"}


def pile(changes=None, kind="hammered", cap=6, also=(), **changed):
    design = forms.load_design(other_piles.design(kind, **changed))
    checklist, values = forms.compile_checklist(design), other_piles.values(kind, changes)
    tested = read_tests(design, checklist, [*values, *also], ZoneInfo("Asia/Shanghai"))
    return Finished("", 0, design.structure, design.code, likeness_of(design, checklist), cap, tested)


def read(steps, changes=None, **options):
    return pile(load_test(*steps) | (changes or {}), **options).tested.load_test


@pytest.mark.parametrize(
    ("steps", "design", "load", "basis"),
    [
        # 3000 + (40 − 24) ÷ (44 − 24) × 1000
        (GENTLE, {}, "3800", "settlement"),
        # 0.05 × 1200 = 60 mm: 4000 + (60 − 44) ÷ (76 − 44) × 1000
        (GENTLE, {"kind": "plain"}, "4500", "settlement"),
        (GENTLE[:3], {}, "3000", "highest_load"),
        # 36 mm is over five times 7 mm, and ends past 40 mm. Exactly five times is no steep drop.
        ([(1000, 5), (2000, 12), (3000, 48)], {}, "2000", "steep_drop"),
        ([(1000, 5), (2000, 12), (3000, 47)], {}, "2800", "settlement"),
        ([(1000, 1), (2000, 2), (3000, 20)], {}, "3000", "highest_load"),
        # A step six times as large may settle six times as far.
        ([(1000, 5), (1500, 11), (4500, 47)], {}, "3916.7", "settlement"),
        # A zero row, a second reading under one load, and the unloading.
        ([(0, 0), (1000, 4), (1000, 5), *GENTLE[1:], (2500, 70), (0, 55)], {}, "3800", "settlement"),
    ],
)
def test_the_ultimate_load_is_at_a_steep_drop_else_the_limiting_settlement_else_the_highest(steps, design, load, basis):
    test = read(steps, **design)
    assert (test.ultimate_kn, test.basis) == (Decimal(load), basis)


def test_the_tenth_step_follows_the_ninth():
    assert read([(100 * n, n) for n in range(1, 13)]).ultimate_kn == 1200


def test_the_testers_own_reading_of_the_drop_comes_first():
    assert read(GENTLE, {"steep_drop/1": "3000"}).ultimate_kn == 3000
    assert read(GENTLE, {"steep_drop/1": "3000"}, loading="uplift").ultimate_kn == 3000


@pytest.mark.parametrize(
    ("steps", "changes", "options", "why"),
    [
        (GENTLE, {"test_settlement/4": None}, {}, "step 4 lacks"),
        (GENTLE, {"test_settlement/4": "4400"}, {}, "step 4 lacks"),
        (GENTLE, {}, {"also": [forms.Value("test_load", "2", Decimal(2100), "kN")]}, "step 2 lacks"),
        (GENTLE, {"test_settlement/3": "2.4"}, {}, "settlement falls"),
        (GENTLE, {"test_load/3": "300"}, {}, "follows an unloading"),
        (GENTLE, {"steep_drop/1": "6000"}, {}, "never reached"),
        (GENTLE, {}, {"loading": "uplift"}, "uplift"),
        ([(0, 0)], {}, {}, "no load"),
    ],
)
def test_a_doubtful_test_gives_no_load_and_says_why(steps, changes, options, why):
    test = read(steps, changes, **options)
    assert (test.ultimate_kn, test.counts) == (None, False)
    assert why in test.words.en


def test_the_inverse_slope_finds_the_asymptote_and_is_labelled_as_an_extrapolation():
    # s/Q is 0.0025, 0.004 and 0.008 at 2.5, 10 and 30 mm: b = 0.0002, and 1/b = 5000 kN.
    tested = pile(load_test((1000, "2.5"), (2500, 10), (3750, 30))).tested
    assert (tested.load_test.ultimate_kn, tested.load_test.extrapolated_kn) == (3750, 5000)
    assert "an extrapolation, not a measurement" in tested.sentences()[-1].en


def test_nothing_is_extrapolated_from_a_straight_line_two_steps_or_a_pile_that_reached_its_limit():
    for steps in ([(1000, 2), (2000, 4), (3000, 6)], GENTLE[:2], GENTLE):
        assert read(steps).extrapolated_kn is None


@given(st.lists(st.tuples(st.integers(1, 2000), st.integers(0, 60)), min_size=1, max_size=12))
def test_the_ultimate_load_is_one_that_the_pile_carried(rises):
    steps = [tuple(map(sum, zip(*rises[: n + 1], strict=True))) for n in range(len(rises))]
    assert Fraction(0) < read(steps).ultimate <= steps[-1][0]


def carried(*loads, **options):
    return [pile(load_test((load, 20)), **options) for load in loads]


@pytest.mark.parametrize(
    ("loads", "cap", "allowable", "basis"),
    [
        # The mean is 4240, and the range of 1200 is 28 % of it.
        ((4000, 3600, 4400, 4400, 4800), 6, 2120, "mean"),
        ((4000, 3600, 4400, 4400, 4800), 3, 1800, "lowest"),
        ((4000, 4400), 6, 2000, "lowest"),
        ((3400, 4000, 4600), 6, 2000, "mean"),
        ((3399, 4000, 4601), 6, None, "scattered"),
    ],
)
def test_several_tests_give_one_capacity(loads, cap, allowable, basis):
    (found,) = measured(carried(*loads, cap=cap))
    assert (found.allowable_kn, found.basis) == (allowable, basis)


def test_piles_of_different_lengths_are_not_averaged():
    assert [each.allowable_kn for each in measured([*carried(2000), *carried(5000, length_m="20")])] == [1000, 2500]


@pytest.mark.parametrize(
    ("piles", "integrity", "load"),
    [(1, 1, 1), (8, 8, 2), (49, 10, 2), (50, 10, 3), (51, 11, 3), (300, 60, 3), (301, 61, 4)],
)
def test_the_draft_asks_for_a_share_of_the_piles(piles, integrity, load):
    assert [quota.asked for quota in quotas([pile()] * piles)] == [integrity, load]


def test_every_pile_of_a_small_cap_is_owed_a_test_however_many_others_have_one():
    small = pile(cap=3)
    quota = next(quotas([small, *[pile({"integrity_class/1": "1"})] * 20]))
    assert (quota.asked, quota.done, quota.owed, quota.met) == (10, 20, (small,), False)


def test_each_kind_of_pile_has_its_own_load_tests_and_a_silent_standard_asks_for_no_number():
    found = quotas([*[pile()] * 5, *[pile(kind="pressed")] * 5, *[pile(kind="plain")] * 4])
    assert [(q.test, q.piles, q.asked) for q in found] == [
        ("integrity", 10, 10),
        ("load", 5, 2),
        ("load", 5, 2),
        ("integrity", 4, 4),
        ("load", 4, None),
    ]


@pytest.mark.parametrize(("soil", "days"), [("sand", 15), ("clay", 20), ("mud", 28), (None, 28)])
def test_a_test_counts_only_once_the_pile_has_rested(soil, days):
    def done(day):
        # Early in the site's morning, when it is still the day before in UTC.
        dates = dict.fromkeys(("integrity_tested/1", "load_tested/1"), f"2026-05-{day - 1:02}T17:00:00Z")
        changes = CAST | dates | {"integrity_class/1": "2"} | load_test(*GENTLE)
        return [quota.done for quota in quotas([pile(changes, rest_soil=soil)])]

    assert (done(1 + days), done(days)) == ([1, 1], [0, 0])
