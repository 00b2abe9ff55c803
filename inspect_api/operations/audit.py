"""Checks each project's chain, its list of piles and its files, and names the first fault."""

from dataclasses import dataclass

from sqlalchemy import select
from sqlmodel import Session, col

from forms.names import PileName
from inspect_api.log.attachments.service import is_intact
from inspect_api.log.chain import Changed, Removed, walk
from inspect_api.log.entries import LOG, Position
from inspect_api.people.projects.models import Project
from inspect_api.piles.designs.models import Pile
from sync.records import ARRIVAL, DESIGN, Entry


@dataclass(frozen=True, slots=True)
class Audit:
    """`head` is as far as the chain is sound."""

    project: str
    head: Position
    fault: str | None = None

    def __str__(self) -> str:
        return f"{self.project}: {self.fault or f'{self.head.seq} records, intact, ending in {self.head.hash}.'}"


def audit(session: Session) -> list[Audit]:
    """Reads only columns that the first schema has, so that it can check a backup of any age."""
    heads = select(col(Project.code), col(Project.last_seq), col(Project.last_hash)).order_by(col(Project.code))
    ends = {code: Position(seq, last) for code, seq, last in session.connection().execute(heads)}
    orphans = set(session.connection().scalars(select(LOG.c.project).distinct())) - ends.keys()
    removed = [Audit(code, Position(), "the project was removed, and its log left behind.") for code in sorted(orphans)]
    return [*(_audit_project(session, code, end) for code, end in ends.items()), *removed]


def _audit_project(session: Session, code: str, end: Position) -> Audit:
    head, files = Position(), []
    piles: dict[str, str] = {}
    try:
        for head, entry in walk(session, code):  # noqa: B007 (the last sound one is reported)
            if entry["kind"] == ARRIVAL:
                files.append(entry)
            elif entry["kind"] == DESIGN:
                piles[entry["pile"]] = f", pile {PileName.given_in(entry['design'])}"
    except Removed:
        return Audit(code, head, f"record {head.seq + 1} was removed.")
    except Changed as changed:
        row, where = changed.row, piles.get(changed.row["pile"], "")
        return Audit(code, head, f"record {row['seq']} ({row['kind']} {row['id']}{where}) was changed.")
    if head.seq < end.seq:
        return Audit(code, head, f"record {head.seq + 1} was removed, with any that followed it.")
    if head != end:
        return Audit(
            code, head, f"the log does not end as recorded, at record {end.seq}: it was added to or rewritten."
        )
    return Audit(code, head, _fault_beside_the_log(session, code, piles, files))


def _fault_beside_the_log(session: Session, code: str, piles: dict[str, str], files: list[Entry]) -> str | None:
    listed = set(session.connection().scalars(select(col(Pile.id)).where(col(Pile.project) == code)))
    if odd := sorted(listed ^ piles.keys()):
        return f"the list of piles disagrees with the log, at {odd[0]}{piles.get(odd[0], '')}."
    for entry in files:
        if not is_intact(session, code, entry["sha256"]):
            return f"the file of record {entry['seq']} ({entry['sha256']}) was changed or removed."
    return None
