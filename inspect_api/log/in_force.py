"""The records that nothing has replaced, voided or dismissed."""

from collections.abc import Iterable

from sqlmodel import Session

from bilingual.text import Text
from inspect_api.base.problems import invalid
from inspect_api.log.entries import project_entries
from sync.merge import merge
from sync.records import VOID, Entry


def still_in_force(standing: Iterable[Entry], entry_id: str | None) -> Entry:
    """A form names a record that it showed, which may since have gone."""
    for entry in standing:
        if entry["id"] == entry_id:
            return entry
    raise invalid({"entry": Text("该记录已不再有效。", "That record is no longer in force.")})


def live_records(session: Session, code: str, kind: str) -> list[Entry]:
    """Of a kind that belongs to the whole project."""
    live = merge(project_entries(session, code, kind)).live
    return sorted((entry for entry in live if entry.get("reason") != VOID), key=lambda entry: entry["seq"])
