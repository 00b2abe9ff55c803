"""Reads the forms on a pile's page, and hands each to its action."""

import re
from collections.abc import Callable
from zoneinfo import ZoneInfo

from flask import request
from sqlmodel import Session

from bilingual.validation import MUST_BE_GIVEN
from forms.checklist import Item
from forms.names import PileName
from forms.quantities import WORDED
from inspect_api.base.problems import invalid
from inspect_api.imports.piles.slots import points_for
from inspect_api.imports.tables.cells import Quantity, quantities
from inspect_api.imports.tables.dates import read_date
from inspect_api.imports.tables.numbers import read_number
from inspect_api.log.attachments.service import attach
from inspect_api.office.frame.sent_forms import desk, field, sent_file
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.service import state_of
from inspect_api.piles.actions import notes, readings, scoring, voiding, withdrawing
from inspect_api.piles.actions.readings import Reading, Replacing
from inspect_api.piles.actions.roles import Action, demand
from inspect_api.web.site import database
from sync.fields import utc_text
from sync.records import MAX_ATTACHMENT_BYTES, Record

Form = Callable[[Session, PileState, Member], list[Record]]


def replacing() -> Replacing:
    return Replacing(field("reason"), request.form.get("seen", type=int))


def _values(item: Item, line: str, zone: ZoneInfo) -> list[Quantity | None]:
    """None stands for a point that the line skips."""
    if item.unit in WORDED:
        moment = read_date(line, zone) if item.unit == "time" else None
        return [(utc_text(moment) if moment else line, item.unit)]
    # Here a space always parts two values: 145 140 135 is three lifts, and no number in thousands.
    return quantities(re.sub(r"(?<=\d)\s+(?=\d)", "/", line), decimal_comma=False)


def _enter(_: Session, state: PileState, member: Member) -> list[Record]:
    """Several values at once take the points in order, so a lab's six cubes are one line."""
    item, zone = state.checklist.item(field("item")), ZoneInfo(member.project.time_zone)
    values = _values(item, field("value"), zone) if item and field("value") else []
    if item is None or not any(values):
        raise invalid({"value": MUST_BE_GIVEN})
    taken_at = read_date(field("taken_at"), zone)
    by_point = zip(points_for(item.key, field("point"), len(values)), values, strict=True)
    taken = [Reading(item.key, point, value[0], value[1] or item.unit) for point, value in by_point if value]
    return readings.enter(state, member, taken, replacing(), taken_at=taken_at, comment=field("comment"))


def _settle(_: Session, state: PileState, member: Member) -> list[Record]:
    shown = request.form.getlist("rival")
    rivals = {entry["id"]: entry for entry in readings.as_shown(state, shown)}
    kept = rivals.get(field("keep"))
    value, unit = (kept["value"], kept["unit"]) if kept else (read_number(request.form.get("other", "")), field("unit"))
    return [readings.settle(state, member, shown, value, unit, field("comment"))]


def _confirm(_: Session, state: PileState, member: Member) -> list[Record]:
    return [readings.confirm(state, member, request.form.getlist("reading"), field("comment"))]


def _mark(_: Session, state: PileState, member: Member) -> list[Record]:
    return [scoring.mark(state, member, field("item"), field("comment"))]


def _deduct(_: Session, state: PileState, member: Member) -> list[Record]:
    points = read_number(request.form.get("points", ""))
    return [scoring.deduct(state, member, points, field("cause"), field("comment"))]


def _withdraw(session: Session, state: PileState, member: Member) -> list[Record]:
    """The successor is on the pile's own bridge, unless the form has a field for it."""
    bridge = request.form.get("bridge", state.design.bridge or "").strip() or None
    successor = PileName(bridge, field("structure"), field("successor")) if field("successor") else None
    comment, reference = field("comment"), field("reference")
    return [withdrawing.withdraw(session, state, member, comment, successor=successor, reference=reference)]


def _void(_: Session, state: PileState, member: Member) -> list[Record]:
    return [voiding.void(state, member, field("entry"), field("comment"))]


def _note(_: Session, state: PileState, member: Member) -> list[Record]:
    return [notes.add_note(state, member, field("comment"))]


def _attach(member: Member) -> Form:
    """The file is stored first, outside the log's lock."""
    upload = sent_file()
    stored = attach(database(), member, upload.filename or "file", upload.read(MAX_ATTACHMENT_BYTES + 1))
    return lambda _, state, member: [notes.add_file(state, member, stored, field("item"), field("comment"))]


_FORMS: dict[str, Form] = {
    Action.ENTER: _enter,
    Action.NOTE: _note,
    Action.VOID: _void,
    Action.WITHDRAW: _withdraw,
    Action.SETTLE: _settle,
    Action.CONFIRM: _confirm,
    Action.MARK: _mark,
    Action.DEDUCT: _deduct,
}


def act(member: Member, pile_id: str) -> None:
    """Records what the form that was sent asks for."""
    action = request.form.get("action", "")
    if action not in (*_FORMS, Action.ATTACH):
        raise invalid({"action": MUST_BE_GIVEN})
    demand(member, Action(action))  # before the form is read, or its file stored
    form = _attach(member) if action == Action.ATTACH else _FORMS[action]
    desk().record(lambda session: form(session, state_of(session, member.code, pile_id), member))
