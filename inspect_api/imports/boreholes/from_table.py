"""A table of soil layers → boreholes."""

import re
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from marshmallow import fields

from bilingual.text import Text
from forms.capacity.soils import recognise
from forms.design_schema import Quantity
from forms.quantities import UNITS, convert, plain
from inspect_api.imports.boreholes import abreast, blows, captions
from inspect_api.imports.boreholes.captions import Caption
from inspect_api.imports.boreholes.columns import FIELDS, headings_for, outranked
from inspect_api.imports.boreholes.strata import (
    BOTTOM,
    EXTENTS,
    GROUND,
    MANY_LAYERS,
    MOST_LAYERS,
    THICKNESS,
    TOP,
    Log,
    Logged,
    figure,
)
from inspect_api.imports.tables import cells
from inspect_api.imports.tables.numbers import Unreadable, is_blank, tidy
from inspect_api.imports.tables.sentences import EMPTY, FILLED_DOWN, SEVERAL_NUMBERS, WRONG_UNIT, for_a_cell, read_in
from inspect_api.imports.tables.sheets import read_sheets
from inspect_api.imports.tables.table import IGNORE, Block, Column, Row, Table, read_table
from inspect_api.imports.tables.vocabulary import choice, folded, split_unit, split_value, words

_ABSENT = ("缺失", "缺", "未见", "未揭露", "尖灭", "absent", "not encountered", "not present", "ne", "n/e")
_UNPROVEN = re.compile(r" ?[(（]?(未揭穿|未钻穿|未穿|not proven)[)）]?$", re.IGNORECASE)
_RANGE = re.compile(r"([0-9][0-9.,]*) ?m? ?(?:[-~～至]|to) ?([0-9].*)")
_PARAGRAPH = re.compile(r"[，。；：,;:\n]|.{41}|\S+ \S+ \S+")
_LAYER_NUMBER = re.compile(r"^(?:[①-⑳][-0-9]*|第.{1,3}层|[(<（]?[0-9][-0-9]*[)>）.、]?) ?")

_NO_LAYERS = Text("只有表头，没有土层。", "It has headings, but no layers.")
_NO_NAME = Text("表头缺少勘探孔号，请添加此列。", "The headings lack the borehole's name. Add that column.")
_SHEET_IS_BOREHOLE = Text("已将工作表名作为勘探孔号。", "The sheet's name was taken for the borehole's.")
_NOT_ABREAST = Text(
    "此列不属于并列的任何一组，已略去。", "It belongs to none of the columns that stand side by side, and was left out."
)
_LAYERS_OF = Text("以下各层按 {name} 的土层读取。", "The layers below were read as those of {name}.")
_GROUND_LEVEL = Text("孔口标高按 {level} m 读取。", "It gives a ground level of {level} m.")
_UNKNOWN_SOIL = Text(
    "标准表中没有 {name!r}，此类土层须自行给出阻力。",
    "The tables do not know {name!r}, so such a layer needs resistances of its own.",
)
_NOT_PLAIN = Text(
    "单位是 {unit}，而此列应为不带单位的数。", "It is in {unit}, which does not convert to a plain number."
)
_REFUSALS = Text(
    "未打满的标贯试验按实际击数计，不作换算。", "Refusals count at the blows struck, never scaled up to a full drive."
)
_LOWEST_COUNT = Text("一层有多次标贯试验时取最小击数。", "A layer with several tests takes the lowest count.")


def read_layers(name: str, data: bytes, mapping: Mapping[str, str]) -> tuple[Table, list[Log]]:
    """Raises Unreadable for a fault of the whole file. Other faults go to the table."""
    sheets, lifted = read_sheets(data), {}
    headings = headings_for(mapping, outranked(row for sheet in sheets for row in sheet.rows))
    for sheet in sheets:
        if not sheet.hidden:
            lifted[sheet.name] = deque(captions.lift(sheet.rows, headings))
            abreast.flatten(sheet.rows, headings)
    table = read_table(name, sheets, headings)
    reading = _Reading(table)
    last = {block.sheet.name: block for block in table.blocks}
    for block in table.blocks:
        reading.take(block, lifted[block.sheet.name], block is last[block.sheet.name])
    if not reading.logs and not table.faults:
        table.fault(_NO_LAYERS)
    return table, list(reading.logs.values())


@dataclass(slots=True)
class _Part:
    """The columns that give one layer in each row: its `own`, and those that it shares with its neighbours."""

    label: str
    own: list[Column]
    columns: dict[str, Column]
    name: str = ""  # of the borehole that its rows are in
    levels: set[Decimal] = field(default_factory=set)  # from captions, until a layer says whose they are
    log: Log | None = None


def _parts(table: Table, block: Block) -> list[_Part]:
    grouped: dict[str, list[Column]] = {}
    for column in block.columns:
        grouped.setdefault(column.meaning.part, []).append(column)
    shared = grouped.pop("", [])
    if not grouped:
        return [_Part("", shared, {column.meaning.key: column for column in shared})]
    for column in shared:
        if column.meaning.key in EXTENTS:
            table.notice(_NOT_ABREAST, block, None, column)
    common = [column for column in shared if column.meaning.key not in EXTENTS]
    return [
        _Part("" if abreast.UNNAMED.fullmatch(label) else label, own, {c.meaning.key: c for c in (*common, *own)})
        for label, own in grouped.items()
    ]


class _Reading:
    def __init__(self, table: Table) -> None:
        self.table, self.logs, self.count = table, dict[str, Log](), 0

    def take(self, block: Block, lifted: deque[Caption], last: bool) -> None:
        parts = _parts(self.table, block)
        numeric = [column for column in block.columns if isinstance(FIELDS[column.meaning.key], Quantity)]
        comma = cells.uses_decimal_comma(self.table, block, numeric)
        for row in block.rows:
            while lifted and lifted[0].row < row.number:
                self._heed(block, parts, lifted.popleft())
            for part in parts:
                if (len(parts) == 1 or _has_layer(part, row)) and not self._add(block, row, part, comma, len(parts)):
                    return
                if column := part.columns.get("borehole"):
                    part.name = _named(row[column]) or part.name
        # A row of levels may come last.
        for caption in lifted if last else ():
            if caption.level is not None:
                self._heed(block, parts, caption)
        for part in parts:
            if part.log:
                part.log.ground_levels |= part.levels

    def _heed(self, block: Block, parts: list[_Part], caption: Caption) -> None:
        part = min(parts, key=lambda part: max(part.own[0].place - caption.place, caption.place - part.own[-1].place))
        if caption.name and len(parts) == 1:
            part.name = caption.name
            self.table.notice(_LAYERS_OF.fill(name=caption.name), block, caption.row)
        # Over a list of several boreholes, it is nobody's in particular.
        elif caption.level is not None and (part.name or "borehole" not in part.columns or len(parts) > 1):
            part.levels.add(caption.level)
            self.table.notice(_GROUND_LEVEL.fill(level=figure(caption.level)), block, caption.row)

    def _borehole(self, block: Block, row: Row, part: _Part, abreast_of: int) -> str:
        if column := part.columns.get("borehole"):
            if not _named(row[column]) and part.name:
                self.table.notice(FILLED_DOWN, block, column=column)
            return _named(row[column]) or part.name or block.sheet.name * (abreast_of == 1)
        if not (part.label or part.name) and block.sheet.name and abreast_of == 1:
            self.table.notice(_SHEET_IS_BOREHOLE, block)
            return block.sheet.name
        return part.label or part.name

    def _add(self, block: Block, row: Row, part: _Part, comma: bool, abreast_of: int) -> bool:
        """False if the block cannot be read at all."""

        def fault(key: str, message: Text) -> None:
            self.table.fault(for_a_cell(message, key, FIELDS.get(key)), block, row.number, part.columns.get(key))

        if (name := self._borehole(block, row, part, abreast_of)) == "" and "borehole" not in part.columns:
            self.table.fault(_NO_NAME, block, block.top)
            return False
        if not name:
            fault("borehole", EMPTY)
        if (count := self.count + 1) > MOST_LAYERS:
            raise Unreadable(MANY_LAYERS)
        values = dict(_values(self.table, block, row, part, comma))
        self.count, part.log = count, self.logs.setdefault(name, Log(name))
        part.log.columns |= part.columns.keys()
        part.log.ground_levels |= part.levels | ({Decimal(values.pop(GROUND))} if GROUND in values else set())
        part.levels = set()
        extent = {key: Decimal(values.pop(key)) for key in EXTENTS if key in values}
        if part.label and "borehole" in part.columns:
            values = {"name": _LAYER_NUMBER.sub("", part.label) or part.label} | values
        _settle_soil(self.table, block, part, values)
        part.log.layers.append(Logged(extent, values, fault))
        return True


def _named(cell: str) -> str:
    return "" if is_blank(cell) or cell in words()["rows"]["ditto"] else cell


def _is_absent(cell: str) -> bool:
    return is_blank(cell) or folded(cell) in _ABSENT


def _has_layer(part: _Part, row: Row) -> bool:
    """A stratum that one borehole met may be missing from the next."""
    return not all(_is_absent(row[c]) for c in part.own if c.meaning.key not in ("borehole", GROUND, IGNORE))


def _settle_soil(table: Table, block: Block, part: _Part, values: dict[str, str]) -> None:
    """A name that the tables do not know opens the description, so that one which they know can be proposed."""
    name, description = values.get("name", ""), values.get("description", "")
    if name and not recognise("soils", name) and (description or _PARAGRAPH.search(name)):
        joined = f"{name}{': ' if name.isascii() else '：'}{description}"
        values["description"] = description if description.startswith(name) else joined if description else name
        del values["name"]
    for key, group in (("name", "soils"), ("state", "states")):
        if key in values and not recognise(group, values[key]):
            table.notice(_UNKNOWN_SOIL.fill(name=values[key][:40]), block, column=part.columns.get(key))


def _values(table: Table, block: Block, row: Row, part: _Part, comma: bool) -> Iterator[tuple[str, str]]:
    for key, column in part.columns.items():
        if key == "borehole" or is_blank(cell := row[column]):
            continue
        try:
            if key == BOTTOM and TOP not in part.columns and (span := _RANGE.fullmatch(tidy(cell))):
                given = [(TOP, span[1] + (split_value(span[2])[1] or "")), (BOTTOM, span[2])]
            else:
                given = [(key, cell)]
            for each, text in given:
                if (value := _value(table, block, column, text, comma)) is not None:
                    yield each, value
        except Unreadable as error:
            table.fault(error.text, block, row.number, column)


def _value(table: Table, block: Block, column: Column, cell: str, comma: bool) -> str | None:
    kind = FIELDS[key := column.meaning.key]
    if not isinstance(kind, Quantity):
        return (
            str(cell)
            if key == "description"
            else choice("yes_or_no" if isinstance(kind, fields.Boolean) else key, cell)
        )
    if key == "blows":
        return _blows(table, block, column, cell, comma)
    first, *more = cells.quantities(_UNPROVEN.sub("", cell) if _UNPROVEN.search(cell) else cell, comma)
    if more:
        raise Unreadable(SEVERAL_NUMBERS.fill(cell=cell[:40]))
    if kind.unit == "m" and first and (first[1] or column.meaning.unit) in (None, "m"):
        cells.doubt_thousands(cell, "m", comma)
    if first is None or not (unit := first[1] or column.meaning.unit or _titled_unit(table, block, column)):
        return first[0] if first else None
    if kind.unit not in UNITS or (converted := convert(Decimal(first[0]), unit, kind.unit)) is None:
        raise Unreadable((WRONG_UNIT if kind.unit else _NOT_PLAIN).fill(unit=unit, own=kind.unit))
    return plain(converted)


def _titled_unit(table: Table, block: Block, column: Column) -> str | None:
    """Under 单位：cm, levels are in metres still."""
    if block.unit in (None, "m") or column.meaning.key not in (TOP, BOTTOM, THICKNESS) or split_unit(column.heading)[1]:
        return None
    table.notice(read_in(block.unit), block, column=column)
    return block.unit


def _blows(table: Table, block: Block, column: Column, cell: str, comma: bool) -> str | None:
    if (struck := blows.refusal(cell)) is not None:
        table.notice(_REFUSALS, block, column=column)
        return plain(struck)
    counts = [
        each for each in cells.quantities(re.sub("[~～]", "/", cell) if "~" in folded(cell) else cell, comma) if each
    ]
    if unit := next((unit for _, unit in counts if unit), column.meaning.unit):
        raise Unreadable(_NOT_PLAIN.fill(unit=unit))
    if counts[1:]:
        table.notice(_LOWEST_COUNT, block, column=column)
    return min((count for count, _ in counts), key=Decimal, default=None)
