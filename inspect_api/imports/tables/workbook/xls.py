"""Excel's format up to 2003, by xlrd, which unlike calamine tells each cell's format."""

import io
import struct
from collections.abc import Iterator
from typing import Any

from inspect_api.imports.tables.workbook.grid import (
    Book,
    Formula,
    Grid,
    Place,
    Room,
    Saver,
    error_text,
    is_percent,
    percent,
)

_FORMULA, _END, _SHEET, _SHARED, _BEGIN = 0x06, 0x0A, 0x85, 0x4BC, 0x809  # kinds of record


def read(data: bytes, room: Room) -> Book:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO(), ragged_rows=True)

    def shown(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            known = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return percent(cell.value) if known and is_percent(known.format_str or "") else cell.value
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_text(xlrd.error_text_from_code.get(cell.value, ""))
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    container = xlrd.compdoc.CompDoc(data, logfile=io.StringIO())
    stream = container.get_named_stream("Workbook") or container.get_named_stream("Book")
    starts = [
        int.from_bytes(body[:4], "little") for kind, body in _records(stream, 0) if kind == _SHEET and not body[5]
    ]
    grids = []
    for sheet, start in zip(book.sheets(), starts, strict=True):
        grid = Grid(sheet.name, bool(sheet.visibility))
        grid.make_room(room, sheet.nrows, sheet.ncols)
        grid.fill(list(map(shown, row)) for row in sheet.get_rows())
        grid.merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells]
        grid.formulas = _formulas(sheet, _records(stream, start))
        grids.append(grid)
    return Book(grids, Saver.LIBREOFFICE if book.user_name == "Calc" else Saver.UNKNOWN)


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """Of one sheet, or of the book's own part. A chart in a sheet has a beginning and an end of its own."""
    depth = 0
    while start + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, start)
        if not (depth := depth + (kind == _BEGIN) - (kind == _END)):
            return
        yield kind, stream[start + 4 : (start := start + 4 + size)]


def _formulas(sheet: Any, records: Iterator[tuple[int, bytes]]) -> dict[Place, Formula]:
    """xlrd gives a formula's result, and does not say that it is one."""
    import xlrd

    codes: dict[Place, bytes] = {}
    shared: dict[bytes, bytes] = {}  # by the code that stands for it in each of its cells
    code = b""
    for kind, body in records:
        if kind == _FORMULA:
            codes[struct.unpack_from("<HH", body)] = code = body[20:]
        elif kind == _SHARED:
            shared[code] = body[8:]
    found = {}
    for place, code in codes.items():
        cell = sheet.cell(*place)
        saved = str(cell.value) if cell.ctype in (xlrd.XL_CELL_ERROR, xlrd.XL_CELL_BOOLEAN) else cell.value
        text = "" if saved else _spelled(sheet.book, shared.get(code, code), code in shared, place)
        found[place] = Formula(text, place, saved)
    return found


def _spelled(book: Any, code: bytes, shared: bool, place: Place) -> str:
    from xlrd import formula

    kind = formula.FMLA_TYPE_SHARED if shared else formula.FMLA_TYPE_CELL
    try:
        return formula.decompile_formula(book, code[2:], int.from_bytes(code[:2], "little"), kind, *place) or ""
    except Exception:  # noqa: BLE001  It fails in many ways on what it does not know.
        return ""
