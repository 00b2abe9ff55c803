"""A readings file → reading records. One row is one value, or one pile with a column for each item."""

import re
import uuid
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from decimal import Decimal
from functools import cache, lru_cache
from zoneinfo import ZoneInfo

from marshmallow import ValidationError

from forms.design_schema import Name
from forms.points import item_rows, misfit
from forms.quantities import WORDED, plain, trimmed, units_like
from inspect_api.imports import cells, schedule
from inspect_api.imports.dates import DEFAULT_ZONE, day_comes_first, read_date
from inspect_api.imports.headings import names_a_structure
from inspect_api.imports.numbers import Unreadable, is_blank
from inspect_api.imports.slots import joined, kind_of_points, point_named, points_for, slot_named
from inspect_api.imports.table import Block, Column, Headings, Meaning, Row, Table, read_table
from inspect_api.imports.vocabulary import index, numbers_in, split_unit, squashed, unit_named, words
from sync.canonical import canonical, pile_id
from sync.fields import utc_text
from sync.records import Record

_NAMESPACE = uuid.UUID("6f0d5b3e-1c0a-4f5e-9a57-70696c65626b")
_NAME = Name()
_LONGEST_TEXT = 200  # as a record allows
_DESIGNED = (
    "(设计|规定|允许|容许|要求|标准|偏差)(值|偏差|参数|要求|数据)?"
    "|design(ed)?(value)?|allowed|tolerance|required|limit|deviation"
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Setting:
    """What a file is read against.

    `piles` maps each (structure, code) to its standard; with it, an unknown pile is a fault. `taken_at` stands in
    for a missing time; with neither, `timed` makes that a fault.
    """

    project: str
    piles: Mapping[tuple[str, str], str] | None = None
    zone: tzinfo = field(default_factory=lambda: ZoneInfo(DEFAULT_ZONE))
    taken_at: datetime | None = None
    timed: bool = True
    mapping: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Readings:
    records: list[Record]
    notices: list[str]
    unknown: list[str]


@cache
def _names() -> dict[str, str]:
    return index(words()["readings"]) | index(words()["pile"])


def _recognise(heading: str) -> Meaning | None:
    for name, unit in ((heading, None), split_unit(heading)):
        if key := _names().get(squashed(name)):
            return Meaning(key, unit)
        if slot := slot_named(name):
            return Meaning(slot[0], unit, slot[1])
        rest, numbers = numbers_in(name)
        if len(numbers) == 1 and _names().get(squashed(rest)) == "value":
            return Meaning("value", unit, numbers[0])
    return None


def _takes_list(meaning: Meaning) -> bool:
    return not meaning.part and (
        meaning.key == "value" or (meaning.key in item_rows() and kind_of_points(meaning.key) != "one")
    )


def _measured(block: Block) -> list[Column]:
    values = [column for column in block.columns if column.meaning.key == "value"]
    return values or [column for column in block.columns if column.meaning.key in item_rows()]


def _designed(block: Block, headings: Headings) -> list[Column]:
    """A schedule has 孔深 and 盘径 too. Its design values must never be taken for readings, which would all pass."""
    of_schedule = {
        meaning.key for head in block.heads if not head.meaning and (meaning := schedule.recognise(head.text[:100]))
    }
    if len(of_schedule) < 3:
        return []
    named = [column for column in _measured(block) if schedule.recognise(column.heading)]
    # Beside 设计孔深, a plain 孔深 is the measured one.
    return [
        c
        for c in named
        if not headings.mapped(c.heading) and (schedule.recognise(c.heading) or c.meaning).key not in of_schedule
    ]


def read_readings(name: str, data: bytes, setting: Setting) -> Readings:
    """A record's id comes from its content, so the same row is always the same record. Raises with every fault."""
    by_bulb = {item for item in item_rows() if kind_of_points(item).startswith("each_bulb")}
    headings = Headings(_recognise, ("code", "station"), setting.mapping, _DESIGNED, _takes_list, by_bulb)
    table = read_table(name, data, headings)
    table.keep_sheets_with(lambda block: len(_measured(block)) > len(_designed(block, headings)))
    reader = _Reader(table, setting)
    for block in table.blocks:
        for column in _designed(block, headings):
            why = (
                "It stands among a schedule's columns, and may be the design's value. Map it to its item, or to ignore."
            )
            table.fault(why, block, block.top, column)
        reader.read(block)
    table.refuse_if_faulty()
    return Readings(list(reader.records.values()), table.notices, table.unknown)


@lru_cache(maxsize=4096)
def _item(cell: str) -> Meaning | None:
    return Meaning(cell) if cell in item_rows() else _recognise(cell)


@lru_cache(maxsize=4096)
def _point(cell: str) -> str:
    if is_blank(cell):
        return ""
    if whole := re.fullmatch(r"0*([0-9]+)(\.0+)?", cell):
        return whole[1]
    own_key = re.fullmatch(r"[0-9]+\.[0-9]+|[0-9]+-[0-9a-z]{4,}(\.[123])?", cell)
    return cell if own_key else point_named(cell) or cell


def _one_value(item: str, point: str) -> bool:
    kind = kind_of_points(item)
    return kind == "one" or ("." in point if kind in ("each_stroke", "cubes") else bool(point))


def _loosely(name: str) -> str:
    return "".join(cells.spelled(name).casefold().replace("号", "#").split()).removesuffix("桩").removesuffix("#")


class _Reader:
    block: Block

    def __init__(self, table: Table, setting: Setting) -> None:
        self.table, self.setting = table, setting
        self.records: dict[str, Record] = {}
        self.slots: dict[tuple[str, str, str], tuple[int, Record]] = {}
        self.comma = False
        self.day_first: bool | None = None
        self.columns: dict[str, Column] = {}
        self.structures: dict[str, list[str]] = {}
        self.alike: dict[tuple[str, str], list[tuple[str, str]]] = {}
        for structure, code in setting.piles or ():
            self.alike.setdefault((_loosely(structure), _loosely(code)), []).append((structure, code))
            self.structures.setdefault(code, []).append(structure)
        self.pile = cache(self._pile)

    def read(self, block: Block) -> None:
        table, self.block, before = self.table, block, len(self.table.faults)
        cells.settle_station(table, block)
        self.columns = {column.meaning.key: column for column in block.columns}
        measured = _measured(block)
        needed = ["item", "value"] if "value" in self.columns or "item" in self.columns or not measured else []
        needed += ["structure"] * (self.setting.piles is None) + ["taken_at"] * (
            self.setting.timed and not self.setting.taken_at
        )
        for key in needed:
            if key not in self.columns:
                table.fault("The headings lack this column.", block, block.top, key)
        if len(table.faults) > before:
            return
        for column in block.columns:
            if column.meaning.key in item_rows() and column not in measured:
                table.notice("Each row names its own item, so this column was left out.", block, column=column)
        self._fill_down("value" in self.columns or "point" in self.columns)
        self.comma = cells.uses_decimal_comma(table, block, measured, self._is_single)
        self.day_first = day_comes_first(row[self.columns.get("taken_at")] for row in block.rows)
        for row in block.rows:
            if any(not is_blank(row[column]) for column in measured):
                self._row(row, measured)
            elif "value" in self.columns and row[self.columns["item"]]:
                table.notice("It has no value, and was left out.", block, row.number)

    def _is_single(self, row: Row, column: Column) -> bool:
        try:
            return _one_value(*self._slot(row, column)[:2])
        except Unreadable:
            return False

    def _fill_down(self, by_value: bool) -> None:
        table, block, get = self.table, self.block, self.columns.get
        same_pile, same_item = ([row for row in block.rows if not row[get(key)]] for key in ("code", "item"))
        cells.fill_down(table, block, get("structure"))
        cells.fill_down(table, block, get("code"), None if by_value else ())
        cells.fill_down(table, block, get("item"), [row for row in same_item if not is_blank(row[get("value")])])
        cells.fill_down(table, block, get("unit"), same_item)
        cells.fill_down(table, block, get("taken_at"), same_pile)

    def _pile(self, structure: str, code: str) -> tuple[str, str | None]:
        """Its id and its standard."""
        try:
            code = _NAME.deserialize(code)
            owners = self.structures.get(code, [])
            if not structure and len(owners) > 1:
                raise Unreadable(f"Several structures have a pile {code}. Name the structure.")
            if not structure and not owners and self.setting.piles is not None:
                raise Unreadable(f"The schedule has no such pile as {code}.")
            structure = _NAME.deserialize(structure or (owners[0] if len(owners) == 1 else ""))
        except ValidationError:
            raise Unreadable("It needs a structure and a pile number, each on one line.") from None
        piles = self.setting.piles
        if piles is None:
            structure = cells.spelled(structure)
        elif (structure, code) not in piles:
            if len(alike := self.alike.get((_loosely(structure), _loosely(code)), [])) != 1:
                raise Unreadable(f"The schedule has no pile {code} in {structure}.")
            self.table.notice(f"{f'{structure} {code}'!r} was read as the schedule's {' '.join(alike[0])!r}.")
            structure, code = alike[0]
        return pile_id(self.setting.project, structure, code), piles[structure, code] if piles else None

    def _whose_and_when(self, row: Row) -> tuple[str, str | None, datetime | None]:
        """The pile's id (empty if it is at fault), its standard, and the time."""
        table, block, get = self.table, self.block, self.columns.get
        pile, standard, taken_at = "", None, None
        structure = row[get("structure")] or (block.sheet.name if names_a_structure(block.sheet.name) else "")
        try:
            if code := cells.pile_code(table, block, row, self.columns["code"], structure):
                pile, standard = self.pile(structure, code)
            elif code == "":
                raise Unreadable("It must not be empty.")
        except Unreadable as error:
            table.fault(str(error), block, row.number, get("code"))
        try:
            taken_at = read_date(row[get("taken_at")], self.setting.zone, self.day_first)
            if self.setting.timed and not (taken_at or self.setting.taken_at):
                raise Unreadable("It must not be empty.")
        except Unreadable as error:
            table.fault(str(error), block, row.number, get("taken_at"))
        return pile, standard, taken_at

    def _row(self, row: Row, measured: list[Column]) -> None:
        table, block, get = self.table, self.block, self.columns.get
        pile, standard, taken_at = self._whose_and_when(row)
        for column in (column for column in measured if not is_blank(row[column])):
            try:
                for item, point, value, unit in self._values(row, column):
                    if found := misfit(item, point, unit, standard):
                        table.fault(found[1], block, row.number, get(found[0]) or column)
                    elif pile:
                        self._keep(
                            row, {"pile": pile, "item": item, "point": point, "value": value, "unit": unit}, taken_at
                        )
            except Unreadable as error:
                table.fault(str(error), block, row.number, get(error.cause) or column)

    def _slot(self, row: Row, column: Column) -> tuple[str, str, str | None]:
        """The item, the point if one is named, and the unit if one is."""
        named, point, unit = (row[self.columns.get(key)] for key in ("item", "point", "unit"))
        point = _point(point)
        if column.meaning.key != "value":
            return self._slot_of_column(column, point, unit_named(unit))
        found = _item(named)
        if found is None or found.key not in item_rows():
            raise Unreadable(f"{named[:40]!r} is no item that Pilebook knows.", "item")
        if not is_blank(unit) and not unit_named(unit):
            raise Unreadable(f"{unit[:40]!r} is no unit that Pilebook knows.", "unit")
        key = joined(found.key, found.part, point)
        if column.meaning.part:
            key = joined(found.key, key or "1" * (kind_of_points(found.key) == "cubes"), column.meaning.part)
        return found.key, key, unit_named(unit) or found.unit or column.meaning.unit

    def _slot_of_column(self, column: Column, point: str, unit: str | None) -> tuple[str, str, str | None]:
        """A row may be one bulb's or one group of cubes'. Its point then holds for the items that have such points."""
        item, part, kind = column.meaning.key, column.meaning.part, kind_of_points(column.meaning.key)
        if kind == "cubes" and part in ("1", "2", "3") and not re.search("组|group", column.heading, re.IGNORECASE):
            point = point or "1"
        if kind == "one" or (kind == "named" and (part or point.isdigit())):
            point = ""
        fits = unit in units_like(item_rows()[item][0]["unit"]) and len(_measured(self.block)) == 1
        return item, joined(item, point, part), column.meaning.unit or (unit if fits else None)

    def _values(self, row: Row, column: Column) -> Iterator[tuple[str, str, str, str]]:
        item, point, stated = self._slot(row, column)
        own = {each["unit"] for each in item_rows()[item]}
        if worded := next((unit for unit in WORDED if unit in own), None):
            moment = read_date(row[column], self.setting.zone, self.day_first) if worded == "time" else None
            if len(row[column]) > _LONGEST_TEXT:
                raise Unreadable(f"A cell is over the limit of {_LONGEST_TEXT} characters.")
            yield item, point or "1", utc_text(moment) if moment else str(row[column]), worded
            return
        typed = cells.class_number(row[column]) if item.endswith("_class") else row[column]
        found = cells.quantities(typed, self.comma, _one_value(item, point))
        if not point and kind_of_points(item).startswith("each_bulb"):
            self.table.notice(f"{item} names no bulb, and was read from bulb 1 on.", self.block, column=column)
        for key, each in zip(points_for(item, point, len(found)), found, strict=True):
            if each and each[1] and stated and each[1] != stated and "unit" in self.columns:
                raise Unreadable(f"The cell says {each[1]}, and its row says {stated}.")
            if each:
                unit = each[1] or stated or self._unit(column, item, own, each[0])
                cells.doubt_thousands(row[column], unit, self.comma)
                yield item, key, plain(trimmed(Decimal(each[0]))), unit

    def _unit(self, column: Column, item: str, own: set[str], value: str) -> str:
        if len(own) > 1:
            raise Unreadable(f"{value} has no unit, and may be in {' or '.join(sorted(own))}. Add the unit.")
        if (unit := cells.unstated_unit(item, next(iter(own)), [value], self.block.unit)) != "1":
            self.table.notice(f"{item} gives no unit, and was read in {unit}.", self.block, column=column)
        return unit

    def _keep(self, row: Row, record: Record, taken_at: datetime | None) -> None:
        taken_at = taken_at or self.setting.taken_at
        record |= {"kind": "reading", "replaces": [], "taken_at": taken_at and utc_text(taken_at)}
        record["id"] = str(uuid.uuid5(_NAMESPACE, canonical(record)))
        first, earlier = self.slots.setdefault((record["pile"], record["item"], record["point"]), (row.number, record))
        ninth = (record["pile"], record["item"], re.sub(r"\.[12]$", ".9", record["point"]))
        if earlier is not record and ninth[2] != record["point"] and ninth in self.slots:
            why = f"Row {first} has this point too. If it is stroke {record['point']}0, format the column as text."
            self.table.fault(why, self.block, row.number, self.columns.get("point"))
        elif (earlier["value"], earlier["unit"]) != (record["value"], record["unit"]):
            self.table.notice(
                f"Row {first} gives this point too. If the values differ, they are a conflict.", self.block, row.number
            )
        self.records[record["id"]] = record
