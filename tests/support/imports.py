"""The sample tables as rows, ways to spoil them, and the importers as the tests call them."""

import csv
import io
import re
import zipfile
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from forms.quantities import convert
from inspect_api.base import limits
from inspect_api.base.problems import Problem
from inspect_api.imports.piles.ledger import read_ledger
from inspect_api.imports.piles.setting import Setting
from inspect_api.imports.piles.sides import Takes
from tests.support import cases
from tests.support.tables import as_ods, as_text, as_xlsx

SCHEDULE, READINGS = (
    list(csv.reader((cases.SAMPLES / f"{n}.csv").read_text("utf-8").splitlines())) for n in ("schedule", "readings")
)
DESIGNS = read_ledger("clean", as_text(SCHEDULE), Setting()).designs
PILES = {design.name: [design] for design in DESIGNS}
OFFICE = list(csv.reader((cases.DATA / "schedule-site-office.csv").read_text("gb18030").splitlines()))
ZONE = ZoneInfo("Asia/Shanghai")


def check_chinese(lines):
    """Site staff read these. Names and quoted cells stay as they are."""
    for line in lines:
        assert not re.search(r"\b(is|It|has|was|were|the|and|it|Use|Must)\b", line), line


def said(texts):
    """In English, once each is seen to have its Chinese."""
    check_chinese(text.zh for text in texts)
    return "\n".join(text.en for text in texts)


def schedule(data, **options):
    read = read_ledger("file", data if isinstance(data, bytes) else as_text(data), Setting(**options), Takes.SCHEDULE)
    said(read.notices)
    return read


def designs(data, **options):
    return schedule(data, **options).designs


def readings(data, **options):
    setting = Setting(project="bridge", piles=PILES, **options)
    read = read_ledger("file", data if isinstance(data, bytes) else as_text(data), setting, Takes.READINGS)
    said(read.notices)
    return read


def records(data, **options):
    return [reading.record() for reading in readings(data, **options).readings]


def measured(data, **options):
    """{(pile, item, point): value in a base unit}"""
    base = {"cm": "mm", "m": "mm", "kPa": "MPa"}
    return {
        (r["pile"], r["item"], r["point"]): convert(Decimal(r["value"]), r["unit"], base.get(r["unit"], r["unit"]))
        for r in records(data, **options)
    }


CLEAN = measured(READINGS)


def refusal_text(read, data, **options):
    with pytest.raises(Problem) as caught:
        read(data, **options)
    return caught.value.text


def refusal(read, data, **options):
    return said([refusal_text(read, data, **options)])


TWO_ROWS = [
    [
        "墩台号",
        "桩号",
        "执行标准",
        "布桩形式",
        "桩型",
        "成孔方式",
        "桩径\n(m)",
        "桩长",
        "孔深",
        "砼等级",
        "笼底标高",
        "盘位深度(m)",
        "",
        "",
        "盘径",
        "最小挤扩压力",
        "最小上抬值",
    ],
    ["", "", "", "", "", "", "", "(m)", "(m)", "", "(m)", "1", "2", "3", "(cm)", "MPa", "(cm)"],
    [
        "3#墩",
        "3-1",
        "JT/T 855",
        "群桩",
        "摩擦桩",
        "泥浆护壁",
        "1.2",
        "40",
        "42.5",
        "C30水下",
        "−36.2",
        "22",
        "29",
        "36",
        "Φ220",
        "8",
        "10",
    ],
    *[["", f"3-{n}", *[""] * 15] for n in (2, 3, 4)],
]


def changed(rows, heading, cells, new_heading=None):
    place = rows[0].index(heading)
    column = [new_heading or heading, *(cells(row[place]) for row in rows[1:])]
    return [[*row[:place], cell, *row[place + 1 :]] for row, cell in zip(rows, column, strict=True)]


def far_off_cell():
    with (
        zipfile.ZipFile(io.BytesIO(as_xlsx({"s": [["a"], ["b"]]}))) as book,
        zipfile.ZipFile(out := io.BytesIO(), "w") as copy,
    ):
        for name in book.namelist():
            copy.writestr(
                name, book.read(name).replace(b'<row r="2"', b'<row r="1048576"').replace(b'"A2"', b'"XFD1048576"')
            )
    return out.getvalue()


def repeated(cell):
    """LibreOffice ends a sheet with one row, repeated a million times."""
    row = f'<table:table-row table:number-rows-repeated="1048000">{cell}</table:table-row></table:table>'
    with (
        zipfile.ZipFile(io.BytesIO(as_ods({"s": SCHEDULE}))) as book,
        zipfile.ZipFile(out := io.BytesIO(), "w") as copy,
    ):
        for name in book.namelist():
            copy.writestr(name, book.read(name).replace(b"</table:table>", row.encode()))
    return out.getvalue()


FILLED = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="1024"/>'


def bomb():
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/sharedStrings.xml", bytes(limits.UNPACKED_BYTES + 1))
    return out.getvalue()


OVER = {
    "16 MiB": lambda: b"a" * (limits.TABLE_BYTES + 1),
    "120,000 rows": lambda: b"a,b\n" * (limits.SCHEDULE_ROWS + 1),
    "500 columns": lambda: b"a," * 600,
    "4,000,000 cells": far_off_cell,
    "128 MiB": bomb,
    "2000 characters": lambda: as_text(changed(SCHEDULE, "code", lambda c: c * 1000)),
}
