"""Writes rows of cells as Excel, WPS, LibreOffice and Notepad save them."""

import csv
import io
import re
import zipfile
from datetime import datetime
from xml.sax.saxutils import escape, quoteattr

import xlsxwriter
import xlwt


class Percent(float):
    """A cell that shows 1.2% and holds 0.012."""


def typed(cell):
    """As a spreadsheet takes what is typed: a number becomes one."""
    return float(cell) if isinstance(cell, str) and re.fullmatch(r"-?[0-9]+(\.[0-9]*[1-9])?", cell) else cell


def as_text(rows, delimiter=",", encoding="utf-8", line_end="\r\n", quoting=csv.QUOTE_MINIMAL):
    out = io.StringIO(newline="")
    csv.writer(out, delimiter=delimiter, lineterminator="\r\n", quoting=quoting).writerows(rows)
    return out.getvalue().replace("\r\n", line_end).encode(encoding)


def as_xlsx(sheets, merged=(), hidden=()):
    with xlsxwriter.Workbook(out := io.BytesIO(), {"in_memory": True, "strings_to_formulas": False}) as book:
        formats = {datetime: book.add_format({"num_format": 14}), Percent: book.add_format({"num_format": "0.0%"})}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for area in merged:
                sheet.merge_range(*area, "")
            for down, row in enumerate(rows):
                for across, cell in enumerate(row):
                    if cell != "":
                        sheet.write(down, across, typed(cell), formats.get(type(cell)))
            if name in hidden:
                sheet.hide()
    return out.getvalue()


def as_xls(sheets, merged=()):
    book, formats = xlwt.Workbook(), {datetime: "m/d/yy", Percent: "0.0%"}
    styles = {kind: xlwt.easyxf(num_format_str=code) for kind, code in formats.items()}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for top, left, bottom, right in merged:
            sheet.merge(top, bottom, left, right)
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                sheet.write(down, across, typed(cell), styles.get(type(cell), xlwt.Style.default_style))
    book.save(out := io.BytesIO())
    return out.getvalue()


def _ods_cell(cell):
    if isinstance(cell, datetime):
        return f'<table:table-cell office:value-type="date" office:date-value="{cell.isoformat()}"/>'
    if isinstance(cell := typed(cell), float):
        kind = "percentage" if isinstance(cell, Percent) else "float"
        return f'<table:table-cell office:value-type="{kind}" office:value="{cell!r}"/>'
    lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in cell.split("\n"))
    return f'<table:table-cell office:value-type="string">{lines}</table:table-cell>' if cell else "<table:table-cell/>"


def as_ods(sheets, merged=()):
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    tables = "".join(
        f"<table:table table:name={quoteattr(name)}>"
        + "".join(f"<table:table-row>{''.join(map(_ods_cell, row or ['']))}</table:table-row>" for row in rows)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(out := io.BytesIO(), "w") as book:
        book.writestr("mimetype", kind)
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return out.getvalue()


WORKBOOKS = [as_xlsx, as_xls, as_ods]
