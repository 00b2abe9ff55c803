"""A file's bytes → sheets of text cells. The kind of file is known by its content, never by its name."""

import codecs
import csv
import io
import json
import re
import subprocess
import sys
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

from bilingual.text import Text
from inspect_api.base import limits
from inspect_api.imports.tables.numbers import Unreadable, from_workbook
from inspect_api.imports.tables.sentences import LARGE_FILE, MANY_COLUMNS
from inspect_api.imports.tables.workbook import OVER_BYTES, OVER_CELLS, OVER_ROWS

_MARKS = ((codecs.BOM_UTF8, "utf-8-sig"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_HOME = Path(__file__).parents[3]
_ALIKE = 16384  # most of a sheet's cells repeat an earlier one, and then share its string
_OLE = b"\xd0\xcf\x11\xe0"
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202e\u2060\xad\x1a]")

_TOO_LONG = Text("超过 {most:,} 行的限制，请拆分。", "It is over the limit of {most:,} rows. Split it.")
_TOO_BIG = Text("解压后超过限制：{most} MiB。", "Unpacked, it is over the limit of {most} MiB.").fill(
    most=limits.UNPACKED_BYTES // limits.MIB
)
_TOO_WIDE = Text(
    "超过 {most:,} 个单元格的限制（含空白格）。请清除远在表格之外的内容。",
    "It is over the limit of {most:,} cells, counting empty ones. Clear what lies far outside the table.",
).fill(most=limits.CELLS)
_TOO_SLOW = Text(
    "读取超过 60 秒的限制，请另存为 CSV。", "Reading it took over the limit of 60 seconds. Save it as CSV."
)
_NUL = Text(
    "第 {row} 行含有 NUL 字符，请重新输入该行。",
    "Row {row} has a NUL character, which is no text. Type that row again.",
)
_NO_TEXT = Text(
    "既不是工作簿，也不是可识别的文本。请另存为 .xlsx 或 CSV UTF-8。",
    "It is neither a workbook nor text in UTF-8, UTF-16 or GB18030. Save it as .xlsx or CSV UTF-8.",
)
_NO_TABLE = Text(
    "这是网页或文档，不是表格。请用 Excel 打开后另存为 .xlsx。",
    "It is a web page or a document, not a table. Open it in Excel, and save it as .xlsx.",
)
_OPEN_QUOTE = Text("第 {row} 行的引号没有闭合。", "Row {row} has a quotation mark that is never closed.")
_ENDLESS_CELL = Text(
    "第 {row} 行有单元格超过 {most} 个字符的限制，或引号没有闭合。",
    "Row {row} has a cell over the limit of {most} characters, or a quotation mark left open.",
)
_CUT_SHORT = Text("工作簿不完整或已损坏，请重新保存。", "The workbook is cut short or damaged. Save it again.")
_DAMAGED = Text(
    "文件已损坏、设有密码或不是工作簿，请重新另存为 .xlsx。",
    "It is damaged, protected by a password, or no workbook. Save it again as .xlsx.",
)


class Number(str):
    """A workbook's own number, which no locale's decimal comma applies to."""

    __slots__ = ()


class Merged(str):
    """A merged cell's value, seen again in a column to its right."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Sheet:
    """Text has one sheet, with no name."""

    name: str
    rows: list[list[str]]
    hidden: bool = False
    semicolons: bool = False


def read_file(path: Path) -> bytes:
    """No more than it takes to see that it is over the limit."""
    with path.open("rb") as file:
        return file.read(limits.TABLE_BYTES + 1)


def read_sheets(data: bytes, most_rows: int = limits.ROWS) -> list[Sheet]:
    """Raises Unreadable."""
    if len(data) > limits.TABLE_BYTES:
        raise Unreadable(LARGE_FILE)
    sheets = _workbook(data, most_rows) if data.startswith((b"PK\x03\x04", _OLE)) else [_text(data, most_rows)]
    if any(len(row) > limits.COLUMNS and any(row[limits.COLUMNS :]) for sheet in sheets for row in sheet.rows):
        raise Unreadable(MANY_COLUMNS)
    return sheets


def decode(data: bytes) -> str:
    """By its byte-order mark, else strict UTF-8, else GB18030. Guessing by statistics gets a quarter wrong."""
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    if not marked and data[:4096].rstrip(b"\0").count(0) > len(data[:4096]) // 20:
        marked = ["utf-16-le" if data[1:4096:2].count(0) > data[:4096:2].count(0) else "utf-16-be"]
    for encoding in marked or ("utf-8", "gb18030"):
        try:
            text = data.decode(encoding).rstrip("\0")
            if "\0" not in text and not (encoding == "gb18030" and _is_garbled(text)):
                return _INVISIBLE.sub("", text)
        except UnicodeDecodeError:
            continue
        if "\0" in text and "\n" in text[:2000] and text.count("\0") < 20:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise Unreadable(_NUL.fill(row=line))
    raise Unreadable(_NO_TEXT)


def _is_garbled(text: str) -> bool:
    """Another code page often decodes as GB18030 too, but into none of the characters in daily use."""
    chinese = "".join(re.findall("[\u3400-\u9fff\ue000-\uf8ff]", text[:100_000]))
    return bool(chinese) and not chinese.encode("gb2312", "ignore")


def _delimiter(text: str) -> str:
    """The one that splits the most lines into the same number of cells."""

    def agreement(delimiter: str) -> int:
        try:
            rows = list(islice(filter(None, _reader(text[:50_000], delimiter)), 60))
        except csv.Error:
            return 0
        return max(((width - 1) * n for width, n in Counter(map(len, rows)).items() if width), default=0)

    return max("\t;,", key=agreement)


def _cell(cell: str) -> str:
    cell = cell.strip()
    # ="3-1" and '3-1 are how people stop Excel from making a date.
    return cell[2:-1] if cell[:2] == '="' and cell[-1] == '"' else cell.removeprefix("'")


def _text(data: bytes, most_rows: int) -> Sheet:
    text = decode(data).replace("\r\r\n", "\n")
    if text.lstrip()[:1] == "<" or text.startswith("%PDF"):
        raise Unreadable(_NO_TABLE)
    delimiter = text[4] if re.match("sep=[,;\t]", text) else _delimiter(text)
    # Excel writes out every row that was ever formatted, which may be a million.
    end = len(text.rstrip(f"{delimiter}\r\n "))
    if text.count(delimiter, 0, end) > limits.CELLS:
        raise Unreadable(_TOO_WIDE)
    if max(text.count(mark, 0, end) for mark in "\r\n") >= most_rows / 2:
        with suppress(csv.Error):  # named below, with its row
            if next(islice(_reader(text[:end], delimiter), most_rows, None), None) is not None:
                raise Unreadable(_TOO_LONG.fill(most=most_rows))
    return Sheet("", _rows(text[:end], delimiter), semicolons=delimiter == ";")


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _rows(text: str, delimiter: str) -> list[list[str]]:
    """A stray quotation mark swallows the rows after it, up to the next one or to the end."""
    rows: list[list[str]] = []
    tidied = lru_cache(_ALIKE)(_cell)
    width, parting = 0, re.compile(f"{delimiter}(?![ \r\n])")
    # No text has a NUL, so the last row is this one unless a mark was left open.
    try:
        for row in _reader(f"{text}\n\0", delimiter):
            if row == ["\0"]:
                break
            width = max(width, len(row))
            broken = [cell for cell in row if "\n" in cell or "\r" in cell]
            if any("\0" in cell or len(parting.findall(cell)) >= max(width - 1, 2) for cell in broken):
                raise Unreadable(_OPEN_QUOTE.fill(row=len(rows) + 1))
            rows.append(list(map(tidied, row)))
    except csv.Error:
        raise Unreadable(_ENDLESS_CELL.fill(row=len(rows) + 1, most=limits.CELL_CHARACTERS)) from None
    return rows


def _check_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as book:
            unpacked = sum(part.file_size for part in book.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise Unreadable(_CUT_SHORT) from None
    if unpacked > limits.UNPACKED_BYTES:
        raise Unreadable(_TOO_BIG)


def _shown(cell: Any) -> str:
    if isinstance(cell, str):
        return _cell(_INVISIBLE.sub("", cell))
    return str(cell).lower() if isinstance(cell, bool) else Number(from_workbook(cell))


def _workbook(data: bytes, most_rows: int) -> list[Sheet]:
    if not data.startswith(_OLE):
        _check_size(data)
    command = [sys.executable, "-m", "inspect_api.imports.tables.workbook"]
    command += map(str, (limits.CELLS, most_rows, limits.UNPACKED_BYTES))
    try:
        # From the folder that holds this very Pilebook, so that nothing in the user's folder is imported instead.
        done = subprocess.run(command, input=data, capture_output=True, timeout=60, check=False, cwd=_HOME)  # noqa: S603
    except subprocess.TimeoutExpired:
        raise Unreadable(_TOO_SLOW) from None
    if b"memory allocation" in done.stderr:
        raise Unreadable(_TOO_WIDE)
    if done.returncode:
        over = {OVER_CELLS: _TOO_WIDE, OVER_ROWS: _TOO_LONG.fill(most=most_rows), OVER_BYTES: _TOO_BIG}
        raise Unreadable(over.get(done.returncode, _DAMAGED))
    sheets, shown = [], lru_cache(_ALIKE, typed=True)(_shown)
    for name, hidden, cells, merged in json.loads(done.stdout):
        rows = [list(map(shown, row)) for row in cells]
        _spread(rows, merged)
        sheets.append(Sheet(name or "1", rows, hidden))
    return sheets


def _spread(rows: list[list[str]], merged: list[Any]) -> None:
    """A merged cell's value belongs to each cell under it."""
    width, budget = max(map(len, rows), default=0), limits.CELLS
    for (top, left), (bottom, right) in merged:
        if top < len(rows) and left < len(rows[top]):
            spread = [rows[top][left], *[Merged(rows[top][left])] * (min(right + 1, width) - left - 1)]
            for row in rows[top : bottom + 1]:
                row += [""] * (width - len(row))
                row[left : left + len(spread)] = spread
                if (budget := budget - len(spread)) < 0:
                    raise Unreadable(_TOO_WIDE)
