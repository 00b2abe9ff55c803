"""The one table reader: finds the headings and the rows under them, in every sheet of any kind of file."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from marshmallow import ValidationError

from bilingual.text import Text
from inspect_api.base import limits
from inspect_api.base.problems import Problem, by_field
from inspect_api.imports.tables import margins
from inspect_api.imports.tables.dates import is_time_of_day
from inspect_api.imports.tables.headings import IGNORE, Head, Headings, Meaning, names_a_structure, read_heads
from inspect_api.imports.tables.numbers import Unreadable, is_blank, no_result
from inspect_api.imports.tables.sheets import Merged, Sheet, read_sheets

__all__ = ["IGNORE", "Block", "Column", "FileProblem", "Headings", "Meaning", "Row", "Table", "pairs", "read_table"]

_SHOWN = 50
_NOTICES = 200
_SAMPLED = 500


@dataclass(frozen=True, slots=True)
class Column:
    """Its value may run on into the cells at `more`: further values of a list, or a date's time."""

    place: int
    heading: str
    meaning: Meaning
    more: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Question:
    """What only a person can say: a `column`'s meaning, or a `default` for what the sheet lacks."""

    about: str
    subject: str
    options: tuple[str, ...] = ()


@dataclass(slots=True)
class Row:
    """`number` counts as a spreadsheet does, from 1."""

    number: int
    cells: list[str]

    def __getitem__(self, column: Column | None) -> str:
        return self.cells[column.place] if column else ""


@dataclass(slots=True)
class Block:
    """The rows under one set of headings. `unit` is the one that its title states, if any.

    `kind` is for a reader that takes several kinds of table.
    """

    sheet: Sheet
    top: int
    columns: list[Column]
    width: int
    rows: list[Row] = field(default_factory=list)
    heads: list[Head] = field(default_factory=list)
    unit: str | None = None
    kind: str = ""

    def column(self, key: str) -> Column | None:
        return next((column for column in self.columns if column.meaning.key == key), None)


@dataclass(slots=True)
class Table:
    """`unknown` lists the headings that were left out, for the user to map, and `faulty` those with a fault."""

    name: str
    blocks: list[Block] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    faults: list[tuple[str, str]] = field(default_factory=list)
    faulty: set[str] = field(default_factory=set)
    _order: dict[str, tuple[str, int]] = field(default_factory=dict)  # each fault's sheet and row
    _asked: dict[tuple[str, str], Question] = field(default_factory=dict)  # by its fault
    _said: set[str] = field(default_factory=set)

    def _place(self, block: Block | None, row: int | None, column: Column | str | None) -> str:
        heading = column.heading if isinstance(column, Column) else column
        sheet = block.sheet.name if block else None
        parts = (("sheet", sheet), ("row", row), ("column", heading))
        return ", ".join([self.name, *(f"{label} {value}" for label, value in parts if value)])

    def fault(
        self, message: str, block: Block | None = None, row: int | None = None, column: Column | str | None = None
    ) -> None:
        self.fault_at(self._place(block, row, column), message, block.sheet.name if block else "", row or 0)
        if isinstance(column, Column):
            self.faulty.add(column.heading)

    def fault_at(self, place: str, message: str, sheet: str = "", row: int = 0) -> None:
        """At a place that is already put into words. A refusal lists them by `sheet` and `row`."""
        self.faults.append((place, message))
        self._order[place] = sheet, row

    def ask(self, question: Question, message: str, block: Block) -> None:
        """A fault that an answer mends, with no change to the file."""
        self.fault(message, block, block.top, question.subject)
        self._asked[self.faults[-1]] = question

    @property
    def questions(self) -> list[Question]:
        """Each once, however many sheets raise it."""
        return list({(each.about, each.subject): each for each in self._asked.values()}.values())

    @property
    def only_asks(self) -> bool:
        return self._asked.keys() >= set(self.faults)

    def fault_no_result(
        self,
        cells: Iterable[str],
        block: Block | None = None,
        row: int | None = None,
        column: Column | str | None = None,
    ) -> None:
        if why := next(filter(None, map(no_result, cells)), None):
            self.fault(why, block, row, column)

    def notice(
        self, message: str, block: Block | None = None, row: int | None = None, column: Column | str | None = None
    ) -> None:
        # Those about single rows may be many, and must not crowd out how a whole column was read.
        line = f"{self._place(block, row, column)}: {message}"
        if (line not in self._said and len(self.notices) < _NOTICES * (1 if row else 3)) or (
            line not in self._said
            and (line := f"{self.name}: There are more notices than can be shown.") not in self._said
        ):
            self._said.add(line)
            self.notices.append(line)

    def keep_sheets_with(self, belongs: Callable[[Block], bool]) -> None:
        """A workbook's other sheets list piles too, with their coordinates or their quantities."""
        if kept := {block.sheet.name for block in self.blocks if belongs(block)}:
            for name in dict.fromkeys(block.sheet.name for block in self.blocks if block.sheet.name not in kept):
                of_it = (f"{self.name}, sheet {name},", f"{self.name}, sheet {name}:")
                self.notices = [line for line in self.notices if not line.startswith(of_it)]
                self.faults = [fault for fault in self.faults if not fault[0].startswith(of_it)]
                self.notice(f"The sheet {name!r} is no such table, and was left out.")
            self.blocks = [block for block in self.blocks if block.sheet.name in kept]
            left = {head.text[:100] for block in self.blocks for head in block.heads}
            self.unknown = [heading for heading in self.unknown if heading in left]
            self._asked = {fault: self._asked[fault] for fault in self.faults if fault in self._asked}

    def refusal(self) -> "FileProblem":
        faults = sorted(dict.fromkeys(self.faults), key=lambda fault: self._order[fault[0]])
        lines = [f"{place}: {message}" for place, message in faults[:_SHOWN]]
        lines += [f"And {len(faults) - _SHOWN} more."] * bool(faults[_SHOWN:])
        lines += [f"Columns that Pilebook does not know: {', '.join(self.unknown)}."] * bool(self.unknown)
        return FileProblem(self, fields=by_field(faults[:1000]), why="\n".join(lines))

    def refuse_if_faulty(self) -> None:
        if self.faults:
            raise self.refusal()


Settle = Callable[[Table, Block, Sequence[list[str]]], None]


class FileProblem(Problem):
    def __init__(self, table: Table, fields: dict[str, list[Text]], why: str) -> None:
        super().__init__("unreadable_file", fields=fields, why=why)
        self.table = table


def pairs(given: Iterable[str], field: str) -> dict[str, str]:
    """From NAME=VALUE."""
    split = [pair.rpartition("=") for pair in given]
    if not all(name and value for name, _, value in split):
        raise ValidationError({field: ["Give each as NAME=VALUE, such as 沉淀=sediment_limit_mm."]})
    return {name.strip(): value.strip() for name, _, value in split}


def open_sheets(name: str, data: bytes, most_rows: int = limits.ROWS) -> list[Sheet]:
    try:
        return read_sheets(data, most_rows)
    except Unreadable as error:
        (table := Table(name)).fault(str(error))
        raise table.refusal() from None


def read_table(name: str, data: bytes | list[Sheet], headings: Headings, settle: Settle | None = None) -> Table:
    """Raises if the file holds no table. A row's faults are kept, to be told with those that the caller finds.

    `settle` may give a block's heads other meanings, by what stands beside them and in the rows under them.
    """
    table = Table(name)
    headings = replace(headings, recognise=cache(headings.recognise))
    for heading, target in headings.mapping.items():
        if target != IGNORE and not headings.recognise(target):
            table.fault(f"It cannot be read as {target!r}, which is no column that Pilebook knows.", column=heading)
    table.refuse_if_faulty()
    sheets = open_sheets(name, data) if isinstance(data, bytes) else data
    for sheet in sheets:
        blocks = [] if sheet.hidden else list(_blocks(table, sheet, headings, settle))
        table.blocks += blocks
        if sheet.name and not blocks and any(map(any, sheet.rows)):
            table.notice(
                f"The sheet {sheet.name!r} is {'hidden' if sheet.hidden else 'no such table'}, and was left out."
            )
    if not table.blocks:
        first = next((row for sheet in sheets for row in sheet.rows if len(set(row) - {""}) > 2), [])
        table.unknown = [cell[:100] for cell in dict.fromkeys(first) if cell and not headings.meaning(cell)]
        table.fault_no_result(cell for sheet in sheets for row in sheet.rows for cell in row)
        wanted = " or ".join(key for key in headings.anchors if key != "station")
        table.fault(
            f"No row of headings was found. It needs at least the column {wanted}."
            if any(any(map(any, s.rows)) for s in sheets)
            else "It is empty."
        )
        table.refuse_if_faulty()
    return table


def _blocks(table: Table, sheet: Sheet, headings: Headings, settle: Settle | None) -> Iterator[Block]:
    rows, skip, start = sheet.rows, 0, 0
    taker: _Taker | None = None
    titles: set[tuple[str, ...]] = set()
    single: list[str] = []  # the last headings, if they had one row
    written: list[Head] = []  # the last heads, before they were settled
    for number, cells in enumerate(rows, 1):
        if skip or not any(cells) or (taker and tuple(cells) in titles):
            skip = max(skip - 1, 0)
            continue
        if taker and taker.names_a_pile(cells):
            taker.take(number, cells)
            continue
        last = taker.block.rows[-1].number if taker and taker.block.rows else 0
        above, below = rows[number - 2] if last < number - 1 else [], rows[number : number + 2]
        if headings.is_heading_row(cells, above, *below[:1]):
            heads, skip = read_heads(headings, above, cells, [] if cells == single else below)
            if taker:
                taker.end_page()
            unit = margins.stated_unit(rows[max(start, last, number - 9) : number - 1])
            single, start = [] if skip else cells, number
            # Headings repeated at the top of each page carry on the same table.
            if taker is None or heads != written or unit not in (None, taker.block.unit):
                block, written = Block(sheet, number, [], len(heads), heads=[*heads], unit=unit), heads
                if settle:
                    settle(table, block, rows[number + skip : number + skip + _SAMPLED])
                _add_columns(table, block, headings)
                first, taker = taker is None, _Taker(table, block, headings)
                taker.look_above(rows[: number - 1] if first else [])
                yield block
        elif taker is None:
            titles.add(() if any(map(names_a_structure, cells)) and len(set(cells) - {""}) == 1 else tuple(cells))
        else:
            taker.take(number, cells)


def _add_columns(table: Table, block: Block, headings: Headings) -> None:
    columns, runs_on = block.columns, False
    known: dict[tuple[str, str], int] = {}
    for place, head in enumerate(block.heads):
        column = Column(place, head.text[:100], head.meaning or Meaning(IGNORE))
        twin = known.get(slot := (column.meaning.key, column.meaning.part))
        if not head.text:
            if runs_on:
                columns[-1] = replace(columns[-1], more=(*columns[-1].more, place))
            continue
        runs_on = False
        # A heading with no result may hide a column that must be read.
        if head.meaning != Meaning(IGNORE):
            table.fault_no_result((head.passed_over, *head.text.split()), block, block.top, _letters(place))
        if head.meaning is None and column.heading not in table.unknown[: limits.COLUMNS]:
            table.unknown += [column.heading] * (len(table.unknown) < limits.COLUMNS)
            table.notice("Pilebook does not know this column, and left it out.", block, column=column)
        elif twin is not None and column.meaning.key in headings.timed and not columns[twin].more:
            columns[twin] = replace(columns[twin], more=(place,))
        elif twin is not None:
            why = f"The column {columns[twin].heading!r} means the same. Remove one, or map it to {IGNORE}."
            table.fault(why, block, block.top, column)
            table.faulty.add(columns[twin].heading)
        elif column.meaning.key != IGNORE:
            known[slot], runs_on = len(columns), headings.takes_list(column.meaning)
            columns.append(column)
            if head.passed_over:
                table.notice(f"It was read without the heading {head.passed_over[:40]!r} over it.", block, None, column)


def _letters(place: int) -> str:
    return (_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


class _Taker:
    """Takes a block's rows, and accounts for whatever it leaves out that could be data."""

    def __init__(self, table: Table, block: Block, headings: Headings) -> None:
        self.table, self.block, self.timed = table, block, headings.timed
        self.places = [column.place for column in block.columns]
        self.read = [(column, place) for column in block.columns for place in (column.place, *column.more)]
        anchors = (block.column(key) for key in headings.anchors)
        self.anchor = next((column.place for column in anchors if column), 0)
        self.structure = block.column("structure")
        self.prose = {column.place for column in block.columns if column.meaning.key in headings.prose}
        self.longer = [column for column in block.columns if column.more]
        covered = {place for column in self.longer for place in column.more}
        self.unheaded = [place for place, head in enumerate(block.heads) if not head.text and place not in covered]

    def names_a_pile(self, cells: Sequence[str]) -> bool:
        """So it is no row of headings, even if another of its cells says "pile"."""
        return self.anchor < len(cells) and "-" in cells[self.anchor] and cells[self.anchor][-1].isdigit()

    def look_above(self, rows: Sequence[list[str]]) -> None:
        """Sorting a sheet can move its headings down among the piles."""
        for number, cells in enumerate(rows, 1):
            known = [cells[place] for place in self.places if place < len(cells) and place != self.anchor]
            if self.names_a_pile(cells) and margins.has_figures(known) and not margins.is_label(max(cells, key=bool)):
                self.table.fault("It looks like a pile's row, but stands above the headings.", self.block, number)

    def end_page(self) -> None:
        """续表 over repeated headings is neither a structure nor a pile."""
        while self.block.rows and len(texts := set(self.block.rows[-1].cells) - {""}) == 1:
            if names_a_structure(text := texts.pop()) or not text.replace(" ", "").strip("(（)）").isalpha():
                break
            self._leave(text, self.block.rows.pop().number)

    def _leave(self, text: str, number: int) -> None:
        self.table.notice(f"{text[:40]!r} stands alone in its row, and was left out.", self.block, number)

    def _is_margin(self, number: int, cells: list[str], known: set[str]) -> bool:
        place, first = next((place, cell) for place, cell in enumerate(cells) if cell)
        if margins.is_total((first, cells[self.anchor], cells[self.structure.place] if self.structure else "")):
            return True
        closing = margins.is_signature(first)
        if not closing and place in self.prose and margins.has_figures(known - {first}):
            return False
        if not (closing or (margins.is_label(first) and (place <= self.anchor or place not in self.places))):
            return False
        # A column of remarks or of who measured may come first, and say 监理.
        if margins.has_figures(known - {first, cells[self.anchor]}) and (place not in self.places or not closing):
            return False
        if any(map(margins.states_a_limit, cells)):
            why = "This note states a limit, which was not read. If it is the design's, give it a column or a default."
            self.table.notice(why, self.block, number)
        elif not closing or margins.has_figures(known):
            why = f"{first[:40]!r} opens a note or a signature, and its row was left out."
            self.table.notice(why, self.block, number)
        return True

    def take(self, number: int, given: list[str]) -> None:
        table, block = self.table, self.block
        cells = given + [""] * (block.width - len(given))
        for column in self.longer:
            self._run_on(cells, column)
        known = {cells[place] for place in self.places} - {""}
        if not any(cells) or self._is_margin(number, cells, known):
            return
        for column, place in self.read:
            table.fault_no_result(given[place : place + 1], block, number, column)
        if len(texts := set(cells) - {""}) == 1:
            text = texts.pop()
            as_code = cells[self.anchor] and cells.count(text) == 1 and text[-1] not in "墩台"
            if self.structure and names_a_structure(text) and not as_code:
                cells = [text if place == self.structure.place else "" for place in range(block.width)]
                known = {text}
            elif not known or margins.is_caption(cells, text):
                self._leave(text, number)
                return
        if any(cells[block.width :]) and not block.sheet.name:
            table.fault("It has more cells than there are headings. Is there a stray comma?", block, number)
        elif any(len(cell) > limits.CELL_CHARACTERS for cell in known):
            table.fault(f"A cell is over the limit of {limits.CELL_CHARACTERS} characters.", block, number)
        else:
            for place in (*self.unheaded, *range(block.width, len(cells))):
                self._pass_over(cells, place)
            block.rows += [Row(number, cells)] * bool(known)

    def _pass_over(self, cells: list[str], place: int) -> None:
        if cells[place] and not isinstance(cells[place], Merged):
            self.table.notice("It has no heading, and was left out.", self.block, column=_letters(place))

    def _run_on(self, cells: list[str], column: Column) -> None:
        own, more = cells[column.place], [cells[p] for p in column.more if not isinstance(cells[p], Merged)]
        if all(map(is_blank, more)):
            return
        if column.meaning.key in self.timed:
            # Whichever comes first in the file, the date is the one that does not look like a time of day.
            given = dict.fromkeys(cell for cell in (own, *more) if not is_blank(cell))
            cells[column.place] = " ".join(sorted(given, key=is_time_of_day))
        elif all(is_blank(cell) or margins.has_figures([cell]) for cell in more):
            values = ["-" if is_blank(cell) else cell for cell in (own, *more)]
            cells[column.place] = "、".join(values).rstrip("、-")
            self.table.notice("Its values run on into the cells on its right.", self.block, column=column)
        else:
            for place in column.more:
                self._pass_over(cells, place)
