"""A pile's state → what it brings to its structure; and piles' states → their structures' grades. Pure."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from forms.names import StructureName
from forms.pier import Contribution, PierPile, contribution
from forms.structure import Graded, grade_pier
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.nonconformances import Nonconformance, nonconformances
from inspect_api.piles.acceptance.reappraisal import objection_to
from inspect_api.piles.acceptance.signoffs import Acceptance
from inspect_api.piles.acceptance.withdrawals import withdrawal_of


class GradedStructure(NamedTuple):
    bridge: str | None
    name: str
    standard: str
    graded: Graded


def contribution_of(state: PileState, register: Sequence[Nonconformance]) -> Contribution:
    # An accepted pile keeps its result, but its pier does not pass on a fault that no engineer has answered.
    objection = objection_to(state)
    unanswered = objection.findings if objection and not objection.stands else []
    return contribution(
        replace(state.assessment, findings=(*state.assessment.findings, *unanswered)),
        state.checklist.grading,
        accepted=state.acceptance is Acceptance.ACCEPTED,
        rejected=state.acceptance is Acceptance.REJECTED,
        conceded=state.conceded and not unanswered,
        quarantined=any(blocker.code == "quarantine" for blocker in state.blockers),
        reworked=any(each.reworked for each in register),
        withdrawal=withdrawal_of(state),
    )


class Piers:
    """Piles' states, boiled down as they pass, so that a large project need not fit in memory."""

    def __init__(self) -> None:
        self._piles: dict[StructureName, list[PierPile]] = {}

    def add(self, state: PileState) -> None:
        design, seq = state.design, state.entries[0].get("seq", 0)  # a file has no log
        pile = PierPile(state.id, design.code, design.standard, seq, contribution_of(state, nonconformances(state)))
        self._piles.setdefault(design.name.structure_name, []).append(pile)

    def graded(self) -> Iterator[GradedStructure]:
        for name, piles in self._piles.items():
            yield from (GradedStructure(*name, *each) for each in grade_pier(piles).items())
