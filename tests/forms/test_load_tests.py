"""The curves here are made up. The five ultimate loads that give Ra 2120 are a published answer."""

from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

import forms
from forms.pile_tests import read_tests
from forms.quotas import Finished, likeness_of, measured, quotas
from tests.support import other_piles
from tests.support.other_piles import load_test

GENTLE = [(1000, 5), (2000, 12), (3000, 24), (4000, 44), (5000, 76)]
PLUNGING = [(500, 1), (1000, 3), (1380, 8), (1420, 28)]
FALLING = [(1000, 5), (2000, 14), (2500, 24), (2300, 75), (2100, 130)]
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
        # Short of 40 mm, the same break is a plunge.
        ([(1000, 1), (2000, 2), (3000, 20)], {}, "2000", "plunge"),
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
        (GENTLE, {"test_load/3": "300"}, {}, "follows an unloading at step 3"),
        ([*GENTLE[:3], (1500, 20), (0, 140)], {}, {}, "rebounds and then sinks"),
        ([*GENTLE[:3], (0, 12), (3000, 60)], {}, {}, "rebounds and then sinks"),
        (PLUNGING, {}, {"loading": "uplift"}, "uplift"),
        (GENTLE, {"steep_drop/1": "6000"}, {}, "never reached"),
        (GENTLE, {}, {"loading": "uplift"}, "uplift"),
        ([(0, 0)], {}, {}, "no load"),
    ],
)
def test_a_doubtful_test_gives_no_load_and_says_why(steps, changes, options, why):
    test = read(steps, changes, **options)
    assert (test.ultimate_kn, test.counts, test.failed) == (None, False, None)
    assert why in test.words.en
    assert (test.sentences(), test.needs_steep_drop) == ([test.alert], why == "uplift")


def test_the_inverse_slope_finds_the_asymptote_and_is_labelled_as_an_extrapolation():
    # s/Q is 0.0025, 0.004 and 0.008 at 2.5, 10 and 30 mm: b = 0.0002, and 1/b = 5000 kN.
    tested = pile(load_test((1000, "2.5"), (2500, 10), (3750, 30))).tested
    assert (tested.load_test.ultimate_kn, tested.load_test.extrapolated_kn) == (3750, 5000)
    assert "an extrapolation, not a measurement" in tested.sentences()[-1].en


def hyperbola(asymptote, *settlements):
    return [(round(Decimal(asymptote * mm) / (mm + 10), 3), mm) for mm in settlements]


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        (GENTLE, "failed"),
        (FALLING, "failed"),
        (PLUNGING, "plunging"),
        (GENTLE[:2], "few_steps"),
        ([(500, 0), *GENTLE[:2]], "few_steps"),
        ([(1000, 2), (2000, 4), (3000, 6)], "straight"),
        ([(4000, 3), (8000, "6.1"), (12000, "9.3"), (16000, "12.6")], "straight"),
        # It beds down, and stiffens again.
        ([(2000, 1), (3000, 7), (6000, 9), (9000, 11)], "straight"),
        ([(1000, 3), (2000, 3), (3000, 3)], "straight"),
        # 2842 kN, on its way to 6000.
        (hyperbola(6000, 2, 5, 9), "too_far"),
        # All the steps give about 4900 kN, and the last two about 3500.
        ([(500, "1.4"), (1000, "2.8"), (1500, "4.3"), (2000, "6.2"), (2700, 11), (3000, 19)], "poor_fit"),
        # A kink of a millimetre is no plunge, and no hyperbola.
        ([(200, "0.5"), (400, 1), (600, "1.5"), (620, 3)], "poor_fit"),
    ],
)
def test_an_extrapolation_that_cannot_be_trusted_is_withheld_with_its_reason(steps, cause):
    test = read(steps)
    assert (test.extrapolated_kn, test.withheld.cause) == (None, cause)
    assert test.sentences()[-1].zh == f"不作外推：{test.withheld.reason.zh}。"


def test_exactly_twice_the_highest_load_is_still_given():
    assert read(hyperbola(6000, 2, 5, 10)).extrapolated_kn == 6000


@pytest.mark.parametrize(
    ("steps", "load"),
    [
        (PLUNGING, 1380),
        ([*PLUNGING, (700, 27), (0, 24)], 1380),
        # A last reading that hardly moves does not undo it.
        ([*PLUNGING, (1430, "28.1")], 1380),
        # It ends at 40 mm and not past it; or it passes 40 mm only in a later step.
        ([*PLUNGING[:3], (1420, 40)], 1380),
        ([*PLUNGING, (1460, 50)], 1380),
        ([(1000, 2), (2000, 4), (2500, 14), (3000, 24), (3500, 34)], 2000),
        ([(1000, 2), (2000, 4), (2100, 9)], 2000),
        # No step is five times the one before, but the last is over 15 times the whole curve.
        ([(1000, 2), (2000, 6), (2400, 12), (2600, 20), (2700, 32)], 2600),
        # Read in steps too fine for any one to sink 5 mm.
        ([(1000, 2), (2000, 5), (2010, 8), (2020, 11), (2030, 14)], 2000),
        # It runs on under a load that is kept up.
        ([*GENTLE[:3], (3000, 29)], 2000),
    ],
)
def test_a_plunging_pile_has_proved_only_the_load_before_the_plunge(steps, load):
    test = read(steps)
    assert (test.ultimate, test.basis, test.failed, test.needs_steep_drop) == (load, "plunge", True, True)
    assert f"has not proved the highest load, {max(steps)[0]} kN" in test.alert.en


@pytest.mark.parametrize(
    "steps",
    [
        [(1000, 2), (2000, 4), (2100, "8.9")],
        hyperbola(5000, 2, 5, 10, 20, 39),
        # The step before happened to settle almost nothing.
        [(1000, 6), (2000, "6.1"), (3000, 13)],
        # It beds down, and then takes much more load.
        [(1500, "0.5"), (1800, 12), (2500, 13), (3000, "13.5")],
        # A stiff start.
        [(500, "0.1"), (1000, 6), (2000, 18)],
        # A hold that comes to rest, and one first read as the load goes on.
        [*GENTLE[:3], (3000, "28.9")],
        [*GENTLE[:2], (3000, 12), (3000, 24)],
        # Unloading: with creep, and with a second cycle.
        [*GENTLE[:3], (2400, 26), (1200, 22), (0, 15)],
        [*GENTLE[:3], (0, 15), (3000, 25), (0, 16)],
    ],
)
def test_a_pile_that_held_its_highest_load_has_not_failed(steps):
    test, highest = read(steps), max(load for load, _ in steps)
    assert (test.ultimate, test.failed, test.alert, test.needs_steep_drop) == (highest, False, None, False)


def test_the_standards_own_steep_drop_stands_though_the_curve_broke_earlier():
    test = read([(1000, 2), (2000, 4), (2500, 14), (2600, 60)])
    assert (test.ultimate, test.basis, test.failed, test.alert) == (2500, "steep_drop", True, None)


@pytest.mark.parametrize(
    ("steps", "load"),
    [
        (FALLING, 2000),
        (FALLING[2:], 2100),
        ([(2000, 14), (2400, 21), *FALLING[2:]], 2100),
        # The unloading that follows, with its creep, is no part of the fall.
        ([*FALLING, (1000, 131), (0, 120)], 2000),
        ([*FALLING[:3], (2400, "26.1")], 2000),
        ([*FALLING[:3], (2400, "25.5"), (2300, 27)], 2000),
        # Read again only once the jack was let off.
        ([*FALLING[:3], (0, 60)], 2000),
        ([(2500, 24), (0, 60)], 0),
        # It had passed 40 mm at 3800 kN.
        ([*GENTLE, (4800, 120)], 3800),
    ],
)
@pytest.mark.parametrize("loading", ["compression", "uplift"])
def test_a_load_that_falls_while_the_pile_sinks_is_a_failure(steps, load, loading):
    test = read(steps, loading=loading)
    assert (test.ultimate, test.basis, test.failed, test.needs_steep_drop) == (load, "falling_load", True, True)


def test_the_testers_figure_settles_a_plunge_and_is_pointed_out_if_it_is_the_higher():
    agreed, higher = (read(PLUNGING, {"steep_drop/1": load}) for load in ("1380", "1420"))
    assert (agreed.ultimate, agreed.failed, agreed.needs_steep_drop, agreed.alert) == (1380, True, False, None)
    assert (higher.ultimate, higher.needs_steep_drop) == (1420, False)
    assert "above the 1380 kN" in higher.alert.en


def test_a_plunging_pile_lowers_the_capacity_of_its_like():
    (found,) = measured([*carried(1400), pile(load_test(*PLUNGING))])
    assert found.allowable_kn == 690


@given(st.lists(st.tuples(st.integers(1, 2000), st.integers(0, 60)), min_size=1, max_size=12))
def test_the_ultimate_load_is_one_that_the_pile_carried(rises):
    steps = [tuple(map(sum, zip(*rises[: n + 1], strict=True))) for n in range(len(rises))]
    assert Fraction(0) < read(steps).ultimate <= steps[-1][0]


@given(st.lists(st.tuples(st.integers(-300, 900), st.integers(-1, 8)), min_size=1, max_size=8))
def test_any_readings_give_a_fault_a_bounded_extrapolation_or_the_reason_for_none(changes):
    steps = [tuple(abs(sum(each)) for each in zip(*changes[: n + 1], strict=True)) for n in range(len(changes))]
    test, highest = read(steps), max(steps)[0]
    assert [test.fault, test.withheld, test.extrapolated_kn].count(None) == 2
    if test.extrapolated_kn:
        assert not test.failed
        assert highest <= test.extrapolated_kn <= 2 * highest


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


def test_one_bridges_tests_say_nothing_of_anothers_piles():
    piles = [each._replace(bridge=name) for each, name in zip(carried(2000, 5000), "AB", strict=True)]
    assert [(each.label.en[0], each.allowable_kn) for each in measured(piles)] == [("A", 1000), ("B", 2500)]
    assert [(q.label.en[0], q.piles, q.done) for q in quotas(piles) if q.test == "load"] == [("A", 1, 1), ("B", 1, 1)]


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
