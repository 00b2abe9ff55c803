"""Whether a sign-off holds, and what that makes of its stage."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import StrEnum

from forms.results import Finding, Outcome
from forms.text import Text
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


def weigh(entry: Entry, evidence: Collection[str], outcome: Outcome | None, blocked: bool) -> Signoff:
    """Of a live sign-off. `outcome` is None for a stage in which the pile has nothing to check."""
    if entry["decision"] == "reject":
        return Signoff(entry, Standing.HOLDS)
    signed, live = set(entry["evidence"]), set(evidence)
    if signed != live:
        return Signoff(entry, Standing.STALE, tuple(sorted(live - signed)), tuple(sorted(signed - live)))
    if outcome is None or not allows(outcome, entry["decision"]):
        return Signoff(entry, Standing.NOT_ALLOWED)
    # A client that lists what the signer acknowledged must list every failed point.
    if not set(outcome.failed_points) <= set(entry.get("acknowledged", outcome.failed_points)):
        return Signoff(entry, Standing.NOT_ALLOWED)
    return Signoff(entry, Standing.BLOCKED if blocked and entry["role"] == ENGINEER else Standing.HOLDS)


def acceptance_of(signoffs: Sequence[Signoff], rejected: bool) -> Acceptance:
    if rejected:
        return Acceptance.REJECTED
    standings = {signoff.standing for signoff in signoffs if signoff.decides}
    if Standing.HOLDS in standings:
        return Acceptance.ACCEPTED
    return Acceptance.STALE if Standing.STALE in standings else Acceptance.OPEN
