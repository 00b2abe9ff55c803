"""Gives each arriving record its own outcome: stored, duplicate or quarantined."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from marshmallow import ValidationError
from sqlalchemy import select

from forms.checklist import STAGES
from forms.points import item_rows, misfit
from inspect_api.base.problems import by_field, invalid
from inspect_api.base.statements import Statement
from inspect_api.log import quarantine
from inspect_api.log.entries import NAMED_PILES, PILES, Stamp, Writer, entries_where
from inspect_api.piles.boreholes.logs import read_borehole
from sync.canonical import canonical
from sync.records import (
    ADMIN,
    BOREHOLE,
    ENGINEER,
    INSPECTOR,
    QUARANTINE,
    REAPPRAISAL,
    STAMP,
    BadRecord,
    Entry,
    Record,
    bad_fields,
    read_record,
    unstamped,
)

Outcome = dict[str, object]

_STANDARDS = Statement(select(PILES.c.id, PILES.c.standard).where(NAMED_PILES))

# The kinds that not every writer may make.
_ROLES = {
    "signoff": (ENGINEER, INSPECTOR),
    "not_applicable": (ENGINEER,),
    "deduction": (ENGINEER,),
    "dismissal": (ENGINEER,),
    "batch": (ENGINEER,),
    REAPPRAISAL: (ENGINEER,),
    "withdrawal": (ENGINEER, ADMIN),
    BOREHOLE: (ENGINEER, ADMIN),
}


class Arrival(NamedTuple):
    """`read` is the record in its stored form, or why it has none."""

    raw: object
    read: Record | BadRecord
    stamp: Stamp

    @property
    def sent_id(self) -> object:
        return self.raw.get("id") if isinstance(self.raw, dict) else None

    @property
    def content(self) -> object:
        return self.raw if isinstance(self.read, BadRecord) else self.read


def arrive(raw: object, stamp: Stamp) -> Arrival:
    """The checks that need no database, so that they run before the lock is taken."""
    try:
        return Arrival(raw, read_record(raw), stamp)
    except BadRecord as fault:
        return Arrival(raw, fault, stamp)


def admit(writer: Writer, arrivals: Sequence[Arrival]) -> list[Outcome]:
    gate = _Gate(writer, arrivals)
    return [{"id": sent if isinstance(sent := each.sent_id, str) else None, **gate.admit(each)} for each in arrivals]


def admit_all(writer: Writer, arrivals: Sequence[Arrival]) -> None:
    """For a form, whose writer can correct it at once: a fault ends the transaction, and nothing is held."""
    gate = _Gate(writer, arrivals)
    for each in arrivals:
        gate.admit(each)
    if gate.faults:
        named = (found for fault in gate.faults for found in fault.fields or [("form", fault.message)])
        raise invalid(by_field(named))


def release(writer: Writer, piles: Mapping[str, str]) -> None:
    """Append the records that lacked only these piles, under their authors' own stamps. `piles` is id: standard."""
    for entry in entries_where(writer.session, writer.project.code, "pile", piles, QUARANTINE):
        if entry["code"] != quarantine.UNKNOWN_PILE:
            continue
        # What the pile's standard cannot take stays held, as it would have been had it come later.
        if not _fault(record := quarantine.unwrap(entry), entry["role"], piles[entry["pile"]]):
            stamp = {name: value for name, value in entry.items() if name in STAMP}
            writer.append(record, stamp)


class _Gate:
    """Fetches what a batch needs in a few queries, and keeps track of the batch's own records."""

    def __init__(self, writer: Writer, arrivals: Sequence[Arrival]) -> None:
        self.writer = writer
        self.faults: list[BadRecord] = []
        session, code = writer.session, writer.project.code
        sound = [each.read for each in arrivals if not isinstance(each.read, BadRecord)]
        ids = [record["id"] for record in sound]
        self.claimed = {entry["claimed_id"] for entry in entries_where(session, code, "refers_to", ids, QUARANTINE)}
        self.stored = {entry["id"]: entry for entry in entries_where(session, code, "id", ids)}
        # Only a record that is unreadable, or whose id is claimed, can be in quarantine already.
        suspects = [each for each in arrivals if isinstance(each.read, BadRecord) or each.read["id"] in self.claimed]
        held = entries_where(session, code, "id", {quarantine.id_for(each.content) for each in suspects})
        self.held = {entry["id"]: entry for entry in held}
        piles = {record["pile"] for record in sound} - {None}
        self.standards: dict[str, str] = dict(_STANDARDS.rows(session, code=code, ids=piles))

    def admit(self, arrival: Arrival) -> Outcome:
        record = arrival.read
        if isinstance(record, BadRecord):
            return self._hold(arrival, record)
        stored = self.stored.get(record["id"])
        if stored is not None and canonical(unstamped(stored)) == canonical(record):
            return {"status": "duplicate"}
        if stored is not None or record["id"] in self.claimed:
            reused = "Another record has this id. Records never change: send a new one that replaces it."
            return self._hold(arrival, BadRecord("id_reused", reused))
        if fault := _fault(record, arrival.stamp["role"], self.standards.get(record["pile"])):
            return self._hold(arrival, fault)
        self.stored[record["id"]] = self.writer.append(record, arrival.stamp)
        return {"status": "stored"}

    def _hold(self, arrival: Arrival, fault: BadRecord) -> Outcome:
        """A record that is held already keeps the cause that it was first given."""
        self.faults.append(fault)
        wrapped = quarantine.wrap(arrival.content, fault, arrival.stamp["role"])
        if wrapped["id"] not in self.held:
            self.held[wrapped["id"]] = self.writer.append(wrapped, arrival.stamp)
            self.claimed.add(wrapped["claimed_id"])
        entry: Entry = self.held[wrapped["id"]]
        return {"status": "quarantined", "code": entry["code"], "message": entry["message"]}


def _fault(record: Record, role: str, standard: str | None) -> BadRecord | None:
    kind = record["kind"]
    if role not in _ROLES.get(kind, (role,)):
        return BadRecord("not_allowed", f"A record of the kind {kind} needs the role {' or '.join(_ROLES[kind])}.")
    if kind == "reading":
        unit = None if record["value"] is None else record["unit"]
        if found := misfit(record["item"], record["point"], unit, standard):
            return BadRecord(f"unknown_{found[0]}", found[1])
    if kind in ("signoff", "attachment", "note") and record.get("stage") not in (*STAGES, None):
        return bad_fields({"stage": f"Must be one of: {', '.join(STAGES)}."}, "unknown_stage")
    if kind == "not_applicable" and record["item"] not in item_rows():
        return bad_fields({"item": "Use a key from the pile's checklist."}, "unknown_item")
    if kind == BOREHOLE:
        return _borehole_fault(record)
    # Last, so that what is held for its pile has passed every other check.
    if standard is None and record["pile"] is not None:
        return BadRecord(quarantine.UNKNOWN_PILE, "The project has no such pile. The record is kept until it has.")
    return None


def _borehole_fault(record: Record) -> BadRecord | None:
    try:
        read_borehole(record)
    except ValidationError as error:
        return bad_fields(error.messages)
    return None
