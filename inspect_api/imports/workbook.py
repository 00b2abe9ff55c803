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


def _with_percents_as_text(data: bytes) -> bytes:
    """A cell that shows 1.2% holds 0.012, which would pass. calamine hides formats, so such cells become text first."""
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        names = book.namelist()
        styles = _percent_styles(book.read("xl/styles.xml").decode()) if "xl/styles.xml" in names else set()
        if not styles and "content.xml" not in names:
            return data

        def in_xlsx(cell: re.Match[str]) -> str:
            style, value = re.search(r' s="(\d+)"', cell[2]), re.search(r"v>([-+0-9.eE]+)<", cell[3])
            if not (style and value and style[1] in styles) or re.search(r' t="(?!n")', cell[2]):
                return cell[0]
            place, x = re.sub(r' [st]="\w+"', "", cell[2]), cell[1]
            return f'<{x}c{place} t="str"><{x}v>{_percent(float(value[1]))}</{x}v></{x}c>'

        with zipfile.ZipFile(out := io.BytesIO(), "w") as copy:
            for name in names:
                part = book.read(name)
                if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                    part = re.sub(
                        r"<(\w+:|)c( [^>]*[^/])>(.*?)</\1c>", in_xlsx, part.decode(), flags=re.DOTALL
                    ).encode()
                elif name == "content.xml":
                    pattern = r'office:value-type="percentage"([^>]*?) office:value="([^"]+)"'
                    part = re.sub(pattern, _in_ods, part.decode()).encode()
                copy.writestr(name, part)
    return out.getvalue()


def _zipped(data: bytes, most_cells: int) -> Iterator[Found]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(_with_percents_as_text(data)))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            if (most_cells := most_cells - (sheet.total_height + 1) * (sheet.total_width + 1)) < 0:
                raise MemoryError
            rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
            yield about.name, about.visible != SheetVisibleEnum.Visible, rows, sheet.merged_cell_ranges or []


def _binary(data: bytes) -> Iterator[Found]:
    """By xlrd, which unlike calamine tells each cell's format."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO(), ragged_rows=True)

    def shown(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            known = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return _percent(cell.value) if known and _is_percent(known.format_str or "") else cell.value
        return {xlrd.XL_CELL_ERROR: "#ERROR", xlrd.XL_CELL_BOOLEAN: bool(cell.value)}.get(cell.ctype, cell.value)

    for sheet in book.sheets():
        merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells]
        yield sheet.name, bool(sheet.visibility), [list(map(shown, row)) for row in sheet.get_rows()], merged


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows has no such cap
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (900 * 2**20, 900 * 2**20))
    data = sys.stdin.buffer.read()
    try:
        sheets = list(_zipped(data, int(sys.argv[1])) if data.startswith(b"PK") else _binary(data))
    except Exception as error:
        # calamine refuses a vast sheet itself, and tells so only in words.
        if isinstance(error, MemoryError) or "Cell limit exceeded" in str(error):
            sys.exit(3)
        raise
    dated = (datetime.date, datetime.time)
    print(json.dumps(sheets, default=lambda cell: cell.isoformat() if isinstance(cell, dated) else str(cell)))


if __name__ == "__main__":
    main()
