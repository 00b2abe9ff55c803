"""Gives each arriving record its own outcome: stored, duplicate or quarantined."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from bilingual.message import Message
from inspect_api.base.problems import by_field, invalid
from inspect_api.log import quarantine
from inspect_api.log.entries import Stamp, Writer, entries_where
from sync.canonical import canonical
from sync.records import (
    QUARANTINE,
    STAMP,
    BadRecord,
    Entry,
    Record,
    read_record,
    unstamped,
)

Outcome = dict[str, object]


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
        named = (found for fault in gate.faults for found in fault.fields or [("form", Message(fault.text))])
        raise invalid(by_field(named))


def release(writer: Writer, piles: Collection[str]) -> None:
    """Append the records that lacked only these piles, under their authors' own stamps."""
    held = entries_where(writer.session, writer.project.code, "pile", piles, QUARANTINE)
    if not (
        waiting := [(entry, quarantine.unwrap(entry)) for entry in held if entry["code"] == quarantine.UNKNOWN_PILE]
    ):
        return
    writer.session.flush()  # or the check would not find the piles either
    check = writer.meaning.checking(writer, [record for _, record in waiting])
    for entry, record in waiting:
        # What fails the check now stays held, as it would have been had it come later.
        if not check(record, entry["role"]):
            writer.append(record, {name: value for name, value in entry.items() if name in STAMP})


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
        self.check = writer.meaning.checking(writer, sound)

    def admit(self, arrival: Arrival) -> Outcome:
        record = arrival.read
        if isinstance(record, BadRecord):
            return self._hold(arrival, record)
        stored = self.stored.get(record["id"])
        if stored is not None and canonical(unstamped(stored)) == canonical(record):
            return {"status": "duplicate"}
        if stored is not None or record["id"] in self.claimed:
            return self._hold(arrival, BadRecord(quarantine.ID_REUSED, quarantine.CAUSES[quarantine.ID_REUSED]))
        if fault := self.check(record, arrival.stamp["role"]):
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
        own: BadRecord | None = fault
        # Sent again, a sound record meets its own claim to its id before it meets the check that held it.
        if fault.code != entry["code"] and not isinstance(arrival.read, BadRecord):
            own = self.check(arrival.read, entry["role"])
        return {"status": "quarantined", "code": entry["code"], "message": Message(quarantine.cause_of(entry, own))}
