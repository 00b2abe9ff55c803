"""The AGS4 format: groups of quoted lines, each with its headings and units. It knows nothing of soil."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache

from bilingual.text import Text
from inspect_api.base import limits
from inspect_api.imports.tables.numbers import Unreadable, is_blank, read_saved_number
from inspect_api.imports.tables.places import Place
from inspect_api.imports.tables.sentences import LARGE_FILE, MANY_COLUMNS, WRONG_UNIT
from inspect_api.imports.tables.sheets import decode
from inspect_api.imports.tables.table import Table

# A spreadsheet that saves the file again drops its quotation marks, pads its lines, and may change its commas.
_GROUP = re.compile(r'^[ \t]*"?GROUP"?([,;\t]) *"?([A-Z0-9_]+)"?[,;\t" ]*$', re.MULTILINE)
_AGS4 = re.compile(rb'(?m)^[ \t]*"?GROUP"?[,;\t] *"?[A-Z0-9]{4}"?[,;\t" ]*[\r\n]')
_AGS3 = re.compile(rb'(?m)^[ \t]*"?\*\*\??[A-Z]{4}"?[,;\t ]*[\r\n]')
_METRES = {"m": "1", "cm": "0.01", "mm": "0.001", "ft": "0.3048", "in": "0.0254"}
_DATUM = re.compile(r"(?<=m|t) ?(a?od|a?s?d|bgl|asl|ahd|rl|pd)$")

_OLDER_FORMAT = Text(
    "这是旧版 AGS3 格式，请向勘察单位索取 AGS4 格式的数据。",
    "It is in the older format AGS3. Ask for the same data in AGS4.",
)
_TOO_LONG = Text(
    "超过 {lines:,} 行或 {values:,} 个数值的限制，请拆分。",
    "It is over the limit of {lines:,} lines or {values:,} values. Split it.",
)
_NOT_UTF8 = Text(
    "文件不是 UTF-8 编码，已按 Windows-1252 读取。请核对岩土描述。",
    "It is not in UTF-8, and was read as Windows-1252. Check its descriptions.",
)
_STRAY_QUOTE = Text(
    '引号位置有误。数值内部的引号须写两次：""。',
    'A quotation mark is out of place. Within a value, write it twice: "".',
)
_HEADING_FIRST = Text("每个数据组须以 HEADING 行开始。", "A HEADING line must come first in its group.")
_UNKNOWN_KIND = Text(
    "此行以 {kind!r} 开头，应为 UNIT、TYPE 或 DATA。", "It opens with {kind!r}, not UNIT, TYPE or DATA."
)
_UNMATCHED = Text("有 {values} 个数值，却有 {headings} 个字段。", "It has {values} values for {headings} headings.")
_LACKING = Text("数据组缺少此字段。", "The group lacks this heading.")
_TWICE = Text("此字段重复。", "This heading comes twice.")


@cache
def _read_in(heading: str, unit: str) -> Text:
    return Text("{heading} 未注明单位，已按 {unit} 读取。", "{heading} gives no unit, and was read in {unit}.").fill(
        heading=heading, unit=unit
    )


def _opening(data: bytes) -> bytes:
    """Enough to know the format by, whatever its encoding."""
    return data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")


def is_ags(data: bytes) -> bool:
    return bool(_AGS4.search(_opening(data)) or _AGS3.search(_opening(data)))


@dataclass(slots=True)
class Group:
    table: Table
    name: str
    headings: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    units_line: int = 0

    def fault(self, line: int, heading: str, message: Text) -> None:
        self.table.fault_at(Place(group=self.name, line=line, heading=heading), message)

    def metres_in(self, heading: str, usual: str) -> Decimal | None:
        """How many metres one of this heading's unit is."""
        if not (unit := self.units.get(heading, "")):
            self.table.notice(_read_in(heading, usual))
        if factor := _METRES.get(_DATUM.sub("", (unit or usual).lower())):
            return Decimal(factor)
        self.fault(self.units_line, heading, WRONG_UNIT.fill(unit=unit[:40], own="m"))
        return None


@dataclass(frozen=True, slots=True)
class Line:
    """A line of data."""

    group: Group
    number: int
    cells: dict[str, str]

    def __getitem__(self, heading: str) -> str:
        return self.cells.get(heading, "")

    def fault(self, heading: str, message: Text) -> None:
        self.group.fault(self.number, heading, message)

    def quantity(self, heading: str) -> Decimal | None:
        try:
            return None if is_blank(self[heading]) else Decimal(read_saved_number(self[heading]) or 0)
        except Unreadable as error:
            self.fault(heading, error.text)
            return None

    def metres(self, heading: str, usual: str = "m") -> Decimal | None:
        if (value := self.quantity(heading)) is None or not (factor := self.group.metres_in(heading, usual)):
            return None
        return value * factor


def read_groups(table: Table, data: bytes, wanted: dict[str, tuple[str, ...]]) -> dict[str, list[Line]]:
    """The lines of the groups named, which must have the headings listed. The rest are never parsed.

    Raises Unreadable for a fault of the whole file.
    """
    if len(data) > limits.TABLE_BYTES:
        raise Unreadable(LARGE_FILE)
    if not _AGS4.search(_opening(data)):
        raise Unreadable(_OLDER_FORMAT)
    text = re.sub("\r\r\n|\r\n?", "\n", _text(table, data))
    found: dict[str, list[Line]] = {}
    budget = [limits.ROWS, limits.CELLS]
    for name, delimiter, line, body in _sections(text, wanted):
        budget = [budget[0] - body.count("\n"), budget[1] - body.count(delimiter)]
        if min(budget) < 0:
            raise Unreadable(_TOO_LONG.fill(lines=limits.ROWS, values=limits.CELLS))
        found.setdefault(name, []).extend(_lines(Group(table, name), wanted[name], delimiter, line, body))
    return found


def _text(table: Table, data: bytes) -> str:
    """The format asks for ASCII. Programs in Britain write ° and ½ in their own code page all the same."""
    try:
        return decode(data)
    except Unreadable:
        text = data.decode("cp1252", "replace")
        if "\0" in text or "\ufffd" in text:
            raise
    table.notice(_NOT_UTF8)
    return text


def _sections(text: str, wanted: Collection[str]) -> Iterator[tuple[str, str, int, str]]:
    """(group, delimiter, the number of its GROUP line, the text after that line)"""
    line, marks = 1, _GROUP.finditer(text)
    mark, counted = next(marks, None), 0
    while mark:
        following = next(marks, None)
        line, counted = line + text.count("\n", counted, mark.start()), mark.start()
        if mark[2] in wanted:
            yield mark[2], mark[1], line, text[mark.end() + 1 : following.start() if following else None].rstrip()
        mark = following


def _rows(group: Group, delimiter: str, start: int, body: str) -> Iterator[tuple[int, list[str]]]:
    lines = (line.rstrip(" \n") + "\n" for line in io.StringIO(body))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    while True:
        number = start + reader.line_num + 1
        try:
            if any(cells := [cell.strip() for cell in next(reader)]):
                yield number, cells
        except StopIteration:
            return
        except csv.Error:
            group.fault(number, "", _STRAY_QUOTE)


def _lines(group: Group, needed: tuple[str, ...], delimiter: str, start: int, body: str) -> Iterator[Line]:
    for number, (kind, *cells) in _rows(group, delimiter, start, body):
        width = len(group.headings)
        if kind == "HEADING" and not width:
            while cells and not cells[-1]:
                cells.pop()
            group.headings = cells
            if not _is_sound(group, needed, number):
                return
        elif not width:
            group.fault(number, "", _HEADING_FIRST)
            return
        elif kind not in ("UNIT", "TYPE", "DATA"):
            group.fault(number, "", _UNKNOWN_KIND.fill(kind=kind[:40]))
        elif len(cells) < width or any(cells[width:]):
            group.fault(number, "", _UNMATCHED.fill(values=len(cells), headings=width))
        elif kind == "UNIT":
            group.units, group.units_line = dict(zip(group.headings, cells, strict=False)), number
        elif kind == "DATA":
            yield Line(group, number, dict(zip(group.headings, cells, strict=False)))


def _is_sound(group: Group, needed: tuple[str, ...], number: int) -> bool:
    if len(group.headings) > limits.COLUMNS:
        group.fault(number, "", MANY_COLUMNS)
        return False
    wrong = {name: _LACKING for name in needed if name not in group.headings}
    wrong |= {name[:40]: _TWICE for name in group.headings if group.headings.count(name) > 1}
    for name, why in wrong.items():
        group.fault(number, name, why)
    return not wrong
