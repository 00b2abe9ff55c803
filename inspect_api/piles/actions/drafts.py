"""A record before it has an id."""

from collections.abc import Iterable

from inspect_api.piles.acceptance.derive import PileState
from sync.records import Entry, Record


def draft(kind: str, state: PileState, **fields: object) -> Record:
    return {"kind": kind, "pile": state.id, **fields}


def given(**fields: str | None) -> dict[str, str]:
    """What is blank is left out, and the record's schema says whether it may be."""
    return {name: value for name, value in fields.items() if value}


def ids_of(entries: Iterable[Entry]) -> list[str]:
    return [entry["id"] for entry in entries]
