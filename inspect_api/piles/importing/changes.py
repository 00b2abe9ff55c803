"""What a file's readings would change in a pile's log. No database.

The same ledger comes again each week. A new cell is added, and a changed one corrects what a ledger gave before.
What a person entered is never replaced: a cell that differs from it stands beside it, as a conflict for an engineer.
"""

from collections.abc import Container, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from forms.quantities import UNITS, WORDED, convert
from inspect_api.imports.piles.setting import Reading
from inspect_api.imports.piles.slots import kind_of_points, places_of, sharing_points
from inspect_api.imports.tables.numbers import tidy
from inspect_api.log.entries import Stamp
from sync.merge import may_replace, merge
from sync.records import Entry, Record

_NOISE = Decimal("1e-8")  # a spreadsheet holds no more of a value that went out in an export


class Effect(StrEnum):
    NEW = "new"
    CORRECTION = "correction"
    CONFLICT = "conflict"
    OVERTAKEN = "overtaken"  # a person has replaced this value since, and that stands


class Change(NamedTuple):
    """`others` are the live readings that it replaces, conflicts with or has given way to."""

    effect: Effect
    reading: Reading
    record: Record | None
    others: Sequence[Entry] = ()


def is_from_a_ledger(entry: Entry) -> bool:
    origin = entry.get("imported_from")
    return isinstance(origin, dict) and origin.get("ledger") is True


def _same(reading: Reading, entry: Entry) -> bool:
    if entry["value"] is None or entry["unit"] not in UNITS:
        return False
    if (reading.value, reading.unit) == (entry["value"], entry["unit"]):
        return True
    if reading.unit == entry["unit"] == "time":
        given, held = (datetime.fromisoformat(each) for each in (reading.value, entry["value"]))
        return abs((given - held).total_seconds()) < 1
    if reading.unit in WORDED or entry["unit"] in WORDED:
        return tidy(reading.value).lstrip("'") == tidy(entry["value"]).lstrip("'")
    value = convert(Decimal(entry["value"]), entry["unit"], reading.unit)
    return value is not None and abs(value - Decimal(reading.value)) < _NOISE


class Slots:
    """One pile's stored readings, for an importer whose stamp is `stamp`."""

    def __init__(self, entries: Sequence[Entry], stamp: Stamp) -> None:
        self.stamp, self.by_id = stamp, {entry["id"]: entry for entry in entries if entry["kind"] == "reading"}
        self.replaced_by = merge(self.by_id.values()).replaced_by
        self.history: dict[tuple[str, str], list[Entry]] = {}
        for entry in self.by_id.values():
            self.history.setdefault((entry["item"], entry["point"]), []).append(entry)
        self._given: dict[tuple[str, str], list[Reading]] = {}

    def _live(self, slot: tuple[str, str]) -> list[Entry]:
        return [e for e in self.history.get(slot, ()) if e["id"] not in self.replaced_by and e["value"] is not None]

    def _placed(self, reading: Reading) -> Reading:
        """A ledger counts its loads and groups, where a tablet gives each a key of its own."""
        if not (self.history and reading.source.in_ledger and kind_of_points(reading.item) in ("one_or_more", "cubes")):
            return reading
        place, dot, cube = reading.point.partition(".")
        if not place.isdigit():
            return reading
        items = sharing_points(reading.item)
        keys = (point.partition(".")[0] for item, point in self.history if item in items)
        return reading._replace(point=places_of(keys).get(int(place), place) + dot + cube)

    def changes(self, readings: Sequence[Reading]) -> Iterator[Change]:
        for reading in map(self._placed, readings):
            self._given.setdefault((reading.item, reading.point), []).append(reading)
        for slot, given in self._given.items():
            if slot not in self.history:
                yield from (Change(Effect.NEW, reading, reading.record()) for reading in given)
                continue
            live = self._live(slot)
            for reading in given:
                if change := self._change(reading, given, live):
                    if change.effect is Effect.CORRECTION:
                        live = [entry for entry in live if entry not in change.others]
                    yield change

    def _change(self, reading: Reading, given: Sequence[Reading], live: Sequence[Entry]) -> Change | None:
        differing = [entry for entry in live if not _same(reading, entry)]
        if reading.source.in_ledger:
            if live and not differing:
                return None
            mine = reading._asdict() | {"kind": "reading"} | self.stamp
            own = (entry for entry in differing if is_from_a_ledger(entry) and may_replace(mine, entry))
            outdated = [entry for entry in own if not any(_same(each, entry) for each in given)]
            if outdated:
                return Change(Effect.CORRECTION, reading, reading.record([e["id"] for e in outdated]), outdated)
            if len(differing) < len(live):
                return None
            if self._is_overtaken(reading):
                return Change(Effect.OVERTAKEN, reading, None, live)
        if (record := reading.record())["id"] in self.by_id:
            # A ledger's cell that has gone back to its first value, after someone else's ledger changed it.
            return Change(Effect.OVERTAKEN, reading, None, live) if reading.source.in_ledger else None
        return Change(Effect.CONFLICT if differing else Effect.NEW, reading, record, differing)

    def _is_overtaken(self, reading: Reading) -> bool:
        return any(
            _same(reading, entry) and not all(is_from_a_ledger(self.by_id[later]) for later in self.replaced_by[key])
            for entry in self.history.get((reading.item, reading.point), ())
            if (key := entry["id"]) in self.replaced_by
        )

    def cleared(self, headings: Container[str]) -> Iterator[Entry]:
        """After `changes`: what a ledger gave under one of these headings, and gives no more. It stays in force."""
        for slot in sorted(self.history.keys() - self._given.keys()):
            yield from (e for e in self._live(slot) if is_from_a_ledger(e) and e["imported_from"]["column"] in headings)
