"""What is wrong with a pile that its estimate does not allow for. Any of it withholds the word "enough"."""

from collections.abc import Iterator

from forms.capacity.pile import Pile
from forms.results import ItemResult, Status
from forms.text import AND, Text
from inspect_api.acceptance.derive import PileState
from inspect_api.acceptance.signoffs import Acceptance
from inspect_api.capacity.as_built import SQUEEZE_ITEMS, bulb_of

# The items whose values go into the formulas. A failure of any other is not allowed for.
_COUNTED = ("bulb_diameter", "hole_depth", "hole_diameter")
_FAILED = Text("估算未计入这些不合格项：{of}。", "The estimate does not allow for these failures: {of}.")
_DISPUTED = Text("这些项目的读数有冲突，可能不合格：{of}。", "These are in conflict, and may have failed: {of}.")
_FELL_IN = Text(
    "灌注前孔深的减少超过沉淀限值。", "Before the pour, the hole had filled by more than the sediment limit."
)
_REJECTED = Text("此桩已被监理工程师判为不合格。", "An engineer has rejected the pile.")


def _uncounted(result: ItemResult, status: Status, pile: Pile) -> bool:
    key = result.item.key
    if key in _COUNTED or (key == "final_set" and pile.design.loading != "uplift"):
        return False
    points = [point.point for point in result.points if point.status is status]
    if key in SQUEEZE_ITEMS:
        idle = {str(number) for number in pile.unsqueezed}
        return any(bulb_of(point) not in idle for point in points)
    return bool(points) or result.status is status


def doubts_of(state: PileState, pile: Pile) -> Iterator[Text]:
    for status, words in ((Status.FAIL, _FAILED), (Status.CONFLICT, _DISPUTED)):
        if labels := [result.item.label for result in state.assessment.items if _uncounted(result, status, pile)]:
            yield words.fill(of=AND.join(labels))
    if pile.on_debris:
        yield _FELL_IN
    if state.acceptance is Acceptance.REJECTED:
        yield _REJECTED
