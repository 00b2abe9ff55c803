"""The rows of a schedule or a ledger → designs."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from typing import Any

from marshmallow import ValidationError, fields

from bilingual.message import text_of
from bilingual.text import SENTENCES, Text
from bilingual.validation import NoChoice, faults
from forms import Design, load_design
from forms.design_schema import USUALLY_REQUIRED, Quantity, dump_design, required_by
from forms.names import PileName
from forms.quantities import convert, plain
from inspect_api.imports.piles.bulbs import Labels, read_bulbs
from inspect_api.imports.piles.columns import (
    BULB_COLUMNS,
    DESIGN_FIELDS,
    NAMES,
    PILE_FIELDS,
    TOE_LEVEL,
    is_designed,
    is_measured,
    name_of,
    takes_list,
    unit_of,
)
from inspect_api.imports.piles.levels import Levels
from inspect_api.imports.piles.naming import Named
from inspect_api.imports.piles.setting import Setting
from inspect_api.imports.piles.sides import LEDGER
from inspect_api.imports.tables import cells
from inspect_api.imports.tables.headings import Meaning
from inspect_api.imports.tables.numbers import Unreadable, is_blank, no_result
from inspect_api.imports.tables.sentences import EMPTY, SEVERAL_NUMBERS, WRONG_UNIT, for_a_cell, read_in
from inspect_api.imports.tables.sheets import Number
from inspect_api.imports.tables.table import Block, Column, Question, Row, Table
from inspect_api.imports.tables.vocabulary import choice, choice_name, folded

_ALWAYS = [key for key, field in PILE_FIELDS.items() if field.required and key not in NAMES]
_REPEATED = {*USUALLY_REQUIRED, *_ALWAYS, "structure"}
_DEPTH = "hole_depth_m"

DIFFERS = Text(
    "第 {row} 行给出了此桩的另一设计，请只保留一行。", "Row {row} gives this pile a different design. Keep one of them."
)
REPEATS = Text("与第 {row} 行重复，只读取一次。", "It repeats row {row}, and was read once.")
_LOST_ZERO = Text(
    "第 {row} 行也是这个编号。如果本行是 {code}0，请把该列设为文本。",
    "Row {row} has this number too. If it is {code}0, format the column as text.",
)
_A_BULB_EACH = Text("同一根桩的连续各行按每行一个盘读取。", "A pile's consecutive rows were read as one bulb each.")
_NOT_BEGUN = Text(
    "尚无设计孔深，也没有实测值，暂不导入。", "It has no design depth and no readings yet, and was left out."
)
_NO_CHOICE = Text("{cell!r} 不是可识别的选项。", "{cell!r} is no choice that Pilebook knows.")
_EARLIER_ANSWER = Text(
    "表中没有{name}，沿用本项目此前的回答：{answer}。",
    "It lacks {name}, so the project's earlier answer holds: {answer}.",
)


def _is_single(column: Column) -> bool:
    return not takes_list(column.meaning)


@lru_cache(maxsize=64)
def _earlier_answer(key: str, answer: str) -> Text:
    return _EARLIER_ANSWER.fill(name=name_of(key), answer=choice_name(key, answer))


def _of_cell(fault: Text, key: str, data: Mapping[str, Any]) -> Text:
    """What the design's schema found, as it is told of a cell."""
    if fault == text_of(fields.Field.default_error_messages["required"]):
        return EMPTY
    field = DESIGN_FIELDS.get(key)
    told = for_a_cell(fault, key, field)
    if key in data and isinstance(fault, NoChoice):
        return SENTENCES.join([_NO_CHOICE.fill(cell=str(data[key])[:40]), told])
    return told


class DesignReader:
    """Reads one block. A schedule gives each design whole. A ledger gives a part, and the rest stays as it is.

    A value comes from its cell, else from the levels, a default, the stored design or a remembered default.
    """

    def __init__(self, table: Table, block: Block, setting: Setting) -> None:
        self.table, self.block, self.setting = table, block, setting
        self.columns = [c for c in block.columns if c.meaning.key in DESIGN_FIELDS and is_designed(c.meaning.key)]
        self.measured = [column for column in block.columns if is_measured(column.meaning.key)]
        self.given: list[Column] = []
        self.remembered: list[Column] = []
        self.labels: dict[int, Labels] = {}  # by row
        self.comma, self.units = False, dict[int, str]()
        # Most of a column's cells are alike. Typed, since a workbook's number is not read as its text would be.
        self._values = lru_cache(maxsize=4096, typed=True)(self._read_cell)

    def fill_down(self) -> None:
        """Saved as text, a merged cell is left in its first row alone. A stray blank is not that, and stays a fault."""
        table, block = self.table, self.block
        structure, code = block.column("structure"), block.column("code")
        own = [*self.columns, *(c for c in block.columns if c.meaning.key in ("code", "structure", TOE_LEVEL))]
        bulb_cells = [column for column in own if column.meaning.key in BULB_COLUMNS]
        further = [row for row in block.rows if not row[code] and any(row[column] for column in bulb_cells)]
        further = [row for row in further if not any(row[c] for c in own if c not in bulb_cells)]
        under = [row for row in block.rows if not row[structure]] if structure else []
        cells.fill_down(table, block, structure)
        telling = [column for column in block.columns if column.meaning.key not in ("bridge", "structure")]
        cells.fill_down(table, block, block.column("bridge"))
        block.rows = [row for row in block.rows if any(row[column] for column in telling)]
        under = [row for row in under if any(row[column] for column in telling)]
        for column in own:
            key, blank = column.meaning.key, [row for row in block.rows if not row[column]]
            # A ledger's design depth counts from the casing, and is blank until that is set.
            waits = block.kind == LEDGER and key == _DEPTH and not any(map(self._is_begun, blank))
            if key in _REPEATED and 2 * len(blank) >= len(block.rows) > 2 and (block.kind, key) != (LEDGER, _DEPTH):
                cells.fill_down(table, block, column)
            elif column != code and len(under) > 1 and not any(row[column] for row in under) and not waits:
                cells.fill_down(table, block, column, under)
            else:
                cells.fill_down(table, block, column, () if key.endswith("_depths_m") else further)

    def _is_begun(self, row: Row) -> bool:
        """A formula over empty cells shows 0."""
        return any(not is_blank(row[column]) and row[column].strip("0.") for column in self.measured)

    def prepare(self, levels: Levels) -> None:
        """Settles what holds for whole columns."""
        self.levels = levels
        self.given = self._stand_ins(self.setting.defaults)
        self.remembered = self._stand_ins(self.setting.remembered)
        self.comma = levels.comma
        for column in (*self.columns, *self.given, *self.remembered):
            if unit_of(column.meaning.key):
                self._settle_unit(column)

    def _stand_ins(self, defaults: Mapping[str, str]) -> list[Column]:
        """Each default becomes a column, to be read as the sheet's own are."""
        block, added = self.block, []
        for key in filter(defaults.__contains__, DESIGN_FIELDS):
            if is_designed(key) and not block.column(key):
                added.append(Column(block.width, key, Meaning(key, unit_of(key))))
                for row in block.rows:
                    row.cells[block.width :] = [defaults[key]]
                block.width += 1
        return added

    def ask_for_absent(self, new: Sequence[Row], asked: Collection[str] = ()) -> bool:
        """For the rows that have no design to fall back on, unless it is `asked` already. True if nothing lacks."""
        present = {c.meaning.key for c in (*self.columns, *self.given, *self.remembered)} | self.levels.designed
        standard = self.block.column("standard") or next(
            (column for column in (*self.given, *self.remembered) if column.meaning.key == "standard"), None
        )
        named = {row[standard] for row in new}
        required = {key for name in named for key in (*_ALWAYS, *required_by(choice("standard", name)))}
        for key in (lacking := [key for key in DESIGN_FIELDS if key in required - present - {*asked}]):
            self.table.ask(Question("default", key), cells.LACKING, self.block)
        return not lacking

    def _settle_unit(self, column: Column) -> None:
        key, own = column.meaning.key, unit_of(column.meaning.key) or ""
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
            self.table.fault(error.text, self.block, next(number for number, found in bare.items() if found), column)
        else:
            if values:
                self.table.notice(read_in(self.units[column.place]), self.block, column=column)

    def _read_cell(self, cell: str, column: Column) -> list[Any]:
        key = column.meaning.key
        if own := unit_of(key):
            found = cells.quantities(cell, self.comma, _is_single(column))
            if key not in ("x_m", "y_m") and found[0]:
                cells.doubt_thousands(cell, found[0][1] or self.units.get(column.place, own), self.comma)
            return [
                each and self._converted(each[0], each[1] or self.units.get(column.place, own), own) for each in found
            ]
        if is_blank(cell):
            return [None]
        if why := no_result(cell):
            raise Unreadable(why)
        if isinstance(DESIGN_FIELDS[key], fields.Integer | Quantity):
            return [
                each and (int(each[0]) if each[0].isdigit() else each[0]) for each in cells.quantities(cell, self.comma)
            ]
        if key == "concrete_grade" and len(grades := re.findall(r"c ?([0-9]+)", folded(cell))) == 1:
            return [f"C{grades[0]}"]
        return [choice("yes_or_no" if isinstance(DESIGN_FIELDS[key], fields.Boolean) else key, cell)]

    @staticmethod
    def _converted(value: str, unit: str, own: str) -> str:
        if unit == own:
            return value
        if own == "m2" or (found := convert(Decimal(value), unit, own)) is None:
            raise Unreadable(WRONG_UNIT.fill(unit=unit, own=own))
        return plain(found)

    def _cells(self, row: Row, columns: list[Column], lists: dict[Column, list[Any]]) -> dict[str, Any]:
        """The pile's own values. Those of its bulbs are added to `lists`."""
        data = {}
        for column in sorted(columns, key=lambda column: int(column.meaning.part or 0)):
            try:
                values = self._values(row[column], column)
                if values[1:] and _is_single(column):
                    raise Unreadable(SEVERAL_NUMBERS.fill(cell=row[column][:40]))
                if column.meaning.key in BULB_COLUMNS:
                    lists[column] = values
                elif values[0] is not None:
                    data[column.meaning.key] = values[0]
            except Unreadable as error:
                self.table.fault(error.text, self.block, row.number, column)
        return data

    def design(self, row: Row, name: PileName, earlier: Design | None) -> Design | None:
        """None if the row is at fault, or is left out. `earlier` is the design that the pile has."""
        table, block, before = self.table, self.block, len(self.table.faults)
        lists: dict[Column, list[Any]] = {}
        own, given = self._cells(row, self.columns, lists), self._cells(row, self.given, lists)
        remembered, stored = self._cells(row, self.remembered, {}), dump_design(earlier) if earlier else {}
        unbegun = block.kind == LEDGER and not self._is_begun(row)
        if unbegun and Decimal(own.get(_DEPTH, 1)) <= 0:
            del own[_DEPTH]
        kept = stored if block.kind == LEDGER else {key: stored[key] for key in remembered if key in stored}
        if _DEPTH not in required_by(kept.get("standard")) and kept.get(_DEPTH) == kept.get("length_m"):
            kept.pop(_DEPTH, None)  # a driven pile's follows its length
        own = self.levels.of_design(row, own) | own
        for key in remembered.keys() - kept.keys() - given.keys() - own.keys():
            table.notice(_earlier_answer(key, str(remembered[key])), block)
        data = remembered | kept | given | own | name._asdict()
        if len(table.faults) > before:
            return None
        if unbegun and _DEPTH not in data and _DEPTH in required_by(data.get("standard")):
            table.notice(_NOT_BEGUN, block, row.number)
            return None
        bulbs, self.labels[row.number] = read_bulbs(table, block, row, lists, kept)
        data |= bulbs
        if earlier and {key: value for key, value in data.items() if value is not None} == stored:
            return earlier  # as most rows of a weekly ledger are
        try:
            return load_design(data)
        except ValidationError as error:
            self._blame(row, data, error)
            return None

    def _blame(self, row: Row, data: dict[str, Any], error: ValidationError) -> None:
        for field, fault in faults(error.messages):
            key, *inner = field.split(".")
            if key in ("bulbs", "reserves"):
                kind = "reserve" if key == "reserves" else data[key][int(inner[0])]["kind"] if inner else "bulb"
                key = next(c for c, of in BULB_COLUMNS.items() if of == (kind, inner[1] if inner else "depth_m"))
            self.table.fault(_of_cell(fault, key, data), self.block, row.number, self.block.column(key) or key)

    def read(self, named: Named, stored: Mapping[PileName, Design]) -> dict[PileName, tuple[Row, Design]]:
        """Each pile's first row, and its design."""
        found: dict[PileName, tuple[Row, Design]] = {}
        rows_of: dict[PileName, list[Row]] = {}
        for row, name in named:
            if design := self.design(row, name, stored.get(name)):
                rows_of.setdefault(name, []).append(row)
                found[name] = self._joined(*found[name], row, design) if name in found else (row, design)
        for name, (row, design) in found.items():
            if len(rows_of[name]) > 1 and all(len(self.labels[each.number]) == 1 for each in rows_of[name]):
                for each in rows_of[name]:  # a row for each bulb
                    self.labels[each.number] = dict.fromkeys([""], *self.labels[each.number].values())
            if self.block.kind == LEDGER and name in stored:
                found[name] = row, self._with_unlisted(row, design, stored[name])
        return found

    def _joined(self, first: Row, earlier: Design, row: Row, design: Design) -> tuple[Row, Design]:
        table, block, column = self.table, self.block, self.block.column("code")
        deeper = len(design.bulbs) == 1 and design.bulbs[0].depth_m not in [bulb.depth_m for bulb in earlier.bulbs]
        follows = row.number - first.number == len(earlier.bulbs) < 50
        if earlier == design and isinstance(row[column], Number) and "." in row[column]:
            why = _LOST_ZERO.fill(row=first.number, code=row[column])
            table.fault(why, block, row.number, column)
        elif earlier == design:
            table.notice(REPEATS.fill(row=first.number), block, row.number)
        elif deeper and follows and replace(earlier, bulbs=()) == replace(design, bulbs=()):
            table.notice(_A_BULB_EACH, block, column=column)
            return first, replace(earlier, bulbs=earlier.bulbs + design.bulbs)
        else:
            table.fault(DIFFERS.fill(row=first.number), block, row.number, column)
        return first, earlier

    def _with_unlisted(self, row: Row, design: Design, stored: Design) -> Design:
        """A ledger that lists only bulbs takes no branch away."""
        listed = {bulb.kind for bulb in design.bulbs}
        if not (unlisted := tuple(bulb for bulb in stored.bulbs if bulb.kind not in listed)):
            return design
        data = dump_design(replace(design, bulbs=design.bulbs + unlisted))
        try:
            return load_design(data)
        except ValidationError as error:
            self._blame(row, data, error)
            return design
