"""Settles what a table leaves unsaid, from the evidence in it. It says so each time, or asks."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from forms.quantities import convert, units_like
from inspect_api.imports.dates import month_number
from inspect_api.imports.numbers import Unreadable, is_blank, read_number, split_list, tidy
from inspect_api.imports.sheets import Number
from inspect_api.imports.table import Block, Column, Meaning, Row, Table
from inspect_api.imports.vocabulary import split_value, words

_CHAINAGE = re.compile(r"[A-Z]{0,3}K? ?[0-9]+ ?\+ ?[0-9.]+", re.IGNORECASE)

Quantity = tuple[str, str | None]


def settle_station(table: Table, block: Block) -> None:
    """桩号 is the chainage on highway forms, and the pile's number on others."""
    if (column := block.column("station")) is None:
        return
    kinds = {bool(_CHAINAGE.fullmatch(tidy(row[column]))) for row in block.rows if not is_blank(row[column])}
    if kinds == {True} and block.column("code"):
        key = "chainage"
    elif kinds <= {False} and not block.column("code"):
        key = "code"
    else:
        why = "It may be the chainage or the pile's number. Map it to chainage, code or ignore"
        table.fault(f"{why}, and give each pile a number.", block, block.top, column)
        return
    block.columns[block.columns.index(column)] = replace(column, meaning=Meaning(key))
    table.notice(
        f"Read as the {'chainage' if key == 'chainage' else 'pile number'}, by its cells.", block, column=column
    )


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
        table.notice("Its empty cells were taken to repeat the one above.", block, column=column)


def _as_date(cell: str) -> tuple[int, int, int] | None:
    """(year or 0, month, day), if a spreadsheet has made a date of a code such as 3-1."""
    in_chinese = "(?:([0-9]{4})[-/年])?([0-9]{1,2})月([0-9]{1,2})日"
    if found := re.fullmatch(f"{in_chinese}|([0-9]{{4}})[-/]([0-9]{{1,2}})[-/]([0-9]{{1,2}})(?:[T ][0:]+)?", cell):
        year, month, day = found.groups()[:3] if found[2] else found.groups()[3:]
        return int(year or 0), int(month), int(day)
    found = re.fullmatch(r"([0-9]{1,2})-([A-Za-z]{3})|([A-Za-z]{3})-([0-9]{1,2})", cell)
    number = month_number(found[2] or found[3]) if found else None
    return (0, number, int(found[1] or found[4])) if found and number else None


def pile_code(table: Table, block: Block, row: Row, column: Column, structure: str) -> str | None:
    if (date := _as_date(cell := row[column])) is None:
        return cell
    year, month, day = date
    # 3-45 becomes March 1945. Otherwise the structure's own number tells which half came first.
    pairs = [(month, year % 100)] if 1900 < year < 2000 else [(month, day), (day, month)]
    pier = re.search("[0-9]{1,4}", structure)
    if code := next((f"{first}-{second}" for first, second in pairs if pier and first == int(pier[0])), None):
        table.notice(
            f"A spreadsheet made the date {cell} of this code. Read as {code}, after {structure}.",
            block,
            row.number,
            column,
        )
    else:
        table.fault(
            f"A spreadsheet made the date {cell} of this code. Format the column as text, and type it again.",
            block,
            row.number,
            column,
        )
    return code


def uses_decimal_comma(table: Table, block: Block, columns: Sequence[Column]) -> bool:
    cells = [
        tidy(cell)
        for row in block.rows
        for column in columns
        if not isinstance(cell := row[column], Number) and ("," in cell or "." in cell)
    ]
    commas = sum(bool(re.search(r"(?<![0-9,])[0-9]+,([0-9]{1,2}|[0-9]{4,})(?![0-9,])", cell)) for cell in cells)
    points = any(re.search(r"[0-9]\.([0-9]{1,2}|[0-9]{4,})(?![0-9])", cell) for cell in cells)
    if shown := not points and commas >= (1 if block.sheet.semicolons else 2):
        table.notice("Its numbers were read with a decimal comma.", block)
    return shown


def quantities(cell: str, decimal_comma: bool) -> list[Quantity | None]:
    """A cell's numbers, each with the unit typed beside it or after the last. Raises Unreadable."""
    if isinstance(cell, Number) or cell.replace(".", "", 1).isdigit():
        value = read_number(cell, decimal_comma and not isinstance(cell, Number))
        return [(value, None) if value else None]
    parts = [split_value(part) for part in split_list(cell, decimal_comma)] or [(cell, None)]
    read = [(read_number(number, decimal_comma), unit or parts[-1][1]) for number, unit in parts]
    return [None if value is None else (value, unit) for value, unit in read]


def unstated_unit(key: str, own: str, values: Sequence[str]) -> str:
    """The unit of numbers that give none. Raises Unreadable where more than one is likely."""
    if own not in ("mm", "cm"):
        return own
    low, high = words()["likely"].get(key, (0, -1))
    for unit in units_like(own):
        if all(low <= (convert(Decimal(value), unit, "mm") or 0) <= high for value in values):
            return unit
    raise Unreadable(f"{values[0]} has no unit, and may be in mm, cm or m. Add the unit to the heading or the cell.")
