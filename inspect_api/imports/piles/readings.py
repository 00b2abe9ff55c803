"""The rows of a ledger or a readings file → readings. One row is one value, or has a column for each item."""

import re
from collections.abc import Iterator, Mapping
from datetime import datetime, time
from decimal import ROUND_UP, Decimal
from functools import cache, lru_cache
from typing import NamedTuple

from bilingual.text import OR, Text, same
from forms import Design
from forms.points import item_rows, rows_of
from forms.quantities import EXACT, WORDED, convert, plain, trimmed, units_like, with_unit
from inspect_api.imports.piles.columns import is_measured, recognise, timed_keys
from inspect_api.imports.piles.levels import DEPTHS, Levels
from inspect_api.imports.piles.moments import Moments, by_stage
from inspect_api.imports.piles.setting import Reading, Setting, Source
from inspect_api.imports.piles.sides import LEDGER
from inspect_api.imports.piles.slots import check_fit, item_name, joined, kind_of_points, point_named, points_for
from inspect_api.imports.tables import cells
from inspect_api.imports.tables.dates import read_date
from inspect_api.imports.tables.headings import Meaning
from inspect_api.imports.tables.numbers import Unreadable, is_blank
from inspect_api.imports.tables.sentences import EMPTY, LONG_CELL
from inspect_api.imports.tables.table import Block, Column, Row, Table
from inspect_api.imports.tables.vocabulary import unit_named
from sync.fields import utc_text

_LONGEST_TEXT = 200  # as a record allows
_FROM_PERCENT = Text("{value} × 桩长 {length} m", "{value} × the pile's length, {length} m")
_TO_PERCENT = Text("{value} ÷ 桩长 {length} m", "{value} ÷ the pile's length, {length} m")
_LENGTHS = ("hole_depth", "depth_before_pour", "sediment", "casing_level", "casing_length", "over_pour")

_LACKING = Text("缺少此列。", "The headings lack this column.")
_ROWS_NAME_ITEMS = Text("各行已写明检查项目，此列已略去。", "Each row names its own item, so this column was left out.")
_NO_VALUE = Text("没有数值，已略去。", "It has no value, and was left out.")
_OVER_EMPTY_CELLS = Text(
    "此值像是空白单元格的公式结果，已略去。", "It is what a formula shows over empty cells, and was left out."
)
_NO_ITEM = Text("{cell!r} 不是可识别的检查项目。", "{cell!r} is no item that Pilebook knows.")
_UNKNOWN_UNIT = Text("{cell!r} 不是可识别的单位。", "{cell!r} is no unit that Pilebook knows.")
_TWO_UNITS = Text("单元格的单位是 {cell}，而该行的单位是 {row}。", "The cell says {cell}, and its row says {row}.")
_LOST_ZERO = Text(
    "第 {row} 行也是这个测点。如果本行是 {point}0，请把该列设为文本。",
    "Row {row} has this point too. If it is stroke {point}0, format the column as text.",
)
_GIVEN_TWICE = Text(
    "第 {row} 行也给出了这个测点，数值不同即为冲突。",
    "Row {row} gives this point too. If the values differ, they are a conflict.",
)


class Subject(NamedTuple):
    """The pile that a row is about. `bulbs` has its bulbs' numbers, by what the row calls them."""

    id: str
    design: Design | None
    bulbs: Mapping[str, str]


class _Value(NamedTuple):
    item: str
    point: str
    value: str
    unit: str
    worked: Text | None = None


def measured_columns(block: Block) -> list[Column]:
    values = [column for column in block.columns if column.meaning.key == "value"]
    return values or [column for column in block.columns if column.meaning.key in item_rows()]


@lru_cache(maxsize=4096)
def _item(cell: str) -> Meaning | None:
    found = Meaning(cell) if cell in item_rows() else recognise(cell)
    return found if found is None or is_measured(found.key) else Meaning(found.also, found.unit, found.part)


@lru_cache(maxsize=4096)
def _point(cell: str) -> str:
    if is_blank(cell):
        return ""
    if whole := re.fullmatch(r"0*([0-9]+)(\.0+)?", cell):
        return whole[1]
    own_key = re.fullmatch(r"[0-9]+\.[0-9]+|[0-9]+-[0-9a-z]{4,}(\.[123])?", cell)
    return cell if own_key else point_named(cell) or cell


@cache
def _from_bulb_1(item: str) -> Text:
    return Text("{item}未注明盘号，已从 1 号盘起依次读取。", "{item} names no bulb, and was read from bulb 1 on.").fill(
        item=item_name(item)
    )


@cache
def _read_in(item: str, unit: str) -> Text:
    return Text("{item}未注明单位，已按 {unit} 读取。", "{item} gives no unit, and was read in {unit}.").fill(
        item=item_name(item), unit=unit
    )


def _one_value(item: str, point: str) -> bool:
    kind = kind_of_points(item)
    return kind == "one" or ("." in point if kind in ("each_stroke", "cubes") else bool(point))


def _is_kept(key: str, moments: Mapping[str, datetime]) -> bool:
    """A pour's day with no time would make it seem to last from midnight."""
    return key in moments and (key != "pour_started" or moments[key].time() != time())


def _is_of_a_bulb(item: str) -> bool:
    return kind_of_points(item) in ("each_bulb", "each_bulb_or_branch", "each_stroke")


def _inclination(found: _Value, design: Design) -> _Value:
    """In the unit of the pile's own standard. A percentage that does not end is rounded up, so never to a pass."""
    own, value = rows_of(found.item, design.standard)[0]["unit"], Decimal(found.value)
    said = {"value": with_unit(found.value, found.unit), "length": plain(design.length_m)}
    if found.unit == "%" and own == "mm":
        worked, how = EXACT.multiply(value, design.length_m * 10), _FROM_PERCENT
    elif own == "%" and (offset := convert(value, found.unit, "mm")) is not None:
        worked, how = EXACT.divide(offset, design.length_m * 10), _TO_PERCENT
        worked = worked.quantize(Decimal("0.0001"), ROUND_UP, EXACT)
    else:
        return found
    return found._replace(value=plain(trimmed(worked)), unit=own, worked=how.fill(**said))


class Found:
    """The readings of a whole file, each once."""

    def __init__(self) -> None:
        self.readings: list[Reading] = []
        self._first: dict[str, dict[tuple[str, str], Reading]] = {}
        self._further: set[tuple[object, ...]] = set()

    def keep(self, table: Table, block: Block, reading: Reading) -> None:
        slots, row = self._first.setdefault(reading.pile, {}), reading.source.row
        first = slots.setdefault((reading.item, reading.point), reading)
        if first is not reading:
            ninth = re.sub(r"\.[12]$", ".9", reading.point)
            if ninth != reading.point and (reading.item, ninth) in slots:
                why = _LOST_ZERO.fill(row=first.source.row, point=reading.point)
                table.fault(why, block, row, block.column("point"))
            elif (first.value, first.unit) != (reading.value, reading.unit):
                table.notice(_GIVEN_TWICE.fill(row=first.source.row), block, row)
            if reading[:6] == first[:6] or reading[:6] in self._further:
                return
            self._further.add(reading[:6])
        self.readings.append(reading)


class ReadingsReader:
    """Reads one block."""

    def __init__(self, table: Table, block: Block, setting: Setting) -> None:
        self.table, self.block, self.setting = table, block, setting
        self.columns = {column.meaning.key: column for column in block.columns}
        self.measured = measured_columns(block)
        self.by_value = "value" in self.columns or "item" in self.columns
        # Most of a column's cells are alike. Typed, since a workbook's number is not read as its text would be.
        self._read = lru_cache(maxsize=8192, typed=True)(self._read_cell)

    def has_its_columns(self) -> bool:
        table, block, setting = self.table, self.block, self.setting
        wide = self.measured or any(map(is_measured, self.columns))
        needed = ["item", "value"] if self.by_value or not wide else []
        needed += ["taken_at"] * (setting.timed and not setting.taken_at)
        for key in (lacking := [key for key in needed if key not in self.columns]):
            table.fault(_LACKING, block, block.top, key)
        for column in block.columns:
            if column.meaning.key in item_rows() and column not in self.measured:
                table.notice(_ROWS_NAME_ITEMS, block, column=column)
        return not lacking

    def fill_down(self) -> None:
        table, block, get = self.table, self.block, self.columns.get
        same_pile, same_item = ([row for row in block.rows if not row[get(key)]] for key in ("code", "item"))
        cells.fill_down(table, block, get("structure"))
        cells.fill_down(table, block, get("bridge"))
        cells.fill_down(table, block, get("code"), None if "value" in self.columns or "point" in self.columns else ())
        cells.fill_down(table, block, get("item"), [row for row in same_item if not is_blank(row[get("value")])])
        cells.fill_down(table, block, get("unit"), same_item)
        cells.fill_down(table, block, get("taken_at"), same_pile)

    def has_values(self, row: Row) -> bool:
        if any(not is_blank(row[c]) for c in self.block.columns if c in self.measured or is_measured(c.meaning.key)):
            return True
        if "value" in self.columns and row[self.columns["item"]]:
            self.table.notice(_NO_VALUE, self.block, row.number)
        return False

    def is_single(self, row: Row, column: Column) -> bool:
        try:
            return _one_value(*self._slot(column, *self._named_in(row))[:2])
        except Unreadable:
            return False

    def prepare(self, levels: Levels) -> None:
        self.levels, self.comma = levels, levels.comma
        self.moments = Moments(self.table, self.block, self.setting.zone)

    def _named_in(self, row: Row) -> tuple[str, str, str]:
        get = self.columns.get
        return row[get("item")], row[get("point")], row[get("unit")]

    def readings(self, row: Row, pile: Subject) -> Iterator[Reading]:
        table, block, setting = self.table, self.block, self.setting
        moments = self.moments.of(row)
        taken_at = moments.get("taken_at") or setting.taken_at
        if setting.timed and not taken_at and is_blank(row[self.columns.get("taken_at")]):
            table.fault(EMPTY, block, row.number, self.columns.get("taken_at"))
        times = {stage: utc_text(moment) for stage, moment in by_stage(moments).items()}
        stated = taken_at and utc_text(taken_at)
        source = Source(table.name, block.sheet.name, row.number, block.kind == LEDGER)
        for column, found in self._sounded(row, pile, list(self._of_row(row, pile, moments))):
            # The integrity test's date is not the cubes'.
            when = stated or (
                None if found.item == "concrete_strength" else times.get(item_rows()[found.item][0]["stage"])
            )
            yield Reading(pile.id, *found[:4], when, source, column.heading, found.worked)

    def _of_row(self, row: Row, pile: Subject, moments: Mapping[str, datetime]) -> Iterator[tuple[Column, _Value]]:
        lengths: dict[str, Decimal] = {}
        for column in (column for column in self.measured if not is_blank(row[column])):
            key = column.meaning.key
            try:
                if key in timed_keys():
                    values = [_Value(key, "1", utc_text(moments[key]), "time")] if _is_kept(key, moments) else []
                else:
                    values = self._of_cell(row, column, pile)
            except Unreadable as error:
                self.table.fault(error.text, self.block, row.number, self.columns.get(error.cause) or column)
                continue
            for found in values:
                if key in _LENGTHS and (metres := convert(Decimal(found.value), found.unit, "m")) is not None:
                    lengths[key] = max(metres, lengths.get(key, metres))
                yield column, found
        for worked in () if self.by_value else self.levels.of_readings(row, lengths):
            own = item_rows()[worked.item][0]["unit"]
            value = plain(trimmed(convert(worked.metres, "m", own) or Decimal(0)))
            yield worked.column, _Value(worked.item, "1", value, own, worked.how)

    def _of_cell(self, row: Row, column: Column, pile: Subject) -> list[_Value]:
        named, point, unit = self._named_in(row)
        if "" in pile.bulbs and not self.by_value and _is_of_a_bulb(column.meaning.key):
            point = point or "1"  # the row is one bulb's
        values = []
        for found in self._read(row[column], column, named, point, unit, bool(pile.bulbs)):
            if pile.bulbs and _is_of_a_bulb(found.item):
                label, dot, stroke = found.point.partition(".")
                found = found._replace(point=(pile.bulbs.get("") or pile.bulbs.get(label, label)) + dot + stroke)
            if found.item == "inclination" and pile.design:
                found = _inclination(found, pile.design)
            check_fit(found.item, found.point, found.unit, pile.design.standard if pile.design else None)
            values.append(found)
        return values

    def _sounded(self, row: Row, pile: Subject, values: list[tuple[Column, _Value]]) -> list[tuple[Column, _Value]]:
        """Less what a formula shows over empty cells: a depth of 0, or a sediment that is one depth less nothing."""
        metres = {v.item: convert(Decimal(v.value), v.unit, "m") for _, v in values if v.item in (*DEPTHS, "sediment")}
        drilled, cleaned = (metres.get(key) or 0 for key in DEPTHS)
        empty = {key for key in DEPTHS if metres.get(key) == 0 and self.block.kind == LEDGER}
        has_both = all(key in self.columns or key in metres for key in DEPTHS) and not self.by_value
        if has_both and not (drilled and cleaned) and metres.get("sediment") == drilled - cleaned:
            empty.add("sediment")
        if drilled and pile.design:
            self.levels.doubt_depth(row, Decimal(drilled), pile.design.hole_depth_m)
        for column in (column for column, found in values if found.item in empty):
            self.table.notice(_OVER_EMPTY_CELLS, self.block, row.number, column)
        return [(column, found) for column, found in values if found.item not in empty]

    def _slot(self, column: Column, named: str, point: str, unit: str) -> tuple[str, str, str | None]:
        """The item, the point if one is named, and the unit if one is."""
        point = _point(point)
        if column.meaning.key != "value":
            return self._slot_of_column(column, point, unit_named(unit))
        found = _item(named)
        if found is None or found.key not in item_rows():
            raise Unreadable(_NO_ITEM.fill(cell=named[:40]), "item")
        if not is_blank(unit) and not unit_named(unit):
            raise Unreadable(_UNKNOWN_UNIT.fill(cell=unit[:40]), "unit")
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
        fits = unit in units_like(item_rows()[item][0]["unit"]) and len(self.measured) == 1
        return item, joined(item, point, part), column.meaning.unit or (unit if fits else None)

    def _read_cell(self, cell: str, column: Column, named: str, point: str, unit: str, listed: bool) -> list[_Value]:
        """`listed` is true where the row lists its own bulbs."""
        item, point, stated = self._slot(column, named, point, unit)
        own = {each["unit"] for each in item_rows()[item]}
        if worded := next((unit for unit in WORDED if unit in own), None):
            moment = read_date(cell, self.setting.zone, self.moments.day_first) if worded == "time" else None
            if len(cell) > _LONGEST_TEXT:
                raise Unreadable(LONG_CELL.fill(most=_LONGEST_TEXT))
            return [_Value(item, point or "1", utc_text(moment) if moment else str(cell), worded)]
        typed = cells.class_number(cell) if item.endswith("_class") else cell
        typed = cells.as_percent(typed) if item in ("inclination", "casing_tilt", "cage_tilt") else typed
        found = cells.quantities(typed, self.comma, _one_value(item, point))
        if not any(found):
            return []
        if not point and not listed and kind_of_points(item).startswith("each_bulb"):
            self.table.notice(_from_bulb_1(item), self.block, column=column)
        values = []
        for key, each in zip(points_for(item, point, len(found)), found, strict=True):
            if each and each[1] and stated and each[1] != stated and "unit" in self.columns:
                raise Unreadable(_TWO_UNITS.fill(cell=each[1], row=stated))
            if each:
                unit = each[1] or stated or self._unit(column, item, own, each[0])
                cells.doubt_thousands(cell, unit, self.comma)
                values.append(_Value(item, key, plain(trimmed(Decimal(each[0]))), unit))
        return values

    def _unit(self, column: Column, item: str, own: set[str], value: str) -> str:
        if len(own) > 1:
            raise Unreadable(cells.NO_UNIT.fill(value=value, units=OR.join(map(same, sorted(own)))))
        if (unit := cells.unstated_unit(item, next(iter(own)), [value], self.block.unit)) != "1":
            self.table.notice(_read_in(item, unit), self.block, column=column)
        return unit
