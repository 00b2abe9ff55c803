"""Writes the listings as a workbook or as CSV, a row at a time."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import IO, Any

from forms.quantities import plain
from inspect_api.exports.ledger import ledger_rows
from inspect_api.exports.paper import Pen
from inspect_api.exports.tables import IN_THE_WORKBOOK, Listing, Row, Value, structure_rows
from inspect_api.piles.acceptance.derive import PileState

SHEET_ROWS = 1_048_575  # Excel's limit, less the heading
# A column is as wide as its first rows need, in digits. A page is shrunk to about two thirds at most.
_NARROWEST, _WIDEST, _ACROSS_A_PAGE = 7, 56, 320
_MEASURED_ROWS, _HEADING_LINES = 300, 3
_LINE_POINTS, _MOST_LINES = 15, 27
_A3 = 8  # Excel's number for the paper
# What Excel would take for a number, a date or a truth value.
_MISTAKEN = re.compile(
    r"[\d\s.,:/%()¥$年月日eE+-]*\d[\d\s.,:/%()年月日eE+-]*|\d+[-/ ][a-z]{3,9}|[a-z]{3,9}[-/ ]?\d+|true|false", re.I
)


def _width(value: Value) -> int:
    """In digits. A Chinese character is as wide as two, and in this encoding as long."""
    return 16 if isinstance(value, datetime) else len(str(value or "").encode("gb18030", "replace"))


class _Sheets:
    """One listing, which runs on to a further sheet when one is full."""

    def __init__(self, book: Any, title: str, headings: list[str], with_bridge: bool) -> None:
        self.book, self.title, self.headings = book, title, headings
        self.text = book.add_format({"num_format": "@", "text_wrap": True, "valign": "top"})
        self.time = book.add_format({"num_format": "yyyy-mm-dd hh:mm", "valign": "top"})
        self.number = book.add_format({"valign": "top"})
        self.count, self.name_columns = 0, 3 if with_bridge else 2
        self.widths = [max(_NARROWEST, math.ceil(_width(heading) / _HEADING_LINES)) for heading in headings]
        self._begin()

    def _begin(self) -> None:
        self.count, self.row = self.count + 1, 0
        self.sheet = self.book.add_worksheet(f"{self.title} {self.count}" if self.count > 1 else self.title)
        style = {"bold": True, "bg_color": "#E3E8EC", "text_wrap": True, "valign": "top"}
        self._fit_height(self.headings)
        self.sheet.write_row(0, 0, self.headings, self.book.add_format(style))
        self.sheet.freeze_panes(1, self.name_columns)

    def _fit_height(self, row: Sequence[Value]) -> None:
        """Not every program makes room for wrapped text by itself. Lines break between words, so some are added."""
        texts = ((each, width) for each, width in zip(row, self.widths, strict=True) if isinstance(each, str))
        lines = max((math.ceil(_width(each) / min(width, _WIDEST)) for each, width in texts), default=1)
        if lines > 1:
            self.sheet.set_row(self.row, _LINE_POINTS * min(lines + lines // 3, _MOST_LINES))

    def finish(self) -> None:
        sheet, widths = self.sheet, [min(width, _WIDEST) + 2 for width in self.widths]
        sheet.autofilter(0, 0, self.row, len(self.headings) - 1)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.set_landscape()
        sheet.set_paper(_A3)
        sheet.set_margins(0.4, 0.4, 0.5, 0.5)
        sheet.fit_to_pages(math.ceil(sum(widths) / _ACROSS_A_PAGE), 0)
        sheet.repeat_rows(0)
        sheet.repeat_columns(0, self.name_columns - 1)
        sheet.hide_gridlines(0)

    def add(self, row: Row) -> None:
        if self.row == SHEET_ROWS:
            self.finish()
            self._begin()
        self.row += 1
        if self.row <= _MEASURED_ROWS:
            self.widths = [max(width, _width(value)) for width, value in zip(self.widths, row, strict=True)]
        self._fit_height(row)
        for column, value in enumerate(row):
            if isinstance(value, datetime):
                self.sheet.write_datetime(self.row, column, value, self.time)
            elif isinstance(value, Decimal | int):
                self.sheet.write_number(self.row, column, value, self.number)
            elif value:
                # XlsxWriter takes text that is wrapped in <r> for its own markup.
                self.sheet.write_string(self.row, column, value + " " * value.endswith("</r>"), self.text)


def _workbook(out: IO[bytes]) -> Any:
    import xlsxwriter  # slow to load

    return xlsxwriter.Workbook(out, {"constant_memory": True, "use_zip64": True})


def _write_sheet(out: IO[bytes], title: str, headings: list[str], rows: Iterable[Row], with_bridge: bool) -> None:
    with _workbook(out) as book:
        sheet = _Sheets(book, title, headings, with_bridge)
        for row in rows:
            sheet.add(row)
        sheet.finish()


def write_ledger(pen: Pen, states: Iterable[PileState], out: IO[bytes], with_bridge: bool) -> None:
    _write_sheet(out, pen.t("桩基台账", "Ledger"), *ledger_rows(pen, states, with_bridge), with_bridge)


def write_structures(pen: Pen, states: Iterable[PileState], out: IO[bytes], with_bridge: bool) -> None:
    _write_sheet(out, pen.t("墩台", "Structures"), *structure_rows(pen, states, with_bridge), with_bridge)


def write_workbook(pen: Pen, states: Iterable[PileState], out: IO[bytes], with_bridge: bool = False) -> None:
    with _workbook(out) as book:
        sheets = [
            (listing, _Sheets(book, pen.say(listing.title), listing.headings(pen, with_bridge), with_bridge))
            for listing in IN_THE_WORKBOOK
        ]
        for state in states:
            for listing, sheet in sheets:
                for row in listing.of(pen, state, with_bridge):
                    sheet.add(row)
        for _, sheet in sheets:
            sheet.finish()


def _field(value: Value) -> str:
    if not isinstance(value, str):
        return "" if value is None else plain(value) if isinstance(value, Decimal) else str(value)
    if value.lstrip()[:1] in tuple("=+-@＝＋－＠"):
        return f"'{value}"
    # With a tab after it, 3-1 is not read as the first of March.
    return f"{value}\t" if _MISTAKEN.fullmatch(value) else value


def csv_parts(pen: Pen, listing: Listing, states: Iterable[PileState], with_bridge: bool = False) -> Iterator[bytes]:
    """UTF-8 with a byte order mark, without which Chinese Excel reads it as GBK."""

    def lines(rows: Iterable[Iterable[Value]]) -> str:
        csv.writer(text := io.StringIO()).writerows(map(_field, row) for row in rows)
        return text.getvalue()

    yield lines([listing.headings(pen, with_bridge)]).encode("utf-8-sig")
    yield from (lines(listing.of(pen, state, with_bridge)).encode() for state in states)
