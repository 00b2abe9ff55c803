"""Whether a withdrawn pile had failed, and what its withdrawal names. Pure."""

from collections.abc import Iterator

from forms.assessment import judge_item
from forms.checklist import FINAL
from forms.pier import Withdrawal
from forms.results import Status, Verdict
from inspect_api.piles.acceptance.batches_and_files import as_value
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.failures import Cleared, Failure, failures_in
from inspect_api.piles.acceptance.reappraisal import were_it_moved
from inspect_api.piles.acceptance.signoffs import Acceptance, Standing
from sync.records import Entry

_SLIPS = ("failure_corrected", "failure_voided", "failed_batch_changed")


def reference_in(withdrawal: Entry) -> str | None:
    """Version 0.1.0 kept any field that was sent, so one of this name may not be text."""
    reference = withdrawal.get("reference")
    return reference.strip() or None if isinstance(reference, str) else None


def _agreed(state: PileState, cleared: Cleared) -> bool:
    """An engineer has agreed that the pile never failed so. The withdrawal itself blocks their final sign-off."""
    if cleared.code not in _SLIPS:
        return cleared.code == "failure_pooled"  # only an engineer makes a batch
    for signoff in (each for each in state.signoffs if each.standing in (Standing.HOLDS, Standing.BLOCKED)):
        entry = signoff.entry
        by_another = signoff.decides and entry["author"] != cleared.reading["author"]
        # Version 1 had no notices to acknowledge.
        covers = state.checklist.legacy and entry["stage"] in (cleared.item.stage, FINAL)
        if by_another and (covers or cleared.key in entry.get("acknowledged", ())):
            return True
    return False


def _in_dispute(state: PileState) -> Iterator[Failure]:
    """What would fail, were a conflict settled for any one of its rivals."""
    for result in (each for each in state.assessment.items if each.status is Status.CONFLICT):
        item = result.item
        readings = [
            entry for entry in state.live("reading") if entry["item"] == item.key and item.point(entry["point"])
        ]
        for rival in readings:
            chosen = {entry["point"]: entry for entry in (*readings, rival)}
            yield from failures_in(state.checklist, [judge_item(item, map(as_value, chosen.values()))], item.key)


def has_failed(state: PileState) -> bool:
    """In any way that its structure's grade would gain by forgetting."""
    assessment = state.assessment
    if assessment.verdict is Verdict.FAIL or state.acceptance is Acceptance.REJECTED:
        return True
    if state.revisions[-1].outdated and any(each.serious for each in were_it_moved(state).assessment.findings):
        return True
    past = (failure for each in state.cleared if not _agreed(state, each) for failure in each.failures)
    standing = failures_in(state.checklist, [*assessment.items, *assessment.fields])
    return any(each.weighs for each in (*standing, *past, *_in_dispute(state)))


def withdrawal_of(state: PileState) -> Withdrawal | None:
    """Of several in force, the latest that names a thing gives it."""
    if not (latest_first := sorted(state.live("withdrawal"), key=lambda entry: -entry["seq"])):
        return None
    readings = (entry["seq"] for entry in state.entries if entry["kind"] == "reading")
    return Withdrawal(
        failed=has_failed(state),
        begun=min(readings, default=latest_first[-1]["seq"]),
        successor=next(filter(None, (entry.get("successor") for entry in latest_first)), None),
        reference=next(filter(None, map(reference_in, latest_first)), None),
    )
