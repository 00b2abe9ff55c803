"""The rule for a structure, on made-up piers and on seeded ones whose piles are withdrawn at random."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest

from forms.pier import PierPile, Withdrawal, contribution
from forms.structure import grade_pier
from tests.support import cases

STANDARD = "jtt855-2013"


def pile(code, changes=None, grading="f80-2004", **options):
    judged = cases.judge(changes=changes, grading=grading, design={"layout": "row"}, **options)
    return PierPile(code, code, STANDARD, 0, contribution(judged, cases.checklist(grading=grading).grading))


def reason(*piles):
    return grade_pier(piles)[STANDARD].reason.en


@pytest.mark.parametrize(
    ("offset", "grading", "said"),
    [
        ("100", "f80-2004", "Passes. B failing alone"),
        ("101", "f80-2004", "Position is past its extreme (B)"),
        ("70", "f80-2017", "Fails. Position is short at 0.0 % pooled (B); piles of different gradings"),
    ],
)
def test_sound_piles_make_good_neither_an_extreme_nor_a_pile_of_another_grading(offset, grading, said):
    off = pile("B", {"position/x": offset, "position/y": "0"}, grading)
    assert said in reason(*(pile(f"A{n}") for n in range(19)), off)


@pytest.mark.parametrize(
    ("points", "said"), [("50", "Passes."), ("50.2", "Fails. The score is at most 74.9, under 75")]
)
def test_a_structure_loses_the_mean_of_its_deductions(points, said):
    assert reason(pile("A"), pile("B", deduction=Decimal(points))).startswith(said)


def test_a_conceded_pile_does_not_leave_its_share_of_the_tolerance_to_another():
    sound = [pile(f"A{n}") for n in range(9)]
    off, conceded = (pile(code, {"position/x": "70", "position/y": "0"}) for code in "BC")
    conceded = replace(conceded, brings=replace(conceded.brings, conceded=True))
    assert reason(*sound[:3], conceded) == "Accepted by concession. C conceded."
    assert reason(*sound, off, conceded).startswith("Fails. Position is short at 81.8 % pooled (B, C)")


def random_pier(chance, sound, failed):
    codes = [f"<{n}>" for n in range(chance.randint(2, 6))]
    for seq, code in enumerate(codes):
        brings = failed if chance.random() < 0.2 else sound
        if chance.random() < (0.9 if brings is failed else 0.3):
            named = {"successor": chance.choice([*codes, *codes, None, "elsewhere"])}
            named |= {"reference": f"R{seq}"} if chance.random() < 0.15 else {}
            brings = replace(brings, withdrawal=Withdrawal(failed=brings is failed, begun=0, **named))
        yield PierPile(code, code, STANDARD, seq, brings)


def answer_for(pile, piles):
    """The first pile down its successors that stands or has the designer's reference, and those on the way."""
    passed = []
    while pile and pile not in passed:
        passed.append(pile)
        if not pile.brings.withdrawal or pile.brings.withdrawal.reference:
            return pile, passed
        pile = next((each for each in piles if each.id == pile.brings.withdrawal.successor), None)
    return None, passed


def test_a_structure_passes_only_if_each_failed_pile_is_named_and_has_an_answer_of_its_own():
    grading, chance, replaced, owed = cases.checklist().grading, random.Random(0), 0, 0
    sound, failed = (contribution(cases.judge(changes=each), grading) for each in ({}, {"over_pour/1": "-1"}))
    for _ in range(1500):
        piles = list(random_pier(chance, sound, failed))
        graded, bad = grade_pier(piles).get(STANDARD), [pile for pile in piles if pile.brings.fails]
        answers = [answer_for(pile, piles) for pile in bad]
        assert graded is None or all(pile.code in graded.reason.en for pile in bad)
        if graded is None or graded.verdict == "pass":
            assert all(pile.brings.withdrawal for pile in bad)
            assert all(answer for answer, _ in answers)
            # Those that no other failed pile leads to are so many places, and no two share an answer.
            places = [answer.id for answer, way in answers if not any(way[0] in other[1:] for _, other in answers)]
            assert len(places) == len(set(places)), piles
            replaced += bool(bad)
        owed += bool(graded and graded.owed)
    assert min(replaced, owed) > 100
