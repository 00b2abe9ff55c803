"""A pile schedule → designs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any

from marshmallow import ValidationError, fields

from forms import Design, load_design
from forms.design_schema import USUALLY_REQUIRED, BulbSchema, DesignSchema, Quantity, required_by
from forms.quantities import convert, plain
from inspect_api import limits
from inspect_api.imports import cells
from inspect_api.imports.headings import names_a_structure
from inspect_api.imports.numbers import Unreadable, is_blank
from inspect_api.imports.sheets import Number
from inspect_api.imports.table import Block, Column, Headings, Meaning, Row, Table, read_table
from inspect_api.imports.vocabulary import choice, folded, index, numbers_in, split_unit, squashed, words
from sync.records import faults

_PILE = {name: field for name, field in DesignSchema().fields.items() if not isinstance(field, fields.List)}
_REPEATED = {*USUALLY_REQUIRED, *(name for name, field in _PILE.items() if field.required)}
_SHARED = ("min_pressure_mpa", "min_lift_mm", "strokes")
_OWN = ("diameter_mm", "min_diameter_mm", "volume_m3", "height_mm", "area_m2")

# column: (kind, the design's field). A cell holds one value for all, or one each: 2400/2200.
BULB_COLUMNS = {
    column: (kind, name)
    for kind in ("bulb", "branch", "reserve")
    for column, name in (
        (f"{kind}_depths_m", "depth_m"),
        *((f"{kind}_{name}", name) for name in _OWN),
        *((name if kind == "bulb" else f"{kind}_{name}", name) for name in _SHARED),
    )
}
BULB_COLUMNS["branch_arms"] = ("branch", "arms")
_FIELDS = _PILE | {column: BulbSchema().fields[name] for column, (_, name) in BULB_COLUMNS.items()}
COLUMNS = list(_FIELDS)
_MEASURED = "(实测|实际|施工)(值|数据|参数)?|measured|actual|asbuilt"


@dataclass(frozen=True, slots=True)
class Schedule:
    designs: list[Design]
    notices: list[str]
    unknown: list[str]


def _unit(key: str) -> str | None:
    return field.unit.replace("²", "2").replace("³", "3") if isinstance(field := _FIELDS.get(key), Quantity) else None


@cache
def _names() -> dict[str, str]:
    bare = {key: [split_unit(key)[0], *words()["schedule"].get(key, ())] for key in COLUMNS}
    return index(bare) | index(words()["pile"])


def recognise(heading: str) -> Meaning | None:
    if (key := _names().get(squashed(heading))) and squashed(heading) == squashed(key):
        return Meaning(key, _unit(key))
    for name, unit in ((heading, None), split_unit(heading)):
        if key := _names().get(squashed(name)):
            return Meaning(key, unit)
        rest, numbers = numbers_in(name)
        if len(numbers) == 1 and (key := _numbered(squashed(rest))):
            return Meaning(key, unit, numbers[0])
    return None


def _numbered(name: str) -> str | None:
    """The number may have brought a word of its own, before or after the name: 1#盘 盘径, 承力盘深度 1#盘, 深度 盘1."""
    if (key := _names().get(name)) in BULB_COLUMNS:
        return key
    for word, kind in (("盘", "bulb"), ("bulb", "bulb"), ("支", "branch"), ("branch", "branch")):
        for bare in (name.removeprefix(word), name.removesuffix(word)):
            for key in map(_names().get, (bare, word + bare) if bare != name else ()):
                if key in BULB_COLUMNS and BULB_COLUMNS[key][0] == kind:
                    return key
    return None


def read_schedule(
    name: str, data: bytes, defaults: Mapping[str, str] | None = None, mapping: Mapping[str, str] | None = None
) -> Schedule:
    """`defaults` stand in for absent columns, and `mapping` says what a heading means. Raises with every fault."""
    headings = Headings(recognise, ("code", "station"), mapping or {}, _MEASURED, _takes_list, BULB_COLUMNS)
    table = read_table(name, data, headings, limits.SCHEDULE_ROWS)
    table.keep_sheets_with(lambda block: any(map(block.column, ("diameter_mm", "length_m", "bulb_depths_m"))))
    found: dict[tuple[str, str], tuple[int, Design]] = {}
    for block in table.blocks:
        reader = _Reader(table, block, defaults or {})
        for row in block.rows if reader.prepare() else ():
            if design := reader.design(row):
                _add(table, block, row, design, found)
    if not found and not table.faults:
        table.fault("It has headings, but no piles.")
    table.refuse_if_faulty()
    return Schedule([design for _, design in found.values()], table.notices, table.unknown)


def _add(
    table: Table, block: Block, row: Row, design: Design, found: dict[tuple[str, str], tuple[int, Design]]
) -> None:
    key, column = (design.structure, design.code), block.column("code")
    first, earlier = found.setdefault(key, (row.number, design))
    if earlier is design:
        return
    deeper = len(design.bulbs) == 1 and design.bulbs[0].depth_m not in [bulb.depth_m for bulb in earlier.bulbs]
    follows = row.number - first == len(earlier.bulbs) < 50
    if earlier == design and isinstance(row[column], Number) and "." in row[column]:
        why = f"Row {first} has this number too. If it is {row[column]}0, format the column as text."
        table.fault(why, block, row.number, column)
    elif earlier == design:
        table.notice(f"It repeats row {first}, and was read once.", block, row.number)
    elif deeper and follows and replace(earlier, bulbs=()) == replace(design, bulbs=()):
        found[key] = first, replace(earlier, bulbs=earlier.bulbs + design.bulbs)
        table.notice("A pile's consecutive rows were read as one bulb each.", block, column=column)
    else:
        table.fault(f"Row {first} gives this pile a different design. Keep one of them.", block, row.number, column)


def _takes_list(meaning: Meaning) -> bool:
    return meaning.key in BULB_COLUMNS and not meaning.part


def _is_single(column: Column) -> bool:
    return not _takes_list(column.meaning)


class _Reader:
    def __init__(self, table: Table, block: Block, defaults: Mapping[str, str]) -> None:
        self.table, self.block, self.defaults = table, block, defaults
        self.comma, self.units = False, dict[int, str]()
        # Most of a column's cells are alike. Typed, since a workbook's number is not read as its text would be.
        self._values = lru_cache(maxsize=4096, typed=True)(self._read_cell)

    def prepare(self) -> bool:
        """Settles what holds for whole columns. False if the rows cannot be read at all."""
        table, block, before = self.table, self.block, len(self.table.faults)
        cells.settle_station(table, block)
        self._add_absent_columns()
        if len(table.faults) > before:
            return False
        self._fill_down()
        numeric = [column for column in block.columns if _unit(column.meaning.key)]
        self.comma = cells.uses_decimal_comma(table, block, numeric, lambda _, column: _is_single(column))
        for column in numeric:
            self._settle_unit(column)
        return True

    def _add_absent_columns(self) -> None:
        block, defaults = self.block, dict(self.defaults)
        if not block.column("structure") and "structure" not in defaults and names_a_structure(block.sheet.name):
            defaults["structure"] = block.sheet.name
            self.table.notice("The sheet's name was taken for the structure.", block)
        named = {row[block.column("standard")] or defaults.get("standard", "") for row in block.rows} or {""}
        required = {key for name in named for key in required_by(choice("standard", name))}
        required |= {key for key, field in _PILE.items() if field.required}
        for key in _FIELDS:
            if key in defaults and not block.column(key):
                block.columns.append(Column(block.width, key, Meaning(key, _unit(key))))
                for row in block.rows:
                    row.cells[block.width :] = [defaults[key]]
                block.width += 1
            elif key in required and not block.column(key) and not block.column("station"):
                self.table.fault("The headings lack this column. Add it, or give a default.", block, block.top, key)

    def _fill_down(self) -> None:
        """Saved as text, a merged cell is left in its first row alone. A stray blank is not that, and stays a fault."""
        table, block = self.table, self.block
        structure, code = block.column("structure"), block.column("code")
        bulb_cells = [column for column in block.columns if column.meaning.key in BULB_COLUMNS]
        further = [row for row in block.rows if not row[code] and any(row[column] for column in bulb_cells)]
        further = [row for row in further if not any(row[c] for c in block.columns if c not in bulb_cells)]
        under = [row for row in block.rows if not row[structure]]
        cells.fill_down(table, block, structure)
        block.rows = [row for row in block.rows if any(row[column] for column in block.columns if column != structure)]
        under = [row for row in under if any(row[column] for column in block.columns if column != structure)]
        for column in block.columns:
            blank = [row for row in block.rows if not row[column]]
            needed = column != code and column.meaning.key in _REPEATED
            if needed and 2 * len(blank) >= len(block.rows) > 2:
                cells.fill_down(table, block, column)
            elif column != code and len(under) > 1 and not any(row[column] for row in under):
                cells.fill_down(table, block, column, under)
            else:
                cells.fill_down(table, block, column, () if column.meaning.key.endswith("_depths_m") else further)

    def _settle_unit(self, column: Column) -> None:
        key, own = column.meaning.key, _unit(column.meaning.key) or ""
        bare: dict[int, list[str]] = {}
        for row in () if column.meaning.unit else self.block.rows:
            try:
                bare[row.number] = [
                    found[0]
                    for found in cells.quantities(row[column], self.comma, _is_single(column))
                    if found and not found[1]
                ]
            except Unreadable:
                continue  # named when its row is read
        values = [value for found in bare.values() for value in found]
        try:
            self.units[column.place] = column.meaning.unit or (
                cells.unstated_unit(key, own, values, self.block.unit) if values else own
            )
        except Unreadable as error:
            self.table.fault(str(error), self.block, next(number for number, found in bare.items() if found), column)
        else:
            if values:
                self.table.notice(
                    f"It gives no unit, and was read in {self.units[column.place]}.", self.block, column=column
                )

    def _read_cell(self, cell: str, column: Column) -> list[Any]:
        key = column.meaning.key
        if own := _unit(key):
            found = cells.quantities(cell, self.comma, _is_single(column))
            if key not in ("x_m", "y_m") and found[0]:
                cells.doubt_thousands(cell, found[0][1] or self.units.get(column.place, own), self.comma)
            return [
                each and self._converted(each[0], each[1] or self.units.get(column.place, own), own) for each in found
            ]
        if is_blank(cell):
            return [None]
        if re.fullmatch("#[A-Z/0]+[!?]|#N/A|#ERROR|#UNCALCULATED", cell):
            raise Unreadable(f"{cell!r} is a formula that has no result.")
        if key == "structure":
            return [cells.spelled(cell)]
        if isinstance(_FIELDS[key], fields.Integer):
            return [
                each and (int(each[0]) if each[0].isdigit() else each[0]) for each in cells.quantities(cell, self.comma)
            ]
        if key == "concrete_grade" and len(grades := re.findall(r"c ?([0-9]+)", folded(cell))) == 1:
            return [f"C{grades[0]}"]
        return [choice("yes_or_no" if isinstance(_FIELDS[key], fields.Boolean) else key, cell)]

    @staticmethod
    def _converted(value: str, unit: str, own: str) -> str:
        if unit == own:
            return value
        if own == "m2" or (found := convert(Decimal(value), unit, own)) is None:
            raise Unreadable(f"It is in {unit}, which does not convert to {own}.")
        return plain(found)

    def design(self, row: Row) -> Design | None:
        table, block, before = self.table, self.block, len(self.table.faults)
        data: dict[str, Any] = {}
        lists: dict[Column, list[Any]] = {}
        for column in sorted(block.columns, key=lambda column: int(column.meaning.part or 0)):
            try:
                values = self._values(row[column], column)
                if values[1:] and _is_single(column):
                    raise Unreadable(f"{row[column][:40]!r} is more than one number.")
                if column.meaning.key in BULB_COLUMNS:
                    lists[column] = values
                elif values[0] is not None:
                    data[column.meaning.key] = values[0]
            except Unreadable as error:
                table.fault(str(error), block, row.number, column)
        if (code := block.column("code")) and "code" in data:
            data["code"] = cells.pile_code(table, block, row, code, data.get("structure", ""))
        if len(table.faults) > before:
            return None
        data["bulbs"] = self._bulbs(row, lists, "bulb") + self._bulbs(row, lists, "branch")
        self._keep_numbers(data["bulbs"])
        if reserves := self._bulbs(row, lists, "reserve"):
            data["reserves"] = [
                {k: v for k, v in reserve.items() if k != "number"} | {"kind": "bulb"} for reserve in reserves
            ]
        try:
            return load_design(data)
        except ValidationError as error:
            self._blame(row, data, error)
            return None

    def _bulbs(self, row: Row, lists: dict[Column, list[Any]], kind: str) -> list[dict[str, Any]]:
        """A numbered column belongs to that bulb alone. Any other holds one value for all, or one each."""
        meant = ((column, *BULB_COLUMNS[column.meaning.key]) for column in lists)
        own = [(column, name, lists[column]) for column, of_kind, name in meant if of_kind == kind]
        depths = [(c.meaning.part, depth) for c, name, values in own if name == "depth_m" for depth in values]
        places: list[dict[str, Any]] = [
            {"kind": kind} | ({"depth_m": depth} if depth else {}) | ({"number": int(part)} if part else {})
            for part, depth in depths
        ]
        bulbs = [bulb for bulb in places if "depth_m" in bulb]
        for column, name, values in own:
            if name == "depth_m" or not any(values) or not (bulbs or column.meaning.part):
                continue
            if part := column.meaning.part:
                chosen = [b for n, b in enumerate(places, 1) if b.get("number", n) == int(part) and "depth_m" in b]
            else:
                chosen = places if len(values) == len(places) else bulbs
            if not chosen or len(values) not in (1, len(chosen)):
                why = f"It has {len(values)} values for {len(chosen)} depths."
                self.table.fault(why, self.block, row.number, column)
            for bulb, value in zip(chosen, values * len(chosen), strict=False):
                bulb.update({} if value is None else {name: value})
        return bulbs

    def _keep_numbers(self, bulbs: list[dict[str, Any]]) -> None:
        """A design numbers its bulbs from the top. Where the headings do not, readings of 盘1 must still find 盘1."""
        numbers = [bulb.pop("number", None) for bulb in bulbs]
        order = sorted(range(len(bulbs)), key=lambda place: Decimal(bulbs[place]["depth_m"]))
        if not any(numbers) or [numbers[place] for place in order] == list(range(1, len(bulbs) + 1)):
            return
        if all(numbers) and len(set(numbers)) == len(numbers):
            for bulb, number in zip(bulbs, numbers, strict=True):
                bulb["number"] = number
            self.table.notice("The bulbs keep the numbers in the headings.", self.block)
        else:
            self.table.notice("Bulbs and branches were numbered together, from the top.", self.block)

    def _blame(self, row: Row, data: dict[str, Any], error: ValidationError) -> None:
        for field, message in faults(error.messages):
            key, *inner = field.split(".")
            if key in ("bulbs", "reserves"):
                kind = "reserve" if key == "reserves" else data[key][int(inner[0])]["kind"] if inner else "bulb"
                key = next(c for c, of in BULB_COLUMNS.items() if of == (kind, inner[1] if inner else "depth_m"))
            why = "It must not be empty." if message.startswith("Missing") else message
            if message.startswith("Must be one of") and key in data:
                why = f"{str(data[key])[:40]!r} is no choice that Pilebook knows. {message}"
            self.table.fault(why, self.block, row.number, self.block.column(key) or key)
