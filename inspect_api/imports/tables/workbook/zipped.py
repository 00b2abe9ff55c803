"""What .xlsx and .ods share: each is XML in a ZIP, and calamine reads its values."""

import io
import re
import zipfile
from collections.abc import Iterable
from html import unescape

from inspect_api.imports.tables.workbook.grid import Grid, Room

_ATTRIBUTE = re.compile(r"""(?<![\w-])([\w-]++)\s*=\s*(?:"([^"]*)"|'([^']*)')""")


def attributes(tag: str) -> dict[str, str]:
    """By their names, without any prefix."""
    return {name: unescape(double or single) for name, double, single in _ATTRIBUTE.findall(tag)}


def _packed(parts: Iterable[tuple[str, bytes]]) -> io.BytesIO:
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as packed:
        for name, part in parts:
            packed.writestr(name, part)
    copy.seek(0)
    return copy


def with_values(parts: Iterable[tuple[str, bytes]], grids: dict[str, Grid], room: Room) -> list[Grid]:
    """By calamine, which reads values quickly and tells nothing of formats or formulas. `grids` holds those."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book, found = CalamineWorkbook.from_filelike(_packed(parts)), []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet, grid = book.get_sheet_by_name(about.name), grids[about.name]
            bottom, right = sheet.end or (-1, -1)
            grid.make_room(room, bottom + 1, right + 1)
            grid.fill(sheet.to_python(skip_empty_area=False) if sheet.end else [])
            grid.hidden = about.visible != SheetVisibleEnum.Visible
            grid.merged += sheet.merged_cell_ranges or []
            found.append(grid)
    return found
