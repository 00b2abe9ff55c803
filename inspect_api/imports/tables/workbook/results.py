"""Which of the results saved with a workbook's formulas were never calculated.

A program saves none, or puts 0 or an empty text in its place. LibreOffice keeps such a 0 when it saves the file again,
and drops the mark that asked for a calculation. So a 0 is checked against its formula, whatever saved it. Where that
cannot be done, the rest of the file must show that something calculated it.
"""

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from enum import Enum, auto

from inspect_api.imports.tables.workbook import UNCALCULATED
from inspect_api.imports.tables.workbook.arithmetic import Unknown, Value, worked_out
from inspect_api.imports.tables.workbook.grid import Book, Grid, Place, Saver


class _Result(Enum):
    RIGHT = auto()
    WRONG = auto()  # or missing
    UNCHECKED = auto()


class _RestsOnWrong(Exception):
    pass


def mark_uncalculated(book: Book) -> None:
    sheets = [_Sheet(grid, book.saver) for grid in book.grids]
    # Once one stand-in is found, the file may have more, and results that were calculated from them.
    doubted = book.saver is Saver.PROGRAM or (
        book.saver is not Saver.EXCEL and any(sheet.has_a_stand_in() for sheet in sheets)
    )
    calculated = any(formula.saved for grid in book.grids for formula in grid.formulas.values())
    for sheet in sheets:
        for row, column in list(sheet.uncalculated(doubted, calculated)):
            sheet.grid.rows[row][column] = UNCALCULATED


def _agree(saved: float | str, worked: float | str) -> bool:
    if isinstance(saved, str) or isinstance(worked, str):
        return saved == worked or (saved, worked) == (0, "0")
    # A spreadsheet takes the noise out of a difference of two coordinates.
    if math.isclose(saved, worked, abs_tol=1e-5):
        return True
    # A program may round the result that it gives.
    return bool(saved) and abs(saved - worked) <= 0.5001 * 10 ** min(_last_place(saved), 0)


def _last_place(number: float) -> int:
    return int(Decimal(repr(number)).normalize().as_tuple().exponent)


class _Sheet:
    def __init__(self, grid: Grid, saver: Saver) -> None:
        self.grid, self.saver = grid, saver
        self.checked: dict[Place, _Result] = {}
        self.doubted = False
        for place, formula in grid.formulas.items():
            if formula.is_spilled:
                held = grid.rows[place[0]][place[1]]
                grid.formulas[place] = formula._replace(saved=_spilled(held, grid.formulas[formula.origin].saved))

    def has_a_stand_in(self) -> bool:
        stand_ins = (place for place, formula in self.grid.formulas.items() if self._may_stand_in(formula.saved))
        return any(self._check(place) is _Result.WRONG for place in stand_ins)

    def _may_stand_in(self, saved: float | str | None) -> bool:
        """A spreadsheet never keeps a program's empty text."""
        return saved == 0 or (saved == "" and self.saver in (Saver.PROGRAM, Saver.UNKNOWN))

    def uncalculated(self, doubted: bool, calculated: bool) -> Iterator[Place]:
        formulas = self.grid.formulas
        if doubted:
            self.checked.clear()
        self.doubted = doubted
        # LibreOffice calculates some formulas as it opens a file, so one column says nothing of another.
        columns = {column for (_, column), formula in formulas.items() if formula.saved}
        for place, formula in formulas.items():
            result = self._check(place)
            if self.saver is Saver.PROGRAM and not calculated:
                result = _Result.WRONG  # it gives no results at all
            elif result is _Result.UNCHECKED and self._may_stand_in(formula.saved):
                shown = place[1] in columns if self.saver is Saver.LIBREOFFICE else calculated
                result = _Result.RIGHT if self.saver is Saver.EXCEL or shown else _Result.WRONG
            if result is _Result.WRONG:
                yield place

    def _check(self, place: Place) -> _Result:
        saved = self.grid.formulas[place].saved
        if saved is None:
            return _Result.WRONG
        if not self._may_stand_in(saved) and not (self.doubted and isinstance(saved, float) and math.isfinite(saved)):
            return _Result.RIGHT
        if place not in self.checked:
            self.checked[place] = _Result.UNCHECKED  # a formula may refer to itself
            self.checked[place] = self._compare(place, saved)
        return self.checked[place]

    def _compare(self, place: Place, saved: float | str) -> _Result:
        try:
            right = _agree(saved, worked_out(self.grid.formulas[place], place, self._value_at))
        except Unknown:
            return _Result.WRONG if self.doubted and not saved else _Result.UNCHECKED
        except (ZeroDivisionError, _RestsOnWrong):
            # A program that gives a result has its own source for it.
            right = bool(saved) and self.saver is Saver.PROGRAM
        return _Result.RIGHT if right else _Result.WRONG

    def _value_at(self, place: Place) -> Value:
        row, column = place
        rows = self.grid.rows
        held = rows[row][column] if 0 <= row < len(rows) and 0 <= column < len(rows[row]) else ""
        if formula := self.grid.formulas.get(place):
            if (result := self._check(place)) is _Result.WRONG:
                raise _RestsOnWrong
            if result is _Result.UNCHECKED and not formula.saved:
                raise Unknown
        elif held == "":
            return None
        if isinstance(held, str):
            if held.startswith(("#", "Err:")):
                raise Unknown
            return float(held[:-1]) / 100 if re.fullmatch(r"-?[0-9.]+%", held) else held
        if isinstance(held, bool) or not isinstance(held, int | float):
            raise Unknown  # a date, which calamine has converted
        return float(held)


def _spilled(held: object, first: float | str | None) -> float | str | None:
    """The result in a further cell of an array formula, which the file holds as a plain value."""
    if first is None:
        return None
    return 0.0 if held in (0, "0%") else str(held)
