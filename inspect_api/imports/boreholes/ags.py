"""The AGS4 format: groups of quoted lines, each with its headings and units. It knows nothing of soil."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from inspect_api.base import limits
from inspect_api.imports.tables.numbers import Unreadable, is_blank, read_saved_number
from inspect_api.imports.tables.sheets import decode
from inspect_api.imports.tables.table import Table

# A spreadsheet that saves the file again drops its quotation marks, pads its lines, and may change its commas.
_GROUP = re.compile(r'^[ \t]*"?GROUP"?([,;\t]) *"?([A-Z0-9_]+)"?[,;\t" ]*$', re.MULTILINE)
_AGS4 = re.compile(rb'(?m)^[ \t]*"?GROUP"?[,;\t] *"?[A-Z0-9]{4}"?[,;\t" ]*[\r\n]')
_AGS3 = re.compile(rb'(?m)^[ \t]*"?\*\*\??[A-Z]{4}"?[,;\t ]*[\r\n]')
_METRES = {"m": "1", "cm": "0.01", "mm": "0.001", "ft": "0.3048", "in": "0.0254"}
_DATUM = re.compile(r"(?<=m|t) ?(a?od|a?s?d|bgl|asl|ahd|rl|pd)$")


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

    def fault(self, line: int, heading: str, message: str) -> None:
        place = f"{self.table.name}, group {self.name}, line {line}" + (f", heading {heading}" if heading else "")
        self.table.fault_at(place, message)

    def metres_in(self, heading: str, usual: str) -> Decimal | None:
        """How many metres one of this heading's unit is."""
        if not (unit := self.units.get(heading, "")):
            self.table.notice(f"{heading} gives no unit, and was read in {usual}.")
        if factor := _METRES.get(_DATUM.sub("", (unit or usual).lower())):
            return Decimal(factor)
        self.fault(self.units_line, heading, f"It is in {unit[:40]}, which does not convert to m.")
        return None


@dataclass(frozen=True, slots=True)
class Line:
    """A line of data."""

    group: Group
    number: int
    cells: dict[str, str]

    def __getitem__(self, heading: str) -> str:
        return self.cells.get(heading, "")

    def fault(self, heading: str, message: str) -> None:
        self.group.fault(self.number, heading, message)

    def quantity(self, heading: str) -> Decimal | None:
        try:
            return None if is_blank(self[heading]) else Decimal(read_saved_number(self[heading]) or 0)
        except Unreadable as error:
            self.fault(heading, str(error))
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
        raise Unreadable(f"It is over the limit of {limits.TABLE_BYTES // limits.MIB} MiB.")
    if not _AGS4.search(_opening(data)):
        raise Unreadable("It is in the older format AGS3. Ask for the same data in AGS4.")
    text = re.sub("\r\r\n|\r\n?", "\n", _text(table, data))
    found: dict[str, list[Line]] = {}
    budget = [limits.ROWS, limits.CELLS]
    for name, delimiter, line, body in _sections(text, wanted):
        budget = [budget[0] - body.count("\n"), budget[1] - body.count(delimiter)]
        if min(budget) < 0:
            raise Unreadable(f"It is over the limit of {limits.ROWS:,} lines or {limits.CELLS:,} values. Split it.")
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
    table.notice("It is not in UTF-8, and was read as Windows-1252. Check its descriptions.")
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
            group.fault(number, "", 'A quotation mark is out of place. Within a value, write it twice: "".')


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
            group.fault(number, "", "A HEADING line must come first in its group.")
            return
        elif kind not in ("UNIT", "TYPE", "DATA"):
            group.fault(number, "", f"It opens with {kind[:40]!r}, not UNIT, TYPE or DATA.")
        elif len(cells) < width or any(cells[width:]):
            group.fault(number, "", f"It has {len(cells)} values for {width} headings.")
        elif kind == "UNIT":
            group.units, group.units_line = dict(zip(group.headings, cells, strict=False)), number
        elif kind == "DATA":
            yield Line(group, number, dict(zip(group.headings, cells, strict=False)))


def _is_sound(group: Group, needed: tuple[str, ...], number: int) -> bool:
    if len(group.headings) > limits.COLUMNS:
        group.fault(number, "", f"It is over the limit of {limits.COLUMNS} columns.")
        return False
    wrong = {name: "The group lacks this heading." for name in needed if name not in group.headings}
    wrong |= {name[:40]: "This heading comes twice." for name in group.headings if group.headings.count(name) > 1}
    for name, why in wrong.items():
        group.fault(number, name, why)
    return not wrong
