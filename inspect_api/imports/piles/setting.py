"""What a file is read against, and what comes of it."""

import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from bilingual.text import Text
from forms import Design
from forms.names import PileName, Roster
from inspect_api.base.time_zones import DEFAULT_ZONE
from sync.canonical import canonical
from sync.records import Record

_NAMESPACE = uuid.UUID("6f0d5b3e-1c0a-4f5e-9a57-70696c65626b")


@dataclass(frozen=True, slots=True, kw_only=True)
class Setting:
    """`piles` are the project's, each with its designs from the first, where those are known.

    A reading of another pile is a fault, unless it `may_wait` in quarantine for its pile. `taken_at` stands in for a
    missing time; with neither, `timed` makes that a fault. `mapping` says what a heading means. `defaults` stand in
    for absent columns, and so do the `remembered` ones, which never change a stored design.
    """

    project: str = ""
    piles: Mapping[PileName, Sequence[Design]] = field(default_factory=dict)
    roster: Roster | None = None  # of the same piles, where it knows which twins are withdrawn
    may_wait: bool = False
    zone: tzinfo = field(default_factory=lambda: ZoneInfo(DEFAULT_ZONE))
    taken_at: datetime | None = None
    timed: bool = False
    mapping: Mapping[str, str] = field(default_factory=dict)
    defaults: Mapping[str, str] = field(default_factory=dict)
    remembered: Mapping[str, str] = field(default_factory=dict)


class Source(NamedTuple):
    """A row of a file. A ledger's comes again each week, where any other is one occasion's."""

    file: str
    sheet: str
    row: int
    in_ledger: bool


class Reading(NamedTuple):
    """`worked` says how its value came from the cell's, if they differ."""

    pile: str
    item: str
    point: str
    value: str
    unit: str
    taken_at: str | None
    source: Source
    column: str
    worked: Text | None = None

    def record(self, replaces: Sequence[str] = ()) -> Record:
        """Its id comes from its content, so the same row is always the same record."""
        record: Record = dict(zip(self._fields[:6], self, strict=False), kind="reading", replaces=sorted(replaces))
        if replaces:
            record["reason"] = "correction"
        record["id"] = str(uuid.uuid5(_NAMESPACE, canonical(record)))
        return record

    def origin(self) -> dict[str, Any]:
        """For the stamp's `imported_from`."""
        origin: dict[str, Any] = {"file": self.source.file, "row": self.source.row, "column": self.column}
        if self.source.sheet:
            origin["sheet"] = self.source.sheet
        if self.source.in_ledger:
            origin["ledger"] = True
        if self.worked:
            origin["worked"] = {"zh": self.worked.zh, "en": self.worked.en}
        return origin
