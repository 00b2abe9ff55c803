"""What a pile's own load test proves, for its verdict."""

from decimal import Decimal

import pytest

from forms.load_curve import Step, before_unheld_load, knee, loading_branch, turned_down
from forms.standard import shared_table
from forms.ultimate_load import limiting_settlement, proof_of

RULES = shared_table("load-test.v1")
RISING = [(1000, 2), (2000, 4), (3000, 7)]


def curve(points):
    return [Step(Decimal(kn), Decimal(mm)) for kn, mm in points]


def proof(steps, reported=None):
    found = proof_of(curve(steps), reported and Decimal(reported), Decimal(40), RULES)
    return found and tuple(found)


@pytest.mark.parametrize(
    ("steps", "reported", "found"),
    [
        ([], None, None),
        ([(0, 0), (-5, 1)], None, None),
        ([], 2500, (2500, True)),
        ([(0, 0)], 2500, (2500, True)),
        ([("0.5", 1)], None, (0.5, False)),
        (RISING, None, (3000, False)),
        (RISING, 3000, (3000, True)),
        (RISING, 3001, (3000, False)),  # no test proves more than it carried
        ([(1000, 10), (2000, 20), (4000, 40)], None, (4000, True)),
        ([(1000, 10), (2000, 20), (4000, "39.9")], None, (4000, False)),
        ([(1000, 50), (2000, 100)], None, (800, True)),
        ([(1000, 50), (3000, 60)], None, (800, True)),
        ([(1000, 50), (1000, 1)], None, (800, True)),  # a later, smaller settlement takes nothing back
        ([*RISING, (2000, 6), (0, 3)], None, (3000, False)),  # unloading
        ([*RISING, (3000, 8), (2000, 7)], None, (3000, False)),
        ([*RISING, (2500, 30)], None, (2000, True)),  # it sinks as the load falls
        ([*RISING, (0, 30)], None, (2000, True)),
        ([*RISING, (3000, 90)], None, (2000, True)),
        ([*RISING, (3000, 90), (3100, 91)], None, (2000, True)),
        ([*RISING, (0, 3), (3000, 8), (4000, 11)], None, (4000, False)),  # a second cycle
        ([*RISING, (1000, 3), (3000, 8)], None, (3000, False)),
    ],
)
def test_what_a_test_proves(steps, reported, found):
    assert proof(steps, reported) == found


def test_the_limiting_settlement_is_a_share_of_a_large_piles_diameter():
    rules = RULES | {"large_share": Decimal("0.1")}
    assert [limiting_settlement(Decimal(mm), rules) for mm in (799, 800)] == [40, 80]


@pytest.mark.parametrize(
    ("points", "at_kn"),
    [
        ([(1000, "0.5"), (2000, 1), (3000, 6)], 2000),
        ([(1000, "0.5"), (2000, 1), (3000, "5.9")], None),  # too little for a plunge
        ([(1000, 2), (2000, 4), (3000, "14.1")], 2000),
        ([(1000, 2), (2000, 4), (3000, 14)], None),
        ([(1000, 2), (2000, 4), (3000, 14), (4000, 25)], None),  # no sharp break
        ([(1000, 2), (2000, 4), (2400, 10), (3000, 14)], None),  # it does not stay steep
        ([(1000, 2), (2000, 4), (3000, 30), (4000, 40)], None),  # it recovers
        ([(1000, 2), (2000, 4), (3000, 30), (4000, "40.1")], 2000),
        ([(1000, 2), (2000, 4), (3000, 30), (3500, 31), (4000, 37)], 2000),
        ([(1000, 2), (2000, 4), (3200, 30), (4000, 31)], 2000),  # too near the end to count as recovered
        ([(1000, 2), (2000, 4), (4001, 40)], None),  # a stiff start
    ],
)
def test_the_limits_of_a_knee(points, at_kn):
    found = knee(loading_branch(curve(points)))
    assert (found and found.load_kn) == at_kn


@pytest.mark.parametrize(
    ("points", "at_kn"),
    [
        ([(4000, 1), (5000, 6)], 4000),
        ([(4000, 1), (5000, "5.9")], None),
        ([(3999, 1), (5000, 6)], None),
        ([(4000, 4), (5000, "19.1")], 4000),
        ([(4000, 4), (5000, 19)], None),
    ],
)
def test_the_limits_of_a_curve_that_has_turned_down(points, at_kn):
    found = turned_down(loading_branch(curve(points)))
    assert (found and found.load_kn) == at_kn


@pytest.mark.parametrize(("held_mm", "at_kn"), [((8, 9, 14), 3000), ((8, 13, "17.9"), None), ((7, 13), None)])
def test_the_last_two_readings_say_whether_a_load_was_held(held_mm, at_kn):
    found = before_unheld_load(curve([*RISING, *((4000, mm) for mm in held_mm)]))
    assert (found and found.load_kn) == at_kn
