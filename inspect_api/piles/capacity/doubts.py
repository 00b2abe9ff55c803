"""What is wrong with a pile that its estimate does not allow for. Any of it withholds the word "enough"."""

from collections.abc import Iterator

from bilingual.text import AND, Text
from forms.capacity.pile import Pile
from forms.capacity.proof import Proof
from forms.results import Finding, ItemResult, Status
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.reappraisal import objection_to
from inspect_api.piles.acceptance.signoffs import Acceptance
from inspect_api.piles.capacity.as_built import SQUEEZE_ITEMS, bulb_of

# Only what is listed here is allowed for, so that a new item or finding withholds the answer until it is counted.
_COUNTED_ITEMS = ("bulb_diameter", "hole_depth", "hole_diameter")
_COUNTED_FINDINGS = ("bulb_misplaced", "bulb_out_of_stratum", "tubes_short")
_FINDINGS_OF_A_VALUE = ("far_out", "not_squeezed")  # allowed for if their values are

_FAILED = Text("估算未计入这些不合格项：{of}。", "The estimate does not allow for these failures: {of}.")
_DISPUTED = Text("这些项目的读数有冲突，可能不合格：{of}。", "These are in conflict, and may have failed: {of}.")
_FOUND = Text("估算未计入：{message}", "The estimate does not allow for this. {message}")
_FELL_IN = Text(
    "灌注前孔深的减少超过沉淀限值。", "Before the pour, the hole had filled by more than the sediment limit."
)
_REJECTED = Text("此桩已被监理工程师判为不合格。", "An engineer has rejected the pile.")


def _counted(item: str, point: str, pile: Pile) -> bool:
    """This value goes into the formulas, or is of a bulb that they already leave out."""
    if item in _COUNTED_ITEMS:
        return True
    if item == "final_set":
        return pile.design.loading != "uplift"
    return item in SQUEEZE_ITEMS and bulb_of(point) in map(str, pile.unsqueezed)


def _uncounted(result: ItemResult, status: Status, pile: Pile) -> bool:
    points = [point.point for point in result.points if point.status is status]
    if not points:
        return result.status is status
    return not all(_counted(result.item.key, point, pile) for point in points)


def _allowed_for(finding: Finding, pile: Pile, proof: Proof | None) -> bool:
    if finding.code == "load_test_failed":
        return proof is not None and proof.failed
    if finding.code in _FINDINGS_OF_A_VALUE:
        slots = (slot.partition("/") for slot in finding.slots)
        return all(_counted(item, point, pile) for item, _, point in slots)
    return finding.code in _COUNTED_FINDINGS


def doubts_of(state: PileState, pile: Pile, proof: Proof | None) -> Iterator[Text]:
    """An item that a finding speaks of is not named again."""
    # Earlier data raised no findings, and an acceptance that stands under it makes no pile stronger.
    raised = [*state.findings, *(objection.findings if (objection := objection_to(state)) else ())]
    findings = [each for each in raised if each.serious and not _allowed_for(each, pile, proof)]
    yield from (_FOUND.fill(message=finding.message) for finding in findings)
    told = {slot.partition("/")[0] for finding in findings for slot in finding.slots}
    untold = [result for result in state.assessment.items if result.item.key not in told]
    for status, words in ((Status.FAIL, _FAILED), (Status.CONFLICT, _DISPUTED)):
        if labels := [result.item.label for result in untold if _uncounted(result, status, pile)]:
            yield words.fill(of=AND.join(labels))
    if pile.on_debris and "depth_before_pour" not in told:
        yield _FELL_IN
    if state.acceptance is Acceptance.REJECTED:
        yield _REJECTED
