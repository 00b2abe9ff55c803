"""A workbook's cells, as they are in any format."""

import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

from inspect_api.imports.tables.workbook import OVER_CELLS, OVER_ROWS

Place = tuple[int, int]  # row and column, from 0


class Room:
    """What is left of the limits, over all sheets."""

    def __init__(self, cells: int, rows: int) -> None:
        self.cells, self.rows = cells, rows

    def check(self, cells: int, rows: int = 0) -> None:
        if cells > self.cells or rows > self.rows:
            sys.exit(OVER_CELLS if cells > self.cells else OVER_ROWS)

    def take(self, rows: int, columns: int) -> None:
        self.check(rows * columns, rows)
        self.cells, self.rows = self.cells - rows * columns, self.rows - rows


class Formula(NamedTuple):
    """`text` is as Excel spells it at `origin`, or empty if not known. `saved` is the result that the file holds."""

    text: str
    origin: Place
    saved: float | str | None
    is_spilled: bool = False  # a further cell of the array formula at `origin`


@dataclass(slots=True)
class Grid:
    name: str
    hidden: bool = False
    rows: list[list[Any]] = field(default_factory=list)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    formulas: dict[Place, Formula] = field(default_factory=dict)

    def make_room(self, room: Room, height: int, width: int) -> None:
        """A formula with no result may lie beyond the last value."""
        height = max(height, max((row + 1 for row, _ in self.formulas), default=0))
        width = max(width, max((column + 1 for _, column in self.formulas), default=0))
        room.take(height, width)
        self.rows = [[""] * width for _ in range(height)]

    def fill(self, rows: Iterable[list[Any]]) -> None:
        for row, cells in zip(self.rows, rows, strict=False):
            row[: len(cells)] = cells

    def in_use(self) -> list[list[Any]]:
        """Up to the last value. Only some formats count a cell that has a border and nothing else."""
        rows = self.rows
        while rows and all(cell == "" for cell in rows[-1]):
            rows.pop()
        while rows and all(row[-1] == "" for row in rows):
            for row in rows:
                row.pop()
        return rows


class Saver(Enum):
    """What saved the file, as far as it tells."""

    EXCEL = auto()  # or WPS
    LIBREOFFICE = auto()
    PROGRAM = auto()  # it asks whatever opens the file to calculate it
    UNKNOWN = auto()


@dataclass(slots=True)
class Book:
    grids: list[Grid]
    saver: Saver


def percent(number: float) -> str:
    """A cell that shows 1.2% holds 0.012, which would pass. So it becomes text."""
    return f"{round(number * 100, 9):.9f}".rstrip("0").rstrip(".") + "%"


def is_percent(number_format: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|&quot;.*?&quot;|\\.', "", number_format)


def error_text(shown: str) -> str:
    """Each language has its own words for an error, and only these are known as one later on."""
    return shown if re.fullmatch("#[A-Z/0]+[!?]|#N/A|Err:[0-9]{3}", shown) else "#ERROR"
