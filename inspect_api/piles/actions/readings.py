"""Entering readings, settling a conflict between them, and confirming an outlier."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from bilingual.text import Text
from bilingual.validation import MUST_BE_GIVEN
from forms.results import Status
from inspect_api.base.problems import invalid
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.outliers import awaiting_confirmation
from inspect_api.piles.actions.drafts import draft, given, ids_of
from inspect_api.piles.actions.roles import Action, demand
from sync.fields import utc_text
from sync.records import Entry, Record

_CHANGED = Text("读数在显示之后有变动，请重新查看。", "The readings have changed since they were shown. Look again.")
_NO_SUCH_POINT = Text("此桩的该项目没有测点 {point}。", "This pile has no point {point} of that item.")
_POINT_TAKEN = Text(
    "测点 {point} 已有读数。如要增加，请填写新的测点或组号。如要替换，请选择原因。",
    "Point {point} has a reading already. To add to it, name a new point or group. To replace it, choose why.",
)


class Reading(NamedTuple):
    """`value` is as the log holds it: a plain decimal, words, or a time in UTC."""

    item: str
    point: str
    value: str
    unit: str


@dataclass(frozen=True, slots=True)
class Replacing:
    """Why earlier readings may be replaced. `seen` is the seq of the last entry that was shown, if not all were."""

    reason: str | None = None
    seen: int | None = None

    def check(self, old: Sequence[Entry], if_no_reason: Text) -> None:
        """Nothing is replaced without a reason, or unseen."""
        if old and not self.reason:
            raise invalid({"reason": if_no_reason})
        if self.seen is not None and any(entry["seq"] > self.seen for entry in old):
            raise invalid({"value": _CHANGED})

    def record(self, state: PileState, reading: Reading, old: Sequence[Entry]) -> Record:
        replaces = {"replaces": ids_of(old), "reason": self.reason} if old else {}
        return draft("reading", state, **reading._asdict(), **replaces)


def at_point(state: PileState, item: str, point: str) -> list[Entry]:
    return [entry for entry in state.live("reading") if (entry["item"], entry["point"]) == (item, point)]


def enter(
    state: PileState,
    member: Member,
    readings: Sequence[Reading],
    replacing: Replacing,
    *,
    taken_at: datetime | None = None,
    comment: str = "",
) -> list[Record]:
    """One that its author may not replace stays in force, and an engineer settles the conflict."""
    demand(member, Action.ENTER)
    if not readings:
        raise invalid({"value": MUST_BE_GIVEN})
    details = given(taken_at=utc_text(taken_at) if taken_at else None, comment=comment)
    records = []
    for reading in readings:
        item = state.checklist.item(reading.item)
        if item is None or item.point(reading.point) is None:
            raise invalid({"point": _NO_SUCH_POINT.fill(point=reading.point)})
        old = at_point(state, reading.item, reading.point)
        replacing.check(old, if_no_reason=_POINT_TAKEN.fill(point=reading.point))
        records.append(replacing.record(state, reading, old) | details)
    return records


def conflicts(state: PileState) -> list[list[Entry]]:
    """The rival readings of each point in dispute."""
    results = (*state.assessment.items, *state.assessment.fields)
    disputed = {result.item.key for result in results if result.status is Status.CONFLICT}
    slots: dict[tuple[str, str], list[Entry]] = {}
    for entry in state.live("reading"):
        if entry["item"] in disputed:
            slots.setdefault((entry["item"], entry["point"]), []).append(entry)
    return [rivals for rivals in slots.values() if len({(each["value"], each["unit"]) for each in rivals}) > 1]


def as_shown(state: PileState, shown: Collection[str]) -> list[Entry]:
    """The readings of these ids, if they are still all that their point has."""
    first = next((entry for entry in state.live("reading") if entry["id"] in shown), None)
    readings = at_point(state, first["item"], first["point"]) if first else []
    if not readings or set(ids_of(readings)) != set(shown):
        raise invalid({"value": _CHANGED})
    return readings


def _resolution(state: PileState, old: Sequence[Entry], value: str | None, unit: str | None, comment: str) -> Record:
    slot = {"item": old[0]["item"], "point": old[0]["point"]}
    replaces = {"replaces": ids_of(old), "reason": "resolution"}
    return draft("reading", state, **slot, value=value, **replaces, **given(unit=unit, comment=comment))


def settle(
    state: PileState, member: Member, shown: Collection[str], value: str | None, unit: str | None, comment: str
) -> Record:
    """One reading in place of the rivals that were `shown`: the value of one of them, or one measured again."""
    demand(member, Action.SETTLE)
    return _resolution(state, as_shown(state, shown), value, unit, comment)


def confirm(state: PileState, member: Member, shown: Collection[str], comment: str) -> Record:
    """Of an outlier: the engineer's own reading of the same value, in place of those `shown`."""
    demand(member, Action.CONFIRM)
    if (readings := as_shown(state, shown)) not in awaiting_confirmation(state):
        raise invalid({"value": _CHANGED})
    if not comment:
        raise invalid({"comment": MUST_BE_GIVEN})
    return _resolution(state, readings, readings[0]["value"], readings[0]["unit"], comment)
