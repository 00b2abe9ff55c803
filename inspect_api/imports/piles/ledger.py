"""Any file of piles → designs and readings. A ledger has both, a schedule only designs."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from bilingual.text import Text
from forms import Design
from forms.design import Renumbered, number_bulbs
from forms.design_schema import dump_design
from forms.names import PileName
from inspect_api.base import limits
from inspect_api.imports.piles import columns
from inspect_api.imports.piles.bulbs import Labels
from inspect_api.imports.piles.levels import Levels
from inspect_api.imports.piles.naming import EACH_SHEET, NO_BRIDGE, Named, Namer
from inspect_api.imports.piles.readings import Found, ReadingsReader, Subject
from inspect_api.imports.piles.schedule import DIFFERS, REPEATS, DesignReader
from inspect_api.imports.piles.setting import Reading, Setting
from inspect_api.imports.piles.sides import LEDGER, READINGS, SCHEDULE, Takes, settle_sides
from inspect_api.imports.tables import cells, margins
from inspect_api.imports.tables.headings import Headings, Meaning
from inspect_api.imports.tables.sheets import Sheet
from inspect_api.imports.tables.table import Block, Column, Question, Row, Table, open_sheets, read_table
from sync.canonical import pile_id

_NO_PILES = Text("只有表头，没有桩。", "It has headings, but no piles.")
_UNUSED = Text(
    "以下各列不在 Pilebook 的记录范围内，未读取：{headings}。",
    "Pilebook keeps no such values, and left these columns out: {headings}.",
)
_STORED_HOLDS = Text(
    "表中的设计与已存的不同，以已存的为准；由管理员导入才会修改设计。",
    "Its design differs from the stored one, which holds. An admin's import would revise it.",
)
_SAME_NAMES = Text(
    "另一个工作表有同名的桩。请指明是否每个工作表是一座桥。",
    "Another sheet has piles of the same names. Say whether each sheet is a bridge.",
)


@dataclass(frozen=True, slots=True)
class Ledger:
    """`columns` tells what each heading became. `has_ledger` is false if no sheet has both sides."""

    designs: list[Design] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    notices: list[Text] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    columns: dict[str, Meaning | None] = field(default_factory=dict)
    has_ledger: bool = False


def open_file(name: str, data: bytes, takes: Takes) -> list[Sheet]:
    return open_sheets(name, data, limits.SCHEDULE_ROWS if takes == Takes.SCHEDULE else limits.ROWS)


def layout_of(sheets: Sequence[Sheet]) -> str:
    """Stands for all that an answer about a file rests on: which design values it names, and whether any is measured.

    So a further column of remarks keeps the answers, and a sheet of another kind of pile is asked about afresh.
    """
    found = set()
    for sheet in (sheet for sheet in sheets if not sheet.hidden):
        for row in sheet.rows[:20]:
            if sum(margins.has_figures([cell]) and not columns.recognise(cell[:100]) for cell in row) > 2:
                break
            for meaning in filter(None, (columns.recognise(cell[:100]) for cell in row if cell)):
                found.add(next(filter(columns.is_designed, (meaning.key, meaning.also)), ""))
                found.add("measured" * (columns.is_measured(meaning.key) and not meaning.also))
    return hashlib.sha256(" ".join(sorted(found - {""})).encode()).hexdigest()[:16]


def columns_of(table: Table) -> dict[str, Meaning | None]:
    found: dict[str, Meaning | None] = {}
    for block in table.blocks:
        settled = {column.place: column.meaning for column in block.columns}
        for place, head in enumerate(block.heads):
            if head.text and len(found) < limits.COLUMNS:
                found.setdefault(head.text[:100], settled.get(place, head.meaning))
    return found


def _table(name: str, sheets: list[Sheet], setting: Setting, takes: Takes) -> Table:
    headings = Headings(
        columns.recognise,
        ("code", "station"),
        setting.mapping,
        columns.lent_by,
        columns.takes_list,
        columns.bulb_keys(),
        columns.timed_keys(),
        name_of=columns.name_of,
    )
    table = read_table(name, sheets, headings, partial(settle_sides, takes, {*setting.defaults, *setting.remembered}))
    table.keep_sheets_with(partial(_belongs, takes))
    return table


def is_ledger(name: str, sheets: list[Sheet], setting: Setting) -> bool:
    return any(block.kind == LEDGER for block in _table(name, sheets, setting, Takes.READINGS).blocks)


def read_ledger(name: str, data: bytes | list[Sheet], setting: Setting, takes: Takes = Takes.ALL) -> Ledger:
    """Raises with every fault."""
    table = _table(name, open_file(name, data, takes) if isinstance(data, bytes) else data, setting, takes)
    reader = _Reader(table, setting, takes)
    # Designs first, since a sheet of readings may come before the schedule's.
    parts = [reader.begin(block) for block in sorted(table.blocks, key=lambda block: block.kind == READINGS)]
    for part in filter(None, parts):
        reader.read_readings(part)
    if not (reader.designs or reader.found.readings or table.faults) and takes != Takes.READINGS:
        table.fault(_NO_PILES)
    table.refuse_if_faulty()
    told = columns_of(table)
    if unused := [heading for heading, meaning in told.items() if meaning and meaning.mark == columns.UNUSED]:
        table.notice(_UNUSED.fill(headings="、".join(unused)[:280]))
    designs = [] if takes == Takes.READINGS else [each.design for each in reader.designs.values()]
    has_ledger = any(block.kind == LEDGER for block in table.blocks)
    return Ledger(designs, reader.found.readings, table.notices, table.unknown, told, has_ledger)


def _belongs(takes: Takes, block: Block) -> bool:
    drawn = any(map(block.column, ("diameter_mm", "length_m", "bulb_depths_m", columns.TOE_LEVEL)))
    measured = block.kind != SCHEDULE and any(
        column.meaning.key == "value" or columns.is_measured(column.meaning.key) for column in block.columns
    )
    measured = measured or (drawn and block.kind == LEDGER)
    return {Takes.ALL: drawn or measured, Takes.SCHEDULE: drawn and block.kind != READINGS}.get(takes, measured)


class _Designed(NamedTuple):
    block: Block
    row: Row
    design: Design


class _Part(NamedTuple):
    """A block whose readings are still to be read."""

    reader: ReadingsReader
    named: Named
    labels: Mapping[int, Labels]


class _Reader:
    def __init__(self, table: Table, setting: Setting, takes: Takes) -> None:
        self.table, self.setting, self.takes = table, setting, takes
        self.namer, self.found = Namer(table, setting), Found()
        self.designs: dict[PileName, _Designed] = {}

    def begin(self, block: Block) -> _Part | None:
        """Reads a block's names and designs."""
        table, takes = self.table, self.takes
        cells.settle_station(table, block)
        if not block.column("code") or any(each.about == "column" for each in table.questions):
            if takes != Takes.READINGS and block.kind != READINGS:
                self._ask_early(block)
            return None
        has_readings = block.kind != SCHEDULE or takes == Takes.READINGS
        gives_designs = takes != Takes.READINGS and (block.kind != READINGS or takes == Takes.SCHEDULE)
        # Where designs are not taken, a fault in one refuses nothing.
        designs = DesignReader(table if gives_designs else Table(table.name), block, self.setting)
        readings = ReadingsReader(table, block, self.setting)
        if has_readings and not readings.has_its_columns():
            return None
        if gives_designs or block.kind == LEDGER:
            designs.fill_down()
        if has_readings:
            readings.fill_down()
        if not gives_designs:
            block.rows = list(filter(readings.has_values, block.rows))
        levels = Levels(table, block, self._uses_decimal_comma(block, designs, readings))
        named = self.namer.settle_bridges(block, self.namer.as_written(block))
        named = self.namer.enrolled(block, named) if gives_designs else self.namer.found(block, named)
        if gives_designs or block.kind == LEDGER:
            self._read_designs(designs, levels, named)
        if gives_designs:
            named = [(row, name) for row, name in named if row.number in designs.labels or table.faults]
        readings.prepare(levels)
        return _Part(readings, named, designs.labels) if has_readings else None

    def _ask_early(self, block: Block) -> None:
        """What else the sheet lacks, so that it is all asked at once."""
        if block.rows and not self.setting.piles:
            asked = {option for each in self.table.questions for option in each.options}
            designs = DesignReader(self.table, block, self.setting)
            designs.prepare(Levels(self.table, block, False))
            designs.ask_for_absent(block.rows, asked)

    def _uses_decimal_comma(self, block: Block, designs: DesignReader, readings: ReadingsReader) -> bool:
        def is_single(row: Row, column: Column) -> bool:
            measured = column in readings.measured
            return readings.is_single(row, column) if measured else not columns.takes_list(column.meaning)

        numeric = [column for column in designs.columns if columns.unit_of(column.meaning.key)]
        numeric += [column for column in block.columns if "level" in column.meaning.key and column not in numeric]
        numeric += [column for column in readings.measured if column.meaning.key not in columns.timed_keys()]
        return cells.uses_decimal_comma(self.table, block, list(dict.fromkeys(numeric)), is_single)

    def _standing(self, name: PileName) -> Design | None:
        """As another of the file's tables gave it, else as it is stored."""
        if name in self.designs and self.takes != Takes.READINGS:
            return self.designs[name].design
        return next(reversed(self.setting.piles.get(name, ())), None)

    def _read_designs(self, reader: DesignReader, levels: Levels, named: Named) -> None:
        table, block = self.table, reader.block
        reader.prepare(levels)
        wanted = block.kind == LEDGER or reader.remembered
        standing = {name: design for _, name in named if wanted and (design := self._standing(name))}
        new = [row for row, name in named if block.kind != LEDGER or name not in standing]
        if not reader.ask_for_absent(new if named else block.rows):
            return
        for name, (row, design) in reader.read(named, standing).items():
            if self.takes == Takes.READINGS:
                if name in standing and self._numbered(name, design) != standing[name]:
                    table.notice(_STORED_HOLDS, block, row.number)
                continue
            if earlier := self.designs.get(name):
                self._compare(earlier, _Designed(block, row, design))
            self.designs[name] = _Designed(block, row, design)

    def _compare(self, earlier: _Designed, later: _Designed) -> None:
        """Of one pile, in two tables. The later may add to the earlier."""
        table, (block, row, design) = self.table, later
        both = {column.meaning.key for column in block.columns} & {c.meaning.key for c in earlier.block.columns}
        apart = block.sheet is not earlier.block.sheet and not design.bridge and "bridge" not in self.namer.defaults
        old, new = dump_design(earlier.design), dump_design(design)
        if apart and any(map(columns.is_measured, both)):
            table.ask(Question("default", "bridge", (EACH_SHEET, NO_BRIDGE)), _SAME_NAMES, block)
        elif old == new:
            table.notice(REPEATS.fill(row=earlier.row.number), block, row.number)
        elif block.kind != LEDGER or any(value and new.get(key) != value for key, value in old.items()):
            table.fault(DIFFERS.fill(row=earlier.row.number), block, row.number, block.column("code"))

    def _numbered(self, name: PileName, design: Design) -> Design:
        try:
            return number_bulbs(design, self.setting.piles.get(name, ()))
        except Renumbered:
            return design  # refused when it is saved

    def read_readings(self, part: _Part) -> None:
        for row, name in part.named:
            design, bulbs = self._standing(name), {}
            if design and (labels := part.labels.get(row.number)):
                numbers = {bulb.depth_m: str(bulb.number) for bulb in self._numbered(name, design).bulbs}
                bulbs = {label: numbers[depth] for label, depth in labels.items() if depth in numbers}
            pile = Subject(pile_id(self.setting.project, name.structure, name.code, name.bridge), design, bulbs)
            for reading in part.reader.readings(row, pile):
                self.found.keep(self.table, part.reader.block, reading)
