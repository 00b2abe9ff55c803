"""Reads one workbook from standard input, and writes its cells as JSON.

It runs as a process of its own, under a memory cap: one far-off cell makes a reader allocate the whole sheet, and
running out of memory there would end the server. It imports nothing of Pilebook's, so that it starts quickly.
"""

import datetime
import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

Found = tuple[str, bool, list[list[Any]], list[Any]]  # name, hidden, rows, merged ranges

OVER_CELLS, OVER_ROWS, OVER_BYTES = 13, 14, 15  # exit codes


class Room:
    """What is left of the limits, over all sheets."""

    def __init__(self, cells: int, rows: int) -> None:
        self.cells, self.rows = cells, rows

    def glance(self, sheet: bytes) -> None:
        """At its XML, which refuses a vast sheet long before it could be parsed."""
        if sheet.count(b"</v>") > self.cells:
            sys.exit(OVER_CELLS)
        if sheet.count(b"<row ", 0, max(sheet.rfind(b"</v>"), sheet.rfind(b"</is>"), 0)) > self.rows:
            sys.exit(OVER_ROWS)

    def glance_at_ods(self, content: bytes) -> None:
        """A few bytes can repeat a row a million times, and calamine then says only that it knows no such format."""
        for row in content.split(b"</table:table-row>"):
            if down := re.search(rb'<table:table-row [^<>]*rows-repeated="([0-9]{1,20})"[^<>/]*>', row):
                filled = re.findall(rb"<[^<>]* office:value-type=[^<>]*>", row[down.end() :])
                across = (re.search(rb'columns-repeated="([0-9]{1,20})"', cell) for cell in filled)
                if int(down[1]) * sum(int(found[1]) if found else 1 for found in across) > self.cells:
                    sys.exit(OVER_CELLS)

    def take(self, rows: int, columns: int) -> None:
        self.cells, self.rows = self.cells - rows * columns, self.rows - rows
        if min(self.cells, self.rows) < 0:
            sys.exit(OVER_CELLS if self.cells < 0 else OVER_ROWS)


def _percent(number: float) -> str:
    return f"{round(number * 100, 9):.9f}".rstrip("0").rstrip(".") + "%"


def _is_percent(number_format: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|&quot;.*?&quot;|\\.', "", number_format)


def _percent_styles(styles: str) -> set[str]:
    tags = re.findall(r"<(?:\w+:)?numFmt [^>]*>", styles)
    custom = [(re.search(r'numFmtId="(\d+)"', tag), re.search(r'formatCode="([^"]*)"', tag)) for tag in tags]
    formats = {"9", "10"} | {key[1] for key, code in custom if key and code and _is_percent(code[1])}
    cells = re.findall(r"<(?:\w+:)?xf\b[^>]*>", styles.partition("cellXfs")[2].partition("cellXfs")[0])
    return {str(n) for n, tag in enumerate(cells) if (key := re.search(r'numFmtId="(\d+)"', tag)) and key[1] in formats}


def _in_ods(cell: re.Match[str]) -> str:
    return f'office:value-type="string"{cell[1]} office:string-value="{_percent(float(cell[2]))}"'


def _in_xlsx(sheet: str, percents: set[str]) -> str:
    def as_shown(cell: re.Match[str]) -> str:
        x, attributes, inner = cell.groups()
        style, value = re.search(r' s="(\d+)"', attributes), re.search(r"v>([^<]+)<", inner)
        if ' t="e"' in attributes:
            text = value[1] if value else "#ERROR"
        elif re.search(r' t="(?!n")', attributes):
            return cell[0]
        elif value and style and style[1] in percents:
            text = _percent(float(value[1]))
        elif not value and f"<{x}f" in inner:
            text = "#UNCALCULATED"
        else:
            return cell[0]
        place = re.sub(r' [st]="\w+"', "", attributes)
        return f'<{x}c{place} t="str"><{x}v>{text}</{x}v></{x}c>'

    if not (percents or re.search(r' t="e"|f>|f [^<>]*/>', sheet)):
        return sheet
    return re.sub(r"<(\w+:|)c( [^<>]*[^/<>]|)>(.{0,9000}?)</\1c>", as_shown, sheet, flags=re.DOTALL)


def _as_shown(data: bytes, room: Room) -> bytes:
    """A cell that shows 1.2% holds 0.012, which would pass. calamine hides formats, and reads #REF! as empty.

    So such cells become text first.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as book, zipfile.ZipFile(out := io.BytesIO(), "w") as copy:
        names = book.namelist()
        if "xl/workbook.bin" in names:
            raise ValueError("An .xlsb does not tell which of its cells are percentages.")
        percents = _percent_styles(book.read("xl/styles.xml").decode()) if "xl/styles.xml" in names else set()
        for name in names:
            part = book.read(name)
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                room.glance(part)
                part = _in_xlsx(part.decode(), percents).encode()
            elif name == "content.xml":
                room.glance_at_ods(part)
                pattern = r'office:value-type="percentage"([^>]*?) office:value="([^"]+)"'
                part = re.sub(pattern, _in_ods, part.decode()).encode()
            copy.writestr(name, part)
    return out.getvalue()


def _zipped(data: bytes, room: Room) -> Iterator[Found]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(_as_shown(data, room)))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            bottom, right = sheet.end or (-1, -1)
            room.take(bottom + 1, right + 1)
            rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
            yield about.name, about.visible != SheetVisibleEnum.Visible, rows, sheet.merged_cell_ranges or []


def _binary(data: bytes, room: Room) -> Iterator[Found]:
    """By xlrd, which unlike calamine tells each cell's format."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO(), ragged_rows=True)

    def shown(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            known = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return _percent(cell.value) if known and _is_percent(known.format_str or "") else cell.value
        return {xlrd.XL_CELL_ERROR: "#ERROR", xlrd.XL_CELL_BOOLEAN: bool(cell.value)}.get(cell.ctype, cell.value)

    for sheet in book.sheets():
        room.take(sheet.nrows, sheet.ncols)
        merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells]
        yield sheet.name, bool(sheet.visibility), [list(map(shown, row)) for row in sheet.get_rows()], merged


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
        sheets = list((_zipped if data.startswith(b"PK") else _binary)(data, Room(cells, rows)))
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
