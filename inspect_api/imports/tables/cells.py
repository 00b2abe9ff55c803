"""Settles what a table leaves unsaid, from the evidence in it. It says so each time, or asks."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import ROUND_CEILING, Decimal

from bilingual.text import OR, Text, same
from forms.quantities import convert, plain, units_like
from inspect_api.imports.tables.dates import month_number
from inspect_api.imports.tables.numbers import Unreadable, is_blank, no_result, read_saved_number, split_list, tidy
from inspect_api.imports.tables.sentences import FILLED_DOWN
from inspect_api.imports.tables.sheets import Number
from inspect_api.imports.tables.table import Block, Column, Meaning, Row, Table
from inspect_api.imports.tables.vocabulary import folded, split_value, words

_CHAINAGE = re.compile(r"[A-Z]{0,3}K? ?[0-9]+ ?\+ ?[0-9.]+", re.IGNORECASE)
_CODE_DIGITS = str.maketrans("０１２３４５６７８９＃", "0123456789#")
# Past these, a bare number is not in the item's own unit.
_MOST = {"m": 300, "MPa": 200}


Quantity = tuple[str, str | None]

LACKING = Text(
    "缺少此列。请补上，或指明它是哪一列，或给出默认值。", "The headings lack this column. Add it, or give a default."
)
NO_UNIT = Text(
    "{value} 没有单位，可能是 {units}。请注明单位。", "{value} has no unit, and may be in {units}. Add the unit."
)
_NO_LENGTH_UNIT = Text(
    "{value} 没有单位，可能是 mm、cm 或 m。请在表头或单元格中注明。",
    "{value} has no unit, and may be in mm, cm or m. Add the unit to the heading or the cell.",
)
_AS_CHAINAGE = Text("按内容判断为里程桩号。", "Read as the chainage, by its cells.")
_AS_CODE = Text("按内容判断为桩基编号。", "Read as the pile number, by its cells.")
_CHAINAGE_OR_CODE = Text(
    "分不清是里程还是桩基编号。请指定其含义，并给每根桩编号。",
    "It may be the chainage or the pile's number. Map it to chainage, code or ignore, and give each pile a number.",
)
_DATE_READ = Text(
    "编号被表格软件改成了日期 {date}，已按 {structure} 还原为 {code}。",
    "A spreadsheet made the date {date} of this code. Read as {code}, after {structure}.",
)
_DATE_REFUSED = Text(
    "编号被表格软件改成了日期 {date}。请把该列设为文本后重新输入。",
    "A spreadsheet made the date {date} of this code. Format the column as text, and type it again.",
)
_DECIMAL_COMMA = Text("逗号按小数点处理。", "Its numbers were read with a decimal comma.")
_DECIMAL_OR_THOUSANDS = Text(
    "{number!r} 分不清是小数点还是千位分隔符。小数请用“.”，千位不加分隔符。",
    "{number!r} may have a decimal mark or a thousands mark. Use a point, or no mark.",
)


def settle_station(table: Table, block: Block) -> None:
    """桩号 is the chainage on highway forms, and the pile's number on others."""
    if (column := block.column("station")) is None:
        return
    kinds = {bool(_CHAINAGE.fullmatch(tidy(row[column]))) for row in block.rows if not is_blank(row[column])}
    if kinds == {True} and block.column("code"):
        key, why = "chainage", _AS_CHAINAGE
    elif kinds <= {False} and not block.column("code"):
        key, why = "code", _AS_CODE
    else:
        table.fault(_CHAINAGE_OR_CODE, block, block.top, column)
        return
    block.columns[block.columns.index(column)] = replace(column, meaning=Meaning(key))
    table.notice(why, block, column=column)


def fill_down(table: Table, block: Block, column: Column | None, blanks: Iterable[Row] | None = None) -> None:
    """Ditto marks, and the blanks of the given rows (by default all), take the value above."""
    if column is None:
        return
    chosen = None if blanks is None else {row.number for row in blanks}
    above, filled = "", False
    for row in block.rows:
        if row[column] in words()["rows"]["ditto"] or (not row[column] and (chosen is None or row.number in chosen)):
            row.cells[column.place], filled = above, filled or bool(above)
        above = row[column]
    if filled:
        table.notice(FILLED_DOWN, block, column=column)


def spelled(name: str) -> str:
    """３－１ is 3-1: the same pile, typed with the keyboard set to Chinese."""
    return name if name.isascii() else re.sub("(?<=[0-9])[－–—−](?=[0-9])", "-", name.translate(_CODE_DIGITS))


def _as_date(cell: str) -> tuple[int, int, int] | None:
    """(year or 0, month, day), if a spreadsheet has made a date of a code such as 3-1."""
    if found := re.fullmatch("(?:([0-9]{4})[-/年])?([0-9]{1,2})月(?:([0-9]{1,2})日)?", cell):
        return int(found[1] or 0), int(found[2]), int(found[3] or 0)
    if found := re.fullmatch("((?:19|20)[0-9]{2})[-/]([0-9]{1,2})[-/]([0-9]{1,2})(?:[T ][0:]+)?", cell):
        return int(found[1]), int(found[2]), int(found[3])
    if found := re.fullmatch("([0-9]{1,2})[/.]([0-9]{1,2})[/.]((?:19|20)[0-9]{2})", cell):
        return int(found[3]), int(found[1]), int(found[2])
    found = re.fullmatch(r"([0-9]{1,2})-([A-Za-z]{3})|([A-Za-z]{3})-([0-9]{1,2})", cell)
    number = month_number(found[2] or found[3]) if found else None
    return (0, number, int(found[1] or found[4])) if found and number else None


def _as_serial(cell: str, pier: int | None) -> tuple[int, int, int] | None:
    """Such a date, once its format is cleared. 46082 may be a pile's real number, unless its month is the pier's."""
    if re.fullmatch("4[4-9][0-9]{3}", cell) and not cell.startswith(str(pier) + "0"):
        day = datetime(1899, 12, 30, tzinfo=UTC) + timedelta(int(cell))
        return (day.year, day.month, day.day) if day.month == pier else None
    return None


def pile_code(table: Table, block: Block, row: Row, column: Column, structure: str) -> str | None:
    if len(cell := spelled(row[column])) < 4 and "月" not in cell:
        return cell
    pier = int(found[0]) if (found := re.search("[0-9]{1,4}", spelled(structure))) else None
    if (date := _as_date(cell) or _as_serial(cell, pier)) is None:
        return cell
    year, month, day = date
    # 3-45 becomes March 1945, and 2-2-1 a day in 2002. Otherwise the structure's number tells which half came first.
    pairs = [(month, year % 100)] if 1900 < year < 2000 and day < 2 else []
    if day and (not year or 2020 <= year <= datetime.now(UTC).year + 1):
        pairs = [(month, day), (day, month)]
    if code := next((f"{first}-{second}" for first, second in pairs if first == pier), None):
        table.notice(_DATE_READ.fill(date=cell, code=code, structure=structure), block, row.number, column)
    else:
        table.fault(_DATE_REFUSED.fill(date=cell), block, row.number, column)
    return code


def uses_decimal_comma(
    table: Table, block: Block, columns: Sequence[Column], single: Callable[[Row, Column], bool] = lambda *_: True
) -> bool:
    """22,29 may be two bulbs. Unless semicolons part the file, only a cell of a `single` value is evidence."""
    commas = 0
    for row in block.rows:
        for column in columns:
            if isinstance(cell := row[column], Number):
                continue
            if re.search(r"[0-9][.．]([0-9]{1,2}|[0-9]{4,})(?![0-9])", cell):
                return False
            if "," in cell and (block.sheet.semicolons or single(row, column)):
                commas += bool(re.search(r"(?<![0-9,])([0-9]+,([0-9]{1,2}|[0-9]{4,})|0,[0-9]+)(?![0-9,])", cell))
    if shown := commas >= (1 if block.sheet.semicolons else 2):
        table.notice(_DECIMAL_COMMA, block)
    return shown


def quantities(cell: str, decimal_comma: bool, single: bool = False) -> list[Quantity | None]:
    """A cell's numbers, each with the unit typed beside it, or else the nearest one. Raises Unreadable."""
    if isinstance(cell, Number) or cell.replace(".", "", 1).isdigit():
        value = read_saved_number(cell, decimal_comma and not isinstance(cell, Number))
        return [(value, None) if value else None]
    if why := no_result(cell):
        raise Unreadable(why)
    parts = [split_value(part) for part in split_list(cell, decimal_comma, single)]
    if re.match("#|[A-Za-z]", parts[0][0]):
        read_saved_number(cell)  # words are refused whole
    units = [unit for _, unit in parts]
    found: list[Quantity | None] = []
    for place, (number, _) in enumerate(parts):
        nearest = next(filter(None, units[place:] + units[place::-1]), None)
        found.append(None if (value := read_saved_number(number, decimal_comma)) is None else (value, nearest))
    return found


def class_number(cell: str) -> str:
    """Ⅱ类, II and class 2 are 2."""
    name = re.sub("^class|类桩?$", "", "".join(folded(cell).split()))
    numerals = ("i 一 1", "ii 二 2", "iii 三 3", "iv 四 4")
    return next((spellings[-1] for spellings in numerals if name in spellings.split()), cell)


def as_percent(cell: str) -> str:
    """A slope as sites write it: 3‰, 1/300 or 1 in 300. One that does not end is rounded up, so never to a pass."""
    if found := re.fullmatch(r"([0-9]{1,3}(?:\.[0-9]{1,6})?) ?‰", text := tidy(cell)):
        return f"{plain(Decimal(found[1]) / 10)}%"
    if found := re.fullmatch("1 ?(?:[/:：]|in) ?([1-9][0-9]{1,4})", text):
        return f"{plain((100 / Decimal(found[1])).quantize(Decimal('0.0001'), ROUND_CEILING))}%"
    return cell


def doubt_thousands(cell: str, unit: str, decimal_comma: bool) -> None:
    """1,200 mm is twelve hundred. 42,620 m and a density of 1,050 are not, whatever else the file shows."""
    mark = r"\." if decimal_comma else ","
    if unit in ("mm", "kN", "kPa", "L") or isinstance(cell, Number) or mark[-1] not in cell:
        return
    if found := re.search(rf"(?<![0-9.,])[1-9][0-9]{{0,2}}{mark}[0-9]{{3}}(?![0-9.,])", cell):
        raise Unreadable(_DECIMAL_OR_THOUSANDS.fill(number=found[0]))


def unstated_unit(key: str, own: str, values: Sequence[str], titled: str | None = None) -> str:
    """The unit of numbers that give none: by their size, else by the table's title. Raises Unreadable."""
    if likely := words()["likely"].get(key):
        for unit in units_like(own):
            if all(likely[0] <= (convert(Decimal(value), unit, "mm") or 0) <= likely[1] for value in values):
                return unit
    elif own not in ("mm", "cm"):
        unbounded = own not in _MOST or "level" in key or key in ("x_m", "y_m")
        if unbounded or not (values := [value for value in values if abs(Decimal(value)) > _MOST[own]]):
            return own
        titled = None if titled == own else titled
    if titled in units_like(own):
        return titled
    if own == "MPa":
        raise Unreadable(NO_UNIT.fill(value=values[0], units=OR.join(map(same, ("kPa", "MPa")))))
    raise Unreadable(_NO_LENGTH_UNIT.fill(value=values[0]))
