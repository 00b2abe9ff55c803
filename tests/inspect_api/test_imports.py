"""A file as people keep it reads the same as the clean one, or is refused by name. It is never misread."""

import csv
import io
import re
import zipfile
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forms.quantities import convert
from inspect_api import limits
from inspect_api.imports.dates import day_comes_first, read_date
from inspect_api.imports.numbers import Unreadable, from_workbook, read_number
from inspect_api.imports.readings import Setting, read_readings
from inspect_api.imports.schedule import read_schedule
from inspect_api.imports.sheets import read_sheets
from inspect_api.imports.template import template
from inspect_api.office.chinese import in_chinese
from inspect_api.problems import Problem
from tests.support import cases
from tests.support.site import P, error
from tests.support.tables import WORKBOOKS, Percent, as_ods, as_text, as_xlsx

SCHEDULE, READINGS = (
    list(csv.reader((cases.SAMPLES / f"{n}.csv").read_text("utf-8").splitlines())) for n in ("schedule", "readings")
)
DESIGNS = read_schedule("clean", as_text(SCHEDULE)).designs
PILES = {(design.structure, design.code): design.standard for design in DESIGNS}
OFFICE = list(csv.reader((cases.DATA / "schedule-site-office.csv").read_text("gb18030").splitlines()))
ZONE = ZoneInfo("Asia/Shanghai")


def said(lines):
    """Site staff read these, so each has its Chinese. Names and quoted cells stay as they are."""
    for line in lines:
        assert not re.search(r"\b(is|It|has|was|were|the|and|it|Use|Must)\b", in_chinese(line)), line
    return "\n".join(lines)


def schedule(data, **options):
    read = read_schedule("file", data if isinstance(data, bytes) else as_text(data), **options)
    said(read.notices)
    return read


def designs(data, **options):
    return schedule(data, **options).designs


def readings(data, **options):
    setting = Setting(project="bridge", piles=PILES, timed=False, **options)
    read = read_readings("file", data if isinstance(data, bytes) else as_text(data), setting)
    said(read.notices)
    return read


def measured(data, **options):
    """{(pile, item, point): value in a base unit}"""
    records = readings(data, **options).records
    base = {"cm": "mm", "m": "mm", "kPa": "MPa"}
    return {
        (r["pile"], r["item"], r["point"]): convert(Decimal(r["value"]), r["unit"], base.get(r["unit"], r["unit"]))
        for r in records
    }


CLEAN = measured(READINGS)


def refusal(read, data, **options):
    with pytest.raises(Problem) as caught:
        read(data, **options)
    return said([caught.value.message])


@pytest.mark.parametrize(("typed", "value", "cause"), cases.NUMBERS)
def test_a_number(typed, value, cause):
    if cause is None:
        assert read_number(typed) == value
    else:
        with pytest.raises(Unreadable, match=repr(typed)[1:12].replace("(", "")) as caught:
            read_number(typed)
        assert caught.value.cause == cause


def test_a_workbooks_float_is_the_number_that_was_meant():
    assert [from_workbook(n) for n in (42.499999999, 0.1 + 0.2, 1500.0, 42.49999, 1e-7)] == [
        "42.5",
        "0.3",
        "1500",
        "42.49999",
        "0.0000001",
    ]


@pytest.mark.parametrize(
    "typed",
    [
        "2026年5月4日 星期一",
        "04-May-26",
        "Monday, May 4, 2026",
        "2026/5/4",
        "2026年5月4日",
        "2026.5.4",
        "２０２６－０５－０４",
        "20260504",
        "46146",
        "4 May 2026",
        "May 4, 2026",
    ],
)
def test_a_date(typed):
    assert read_date(typed, ZONE) == datetime(2026, 5, 4, tzinfo=ZONE)


@pytest.mark.parametrize(
    "typed",
    [
        "2026/5/4 21:30",
        "2026年5月4日 21时30分",
        "2026-05-04 9:30 PM",
        "2026/5/4 下午9:30:00",
        "46146.8958333",
        "2026-05-04T13:30Z",
    ],
)
def test_a_time(typed):
    assert read_date(typed, ZONE) == datetime(2026, 5, 4, 21, 30, tzinfo=ZONE)


def test_day_and_month_are_settled_by_the_other_dates_or_asked_for():
    assert read_date("5/4/2026", ZONE, day_comes_first(["5/4/2026", "13/4/2026"])).month == 4
    for typed in ("5/4/2026", "2026/2/30", "5月4日", "2026-05-04-05", "2026/5/4 13:00 AM"):
        with pytest.raises(Unreadable, match=typed):
            read_date(typed, ZONE, day_comes_first([typed]))


@pytest.mark.parametrize("language", ["zh", "en"])
def test_the_templates_read_back(language):
    read = schedule(template("schedule", language))
    (design,) = read.designs
    assert (read.unknown, replace(design, structure="3#墩")) == ([], DESIGNS[6])
    setting = Setting(project="bridge", piles={(design.structure, design.code): design.standard})
    filled = read_readings("file", template("readings", language), setting)
    assert [(r["item"], r["point"], r["value"], r["unit"], r["taken_at"]) for r in filled.records] == [
        ("concrete_strength", "1.1", "38.2", "MPa", "2026-06-03T16:00:00Z")
    ]


def test_the_site_offices_schedule_is_the_clean_one():
    assert designs((cases.DATA / "schedule-site-office.csv").read_bytes()) == DESIGNS


def untidy(rows, random):
    """With a title, its columns in any order, an extra one, blank rows, repeated headings and a closing."""
    order = random.sample(range(len(rows[0])), len(rows[0]))
    headings = [random.choice([str.upper, str.title, lambda h: f" {h.replace('_', ' ')} "])(rows[0][n]) for n in order]
    body = [[*(row[n] for n in order), "见图 S-3, 第2页"] for row in rows[1:]]
    for extra in ([], [*headings, "图号"]):
        body.insert(random.randrange(len(body)), extra)
    return [["示例大桥 桩基一览表"], [], [*headings, "图号"], *body, ["合计", "", "12根"], ["制表：", "", "复核："]]


TEXTS = st.fixed_dictionaries(
    {
        "delimiter": st.sampled_from(",;\t"),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "gb18030"]),
        "line_end": st.sampled_from(["\r\n", "\n", "\r"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    }
)


@settings(max_examples=40)
@given(TEXTS, st.randoms(use_true_random=True))
def test_text_in_any_form_reads_back_the_same(form, random):
    assert designs(as_text(untidy(SCHEDULE, random), **form)) == DESIGNS
    assert measured(as_text(untidy(READINGS, random), **form)) == CLEAN


@pytest.mark.parametrize("write", WORKBOOKS)
@settings(max_examples=2)
@given(st.randoms(use_true_random=True))
def test_a_workbook_of_any_kind_reads_back_the_same(write, random):
    cover = {"封面": [["示例大桥"]]}
    assert designs(write(cover | {"1-2": untidy(SCHEDULE[:7], random), "3-4": [OFFICE[2], *OFFICE[9:]]})) == DESIGNS
    assert measured(write(cover | {"readings": untidy(READINGS, random)})) == CLEAN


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
MERGED = [
    (0, 11, 0, 13),
    *((0, n, 1, n) for n in (0, 1, 2, 3, 4, 5, 6, 9)),
    *((2, n, 5, n) for n in range(17) if n != 1),
]


@pytest.mark.parametrize("write", [*WORKBOOKS, None])
def test_two_rows_of_headings_merged_cells_and_a_column_for_each_bulb(write):
    assert designs(write({"桩表": TWO_ROWS}, MERGED) if write else as_text(TWO_ROWS)) == DESIGNS[6:10]


def changed(rows, heading, cells, new_heading=None):
    place = rows[0].index(heading)
    column = [new_heading or heading, *(cells(row[place]) for row in rows[1:])]
    return [[*row[:place], cell, *row[place + 1 :]] for row, cell in zip(rows, column, strict=True)]


@pytest.mark.parametrize(
    ("heading", "cells", "new_heading"),
    [
        ("diameter_mm", lambda c: str(int(c) / 1000), "桩径"),
        ("diameter_mm", lambda c: c[:-1], "Diameter"),
        ("diameter_mm", lambda c: f"Φ{c[:-1]} cm", "桩径"),
        ("diameter_mm", lambda c: f"{c[0]},{c[1:]}", "Pile diameter [mm]"),
        ("diameter_mm", lambda c: c.translate({n: n + 0xFEE0 for n in range(48, 58)}), "桩径mm"),
        ("bulb_depths_m", lambda c: c.replace("/", ","), None),
        ("bulb_depths_m", lambda c: c.replace("/", "m, ") + "m", "盘位"),
        ("bulb_depths_m", lambda c: c.replace("/", "\n"), None),
        ("code", lambda c: f'="{c}"', "桩号"),
        ("code", lambda c: "{}月{}日".format(*c.split("-")), None),
        ("code", lambda c: f"{c[2]}-{['Jan', 'Feb', 'Mar', 'Apr'][int(c[0]) - 1]}", None),
        ("min_lift_mm", lambda c: c or "—", None),
    ],
)
def test_a_column_spelled_another_way(heading, cells, new_heading):
    assert designs(changed(SCHEDULE, heading, cells, new_heading)) == DESIGNS


def test_what_was_settled_from_the_evidence_is_said():
    rows = changed(
        changed(SCHEDULE, "diameter_mm", lambda c: c[:-1], "桩径"), "code", lambda c: c.replace("3-1", "3月1日"), "桩号"
    )
    read = read_schedule(
        "file", as_text([[*row, "x" if place else "钻机"] for place, row in enumerate([*rows, rows[1]])])
    )
    told = said(read.notices)
    assert all(
        words in told for words in ("read in cm", "as the pile number", "Read as 3-1", "repeats row 2", "column 钻机")
    )
    assert read.unknown == ["钻机"]


def test_a_decimal_comma_where_the_file_shows_it():
    commas = lambda rows, columns: [
        [c.replace(".", ",") if n in columns else c for n, c in enumerate(row)] for row in rows
    ]
    assert designs(as_text(commas(SCHEDULE, (8, 10)), ";")) == DESIGNS
    assert measured(as_text(commas(READINGS, (3, 4)), ";")) == CLEAN


def test_a_station_is_a_chainage_when_its_cells_are():
    rows = [[*row, "K12+340" if place else "桩号"] for place, row in enumerate(SCHEDULE)]
    assert {(design.code, design.chainage) for design in designs(rows)} == {(d.code, "K12+340") for d in DESIGNS}


def test_a_row_for_each_bulb():
    rows = [SCHEDULE[0]]
    for row in SCHEDULE[1:]:
        first, *rest = row[11].split("/")
        rows += [[*row[:11], first, *row[12:]], *([*[""] * 11, depth, *row[12:]] for depth in rest)]
    assert designs(rows) == DESIGNS


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        (changed(SCHEDULE, "min_lift_mm", str, "上抬值"), "row 8, column 上抬值: 100 has no unit"),
        (changed(SCHEDULE, "code", lambda c: "K12+340", "桩号"), "column 桩号: It may be the chainage"),
        (
            changed(SCHEDULE, "code", lambda c: c.replace("3-1", "7月9日")),
            "row 8, column code: A spreadsheet made the date",
        ),
        (
            changed(SCHEDULE, "code", lambda c: c.replace("2-2", "2-1").replace("1-4", "1-1"), None)[:5]
            + changed(SCHEDULE, "length_m", lambda c: "54")[1:2],
            "Row 2 gives this pile a different design",
        ),
        (
            changed(SCHEDULE, "length_m", lambda c: c.replace("40", "40,5")),
            "row 8, column length_m: '40,5' may have a decimal comma",
        ),
        (changed(SCHEDULE, "diameter_mm", lambda c: c[:-1]), "row 2, column diameter_mm: 150 is not from 300"),
        (changed(SCHEDULE, "diameter_mm", lambda c: f"{c} MPa"), "does not convert"),
        (
            [*SCHEDULE[:3], changed(SCHEDULE, "length_m", lambda c: "")[3], *SCHEDULE[4:]],
            "row 4, column length_m: It must not be empty",
        ),
        ([[*row, "1" if place else "桩长"] for place, row in enumerate(SCHEDULE)], "means the same"),
    ],
)
def test_what_the_file_cannot_settle_is_named_and_asked(rows, named):
    assert named in refusal(designs, rows)


def test_an_unknown_column_is_listed_and_can_be_mapped():
    rows = changed(SCHEDULE, "hole_depth_m", str, "钻进总深")
    assert "does not know: 钻进总深" in refusal(designs, rows)
    assert designs(rows, mapping={"钻进总深": "hole_depth_m"}) == DESIGNS


def test_a_fault_names_its_sheet_and_a_hidden_sheet_is_left_out():
    bad = changed(SCHEDULE, "length_m", lambda c: "10²")
    assert "sheet 旧版, row 2, column length_m: '10²'" in refusal(designs, as_xlsx({"新版": SCHEDULE, "旧版": bad}))
    assert designs(as_xlsx({"新版": SCHEDULE, "旧版": bad}, hidden=["旧版"])) == DESIGNS


def test_readings_with_a_row_for_each_pile():
    slots = list(dict.fromkeys((row[2], row[3], row[5]) for row in READINGS[1:]))
    piles = {}
    for structure, code, item, point, value, unit, _ in READINGS[1:]:
        piles.setdefault((structure, code), {})[item, point] = value + {"inclination": unit}.get(item, "")
    headings = dict.fromkeys((item, point) for item, point, _ in slots)
    units = {item: f" ({unit})" for item, _, unit in slots if item != "inclination" and unit != "1"}
    top = ["pier", "pile no.", *(f"{item} {point}{units.get(item, '')}" for item, point in headings)]
    assert (
        measured([top, *([*pile, *(found.get(slot, "/") for slot in headings)] for pile, found in piles.items())])
        == CLEAN
    )


def test_readings_as_a_paper_form_has_them():
    rows = [
        [
            "桩号",
            "检测日期",
            "设计孔深",
            "实测孔深(m)",
            "桩位(mm)",
            "盘径",
            "2号盘第1次挤扩压力",
            "泥浆比重",
            "",
            "",
            "砼强度",
        ],
        ["", "", "", "", "", "", "", "孔顶", "孔中", "孔底", ""],
        [
            "3-1",
            "2026年5月4日",
            "42.5",
            "42.62",
            "18/−24",
            "221、222、223",
            "13.5",
            "1.05",
            "1.07",
            "1.09",
            "38.2 39.4 40.3",
        ],
    ]
    found = {f"{item}/{point}": str(value) for (_, item, point), value in measured(rows).items()}
    assert {slot: Decimal(value) for slot, value in found.items()} == {
        slot: Decimal(value)
        for slot, value in {
            "hole_depth/1": "42620",
            "position/x": "18",
            "position/y": "-24",
            "squeeze_pressure/2.1": "13.5",
            "bulb_diameter/1": "2210",
            "bulb_diameter/2": "2220",
            "bulb_diameter/3": "2230",
            "slurry_density/top": "1.05",
            "slurry_density/middle": "1.07",
            "slurry_density/bottom": "1.09",
            "concrete_strength/1.1": "38.2",
            "concrete_strength/1.2": "39.4",
            "concrete_strength/1.3": "40.3",
        }.items()
    }


@pytest.mark.parametrize("write", WORKBOOKS)
def test_a_cell_formatted_as_a_percentage_is_read_as_it_shows(write):
    rows = [["墩台号", "桩号", "倾斜度(%)"], ["1#墩", datetime(2026, 1, 2), Percent(0.012)], ["1#墩", "1-3", "0.012"]]  # noqa: DTZ001
    assert list(measured(write({"读数": rows})).values()) == [Decimal("1.2"), Decimal("0.012")]


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ([["pile", "sediment"], ["3-1", "40"]], "row 2, column sediment: 40 has no unit"),
        ([["pile", "inclination"], ["3-1", "0.4"]], "may be in % or mm"),
        ([["pile", "position (mm)"], ["3-1", "30"]], "which point of position"),
        (
            [["pile", "item", "value", "unit"], ["3-1", "sediment", "4 cm", "mm"]],
            "The cell says cm, and its row says mm",
        ),
        (
            [
                ["pile", "item", "point", "value"],
                *(["3-1", "挤扩压力", f"1.{n}".rstrip("0"), "9"] for n in range(1, 11)),
            ],
            "stroke 1.10",
        ),
    ],
)
def test_a_reading_that_could_be_misread_is_refused(rows, named):
    assert named in refusal(measured, rows)


@settings(max_examples=300)
@given(
    st.sampled_from([SCHEDULE, OFFICE, TWO_ROWS, READINGS[:9]]),
    st.lists(st.tuples(st.integers(0, 2000), st.binary(max_size=4) | st.text(max_size=3).map(str.encode))),
)
def test_any_bytes_give_a_result_or_a_clear_error(rows, damage):
    data = bytearray(as_text(rows))
    for place, patch in damage:
        data[place % len(data) : place % len(data) + 1] = patch or b" "
    for read in (designs, measured):
        try:
            assert read(bytes(data)) is not None
        except Problem as problem:
            assert problem.code == "unreadable_file"  # noqa: PT017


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


def test_repeated_rows_count_only_if_they_hold_something():
    assert designs(repeated('<table:table-cell table:number-columns-repeated="1024"/>')) == DESIGNS
    assert "limit of 4,000,000 cells" in refusal(designs, repeated(FILLED))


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


@pytest.mark.parametrize("limit", OVER)
def test_a_file_past_a_limit_is_refused_by_naming_it(limit):
    assert f"limit of {limit}" in refusal(designs, OVER[limit]())


@pytest.mark.parametrize("write", [*WORKBOOKS, lambda sheets: as_text(sheets["s"])])
def test_the_limit_on_rows_is_exact_in_every_kind_of_file(write):
    data = write({"s": SCHEDULE})
    assert len(read_sheets(data, len(SCHEDULE))[0].rows) == len(SCHEDULE)
    with pytest.raises(Unreadable, match="limit of 12 rows"):
        read_sheets(data, len(SCHEDULE) - 1)


@pytest.mark.parametrize("write", WORKBOOKS)
def test_a_damaged_workbook_is_refused(write):
    assert "damaged" in refusal(designs, write({"s": SCHEDULE})[:700])


def test_a_nul_in_a_workbook_is_refused_in_a_name_and_kept_in_a_text(site):
    text = "a\0b"
    sent = lambda path, rows: site.call("admin", "POST", f"{P}/{path}/import", files={"file": as_xlsx({"s": rows})})
    assert sent("piles", SCHEDULE).ok
    assert sent("piles", changed(SCHEDULE, "structure", lambda _: text)).status_code == 422
    assert sent("readings", [["墩台号", "桩号", "钻机编号", text], ["3#墩", "3-1", text, "1"]]).ok
    assert [entry["value"] for entry in site.log("reading")] == [text]


def test_readings_are_imported_all_or_nothing_and_only_once(site):
    site.ok("admin", "POST", f"{P}/piles/import", files={"file": as_xlsx({"桩表": OFFICE})})
    undated = [row[:-1] for row in READINGS]
    send = lambda rows, **form: site.call(
        "inspector", "POST", f"{P}/readings/import", files={"file": as_text(rows)}, data=form
    )
    assert error(send([*undated, ["1#墩", "1-1", "slump", "9", "NaN", "mm"]])) == (422, "unreadable_file")
    assert (send(undated, dry_run="1").json()["new"], site.log("reading")) == (308, [])
    assert [send(undated).json()["new"] for _ in range(2)] == [308, 0]
    assert [pile["verdict"] for pile in site.ok("viewer", "GET", f"{P}/piles")["piles"]][:3] == ["pass", "pass", "fail"]
