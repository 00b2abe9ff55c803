"""The records that the forms on a pile's page make."""

import re
from collections.abc import Callable
from zoneinfo import ZoneInfo

from flask import g, request
from sqlmodel import Session

from forms.names import Ambiguous, PileName
from forms.quantities import WORDED
from inspect_api.base.problems import forbidden, invalid
from inspect_api.imports.piles.slots import points_for
from inspect_api.imports.tables.cells import quantities
from inspect_api.imports.tables.dates import read_date
from inspect_api.imports.tables.numbers import read_number
from inspect_api.log.attachments.service import attach
from inspect_api.office.pages import desk, typed
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance import decisions
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.service import state_of
from inspect_api.piles.designs.service import roster_of
from inspect_api.web.access import demand_role
from inspect_api.web.site import database
from sync.canonical import pile_id as id_of
from sync.fields import utc_text
from sync.merge import may_replace
from sync.records import ADMIN, ENGINEER, MAX_ATTACHMENT_BYTES, WRITERS, Record

Draft = Callable[[Session, PileState], list[Record]]


def _in_slot(state: PileState, item: str, point: str) -> list[str]:
    return [entry["id"] for entry in state.live("reading") if (entry["item"], entry["point"]) == (item, point)]


def _enter(_: Session, state: PileState) -> list[Record]:
    """Several values at once take the points in order, so a lab's six cubes are one line."""
    given = typed("item", "point", "value", "unit", "reason", "comment", "taken_at")
    if (item := state.checklist.item(given.get("item", ""))) is None or "value" not in given:
        raise invalid({"value": "Must be given."})
    zone = ZoneInfo(g.member.project.time_zone)
    if item.unit in WORDED:
        moment = read_date(given["value"], zone) if item.unit == "time" else None
        found: list[tuple[str, str | None] | None] = [(utc_text(moment) if moment else given["value"], item.unit)]
    else:
        # Here a space always parts two values: 145 140 135 is three lifts, and no number in thousands.
        found = quantities(re.sub(r"(?<=\d)\s+(?=\d)", "/", given["value"]), decimal_comma=False)
    if not any(found):
        raise invalid({"value": "Must be given."})
    taken_at = read_date(given.get("taken_at", ""), zone)
    records, seen = [], request.form.get("seen", state.entries[-1]["seq"], type=int)
    unseen = {entry["id"] for entry in state.entries if entry["seq"] > seen}
    for point, each in zip(points_for(item.key, given.get("point", ""), len(found)), found, strict=True):
        if each is None:
            continue
        if item.point(point) is None:
            raise invalid({"point": f"This pile has no point {point} of that item."})
        if (old := _in_slot(state, item.key, point)) and "reason" not in given:
            why = f"Point {point} has a reading already. To add to it, name a new point or group."
            raise invalid({"reason": f"{why} To replace it, choose why."})
        if unseen.intersection(old):
            raise invalid({"value": "The readings have changed since they were shown. Look again."})
        record = {"kind": "reading", "item": item.key, "point": point, "value": each[0], "unit": each[1] or item.unit}
        record |= ({"taken_at": utc_text(taken_at)} if taken_at else {}) | typed("comment")
        records.append(record | ({"replaces": old, "reason": given["reason"]} if old else {}))
    return records


def _settle(_: Session, state: PileState) -> list[Record]:
    rivals = [entry for entry in state.live("reading") if entry["id"] in request.form.getlist("rival")]
    if not rivals or {*_in_slot(state, rivals[0]["item"], rivals[0]["point"])} != {*request.form.getlist("rival")}:
        raise invalid({"value": "The readings have changed since they were shown. Look again."})
    record = {"kind": "reading", "item": rivals[0]["item"], "point": rivals[0]["point"], "reason": "resolution"}
    if kept := next((entry for entry in rivals if entry["id"] == request.form.get("keep")), None):
        record |= {"value": kept["value"], "unit": kept["unit"]}
    else:
        record |= {"value": read_number(request.form.get("other", "")), **typed("unit")}
    return [record | {"replaces": [entry["id"] for entry in rivals], **typed("comment")}]


def _comment() -> str:
    return request.form.get("comment", "").strip()


def _confirm(_: Session, state: PileState) -> list[Record]:
    return [decisions.confirmation(state, request.form.getlist("reading"), _comment())]


def _mark(_: Session, state: PileState) -> list[Record]:
    return [decisions.mark(state, request.form.get("item", ""), _comment())]


def _deduct(_: Session, __: PileState) -> list[Record]:
    return [{"kind": "deduction", "points": read_number(request.form.get("points", "")), **typed("cause", "comment")}]


def _successor(session: Session, state: PileState) -> str:
    """On the pile's own bridge, unless the form has a field for it."""
    given, code = typed("structure", "successor"), g.member.code
    bridge = request.form.get("bridge", state.design.bridge or "").strip() or None
    asked = PileName(bridge, given.get("structure", ""), given["successor"])
    try:
        name = roster_of(session, code).find(asked)
    except Ambiguous as error:
        raise invalid({"successor": str(error)}) from None
    if name is None:
        raise invalid({"successor": f"The schedule has no pile {asked.code} in {asked.structure_name}."})
    if name == state.design.name:
        raise invalid({"successor": "A pile cannot take its own place."})
    return id_of(code, name.structure, name.code, name.bridge)


def _withdraw(session: Session, state: PileState) -> list[Record]:
    successor = {"successor": _successor(session, state)} if typed("successor") else {}
    record: Record = {"kind": "withdrawal", **typed("comment", "reference"), **successor}
    # Sent again, to add what is owed, it takes the place of the first.
    if earlier := [entry["id"] for entry in state.live("withdrawal")]:
        record |= {"replaces": earlier, "reason": "correction"}
    return [record]


def _void(_: Session, state: PileState) -> list[Record]:
    entry = next(
        (each for each in state.merged.live if each["id"] == request.form.get("entry") and each["kind"] != "signoff"),
        None,
    )
    if entry is None:
        raise invalid({"entry": "That record is no longer in force."})
    if not may_replace(entry | {"author": g.member.name, "role": g.member.role}, entry):
        raise forbidden(ENGINEER)
    return [decisions.void_of(entry, _comment())]


def _note(_: Session, __: PileState) -> list[Record]:
    return [{"kind": "note", **typed("comment")}]


def _attach() -> Draft:
    """The file is stored first, outside the log's lock."""
    if not (upload := request.files.get("file")):
        raise invalid({"file": "Choose a file."})
    about = attach(database(), g.member, upload.filename or "file", upload.read(MAX_ATTACHMENT_BYTES + 1))
    return lambda _, __: [about | typed("comment", "item")]


_ACTIONS: dict[str, tuple[Draft, tuple[str, ...]]] = {
    "enter": (_enter, WRITERS),
    "note": (_note, WRITERS),
    "void": (_void, WRITERS),
    "withdraw": (_withdraw, (ENGINEER, ADMIN)),
    "settle": (_settle, (ENGINEER,)),
    "confirm": (_confirm, (ENGINEER,)),
    "mark": (_mark, (ENGINEER,)),
    "deduct": (_deduct, (ENGINEER,)),
}


def act(member: Member, pile_id: str) -> None:
    """Records what the form that was sent asks for."""
    if (action := request.form.get("action", "")) == "attach":
        draft = _attach()
    elif action in _ACTIONS:
        draft, roles = _ACTIONS[action]
        demand_role(g.user, member, roles)
    else:
        raise invalid({"action": "Must be given."})

    def drafted(session: Session) -> list[Record]:
        state = state_of(session, member.code, pile_id)
        return [each | {"pile": state.id} for each in draft(session, state)]

    desk().record(drafted)
