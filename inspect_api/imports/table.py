"""The one table reader: finds the headings and the rows under them, in every sheet of any kind of file."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import zip_longest

from marshmallow import ValidationError

from inspect_api import limits
from inspect_api.imports.numbers import Unreadable
from inspect_api.imports.sheets import Sheet, read_sheets
from inspect_api.imports.vocabulary import folded, index, squashed, words
from inspect_api.problems import Problem, by_field

IGNORE = "ignore"
_SHOWN = 50


@dataclass(frozen=True, slots=True)
class Meaning:
    """`part` tells apart the columns of one key: a bulb's number, or a point."""

    key: str
    unit: str | None = None
    part: str = ""


@dataclass(frozen=True, slots=True)
class Column:
    place: int
    heading: str
    meaning: Meaning


@dataclass(slots=True)
class Row:
    """`number` counts as a spreadsheet does, from 1."""

    number: int
    cells: list[str]

    def __getitem__(self, column: Column | None) -> str:
        return self.cells[column.place] if column else ""


@dataclass(slots=True)
class Block:
    """The rows under one set of headings."""

    sheet: Sheet
    top: int
    columns: list[Column]
    width: int
    rows: list[Row] = field(default_factory=list)

    def column(self, key: str) -> Column | None:
        return next((column for column in self.columns if column.meaning.key == key), None)


@dataclass(slots=True)
class Table:
    """`unknown` lists the headings that were left out, for the user to map."""

    name: str
    blocks: list[Block] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    faults: list[tuple[str, str]] = field(default_factory=list)

    def _place(self, block: Block | None, row: int | None, column: Column | str | None) -> str:
        heading = column.heading if isinstance(column, Column) else column
        sheet = block.sheet.name if block else None
        parts = (("sheet", sheet), ("row", row), ("column", heading))
        return ", ".join([self.name, *(f"{label} {value}" for label, value in parts if value)])

    def fault(
        self, message: str, block: Block | None = None, row: int | None = None, column: Column | str | None = None
    ) -> None:
        self.faults.append((self._place(block, row, column), message))

    def notice(
        self, message: str, block: Block | None = None, row: int | None = None, column: Column | None = None
    ) -> None:
        if len(self.notices) < 200 and (line := f"{self._place(block, row, column)}: {message}") not in self.notices:
            self.notices.append(line)

    def refuse_if_faulty(self) -> None:
        if faults := list(dict.fromkeys(self.faults)):
            lines = [f"{place}: {message}" for place, message in faults[:_SHOWN]]
            lines += [f"And {len(faults) - _SHOWN} more."] * bool(faults[_SHOWN:])
            lines += [f"Columns that Pilebook does not know: {', '.join(self.unknown)}."] * bool(self.unknown)
            raise FileProblem(self, fields=by_field(faults[:1000]), why="\n".join(lines))


class FileProblem(Problem):
    def __init__(self, table: Table, fields: dict[str, list[str]], why: str) -> None:
        super().__init__("unreadable_file", fields=fields, why=why)
        self.table = table


def pairs(given: Iterable[str], field: str) -> dict[str, str]:
    """From NAME=VALUE."""
    split = [pair.rpartition("=") for pair in given]
    if not all(name and value for name, _, value in split):
        raise ValidationError({field: ["Give each as NAME=VALUE, such as 沉淀=sediment_limit_mm."]})
    return {name.strip(): value.strip() for name, _, value in split}


Recognise = Callable[[str], Meaning | None]


@dataclass(frozen=True, slots=True)
class Headings:
    """How one kind of file names its columns. A heading row has an `anchor` and at least one other known column."""

    recognise: Recognise
    anchors: tuple[str, ...]
    mapping: Mapping[str, str] = field(default_factory=dict)

    def meaning(self, heading: str) -> Meaning | None:
        if not heading or len(heading) > 100:
            return None
        mapped = next((to for name, to in self.mapping.items() if squashed(name) == squashed(heading)), None)
        if mapped == IGNORE or (mapped is None and squashed(heading) in _ignored()):
            return Meaning(IGNORE)
        return self.recognise(mapped or heading)

    def is_heading_row(self, cells: Sequence[str], below: Sequence[str]) -> bool:
        anchored = [
            cell for cell in cells if not cell[:1].isdigit() and (m := self.meaning(cell)) and m.key in self.anchors
        ]
        others = (cell for cell in (*cells, *below) if cell not in anchored)
        return bool(anchored) and any((m := self.meaning(cell)) and m.key != IGNORE for cell in others)


@cache
def _ignored() -> dict[str, str]:
    return index(words()["ignored"])


@cache
def _closing() -> re.Pattern[str]:
    names = (r"\s*".join(map(re.escape, name.replace(" ", ""))) for name in words()["rows"]["closing"])
    return re.compile(rf"({'|'.join(names)})\s*($|[:(0-9])|(total|合计|共计)\b")


def read_table(name: str, data: bytes, headings: Headings) -> Table:
    table = Table(name)
    headings = replace(headings, recognise=cache(headings.recognise))
    for heading, target in headings.mapping.items():
        if target != IGNORE and not headings.recognise(target):
            table.fault(f"It cannot be read as {target!r}, which is no column that Pilebook knows.", column=heading)
    try:
        sheets = read_sheets(data)
    except Unreadable as error:
        table.fault(str(error))
        sheets = []
    table.refuse_if_faulty()
    for sheet in sheets:
        blocks = [] if sheet.hidden else list(_blocks(table, sheet, headings))
        table.blocks += blocks
        if sheet.name and not blocks and any(map(any, sheet.rows)):
            table.notice(
                f"The sheet {sheet.name!r} is {'hidden' if sheet.hidden else 'no such table'}, and was left out."
            )
    if not table.blocks:
        first = next((row for sheet in sheets for row in sheet.rows if len(set(row) - {""}) > 2), [])
        table.unknown = [cell[:100] for cell in dict.fromkeys(first) if cell and not headings.meaning(cell)]
        wanted = " or ".join(key for key in headings.anchors if key != "station")
        table.fault(
            f"No row of headings was found. It needs at least the column {wanted}."
            if any(any(map(any, s.rows)) for s in sheets)
            else "It is empty."
        )
    table.refuse_if_faulty()
    return table


def _blocks(table: Table, sheet: Sheet, headings: Headings) -> Iterator[Block]:
    block, skip, rows = None, False, sheet.rows
    for number, cells in enumerate(rows, 1):
        if skip or not any(cells):
            skip = False
            continue
        below = rows[number] if number < len(rows) else []
        if headings.is_heading_row(cells, below):
            above = (
                rows[number - 2]
                if number > 1 and not (block and block.rows and block.rows[-1].number == number - 1)
                else []
            )
            columns, skip = _columns(table, sheet, number, (above, cells, below), headings)
            # Headings repeated at the top of each page carry on the same table.
            if block is None or columns != block.columns:
                yield (block := Block(sheet, number, columns, max(len(cells), len(below) * skip)))
        elif block:
            _take(table, block, number, cells)


def _take(table: Table, block: Block, number: int, cells: list[str]) -> None:
    first = next(cell for cell in cells if cell)
    if _closing().match(folded(first[:40])):
        return
    known = {cells[column.place] for column in block.columns if column.place < len(cells)} - {""}
    if len(set(cells) - {""}) == 1 and (not known or _is_caption(cells, first)):
        table.notice(f"{first[:40]!r} stands alone in its row, and was left out.", block, number)
    elif any(cells[block.width :]) and not block.sheet.name:
        table.fault("It has more cells than there are headings. Is there a stray comma?", block, number)
    elif any(len(cell) > limits.CELL_CHARACTERS for cell in known):
        table.fault(f"A cell is over the limit of {limits.CELL_CHARACTERS} characters.", block, number)
    elif known:
        block.rows.append(Row(number, cells + [""] * (block.width - len(cells))))


def _is_caption(cells: Sequence[str], text: str) -> bool:
    """A page's title or a remark. A structure's name or a number alone in its row may be data."""
    return cells[0] == text and (len(text) > 8 or cells.count(text) > 2) and not re.search("[墩台]$", text)


def _carried_right(cells: Sequence[str]) -> list[str]:
    """Saved as text, a merged heading is left in its first cell alone."""
    carried: list[str] = []
    for cell in cells:
        carried.append(cell or (carried[-1] if carried else ""))
    return carried


def _columns(
    table: Table, sheet: Sheet, number: int, rows: tuple[list[str], list[str], list[str]], headings: Headings
) -> tuple[list[Column], bool]:
    """The columns, and whether the row below is part of their headings."""
    above, cells, below = rows
    anchor = next(
        place for place, cell in enumerate(cells) if (m := headings.meaning(cell)) and m.key in headings.anchors
    )
    under_anchor = below[anchor] if anchor < len(below) else ""
    two_rows = (
        any(below)
        and under_anchor in ("", cells[anchor])
        and not any(re.search(r"[0-9]\.[0-9]|[0-9]{3}", c) for c in below)
    )
    upper, lower = (
        (cells, below) if two_rows else (above if len(set(above) - {""}) > 1 or above[:1] == [""] else [], cells)
    )
    width = max(len(upper), len(lower))
    padded = [[*row, *[""] * (width - len(row))] for row in (upper, lower)]
    block = Block(sheet, number, [], width)
    for place, (own, parent, child) in enumerate(zip_longest(padded[0], _carried_right(padded[0]), padded[1])):
        both = f"{parent} {child}" if child and child != parent else child or (own if two_rows else "")
        tried = [both.strip(), child] if child else [both]
        meaning, heading = next(
            ((m, text) for text in tried if (m := headings.meaning(text))), (None, tried[0] if two_rows else child)
        )
        heading = " ".join(heading.split())
        if meaning is None and heading and heading not in table.unknown:
            table.unknown.append(heading[:100])
            table.notice(
                "Pilebook does not know this column, and left it out.",
                block,
                column=Column(place, heading[:100], Meaning(IGNORE)),
            )
        elif meaning and meaning.key != IGNORE:
            if twin := next(
                (c for c in block.columns if (c.meaning.key, c.meaning.part) == (meaning.key, meaning.part)), None
            ):
                table.fault(
                    f"The column {twin.heading!r} means the same. Remove one, or map it to {IGNORE}.",
                    block,
                    number,
                    heading,
                )
            block.columns.append(Column(place, heading, meaning))
    return block.columns, two_rows
