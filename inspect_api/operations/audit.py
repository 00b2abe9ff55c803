"""Walks each project's chain, and names the first record that was changed or removed."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import LargeBinary, cast, select
from sqlmodel import Session, col

from forms.names import PileName
from inspect_api.log.attachments.service import is_intact
from inspect_api.log.entries import LOG, Position, look_up_columns
from inspect_api.people.projects.models import Project
from inspect_api.piles.designs.models import Pile
from sync.canonical import link
from sync.records import ARRIVAL, DESIGN, Entry


@dataclass(frozen=True, slots=True)
class Finding:
    """`head` is as far as the chain is sound."""

    project: str
    head: Position
    fault: str | None = None

    def __str__(self) -> str:
        return f"{self.project}: {self.fault or f'{self.head.seq} records, intact, ending in {self.head.hash}.'}"


def audit(session: Session) -> list[Finding]:
    """Reads only columns that the first schema has, so that it can check a backup of any age."""
    heads = select(col(Project.code), col(Project.last_seq), col(Project.last_hash)).order_by(col(Project.code))
    ends = {code: Position(seq, last) for code, seq, last in session.connection().execute(heads)}
    orphans = set(session.connection().scalars(select(LOG.c.project).distinct())) - ends.keys()
    removed = [
        Finding(code, Position(), "the project was removed, and its log left behind.") for code in sorted(orphans)
    ]
    return [*(_walk(session, code, end) for code, end in ends.items()), *removed]


def _entry(row: Mapping[Any, Any], previous: Position) -> Entry | None:
    try:
        text = row["entry"].decode() if isinstance(row["entry"], bytes) else row["entry"]
        if link(previous.hash, text) != row["hash"]:
            return None
        entry: Entry = json.loads(text)
        # A changed look-up column would hide a record as well as removing it would.
        return entry if all(row[name] == value for name, value in look_up_columns(entry).items()) else None
    except (KeyError, TypeError, ValueError):
        return None


def _walk(session: Session, code: str, end: Position) -> Finding:
    head, files = Position(), []
    piles: dict[str, str] = {}
    # SQLite will hold bytes that are no text, and would refuse to hand them over as text.
    text = cast(LOG.c.entry, LargeBinary) if session.connection().dialect.name == "sqlite" else LOG.c.entry
    columns = [*(column for column in LOG.c if column.name != "entry"), text.label("entry")]
    query = select(*columns).where(LOG.c.project == code).order_by(LOG.c.seq).execution_options(yield_per=1000)
    with session.connection().execute(query) as rows:
        for row in rows.mappings():
            if row["seq"] != head.seq + 1:
                return Finding(code, head, f"record {head.seq + 1} was removed.")
            if (entry := _entry(row, head)) is None:
                where = piles.get(row["pile"], "")
                return Finding(code, head, f"record {row['seq']} ({row['kind']} {row['id']}{where}) was changed.")
            head = Position(row["seq"], row["hash"])
            if entry["kind"] == ARRIVAL:
                files.append(entry)
            elif entry["kind"] == DESIGN:
                piles[entry["pile"]] = f", pile {PileName.given_in(entry['design'])}"
    if head.seq < end.seq:
        return Finding(code, head, f"record {head.seq + 1} was removed, with any that followed it.")
    if head != end:
        return Finding(
            code, head, f"the log does not end as recorded, at record {end.seq}: it was added to or rewritten."
        )
    return Finding(code, head, _fault_beside_the_log(session, code, piles, files))


def _fault_beside_the_log(session: Session, code: str, piles: dict[str, str], files: list[Entry]) -> str | None:
    listed = set(session.connection().scalars(select(col(Pile.id)).where(col(Pile.project) == code)))
    if odd := sorted(listed ^ piles.keys()):
        return f"the list of piles disagrees with the log, at {odd[0]}{piles.get(odd[0], '')}."
    for entry in files:
        if not is_intact(session, code, entry["sha256"]):
            return f"the file of record {entry['seq']} ({entry['sha256']}) was changed or removed."
    return None
