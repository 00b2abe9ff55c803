"""A failure opens a nonconformance. The register is derived, so nobody can forget or remove an entry."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from bilingual.text import SEMICOLON, Text
from forms.checklist import FINAL, Item
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.failures import Cleared, Failure, failures_in
from sync.records import Entry

OPEN = ("open", "acknowledged", "awaiting")
STATES = {
    "open": Text("未关闭", "Open"),
    "acknowledged": Text("未关闭，签认时已知悉", "Open; acknowledged on acceptance"),
    "awaiting": Text("已改动，待监理工程师签认后关闭", "Changed; open until an engineer signs"),
    "reworked": Text("返工后复测合格", "Closed by rework"),
    "concession": Text("让步接收", "Closed by concession"),
    "revised": Text("设计变更后合格", "Closed by a design revision"),
    "not_applicable": Text("该项已标为不适用", "The item was marked not applicable"),
    "corrected": Text("读数已更正或作废", "The reading was corrected or voided"),
}
# By the code of its notice. What a batch changes is told in a notice, and is no fault of the work.
_CAUSES = {
    "failure_corrected": "corrected",
    "failure_voided": "corrected",
    "failure_reworked": "reworked",
    "limit_loosened": "revised",
    "failure_without_slot": "revised",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Nonconformance:
    """`reading` is the failed one, and `closer` the entry that changed or conceded it, if any.

    It `counts` against the first-time pass if it is scored, fatal or grave, unless an engineer has agreed that it was
    a slip of the finger. `signed` is the sign-off that closed it, and `notice` the key of the notice of its change.
    """

    item: Item
    words: Text
    state: str
    reading: Entry
    counts: bool
    reworked: bool = False
    closer: Entry | None = None
    signed: Entry | None = None
    notice: str = ""


def _weighs(failures: Sequence[Failure]) -> bool:
    return any(each.weighs for each in failures)


def _words(failures: Sequence[Failure]) -> Text:
    return SEMICOLON.join(each.words for each in failures)


def _signed(state: PileState, item: Item) -> list[Entry]:
    stages = item.stage, FINAL
    return [entry for entry in state.holding() if entry["stage"] in stages and entry["decision"] != "reject"]


def _with_their_findings(failures: Sequence[Failure]) -> list[list[Failure]]:
    """A finding about points that have failed anyway is told with the first of them."""
    groups = [[each] for each in failures if each.point]
    by_slot = {slot: group for group in groups for slot in group[0].slots}
    for each in (each for each in failures if not each.point):
        if group := by_slot.get(each.slots[0]):
            group.append(each)
        else:
            groups.append([each])
    return groups


def _standing(state: PileState) -> Iterator[Nonconformance]:
    assessment = state.assessment
    results = [*assessment.items, *assessment.fields]
    if not any(each.serious for each in assessment.findings):
        results = [result for result in results if result.tally.failed or result.not_applicable]
    behind = {
        f"{entry['item']}/{item.judged_point(entry['point'])}": entry
        for entry in (reversed(state.live("reading")) if results else ())
        if (item := state.checklist.item(entry["item"]))
    }
    marks = {mark["item"]: mark for mark in state.live("not_applicable")}
    for group in _with_their_findings(failures_in(state.checklist, results)):
        item, signed = group[0].item, _signed(state, group[0].item)
        closer = next((entry for entry in signed if entry["decision"] == "concession"), None)
        name = "concession" if closer else "acknowledged" if signed else "open"
        if any(result.not_applicable and result.item is item for result in results):
            name, closer = "not_applicable", marks[item.key]
        # In a batch, a pile may fail on cubes that are not its own.
        reading = behind.get(group[0].slots[0], state.entries[0])
        yield Nonconformance(
            item=item, words=_words(group), state=name, reading=reading, counts=_weighs(group), closer=closer
        )


def _past(state: PileState, cleared: Cleared) -> Nonconformance:
    cause, legacy = _CAUSES[cleared.code], state.checklist.legacy
    by_another = [each for each in _signed(state, cleared.item) if each["author"] != cleared.reading["author"]]
    agreed = legacy or any(cleared.key in each.get("acknowledged", ()) for each in by_another)
    return Nonconformance(
        item=cleared.item,
        words=_words(cleared.failures),
        state=cause if legacy or by_another else "awaiting",
        reading=cleared.reading,
        counts=_weighs(cleared.failures) and not (cause == "corrected" and agreed),
        reworked=cause == "reworked" and _weighs(cleared.failures),
        closer=cleared.closer,
        signed=None if legacy else next(iter(by_another), None),
        notice=cleared.key,
    )


def nonconformances(state: PileState) -> list[Nonconformance]:
    """What still fails comes before what once did."""
    return [*_standing(state), *(_past(state, each) for each in state.cleared if each.code in _CAUSES)]


def passed_first_time(score: Decimal | None, found: Sequence[Nonconformance]) -> bool | None:
    """None until that is known."""
    if any(each.counts for each in found):
        return False
    return None if score is None else True
