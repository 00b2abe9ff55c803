"""What must hold of any pile, tried on seeded random ones."""

import random
from decimal import Decimal

import pytest

import forms
from tests.support.cases import as_values
from tests.support.random_piles import WORSE, random_pile, worsened

RANK = {"fail": 0, "conflict": 1, "incomplete": 1, "pass": 2}


def standing(assessment):
    """Higher is better."""
    return RANK[assessment.verdict], assessment.stages["final"].acceptable


@pytest.mark.parametrize("seed", range(4))
def test_making_a_measured_value_worse_never_improves_a_verdict(seed):
    chance, fell = random.Random(seed), 0
    for _ in range(40):
        pile = random_pile(chance)
        before = standing(pile.judged())
        for _ in range(6):
            pile = worsened(chance, pile)
            after = standing(pile.judged())
            assert after <= before, pile
            fell, before = fell + (after < before), after
    assert fell > 10


def test_every_item_that_a_serious_rule_reads_is_made_worse_or_is_known_to_cut_both_ways():
    both_ways = {"casing_level", "cast_at", "load_time", "test_load", "steep_drop", "bulb_depth", "sounding"}
    for seed in range(20):
        checklist = random_pile(random.Random(seed)).checklist
        read = {key for rule in checklist.rules if rule.grade == "fatal" for key in (*rule.of, *rule.reads)}
        assert read <= WORSE.keys() | both_ways


@pytest.mark.parametrize("seed", range(2))
def test_one_more_cube_never_turns_a_failure_into_anything_but_a_pass_on_a_whole_group(seed):
    chance, checklist = random.Random(seed), random_pile(random.Random(0), "plate").checklist
    for _ in range(10):
        slots, failed = {}, False
        for group in range(1, 12):
            level = chance.choice([26, 28, 33, 33, 36, 40])
            for cube in (1, 2, 3):
                slots[f"concrete_strength/{group}.{cube}"] = str(level + Decimal(chance.randint(-10, 10)) / 10)
                status = forms.assess(checklist, as_values("plate", slots)).of("concrete_strength").status
                assert not (failed and cube < 3) or status == "fail", slots
                assert not failed or status in ("fail", "pass"), slots
                failed = status == "fail"
