"""Seeded random histories of one pile, through the derivation that the server uses."""

import random

import pytest

import forms
from inspect_api.acceptance.derive import derive
from inspect_api.acceptance.history import failures_in
from inspect_api.acceptance.shared import gather, is_cube
from inspect_api.acceptance.structures import Piers
from inspect_api.piles.revisions import read_revision, revise
from tests.support.cases import WHEN, correction, record
from tests.support.random_piles import random_pile, worsened
from tests.support.unsound import Pile

PILE, OTHER = "pile", "other"
LOOSER = [{"sediment_limit_mm": "2000"}, {"required_kn": "1"}, {"initial_set_h": "72"}, {"bulb_shift_m": "5"}]
LOOSER += [{"concrete_grade": "C10"}, {"far_out_factor": "5"}, {"bulbs": []}]


class History:
    def __init__(self, chance):
        self.chance, self.log, self.sound = chance, [], random_pile(chance)
        while not self.sound.judged().stages["final"].acceptable:
            self.sound = random_pile(chance)
        self.pile = self.sound
        for _ in range(chance.randint(1, 3)):
            self.pile = worsened(chance, self.pile)
        for pile, made in ((PILE, self.pile), (OTHER, Pile(self.pile.kind, {}))):
            self.design(pile, made.design | {"code": pile})
            self.add("inspector", *made.readings(pile).values())

    def add(self, role, *records):
        for each in records:
            self.log.append(each | {"author": role, "role": role, "seq": len(self.log) + 1, "received_at": WHEN})

    def design(self, pile, design):
        earlier = [read_revision(each) for each in self.log if each["kind"] == "design" and each["pile"] == pile]
        if revision := revise(pile, forms.load_design(design), earlier, self.pile.grading):
            self.add("admin", revision.record)

    def state_of(self, pile):
        return derive([each for each in self.log if each["pile"] == pile], gather(self.log))

    @property
    def state(self):
        return self.state_of(PILE)

    def structure_were_it_withdrawn(self):
        self.add("admin", record("withdrawal", PILE, comment="Gone."))
        piers = Piers()
        for pile in (PILE, OTHER):
            piers.add(self.state_of(pile))
        self.log.pop()
        return next(piers.graded()).graded

    def step(self, state):
        chance, live = self.chance, state.live("reading")
        amiss = {slot.split("/")[0] for slot in state.stages["final"].outcome.failed_points}
        old = chance.choice([each for each in live if each["item"] in amiss] or live)
        good = self.sound.readings(PILE).get(f"{old['item']}/{old['point']}", old)["value"]
        match chance.choice(["correction", "rework"] * 4 + ["void", "mark", "design", "batch"] * 2 + ["away"]):
            case "void":
                self.add("inspector", correction(old, None, "void"))
            case "correction" | "rework" as reason:
                self.add("inspector", correction(old, good, reason))
            case "mark":
                self.add("engineer", record("not_applicable", PILE, item=old["item"], comment="No."))
            case "design":
                self.design(PILE, state.revisions[-1].record["design"] | chance.choice(LOOSER))
            case "batch":
                cubes = [
                    each["id"] for each in gather(self.log).cubes_of([PILE, OTHER]) if is_cube(each) and each["value"]
                ]
                about = {"name": "b", "mix": "A", "grade": "C30", "cube_size_mm": "150", "piles": [PILE, OTHER]}
                replaces = [each["id"] for each in state.batches]
                self.add("engineer", record("batch", None, cubes=cubes, replaces=replaces, **about))
            case "away":
                self.add("engineer", record("withdrawal", PILE, comment="Gone."))

    def is_accepted_if_signed(self, state):
        """By a client that knows nothing of findings."""
        evidence = state.stages["final"].evidence
        self.add("engineer", record("signoff", PILE, stage="final", decision="accept", evidence=evidence))
        return self.state.acceptance == "accepted"


def failing(state):
    return {each.item.key for each in failures_in(state.checklist, [*state.assessment.items, *state.assessment.fields])}


@pytest.mark.parametrize("seed", range(2))
def test_no_void_mark_revision_withdrawal_or_batch_makes_a_failure_vanish_unseen(seed):
    chance, cleared, accepted = random.Random(seed), 0, 0
    for _ in range(20):
        history, ever = History(chance), set()
        for _ in range(8):
            state = history.state
            told = {failure.item.key for each in state.cleared for failure in each.failures}
            assert ever <= failing(state) | told, history.log
            assert {each.key for each in state.cleared} <= {each.key for each in state.findings}
            sound = state.assessment.verdict == "pass" and not any(each.serious for each in state.findings)
            holds = history.is_accepted_if_signed(state)
            assert holds == (sound and not state.withdrawn), history.log
            ever |= failing(state)
            cleared, accepted = cleared + bool(ever - failing(state)), accepted + holds
            history.step(state)
    assert min(cleared, accepted) > 10


def test_whatever_was_done_to_a_failure_first_withdrawing_its_pile_leaves_the_structure_owed():
    chance, hidden, free = random.Random(0), 0, 0
    for _ in range(20):
        history, failed, batched = History(chance), False, False
        for _ in range(5):
            state, graded = history.state, history.structure_were_it_withdrawn()
            costly = any(each.item.scored and each.tally.failed for each in state.assessment.items)
            shows = costly or any(each.serious for each in state.findings)
            # An engineer's batch is a lawful way to judge strength, and may pass what failed alone.
            failed, batched = failed or shows, batched or bool(state.batches)
            if shows or (failed and not batched):
                assert (graded.verdict != "pass", graded.score, list(graded.owed)) == (True, None, [PILE]), history.log
                assert f"{PILE} failed and was withdrawn" in graded.reason.en
            hidden, free = hidden + (failed and not shows and not batched), free + (not graded.owed)
            history.step(state)
    assert min(hidden, free) > 0
