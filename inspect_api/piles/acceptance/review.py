"""What the signer of a stage is shown, must tick, and may decide. Pure."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from bilingual.text import Text
from forms import Finding
from forms.checklist import FINAL
from forms.findings import worst_first
from forms.sentences import against_limit
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.notices import own_readings

_FAILED_POINT = Text("{item}：{failure}", "{item}: {failure}")


class Tick(NamedTuple):
    """`key` is a finding's, or a failed point as item/point."""

    key: str
    words: Text


@dataclass(frozen=True, slots=True)
class Review:
    """`noted` are the keys of the notices that need no tick: signing beneath them acknowledges them."""

    findings: list[Finding]
    ticks: list[Tick]
    noted: list[str]
    decisions: list[str]

    def covered(self, acknowledged: Collection[str]) -> set[str]:
        """With the points of each fatal or grave finding among them."""
        ticked = (each for each in self.findings if each.serious and each.key in acknowledged)
        return {*acknowledged, *(slot for finding in ticked for slot in finding.slots)}


def to_agree(state: PileState, stage: str) -> list[Finding]:
    """The notices of failures that were cleared. The signer ticks each, as for a failed point."""
    cleared = {each.key for each in state.cleared}
    return [finding for finding in state.findings_at(stage) if finding.key in cleared]


def _findings(state: PileState, stage: str, signer: str) -> list[Finding]:
    """With the one notice that the signature itself would raise."""
    found = state.findings_at(stage)
    signed = [*state.holding(), {"author": signer, "evidence": state.stages[stage].evidence}]
    own = {each.key: each for each in own_readings(state.live("reading"), signed) if stage == FINAL}
    return worst_first([*(each for each in found if each.key not in own), *own.values()])


def _failed_points(state: PileState, slots: Collection[str]) -> list[Tick]:
    return [
        Tick(slot, _FAILED_POINT.fill(item=result.item.label, failure=against_limit(result, point)))
        for result in (*state.assessment.items, *state.assessment.fields)
        for point in result.points
        if (slot := f"{result.item.key}/{point.point}") in slots
    ]


def review_of(state: PileState, stage: str, signer: str) -> Review:
    outcome, findings = state.stages[stage].outcome, _findings(state, stage, signer)
    ticked = [*(each for each in findings if each.serious), *to_agree(state, stage)]
    told = {slot for finding in findings if finding.serious for slot in finding.slots}
    allowed = {
        "accept": outcome.acceptable,
        "concession": outcome.concedable or (outcome.acceptable and bool(outcome.failed_points)),
        "reject": True,
    }
    return Review(
        findings=findings,
        ticks=[
            *(Tick(each.key, each.message) for each in ticked),
            *_failed_points(state, set(outcome.failed_points) - told),
        ],
        noted=[each.key for each in findings if each not in ticked],
        decisions=[decision for decision, offered in allowed.items() if offered],
    )
