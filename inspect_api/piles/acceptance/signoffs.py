"""Whether a sign-off holds, and what that makes of its stage."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from bilingual.text import Text
from forms.checklist import FINAL
from forms.results import Assessment, Finding, Outcome
from inspect_api.piles.acceptance.blockers import is_rejection
from sync.merge import Merged
from sync.records import ENGINEER, Entry


class Acceptance(StrEnum):
    OPEN = "open"
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    STALE = "stale"


class Standing(StrEnum):
    HOLDS = "holds"
    STALE = "stale"  # the evidence is no longer what was signed
    NOT_ALLOWED = "not_allowed"  # the verdict does not allow the decision, or a failed point was not acknowledged
    BLOCKED = "blocked"  # by a rejection, a quarantined record or a file that has not arrived
    REPLACED = "replaced"


@dataclass(frozen=True, slots=True)
class Signoff:
    """`added` and `removed` are the ids by which the live evidence differs from what was signed."""

    entry: Entry
    standing: Standing
    added: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()

    @property
    def decides(self) -> bool:
        """An inspector's sign-off is the contractor's own check, and decides nothing."""
        return bool(self.entry["role"] == ENGINEER)

    @property
    def concedes(self) -> bool:
        return self.decides and self.standing is Standing.HOLDS and self.entry["decision"] == "concession"


def allows(outcome: Outcome, decision: str) -> bool:
    return decision == "reject" or outcome.acceptable or (decision == "concession" and outcome.concedable)


def acknowledges(signoff: Entry, finding: Finding) -> bool:
    """A fatal or grave finding is among the failed points, without which the sign-off would not hold."""
    return finding.serious or finding.key in signoff.get("acknowledged", ())


def acknowledgement(finding: Finding, acknowledged: bool) -> Text:
    if finding.serious:
        return Text("已让步接收", "conceded") if acknowledged else Text("未处理", "not resolved")
    return Text("已确认知悉", "acknowledged") if acknowledged else Text("未确认知悉", "not acknowledged")


class Signing:
    """A pile's sign-offs, and all that they are weighed against but its assessment. `evidence` is by stage."""

    def __init__(
        self, entries: Sequence[Entry], merged: Merged, evidence: Mapping[str, Collection[str]], has_blockers: bool
    ) -> None:
        self._signoffs = [entry for entry in entries if entry["kind"] == "signoff"]
        self._replaced, self._evidence = merged.replaced_by, evidence
        # To reject a hold point is to reject the pile.
        self._rejected = {stage for entry in merged.live if is_rejection(entry) for stage in (entry["stage"], FINAL)}
        self._blocked = self._rejected | {FINAL} if has_blockers else self._rejected

    def weigh_each(self, assessment: Assessment) -> list[Signoff]:
        return [self._weigh(entry, assessment.stages.get(entry["stage"])) for entry in self._signoffs]

    def _weigh(self, entry: Entry, outcome: Outcome | None) -> Signoff:
        """The first that applies. `outcome` is None for a stage in which the pile has nothing to check."""
        if entry["id"] in self._replaced:
            return Signoff(entry, Standing.REPLACED)
        if entry["decision"] == "reject":
            return Signoff(entry, Standing.HOLDS)
        signed, live = set(entry["evidence"]), set(self._evidence.get(entry["stage"], ()))
        if signed != live:
            return Signoff(
                entry, Standing.STALE, added=tuple(sorted(live - signed)), removed=tuple(sorted(signed - live))
            )
        if outcome is None or not allows(outcome, entry["decision"]):
            return Signoff(entry, Standing.NOT_ALLOWED)
        if _passes_over_a_failure(entry, outcome):
            return Signoff(entry, Standing.NOT_ALLOWED)
        if entry["role"] == ENGINEER and entry["stage"] in self._blocked:
            return Signoff(entry, Standing.BLOCKED)
        return Signoff(entry, Standing.HOLDS)

    def acceptance_of(self, stage: str, signoffs: Sequence[Signoff]) -> Acceptance:
        if stage in self._rejected:
            return Acceptance.REJECTED
        standings = {each.standing for each in signoffs if each.decides and each.entry["stage"] == stage}
        if Standing.HOLDS in standings:
            return Acceptance.ACCEPTED
        if Standing.STALE in standings:
            return Acceptance.STALE
        return Acceptance.OPEN


def _passes_over_a_failure(signoff: Entry, outcome: Outcome) -> bool:
    """A client that lists what the signer acknowledged must list every failed point."""
    return "acknowledged" in signoff and not set(outcome.failed_points) <= set(signoff["acknowledged"])
