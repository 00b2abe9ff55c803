"""Reads one workbook from standard input, and writes its cells as JSON.

It runs under a memory cap: one far-off cell makes a reader allocate the whole sheet, and running out of memory there
would end the server.
"""

import datetime
import io
import json
import sys
import zipfile
from contextlib import suppress

from inspect_api.imports.tables.workbook import OVER_BYTES, OVER_CELLS, ods, xls, xlsx
from inspect_api.imports.tables.workbook.grid import Book, Room
from inspect_api.imports.tables.workbook.results import mark_uncalculated


def _read(data: bytes, room: Room) -> Book:
    if not data.startswith(b"PK"):
        return xls.read(data, room)
    with zipfile.ZipFile(io.BytesIO(data)) as parts:
        return ods.read(parts, room) if "content.xml" in parts.namelist() else xlsx.read(parts, room)


def _written(cell: object) -> str:
    if isinstance(cell, datetime.datetime):
        # A serial is a fraction of a day, and comes back as 09:29:59.999.
        return (cell + datetime.timedelta(seconds=0.5)).isoformat(timespec="seconds").removesuffix("T00:00:00")
    return cell.isoformat() if isinstance(cell, datetime.date | datetime.time) else str(cell)


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows has no such cap
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (900 * 2**20, 900 * 2**20))
    data, (cells, rows, size) = sys.stdin.buffer.read(), map(int, sys.argv[1:])
    try:
        book = _read(data, Room(cells, rows))
        mark_uncalculated(book)
        sheets = [(grid.name, grid.hidden, grid.in_use(), grid.merged) for grid in book.grids]
        # One long text may be shared by every cell.
        if sum(len(cell) for sheet in sheets for row in sheet[2] for cell in row if isinstance(cell, str)) > size:
            sys.exit(OVER_BYTES)
        sys.stdout.buffer.write(json.dumps(sheets, default=_written, ensure_ascii=False).encode(errors="replace"))
    except Exception as error:
        # calamine refuses a vast sheet itself, and tells so only in words.
        if isinstance(error, MemoryError) or "Cell limit exceeded" in str(error):
            sys.exit(OVER_CELLS)
        raise


if __name__ == "__main__":
    main()
