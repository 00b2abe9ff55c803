"""Appending to a project's log, and reading it."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from operator import itemgetter
from typing import Any

import orjson
from sqlalchemy import Table, bindparam, insert, select, update
from sqlmodel import Session

from bilingual.text import Text
from inspect_api.base.problems import Problem
from inspect_api.base.statements import Statement, among
from inspect_api.log.models import LogRow
from inspect_api.people.projects.models import PROJECTS
from inspect_api.people.projects.service import Locked, lock_project
from sync.canonical import FIRST_HASH, canonical, link
from sync.records import QUARANTINE, BadRecord, Entry, Record

# Core, not the ORM, which is three times slower on bulk inserts.
LOG: Table = LogRow.__table__  # type: ignore[attr-defined]

_ENTRIES = select(LOG.c.entry).where(LOG.c.project == bindparam("code"))
_OF_THE_PROJECT = Statement(_ENTRIES.where(LOG.c.pile.is_(None), among(LOG.c.kind, "kinds")))
_HASH = Statement(select(LOG.c.hash).where(LOG.c.project == bindparam("code"), LOG.c.seq == bindparam("seq")))
_APPEND = Statement(insert(LOG))
_MOVE_HEAD = Statement(
    update(PROJECTS)
    .where(PROJECTS.c.code == bindparam("of"))
    .values(last_seq=bindparam("seq"), last_hash=bindparam("head"))
)

CURSOR, RECEIPT = Text("游标", "cursor"), Text("回执", "receipt")
_MEANING = "meaning"

Stamp = dict[str, Any]
Check = Callable[[Record, str], BadRecord | None]  # of a record and its author's role


@dataclass(frozen=True, slots=True)
class Meaning:
    """What the log is handed, since it does not know what records mean. Every session that writes brings it.

    `checking` fetches what the check of a batch needs. `following` runs once entries are written, and names what they
    bear on. `finishing` runs last before the commit, and may append.
    """

    checking: Callable[["Writer", Sequence[Record]], Check]
    following: Callable[["Writer", Sequence[Entry]], set[str]]
    finishing: Callable[["Writer"], None]

    def as_session_info(self) -> dict[str, "Meaning"]:
        return {_MEANING: self}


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
    def __init__(self, session: Session, project: Locked) -> None:
        self.session, self.project = session, project
        self.meaning: Meaning = session.info[_MEANING]
        self._seq, self._hash = project.last_seq, project.last_hash
        self._rows: list[dict[str, Any]] = []
        self._entries: list[Entry] = []
        self.affected: set[str] = set()  # all that the flushed entries bear on

    @property
    def head(self) -> Position:
        return Position(self._seq, self._hash)

    def append(self, record: Record, stamp: Stamp) -> Entry:
        entry = {**record, **stamp, "seq": self._seq + 1}
        text = canonical(entry)
        self._seq, self._hash = entry["seq"], link(self._hash, text)
        self._rows.append({**look_up_columns(entry), "project": self.project.code, "entry": text, "hash": self._hash})
        self._entries.append(entry)
        return entry

    def flush(self) -> None:
        if self._rows:
            session, code = self.session, self.project.code
            session.flush()
            _APPEND.run_for_each(session, self._rows)
            _MOVE_HEAD.rows(session, of=code, seq=self._seq, head=self._hash)
            self.affected |= self.meaning.following(self, self._entries)
            self._rows, self._entries = [], []


@contextmanager
def writing(session: Session, code: str) -> Iterator[Writer]:
    """The lock is held until the commit, so `seq` is commit order and a puller can skip nothing.

    A serial id or a timestamp is not: a later one can commit first.
    """
    writer = Writer(session, lock_project(session, code))
    yield writer
    writer.flush()
    writer.meaning.finishing(writer)
    writer.flush()


def find_position(session: Session, code: str, text: str | None, which: Text) -> Position:
    """Where a cursor or receipt stands in this history. None is the start."""
    if not text or text == str(Position()):
        return Position()
    seq, _, claimed = text.partition("-")
    sound = seq.isascii() and seq.isdigit() and len(seq) < 18
    if sound and _HASH.rows(session, code=code, seq=int(seq)) == [(claimed,)]:
        return Position(int(seq), claimed)
    raise Problem("cursor_unknown", which=which)


def _in_order(texts: Iterable[Sequence[str]]) -> list[Entry]:
    # Sorted here: asked for the log's order, a database may walk the whole log to give it.
    return sorted((orjson.loads(text) for (text,) in texts), key=itemgetter("seq"))


@cache
def _look_up(column: str, by_kind: bool) -> Statement:
    return Statement(_ENTRIES.where(among(LOG.c[column], "values"), *[among(LOG.c.kind, "kinds")] * by_kind))


def entries_where(session: Session, code: str, column: str, values: Collection[str], *kinds: str) -> list[Entry]:
    """The entries whose `id`, `pile` or `refers_to` is one of the values, in the log's order."""
    if not values:
        return []
    return _in_order(_look_up(column, bool(kinds)).rows(session, code=code, values=values, kinds=kinds))


def held_entries(session: Session, code: str) -> list[Entry]:
    """Every quarantine entry and dismissal."""
    query = select(LOG.c.entry).where(LOG.c.project == code, LOG.c.refers_to >= "", LOG.c.kind != "attachment")
    return _in_order(session.connection().execute(query))


def project_entries(session: Session, code: str, *kinds: str) -> list[Entry]:
    """The entries of these kinds that belong to the whole project, in the log's order."""
    return _in_order(_OF_THE_PROJECT.rows(session, code=code, kinds=kinds))


def entries_by_pile(session: Session, code: str, piles: Collection[str], *kinds: str) -> dict[str, list[Entry]]:
    grouped: dict[str, list[Entry]] = {pile: [] for pile in piles}
    for entry in entries_where(session, code, "pile", piles, *kinds):
        grouped[entry["pile"]].append(entry)
    return grouped
