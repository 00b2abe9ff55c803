"""The implausible values that wait for an engineer's word. Pure."""

from inspect_api.piles.acceptance.derive import PileState
from sync.records import Entry


def awaiting_confirmation(state: PileState) -> list[list[Entry]]:
    """The live readings of each such point, which all agree. Under version 1 of the data, none can be confirmed."""
    results = () if state.checklist.legacy else (*state.assessment.items, *state.assessment.fields)
    slots = [(result.item.key, point.point) for result in results for point in result.outliers]
    return [[each for each in state.live("reading") if (each["item"], each["point"]) == slot] for slot in slots]
