"""A form names a record that it showed, which may since have been replaced, voided or dismissed."""

from collections.abc import Iterable

from bilingual.text import Text
from inspect_api.base.problems import invalid
from sync.records import Entry


def still_in_force(standing: Iterable[Entry], entry_id: str | None) -> Entry:
    for entry in standing:
        if entry["id"] == entry_id:
            return entry
    raise invalid({"entry": Text("该记录已不再有效。", "That record is no longer in force.")})
