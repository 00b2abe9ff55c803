"""A pile's page, and the decisions made on it other than signing."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from zoneinfo import ZoneInfo

from flask import Response, g, request
from sqlalchemy.exc import OperationalError
from sqlmodel import Session, select

from forms.quantities import WORDED, units_like
from forms.sentences import figure_words, limit_words
from forms.text import Text
from inspect_api.acceptance import decisions
from inspect_api.acceptance.derive import PileState
from inspect_api.acceptance.nonconformances import STATES as CLOSURES
from inspect_api.acceptance.nonconformances import nonconformances
from inspect_api.acceptance.service import state_of
from inspect_api.attachments.preview import preview
from inspect_api.attachments.routes import as_download
from inspect_api.attachments.service import attach, read_file
from inspect_api.figures import pile as figures
from inspect_api.imports.cells import quantities
from inspect_api.imports.dates import read_date
from inspect_api.imports.numbers import read_number
from inspect_api.imports.slots import points_for
from inspect_api.ledger.log import entries_where
from inspect_api.office.pages import attempt, desk, done, page, render, say, typed
from inspect_api.piles.models import Pile
from inspect_api.piles.revisions import changes
from inspect_api.piles.service import find_pile
from inspect_api.problems import Problem, invalid
from inspect_api.projects.service import Member
from inspect_api.summaries.queries import flags_of
from inspect_api.summaries.service import catch_up, summaries_of
from inspect_api.summaries.summarise import register_line, state_name
from inspect_api.web import database, demand_role
from sync.fields import utc_text
from sync.merge import may_replace
from sync.records import ADMIN, ENGINEER, INSPECTOR, MAX_ATTACHMENT_BYTES, Record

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
        if each and item.point(point) is None:
            raise invalid({"point": f"This pile has no point {point} of that item."})
        if each and (old := _in_slot(state, item.key, point)) and "reason" not in given:
            why = f"Point {point} has a reading already. To add to it, name a new point or group."
            raise invalid({"reason": f"{why} To replace it, choose why."})
        if each and unseen.intersection(old):
            raise invalid({"value": "The readings have changed since they were shown. Look again."})
        if each:
            record = {
                "kind": "reading",
                "item": item.key,
                "point": point,
                "value": each[0],
                "unit": each[1] or item.unit,
            }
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


def _mark(_: Session, state: PileState) -> list[Record]:
    if (item := state.checklist.item(request.form.get("item", ""))) and item.key_item:
        raise invalid({"item": "A key item always applies."})
    return [{"kind": "not_applicable", **typed("item", "comment")}]


def _deduct(_: Session, __: PileState) -> list[Record]:
    return [{"kind": "deduction", "points": read_number(request.form.get("points", "")), **typed("cause", "comment")}]


def _withdraw(session: Session, _: PileState) -> list[Record]:
    record: Record = {"kind": "withdrawal", **typed("comment")}
    if given := typed("structure", "successor"):
        query = select(Pile.id).where(
            Pile.project == g.member.project.code,
            Pile.structure == given.get("structure"),
            Pile.code == given.get("successor"),
        )
        if "successor" in given:
            record["successor"] = session.exec(query).first() if "".join(given.values()).isprintable() else None
        if record.get("successor", "") is None:
            raise invalid({"successor": f"The schedule has no pile {given['successor']} in {given.get('structure')}."})
    return [record]


def _void(_: Session, state: PileState) -> list[Record]:
    entry = next(
        (each for each in state.merged.live if each["id"] == request.form.get("entry") and each["kind"] != "signoff"),
        None,
    )
    if entry is None:
        raise invalid({"entry": "That record is no longer in force."})
    if not may_replace(entry | {"author": g.member.name, "role": g.member.role}, entry):
        raise Problem("forbidden", needed=ENGINEER)
    return [decisions.void_of(entry, request.form.get("comment", "").strip())]


def _note(_: Session, __: PileState) -> list[Record]:
    return [{"kind": "note", **typed("comment")}]


_WRITERS = (INSPECTOR, ENGINEER, ADMIN)
_ACTIONS: dict[str, tuple[Draft, tuple[str, ...]]] = {
    "enter": (_enter, _WRITERS),
    "note": (_note, _WRITERS),
    "void": (_void, _WRITERS),
    "withdraw": (_withdraw, (ENGINEER, ADMIN)),
    "settle": (_settle, (ENGINEER,)),
    "mark": (_mark, (ENGINEER,)),
    "deduct": (_deduct, (ENGINEER,)),
}


def _act(member: Member, pile_id: str) -> None:
    action, code = request.form.get("action", ""), member.project.code
    draft, roles = _ACTIONS.get(action, (_note, _WRITERS))
    demand_role(g.user, member, roles)
    if action == "attach":
        if not (upload := request.files.get("file")):
            raise invalid({"file": "Choose a file."})
        about = attach(database(), member, upload.filename or "file", upload.read(MAX_ATTACHMENT_BYTES + 1))
        draft = lambda _, __: [about | typed("comment", "item")]  # noqa: E731
    desk().record(
        lambda session: [
            each | {"pile": state.id} for state in [state_of(session, code, pile_id)] for each in draft(session, state)
        ]
    )


def flags_for(member: Member, pile_id: str) -> list[Text]:
    code = member.project.code
    with suppress(OperationalError):  # a full disk must not hide the pile
        catch_up(database(), code, most=100)
    with database().read() as session:
        pile = find_pile(session, code, pile_id)
    (summary,) = summaries_of(database(), code, [pile])
    with database().read() as session:
        return flags_of(session, code, [(pile, summary)])[pile.id]


def looking_at(session: Session, member: Member, state: PileState) -> dict[str, Any]:
    """What the pile's page and the signing page both show."""
    entries = {entry["id"]: entry for entry in state.entries}
    changed = {key for signoff in state.signoffs for key in (*signoff.added, *signoff.removed)} - entries.keys()
    entries |= {entry["id"]: entry for entry in entries_where(session, member.project.code, "id", changed)}
    behind: dict[tuple[str, str], list[Record]] = {}
    for entry in state.live("reading"):
        group = entry["point"].rpartition(".")[0] if entry["item"] == "concrete_strength" else entry["point"]
        own = (
            f"{state.design.structure} · {state.design.code}:"
            if state.batches and entry["item"] == "concrete_strength"
            else ""
        )
        behind.setdefault((entry["item"], own + group), []).append(entry)
    revised = {
        each.id: changes(state.revisions[:place], each.design) for place, each in enumerate(state.revisions) if place
    }
    words = {"limit_words": limit_words, "figure_words": figure_words, "design_changes": revised}
    return {"state": state, "name": state_name(state), "entries": entries, "behind": behind, **words}


@page("/p/<code>/piles/<uuid:pile_id>", post=True, body_limit=MAX_ATTACHMENT_BYTES + 2**20)
def pile(member: Member, pile_id: object) -> Any:
    if request.method == "POST":
        with attempt():
            _act(member, str(pile_id))
            return done("pile", pile_id=pile_id)
    with database().read() as session:
        state = state_of(session, member.project.code, str(pile_id))
        shown = looking_at(session, member, state)
        successors = [
            session.get(Pile, entry["successor"]) for entry in state.live("withdrawal") if entry.get("successor")
        ]
    slots: dict[tuple[str, str], list[Record]] = {}
    for entry in state.live("reading"):
        slots.setdefault((entry["item"], entry["point"]), []).append(entry)
    disputed = {r.item.key for r in (*state.assessment.items, *state.assessment.fields) if r.status == "conflict"}
    found = nonconformances(state)
    return render(
        "pile",
        **shown,
        conflicts=[
            rivals
            for (item, _), rivals in slots.items()
            if item in disputed and len({(e["value"], e["unit"]) for e in rivals}) > 1
        ],
        successors=[each for each in successors if each and each.project == member.project.code],
        register=[register_line(each) for each in found],
        flags=flags_for(member, state.id),
        section=figures.section(state, say),
        pressures=figures.pressures(state, say),
        units_like=units_like,
        CLOSURES=CLOSURES,
    )


@page("/p/<code>/files/<sha256>")
def attachment(member: Member, sha256: str) -> Response:
    with database().read() as session:
        content, media_type = read_file(session, member.project.code, sha256)
    return (
        Response(preview(content), mimetype="image/jpeg")
        if "preview" in request.args
        else as_download(content, media_type)
    )
