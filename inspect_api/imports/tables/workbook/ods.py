"""LibreOffice's own format. calamine tells nothing of its merged cells, and reads its errors as empty."""

import re
import zipfile
from html import unescape
from itertools import product

from inspect_api.imports.tables.workbook.grid import Book, Formula, Grid, Place, Room, Saver, error_text, percent
from inspect_api.imports.tables.workbook.zipped import attributes, with_values

_TAG = re.compile(r"""<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])((?:[^<>"]++|"[^<"]*+")*+)>""")
_REPEATED = re.compile(r'-repeated="([0-9]{1,20})"')
_NOTEWORTHY = re.compile('formula=|-spanned=|"error"')
_PERCENTAGE = re.compile(rb'office:value-type="percentage"([^>]*?) office:value="([^"]+)"')


def read(parts: zipfile.ZipFile, room: Room) -> Book:
    # The content may be 100 MB, so no copy of it is kept longer than it is needed.
    noted = _Reader(parts.read("content.xml").decode(), room).grids
    grids = with_values(((name, _PERCENTAGE.sub(_as_text, parts.read(name))) for name in parts.namelist()), noted, room)
    for grid in grids:
        for (row, column), formula in grid.formulas.items():
            if isinstance(formula.saved, str):
                grid.rows[row][column] = formula.saved
    about = parts.read("meta.xml") if "meta.xml" in parts.namelist() else b""
    return Book(grids, Saver.LIBREOFFICE if re.search(rb"generator>[^<]*(Libre|Open)Office", about) else Saver.UNKNOWN)


def _as_text(cell: re.Match[bytes]) -> bytes:
    return b'office:value-type="string"%b office:string-value="%b"' % (cell[1], percent(float(cell[2])).encode())


def _as_in_excel(formula: str) -> str:
    """of:=SUM([.A1:.B1];2) is SUM(A1:B1,2)."""
    bare = re.sub(r"\[\.([$A-Z0-9]+)(?:(:)\.([$A-Z0-9]+))?\]", r"\1\2\3", formula.partition("=")[2])
    return bare.replace(";", ",")


class _Reader:
    """Finds each sheet's merged cells, formulas and errors.

    It also counts the values. A few bytes can repeat a row a million times, and calamine then says only that it
    knows no such format.
    """

    def __init__(self, content: str, room: Room) -> None:
        self.content, self.room = content, room
        self.grids: dict[str, Grid] = {}
        self.cells = 0
        grid, row, height, column = Grid(""), 0, 0, 0
        for tag in _TAG.finditer(content):
            kind, about = tag.groups()
            times = int(found[1]) if (found := _REPEATED.search(about)) else 1
            if kind == "table":
                name = attributes(about).get("name", "")
                grid, row, height = self.grids.setdefault(name, Grid(name)), 0, 0
            elif kind == "table-row":
                row, height, column = row + height, times, 0
            else:
                if _NOTEWORTHY.search(about):
                    self._note(grid, tag, range(row, row + height), range(column, column + times))
                elif "value-type=" in about:
                    self._count(height * times)
                column += times

    def _count(self, cells: int) -> None:
        self.cells += cells
        self.room.check(self.cells)

    def _note(self, grid: Grid, tag: re.Match[str], rows: range, columns: range) -> None:
        told = attributes(tag[2])
        failed = 'value-type="error"' in tag[2]
        if not (failed or "formula" in told or "value-type" in told):
            # An empty merged cell has nothing to spread, and may be repeated to the sheet's end.
            rows, columns = rows[:1], columns[:1]
        self._count(len(rows) * len(columns))
        places = list(product(rows, columns))
        down, across = (int(told.get(f"number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
        if down or across:
            grid.merged += [((row, column), (row + down, column + across)) for row, column in places]
        if failed or "formula" in told:
            saved = error_text(self._shown(tag) or "") if failed else self._saved(tag, told)
            text = _as_in_excel(told.get("formula", ""))
            # A repeated cell repeats its formula to the letter.
            grid.formulas |= {place: Formula(text, place, saved) for place in places}
            self._spill(grid, places[0], told)

    def _spill(self, grid: Grid, place: Place, told: dict[str, str]) -> None:
        down, across = (int(told.get(f"number-matrix-{way}-spanned", 1)) for way in ("rows", "columns"))
        if down * across > 1:
            self.room.check(len(grid.formulas) + down * across)
            first = Formula("", place, grid.formulas[place].saved)
            area = product(range(place[0], place[0] + down), range(place[1], place[1] + across))
            grid.formulas |= dict.fromkeys(area, Formula("", place, None, is_spilled=True)) | {place: first}

    def _saved(self, tag: re.Match[str], told: dict[str, str]) -> float | str | None:
        # OpenOffice saves an error as a 0 that shows the error's text.
        if told.get("value") == "0" and re.match(r"#[^\W\d]|\w+: ?[0-9]{3}$", shown := self._shown(tag) or ""):
            return error_text(shown)
        if told.get("value"):
            return float(told["value"])
        if told.get("value-type") in ("date", "time", "boolean"):
            return float("nan")  # a result, but none to compare
        return told.get("string-value") or self._shown(tag)

    def _shown(self, tag: re.Match[str]) -> str | None:
        """Its text, without any comment on it."""
        if tag[2].endswith("/"):
            return None
        end = self.content.find("table-cell>", tag.end())
        inner = self.content[tag.end() : end].rpartition("</office:annotation>")[2]
        lines = re.findall("<text:p(?:/>|[^<>]*>(.*?)</text:p>)", inner, re.DOTALL)
        return unescape(re.sub("<[^<>]*>", "", re.sub("<text:s[ /]", " <", "\n".join(lines)))) if lines else None
