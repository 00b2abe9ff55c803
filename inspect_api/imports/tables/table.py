"""The one table reader: finds the headings and the rows under them, in every sheet of any kind of file."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from marshmallow import ValidationError

from bilingual.message import Message
from bilingual.text import AND, LINES, OR, Text, same
from inspect_api.base import limits
from inspect_api.base.problems import AND_MORE, Problem, by_field
from inspect_api.imports.tables import margins
from inspect_api.imports.tables.dates import is_time_of_day
from inspect_api.imports.tables.headings import IGNORE, Head, Headings, Meaning, names_a_structure, read_heads
from inspect_api.imports.tables.numbers import Unreadable, is_blank, no_result
from inspect_api.imports.tables.places import AT, Place, Remark, RowNotice
from inspect_api.imports.tables.sentences import LONG_CELL
from inspect_api.imports.tables.sheets import Merged, Sheet, read_sheets

__all__ = ["IGNORE", "Block", "Column", "FileProblem", "Headings", "Meaning", "Row", "Table", "pairs", "read_table"]

_SHOWN = 50
_NOTICES = 200
_SAMPLED = 500

_EMPTY_FILE = Text("文件是空的。", "It is empty.")
_NO_HEADINGS = Text(
    "未找到表头行，至少要有“{wanted}”列。", "No row of headings was found. It needs at least the column {wanted}."
)
_HIDDEN_SHEET = Text("工作表 {name!r} 已隐藏，已略去。", "The sheet {name!r} is hidden, and was left out.")
_OTHER_SHEET = Text("工作表 {name!r} 不是此类表格，已略去。", "The sheet {name!r} is no such table, and was left out.")
_MORE_NOTICES = Text("提示过多，未全部显示。", "There are more notices than can be shown.")

_NO_PAIR = Text(
    "每项须写成“名称=值”，如 沉淀=sediment_limit_mm。", "Give each as NAME=VALUE, such as 沉淀=sediment_limit_mm."
)
_NO_SUCH_COLUMN = Text(
    "不能按 {target!r} 读取：没有这样的列。", "It cannot be read as {target!r}, which is no column that Pilebook knows."
)
_UNKNOWN_COLUMN = Text("无法识别此列，已略去。", "Pilebook does not know this column, and left it out.")
_UNKNOWN_COLUMNS = Text("无法识别的列：{headings}。", "Columns that Pilebook does not know: {headings}.")
_SAME_MEANING = Text(
    "与 {heading!r} 列含义相同。请删去其一，或将其设为忽略。",
    "The column {heading!r} means the same. Remove one, or map it to ignore.",
)
_PASSED_OVER = Text("读取时未计其上方的表头 {heading!r}。", "It was read without the heading {heading!r} over it.")
_NO_HEADING = Text("此列没有表头，已略去。", "It has no heading, and was left out.")
_RUNS_ON = Text("右侧单元格按此列的后续数值读取。", "Its values run on into the cells on its right.")

_ABOVE_HEADINGS = Text("此行像是桩的数据，却在表头之上。", "It looks like a pile's row, but stands above the headings.")
_ALONE = Text("{text!r} 独占一行，已略去。", "{text!r} stands alone in its row, and was left out.")
_NOTE = Text("{text!r} 所在行是说明或签名，已略去。", "{text!r} opens a note or a signature, and its row was left out.")
_LIMIT_IN_NOTE = Text(
    "这条附注写有限值，未读取。如果是设计要求，请为它单设一列。",
    "This note states a limit, which was not read. If it is the design's, give it a column or a default.",
)
_STRAY_COMMA = Text(
    "单元格比表头多，是否多了逗号？", "It has more cells than there are headings. Is there a stray comma?"
)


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


def _place(block: Block | None, row: int | None, column: Column | str | None) -> Place:
    heading = column.heading if isinstance(column, Column) else column
    return Place(block.sheet.name if block else "", row or 0, heading or "")


@dataclass(slots=True)
class Table:
    """`unknown` lists the headings that were left out, for the user to map, and `faulty` those with a fault."""

    name: str
    name_of: Callable[[str], Text] = same  # a column's key, in words
    blocks: list[Block] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    faults: list[Remark] = field(default_factory=list)
    faulty: set[str] = field(default_factory=set)
    _asked: dict[Remark, Question] = field(default_factory=dict)  # by its fault
    _noticed: dict[Remark, None] = field(default_factory=dict)

    def _told(self, remark: Remark) -> Text:
        return AT.fill(place=remark.place.words(self.name, self.name_of), text=remark.text)

    def fault(
        self, message: Text, block: Block | None = None, row: int | None = None, column: Column | str | None = None
    ) -> None:
        self.fault_at(_place(block, row, column), message)
        if isinstance(column, Column):
            self.faulty.add(column.heading)

    def fault_at(self, place: Place, message: Text) -> None:
        self.faults.append(Remark(place, message))

    def ask(self, question: Question, message: Text, block: Block) -> None:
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
        self, message: Text, block: Block | None = None, row: int | None = None, column: Column | str | None = None
    ) -> None:
        if (remark := Remark(_place(block, row, column), message)) not in self._noticed:
            # Those about single rows may be many, and must not crowd out how a whole column was read.
            has_room = len(self._noticed) < _NOTICES * (1 if row else 3)
            self._noticed[remark if has_room else Remark(Place(), _MORE_NOTICES)] = None

    @property
    def notices(self) -> list[Text]:
        told = ((remark.place.row, self._told(remark)) for remark in self._noticed)
        return [RowNotice(text.zh, text.en) if row else text for row, text in told]

    def keep_sheets_with(self, belongs: Callable[[Block], bool]) -> None:
        """A workbook's other sheets list piles too, with their coordinates or their quantities."""
        if kept := {block.sheet.name for block in self.blocks if belongs(block)}:
            for name in dict.fromkeys(block.sheet.name for block in self.blocks if block.sheet.name not in kept):
                self._noticed = {notice: None for notice in self._noticed if notice.place.sheet != name}
                self.faults = [fault for fault in self.faults if fault.place.sheet != name]
                self.notice(_OTHER_SHEET.fill(name=name))
            self.blocks = [block for block in self.blocks if block.sheet.name in kept]
            left = {head.text[:100] for block in self.blocks for head in block.heads}
            self.unknown = [heading for heading in self.unknown if heading in left]
            self._asked = {fault: self._asked[fault] for fault in self.faults if fault in self._asked}

    def refusal(self) -> "FileProblem":
        faults = sorted(dict.fromkeys(self.faults), key=lambda fault: (fault.place.sheet, fault.place.row))
        lines = [self._told(fault) for fault in faults[:_SHOWN]]
        if faults[_SHOWN:]:
            lines.append(AND_MORE.fill(count=len(faults) - _SHOWN))
        if self.unknown:
            lines.append(_UNKNOWN_COLUMNS.fill(headings=AND.join(map(same, self.unknown))))
        # A program finds a fault by its place, which is therefore the same in any language.
        fields = by_field((place.words(self.name, self.name_of).en, text) for place, text in faults[:1000])
        return FileProblem(self, fields=fields, why=LINES.join(lines))

    def refuse_if_faulty(self) -> None:
        if self.faults:
            raise self.refusal()


Settle = Callable[[Table, Block, Sequence[list[str]]], None]


class FileProblem(Problem):
    def __init__(self, table: Table, fields: dict[str, list[Text]], why: Text) -> None:
        super().__init__("unreadable_file", fields=fields, why=why)
        self.table = table


def pairs(given: Iterable[str], field: str) -> dict[str, str]:
    """From NAME=VALUE."""
    split = [pair.rpartition("=") for pair in given]
    if not all(name and value for name, _, value in split):
        raise ValidationError({field: [Message(_NO_PAIR)]})
    return {name.strip(): value.strip() for name, _, value in split}


def open_sheets(name: str, data: bytes, most_rows: int = limits.ROWS) -> list[Sheet]:
    try:
        return read_sheets(data, most_rows)
    except Unreadable as error:
        (table := Table(name)).fault(error.text)
        raise table.refusal() from None


def read_table(name: str, data: bytes | list[Sheet], headings: Headings, settle: Settle | None = None) -> Table:
    """Raises if the file holds no table. A row's faults are kept, to be told with those that the caller finds.

    `settle` may give a block's heads other meanings, by what stands beside them and in the rows under them.
    """
    table = Table(name, headings.name_of)
    headings = replace(headings, recognise=cache(headings.recognise))
    for heading, target in headings.mapping.items():
        if target != IGNORE and not headings.recognise(target):
            table.fault(_NO_SUCH_COLUMN.fill(target=target), column=heading)
    table.refuse_if_faulty()
    sheets = open_sheets(name, data) if isinstance(data, bytes) else data
    for sheet in sheets:
        blocks = [] if sheet.hidden else list(_blocks(table, sheet, headings, settle))
        table.blocks += blocks
        if sheet.name and not blocks and any(map(any, sheet.rows)):
            table.notice((_HIDDEN_SHEET if sheet.hidden else _OTHER_SHEET).fill(name=sheet.name))
    if not table.blocks:
        first = next((row for sheet in sheets for row in sheet.rows if len(set(row) - {""}) > 2), [])
        table.unknown = [cell[:100] for cell in dict.fromkeys(first) if cell and not headings.meaning(cell)]
        table.fault_no_result(cell for sheet in sheets for row in sheet.rows for cell in row)
        wanted = OR.join(headings.name_of(key) for key in headings.anchors if key != "station")
        has_cells = any(any(map(any, sheet.rows)) for sheet in sheets)
        table.fault(_NO_HEADINGS.fill(wanted=wanted) if has_cells else _EMPTY_FILE)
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
            table.notice(_UNKNOWN_COLUMN, block, column=column)
        elif twin is not None and column.meaning.key in headings.timed and not columns[twin].more:
            columns[twin] = replace(columns[twin], more=(place,))
        elif twin is not None:
            table.fault(_SAME_MEANING.fill(heading=columns[twin].heading), block, block.top, column)
            table.faulty.add(columns[twin].heading)
        elif column.meaning.key != IGNORE:
            known[slot], runs_on = len(columns), headings.takes_list(column.meaning)
            columns.append(column)
            if head.passed_over:
                table.notice(_PASSED_OVER.fill(heading=head.passed_over[:40]), block, None, column)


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
                self.table.fault(_ABOVE_HEADINGS, self.block, number)

    def end_page(self) -> None:
        """续表 over repeated headings is neither a structure nor a pile."""
        while self.block.rows and len(texts := set(self.block.rows[-1].cells) - {""}) == 1:
            if names_a_structure(text := texts.pop()) or not text.replace(" ", "").strip("(（)）").isalpha():
                break
            self._leave(text, self.block.rows.pop().number)

    def _leave(self, text: str, number: int) -> None:
        self.table.notice(_ALONE.fill(text=text[:40]), self.block, number)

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
            self.table.notice(_LIMIT_IN_NOTE, self.block, number)
        elif not closing or margins.has_figures(known):
            self.table.notice(_NOTE.fill(text=first[:40]), self.block, number)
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
            table.fault(_STRAY_COMMA, block, number)
        elif any(len(cell) > limits.CELL_CHARACTERS for cell in known):
            table.fault(LONG_CELL.fill(most=limits.CELL_CHARACTERS), block, number)
        else:
            for place in (*self.unheaded, *range(block.width, len(cells))):
                self._pass_over(cells, place)
            block.rows += [Row(number, cells)] * bool(known)

    def _pass_over(self, cells: list[str], place: int) -> None:
        if cells[place] and not isinstance(cells[place], Merged):
            self.table.notice(_NO_HEADING, self.block, column=_letters(place))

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
            self.table.notice(_RUNS_ON, self.block, column=column)
        else:
            for place in column.more:
                self._pass_over(cells, place)
