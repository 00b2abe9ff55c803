"""Reads piles' entries from the log, and derives their states."""

from collections.abc import Iterator, Sequence

from sqlmodel import Session

from inspect_api.base.database import in_parts
from inspect_api.base.problems import Problem
from inspect_api.log.attachments.service import arrivals
from inspect_api.log.entries import entries_by_pile, entries_where, project_entries
from inspect_api.piles.acceptance.batches_and_files import BatchesAndFiles, gather
from inspect_api.piles.acceptance.derive import PileState, derive
from sync.fields import as_id
from sync.records import DESIGN, Entry


def batches_and_files_of(
    session: Session, code: str, logs: dict[str, list[Entry]], batches: Sequence[Entry]
) -> BatchesAndFiles:
    files = {entry["sha256"] for log in logs.values() for entry in log if entry["kind"] == "attachment"}
    members = {pile for batch in batches if not logs.keys().isdisjoint(batch["piles"]) for pile in batch["piles"]}
    own = [entry for pile in members & logs.keys() for entry in logs[pile]]
    others = entries_where(session, code, "pile", members - logs.keys(), DESIGN, "reading")
    return gather([*arrivals(session, code, files).values(), *batches, *own, *others])


def _derive_each(
    session: Session, code: str, logs: dict[str, list[Entry]], batches: Sequence[Entry]
) -> Iterator[PileState]:
    batches_and_files = batches_and_files_of(session, code, logs, batches)
    return (derive(log, batches_and_files) for log in logs.values())


def states_of(session: Session, code: str, piles: Sequence[str]) -> Iterator[PileState]:
    batches = project_entries(session, code, "batch") if piles else []
    for part in in_parts(piles, 250):
        yield from _derive_each(session, code, entries_by_pile(session, code, part), batches)


def state_of(session: Session, code: str, pile_id: str) -> PileState:
    """Of an id that a person gave, which may be no pile's."""
    logs = entries_by_pile(session, code, [found] if (found := as_id(pile_id)) else [])
    # What waits in quarantine may name a pile that has no design.
    if not found or not any(entry["kind"] == DESIGN for entry in logs[found]):
        raise Problem("pile_not_found")
    return next(_derive_each(session, code, logs, project_entries(session, code, "batch")))
