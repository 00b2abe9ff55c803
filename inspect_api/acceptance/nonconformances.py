"""A failed point opens a nonconformance. The register is derived, so nobody can forget or remove an entry."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from forms.assessment import judge_item
from forms.checklist import FINAL, Item
from forms.results import ItemResult, PointResult, Status
from forms.sentences import against_limit
from forms.text import Text
from inspect_api.acceptance.derive import PileState
from inspect_api.acceptance.shared import as_value
from sync.records import Entry

OPEN = ("open", "acknowledged")
STATES = {
    "open": Text("未关闭", "Open"),
    "acknowledged": Text("未关闭，签认时已知悉", "Open; acknowledged on acceptance"),
    "reworked": Text("返工后复测合格", "Closed by rework"),
    "concession": Text("让步接收", "Closed by concession"),
    "revised": Text("设计变更后合格", "Closed by a design revision"),
    "not_applicable": Text("该项已标为不适用", "The item was marked not applicable"),
    "corrected": Text("读数已更正或作废", "The reading was corrected or voided"),
}


@dataclass(frozen=True, slots=True)
class Nonconformance:
    """`reading` is the failed one, and `closer` the entry that closed it, if any."""

    item: Item
    point: PointResult
    finding: Text
    state: str
    reading: Entry
    closer: Entry | None = None


def _failed(result: ItemResult, reading: Entry) -> PointResult | None:
    key = result.item.judged_point(reading["point"])
    return next((point for point in result.points if point.point == key and point.status is Status.FAIL), None)


def _key(item: Item, point: PointResult) -> tuple[str, str]:
    return item.key, point.point if item.judged in ("each", "worst") else ""


def _standing(state: PileState, result: ItemResult, readings: Sequence[Entry]) -> Iterator[Nonconformance]:
    stages = result.item.stage, FINAL
    held = [entry for entry in state.holding() if entry["stage"] in stages and entry["decision"] != "reject"]
    conceded = next((entry for entry in held if entry["decision"] == "concession"), None)
    name = "concession" if conceded else "acknowledged" if held else "open"
    closer = conceded
    if result.not_applicable:
        name = "not_applicable"
        closer = next(mark for mark in state.live(name) if mark["item"] == result.item.key)
    for point in result.points:
        if point.status is Status.FAIL:
            # In a batch, a pile may fail on cubes that are not its own.
            reading = next((each for each in readings if _failed(result, each) is point), state.entries[0])
            yield Nonconformance(result.item, point, against_limit(result, point), name, reading, closer)


def _replaced(
    state: PileState, item: Item, readings: Sequence[Entry], live: Sequence[Entry]
) -> Iterator[Nonconformance]:
    by_id, replaced_by = {entry["id"]: entry for entry in readings}, state.merged.replaced_by
    first = {entry["point"]: entry for entry in readings if not entry["replaces"] and entry["value"] is not None}
    for old in (entry for entry in readings if entry["id"] in replaced_by and entry["value"] is not None):
        # A first attempt is judged beside the other first attempts, as it stood then.
        beside = first if first.get(old["point"]) is old else {entry["point"]: entry for entry in live}
        result = judge_item(item, [as_value(entry) for entry in (beside | {old["point"]: old}).values()])
        if point := _failed(result, old):
            closer = by_id[replaced_by[old["id"]][0]]
            name = "reworked" if closer.get("reason") == "rework" else "corrected"
            yield Nonconformance(item, point, against_limit(result, point), name, old, closer)


def _revised(state: PileState, key: str, live: Sequence[Entry]) -> Iterator[Nonconformance]:
    for earlier, later in zip(state.revisions, state.revisions[1:], strict=False):
        taken = [entry for entry in live if entry["seq"] < later.record["seq"]]
        if taken and (item := earlier.checklist.item(key)):
            result = judge_item(item, [as_value(entry) for entry in taken])
            for reading in taken:
                if point := _failed(result, reading):
                    yield Nonconformance(item, point, against_limit(result, point), "revised", reading, later.record)


def nonconformances(state: PileState) -> list[Nonconformance]:
    """One for each point, or for each item that is judged as a whole. What still fails comes before its history."""
    found: dict[tuple[str, str], Nonconformance] = {}
    has_history = bool(state.merged.replaced_by) or len(state.revisions) > 1
    for result in (each for each in state.assessment.items if each.tally.failed or each.not_applicable or has_history):
        item = result.item
        readings = [entry for entry in state.entries if entry["kind"] == "reading" and entry["item"] == item.key]
        live = [
            entry for entry in readings if entry["id"] not in state.merged.replaced_by and entry["value"] is not None
        ]
        past = sorted(_replaced(state, item, readings, live), key=lambda each: each.state != "reworked")
        for each in (*_standing(state, result, live), *past, *_revised(state, item.key, live)):
            found.setdefault(_key(item, each.point), each)
    return list(found.values())


def passed_first_time(score: Decimal | None, found: Sequence[Nonconformance]) -> bool | None:
    """None until that is known. A slip of the finger that was corrected does not count against the pile."""
    if any(each.item.scored and each.state != "corrected" for each in found):
        return False
    return None if score is None else True
