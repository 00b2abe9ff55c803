"""Reads a project's log from the start, for as long as it is as it was written."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from sqlalchemy import LargeBinary, cast, select
from sqlmodel import Session

from inspect_api.log.entries import LOG, Position, look_up_columns
from sync.canonical import link
from sync.records import Entry


class Removed(Exception):
    """The record after the last sound one is gone."""


class Changed(Exception):
    """`row` holds the look-up columns of the record, which may themselves be what was changed."""

    def __init__(self, row: Mapping[Any, Any]) -> None:
        self.row = row


def walk(session: Session, code: str) -> Iterator[tuple[Position, Entry]]:
    """Reads only columns that the first schema has, so that it can check a backup of any age."""
    head = Position()
    # SQLite will hold bytes that are no text, and would refuse to hand them over as text.
    text = cast(LOG.c.entry, LargeBinary) if session.connection().dialect.name == "sqlite" else LOG.c.entry
    columns = [*(column for column in LOG.c if column.name != "entry"), text.label("entry")]
    query = select(*columns).where(LOG.c.project == code).order_by(LOG.c.seq).execution_options(yield_per=1000)
    with session.connection().execute(query) as rows:
        for row in rows.mappings():
            if row["seq"] != head.seq + 1:
                raise Removed
            if (entry := _entry(row, head)) is None:
                raise Changed(row)
            head = Position(row["seq"], row["hash"])
            yield head, entry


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
