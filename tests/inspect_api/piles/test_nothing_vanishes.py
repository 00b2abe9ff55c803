"""Seeded random histories of one pile, through the derivation that the server uses."""

import random

import pytest

from inspect_api.piles.acceptance.failures import failures_in
from tests.support.histories import PILE, History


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
