"""The rule for a structure, on made-up piers and on seeded ones whose piles are withdrawn at random."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest

import forms
from forms.pier import Contribution, PierPile, Withdrawal, contribution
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


OFF, WEAK = {"position/x": "70", "position/y": "0"}, {f"concrete_strength/1.{n}": "12" for n in (1, 2, 3)}
SOUND = [pile(f"A{n}") for n in range(9)]
RIVAL = forms.Value("sediment", "1", Decimal(41), "mm")


def having(of, **brings):
    return replace(of, brings=replace(of.brings, **brings))


def told(code, changes=None, also=(), **state):
    judged = cases.judge(changes=changes, also=also, design={"layout": "row"})
    return PierPile(code, code, STANDARD, 0, contribution(judged, cases.checklist().grading, **state))


def withdrawn(code, successor=None, reference=None, failed=True, **state):
    gone = Withdrawal(failed=failed, begun=5, successor=successor, reference=reference)
    return told(code, {"over_pour/1": "-1"}, withdrawal=gone, **state)


def graded(*piles):
    found = grade_pier(piles)[STANDARD]
    return found.verdict, found.shown_as, found.score and float(found.score), found.counted and float(found.counted)


@pytest.mark.parametrize(
    ("other", "grade"),
    [
        (lambda: told("B"), ("pass", "pass", 100, 100)),
        (lambda: told("B", OFF), ("pass", "pass", 98.7, 98.7)),
        (lambda: told("B", rejected=True), ("fail", "fail", 100, 100)),
        (lambda: told("B", WEAK), ("fail", "fail", 98.7, 98.7)),
        (lambda: told("B", WEAK, conceded=True), ("pass", "conceded", 98.7, 98.7)),
        (lambda: told("B", {"inclination/1": "3000"}), ("fail", "fail", 99.3, 99.3)),
        (lambda: told("B", {"slump/1": "150"}), ("pass", "pass", 100, 100)),
        (lambda: told("B", also=[RIVAL]), ("conflict", "conflict", None, None)),
        (lambda: told("B", {"sediment/1": None}), ("incomplete", "incomplete", None, None)),
        (lambda: told("B", quarantined=True), ("incomplete", "incomplete", 100, 100)),
        (lambda: told("B", conceded=True, quarantined=True), ("incomplete", "incomplete", 100, 100)),
        (lambda: told("B", reworked=True), ("pass", "pass", 100, 90)),
        (lambda: PierPile("B", "B", STANDARD, 0, Contribution()), ("incomplete", "incomplete", 100, 100)),
        (lambda: withdrawn("B", failed=False), ("pass", "pass", 100, 100)),
        (lambda: withdrawn("B"), ("incomplete", "incomplete", None, None)),
        (lambda: withdrawn("B", reference="R"), ("pass", "pass", 100, 100)),
        (lambda: withdrawn("B", reference="R", reworked=True), ("pass", "pass", 100, 90)),
        (lambda: withdrawn("B", "A0"), ("pass", "pass", 100, 90)),
    ],
)
def test_what_one_pile_does_to_nine_sound_ones(other, grade):
    assert graded(*SOUND, other()) == grade


def test_a_dispute_that_an_accepted_pile_outlived_does_not_hold_its_structure():
    slumps = [forms.Value("slump", "1", Decimal(mm), "mm") for mm in (190, 200)]
    assert [graded(told("B", also=slumps, accepted=each))[0] for each in (False, True)] == ["conflict", "pass"]


def test_points_are_pooled_and_a_concession_changes_no_measurement():
    off, conceded = told("B", OFF), told("B", OFF, conceded=True)
    assert (graded(*SOUND[:8], off)[:2], graded(*SOUND[:8], conceded)[:2]) == (("fail", "fail"), ("fail", "conceded"))
    found = grade_pier([*SOUND[:8], off])[STANDARD]
    assert (found.short, found.pass_rates["position"], found.routine) == (("position",), Decimal("88.9"), False)
    assert grade_pier(SOUND)[STANDARD].routine


def test_a_conceded_pile_covers_no_shortfall_of_the_others():

    low = having(told("C"), deduction=Decimal(30), fails=False)
    assert graded(told("B", OFF, conceded=True), low)[:2] == ("fail", "fail")


@pytest.mark.parametrize(
    ("heir", "verdict"),
    [
        (lambda: told("N"), "pass"),
        (lambda: told("N", WEAK, conceded=True), "pass"),
        (lambda: told("N", OFF), "incomplete"),
        (lambda: told("N", rejected=True), "incomplete"),
        (lambda: told("N", quarantined=True), "incomplete"),
        (lambda: having(told("N"), in_conflict=True), "incomplete"),
    ],
)
def test_a_successor_of_another_standard_must_pass_first(heir, verdict):
    heir = replace(heir(), standard="jtg-f80-2017")
    assert graded(SOUND[0], withdrawn("B", "N"), heir)[0] == verdict
    assert (STANDARD in grade_pier([withdrawn("B", "N"), heir])) == (verdict != "pass")


@pytest.mark.parametrize(
    ("gone", "said"),
    [
        (lambda: [withdrawn("B", "B")], "Incomplete. B failed and was withdrawn: name its successor"),
        (lambda: [withdrawn("B", "Z")], "its successor is no pile of this structure"),
        (lambda: [withdrawn("B", "C"), withdrawn("C", failed=False)], "its successor C is withdrawn too"),
        (
            lambda: [withdrawn("B", "C"), withdrawn("C", "A0")],
            "Passes. B failed and was withdrawn: A0 takes its place, but",
        ),
        (
            lambda: [withdrawn("B", "C"), withdrawn("C", reference="R")],
            "Passes. B failed and was withdrawn: the designer's",
        ),
        (
            lambda: [withdrawn("B", "A0"), withdrawn("C", "A0")],
            "Incomplete. B failed and was withdrawn: A0 is named to replace C",
        ),
        (lambda: [withdrawn("B", "A0"), withdrawn("C", "A1")], "Passes."),
        (lambda: [withdrawn("B", "A0", "R")], "A0 takes its place, the designer's reference is R."),
        (lambda: [withdrawn("B", "N"), replace(told("N"), seq=5)], "N takes its place."),
    ],
)
def test_what_a_withdrawal_names(gone, said):
    assert said in reason(*SOUND[:2], *gone())


def test_a_pier_of_withdrawn_piles_stays_only_while_something_is_owed():
    assert [list(grade_pier([withdrawn("B", reference=each)])) for each in (None, "R")] == [[STANDARD], []]


def test_a_required_stroke_that_is_not_scored_still_holds_its_structure():
    judged = cases.judge("dx", design=cases.bulbs("dx", strokes=2))
    lacking = PierPile("B", "B", STANDARD, 0, contribution(judged, cases.checklist("dx").grading))
    assert (graded(lacking)[:3], reason(lacking)) == (
        ("incomplete", "incomplete", 100),
        "Incomplete. records are missing for B.",
    )
