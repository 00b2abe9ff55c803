"""A file's bytes → rows of cells under their headings, and the faults found on the way."""

import codecs
import csv
import io
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from inspect_api.problems import Problem, by_field

_MARKS = ((codecs.BOM_UTF8, "utf-8-sig"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_SHOWN = 50


@dataclass(frozen=True, slots=True)
class Row:
    """`number` counts as a spreadsheet does, from 1."""

    number: int
    cells: dict[str, str]


@dataclass(slots=True)
class Table:
    name: str
    columns: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    faults: list[tuple[str, str]] = field(default_factory=list)

    def fault(self, message: str, row: int | None = None, column: str | None = None) -> None:
        place = [self.name, *([f"row {row}"] if row else []), *([f"column {column}"] if column else [])]
        self.faults.append((", ".join(place), message))

    def refuse_if_faulty(self) -> None:
        if faults := list(dict.fromkeys(self.faults)):
            lines = [f"{place}: {message}" for place, message in faults[:_SHOWN]]
            more = [f"And {len(faults) - _SHOWN} more."] if faults[_SHOWN:] else []
            raise Problem("unreadable_file", fields=by_field(faults), why="\n".join(lines + more))


def _decode(data: bytes) -> str | None:
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    for encoding in marked or ("utf-8", "gb18030"):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        return None if "\0" in text else text
    return None


def _lines(table: Table, text: str) -> Iterator[tuple[int, list[str]]]:
    first = text.lstrip().partition("\n")[0]
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=max(",;\t", key=first.count), strict=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if any(trimmed := [cell.strip() for cell in cells]):
                yield number, trimmed
    except csv.Error as error:
        table.fault(f"This is not valid CSV ({error}). Check its quotation marks.", number + 1)


def read_table(name: str, data: bytes, known: Collection[str], required: Collection[str]) -> Table:
    table = Table(name)
    text = _decode(data)
    lines = list(_lines(table, text)) if text else []
    if not lines:
        table.fault("It is empty." if text is not None else "It is not CSV text. Save it as CSV UTF-8.")
    table.refuse_if_faulty()
    top, headings = lines[0]
    table.columns = [heading.lower() for heading in headings]
    for column in dict.fromkeys([*required, *filter(None, table.columns)]):
        if column not in table.columns:
            table.fault("The headings lack this column.", top, column)
        elif column not in known:
            table.notices.append(f"{name}: the column {column!r} is not one that Pilebook reads, and was left out.")
        elif table.columns.count(column) > 1:
            table.fault("Two columns have this heading.", top, column)
    table.refuse_if_faulty()
    for number, cells in lines[1:]:
        if any(cells[len(headings) :]):
            table.fault("It has more cells than there are headings. Is there a stray comma?", number)
        else:
            table.rows.append(Row(number, dict(zip(table.columns, cells, strict=False))))
    return table
