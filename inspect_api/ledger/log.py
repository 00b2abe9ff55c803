"""Appending to a project's log, and reading it."""

import json
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

from sqlalchemy import Select, Table, bindparam, insert, select, update
from sqlalchemy.orm.attributes import set_committed_value
from sqlmodel import Session, col

from inspect_api.acceptance.shared import is_cube
from inspect_api.database import in_parts
from inspect_api.ledger.models import LogRow
from inspect_api.piles.models import Pile
from inspect_api.problems import Problem
from inspect_api.projects.models import Project
from inspect_api.projects.service import lock_project
from sync.canonical import FIRST_HASH, canonical, link
from sync.records import ARRIVAL, DESIGN, QUARANTINE, Entry, Record

# Core, not the ORM, which is three times slower on bulk inserts.
LOG: Table = LogRow.__table__  # type: ignore[attr-defined]
PILES: Table = Pile.__table__  # type: ignore[attr-defined]

# Built once: building a statement costs more than running it.
_ENTRIES = select(LOG.c.entry).where(LOG.c.project == bindparam("code"))
_OF_THE_PROJECT = _ENTRIES.where(LOG.c.pile.is_(None), LOG.c.kind.in_(bindparam("kinds", expanding=True)))
_HASH = select(LOG.c.hash).where(LOG.c.project == bindparam("code"), LOG.c.seq == bindparam("seq"))
_APPEND = insert(LOG)
_MARK = update(PILES).where(PILES.c.project == bindparam("of"), PILES.c.id.in_(bindparam("ids", expanding=True)))
_MOVE_HEAD = update(Project).where(col(Project.code) == bindparam("of"))

Stamp = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Position:
    """A cursor or a receipt. It carries the hash, so that one from a lost history never matches."""

    seq: int = 0
    hash: str = FIRST_HASH

    def __str__(self) -> str:
        return f"{self.seq}-{self.hash}"


_REFERRING = {QUARANTINE: "claimed_id", "dismissal": "quarantine", "attachment": "sha256"}


def look_up_columns(entry: Entry) -> dict[str, Any]:
    kind = entry["kind"]
    refers_to = (entry[_REFERRING[kind]] or "") if kind in _REFERRING else None
    return {"seq": entry["seq"], "id": entry["id"], "kind": kind, "pile": entry["pile"], "refers_to": refers_to}


class Writer:
    def __init__(self, session: Session, project: Project) -> None:
        self.session, self.project = session, project
        self.head = Position(project.last_seq, project.last_hash)
        self._rows: list[dict[str, Any]] = []
        self._entries: list[Entry] = []

    def append(self, record: Record, stamp: Stamp) -> Entry:
        entry = {**record, **stamp, "seq": self.head.seq + 1}
        text = canonical(entry)
        self.head = Position(entry["seq"], link(self.head.hash, text))
        self._rows.append(
            look_up_columns(entry) | {"project": self.project.code, "entry": text, "hash": self.head.hash}
        )
        self._entries.append(entry)
        return entry

    def flush(self) -> None:
        if self._rows:
            connection, code = self.session.connection(), self.project.code
            head = {"last_seq": self.head.seq, "last_hash": self.head.hash}
            self.session.flush()
            connection.execute(_APPEND, self._rows)
            connection.execute(_MOVE_HEAD, {"of": code} | head)
            for name, value in head.items():
                set_committed_value(self.project, name, value)
            for part in in_parts(list(_piles_affected(self.session, code, self._entries))):
                connection.execute(_MARK, {"of": code, "ids": part, "changed": self.head.hash[:16]})
            self._rows, self._entries = [], []


def _piles_affected(session: Session, code: str, entries: Sequence[Entry]) -> set[str]:
    """Those that the entries name, and those that read them through a file or a strength batch."""
    piles = {entry["pile"] for entry in entries}
    files = [entry["sha256"] for entry in entries if entry["kind"] == ARRIVAL]
    piles.update(entry["pile"] for entry in entries_where(session, code, "refers_to", files))
    pooled = [entry for entry in entries if entry["kind"] in ("batch", DESIGN) or is_cube(entry)]
    named = {key for entry in pooled for key in (entry["id"], entry["pile"], *entry.get("replaces", ()))}
    for batch in project_entries(session, code, "batch") if pooled else ():
        if not named.isdisjoint((batch["id"], *batch["piles"])):
            piles.update(batch["piles"])
    return piles - {None}


@contextmanager
def writing(session: Session, code: str) -> Iterator[Writer]:
    """The lock is held until the commit, so `seq` is commit order and a puller can skip nothing.

    A serial id or a timestamp is not: a later one can commit first.
    """
    writer = Writer(session, lock_project(session, code))
    yield writer
    writer.flush()


def find_position(session: Session, code: str, text: str | None, which: str) -> Position:
    """Where a cursor or receipt stands in this history. None is the start."""
    if not text or text == str(Position()):
        return Position()
    seq, _, claimed = text.partition("-")
    sound = seq.isascii() and seq.isdigit() and len(seq) < 18
    if sound and session.connection().scalar(_HASH, {"code": code, "seq": int(seq)}) == claimed:
        return Position(int(seq), claimed)
    raise Problem("cursor_unknown", which=which)


@cache
def _look_up(column: str, kinds: tuple[str, ...]) -> Select[Any]:
    among = LOG.c[column].in_(bindparam("values", expanding=True))
    return _ENTRIES.where(among, *([LOG.c.kind.in_(kinds)] if kinds else []))


def entries_where(session: Session, code: str, column: str, values: Collection[str], *kinds: str) -> list[Entry]:
    """The entries whose `id`, `pile` or `refers_to` is one of the values, in the log's order."""
    query, asked = _look_up(column, kinds), ({"code": code, "values": part} for part in in_parts(list(values)))
    found = [json.loads(text) for each in asked for text in session.connection().scalars(query, each)]
    return sorted(found, key=lambda entry: entry["seq"])


def held_entries(session: Session, code: str) -> list[Entry]:
    """Every quarantine entry and dismissal."""
    query = select(LOG.c.entry).where(LOG.c.project == code, LOG.c.refers_to >= "", LOG.c.kind != "attachment")
    return sorted(map(json.loads, session.connection().scalars(query)), key=lambda entry: entry["seq"])


def project_entries(session: Session, code: str, *kinds: str) -> list[Entry]:
    """The entries of these kinds that name no single pile, in the log's order."""
    found = session.connection().scalars(_OF_THE_PROJECT, {"code": code, "kinds": kinds})
    return sorted(map(json.loads, found), key=lambda entry: entry["seq"])


def entries_by_pile(session: Session, code: str, piles: Collection[str], *kinds: str) -> dict[str, list[Entry]]:
    grouped: dict[str, list[Entry]] = {pile: [] for pile in piles}
    for entry in entries_where(session, code, "pile", piles, *kinds):
        grouped[entry["pile"]].append(entry)
    return grouped
