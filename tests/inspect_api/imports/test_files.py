"""A file as people keep it reads the same as the clean one, or is refused by name. It is never misread."""

import csv
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inspect_api.imports.piles.ledger import read_ledger
from inspect_api.imports.piles.setting import Setting
from inspect_api.imports.piles.sides import Takes
from inspect_api.imports.piles.template import template
from tests.support import cases
from tests.support.imports import (
    CLEAN,
    DESIGNS,
    OFFICE,
    READINGS,
    SCHEDULE,
    TWO_ROWS,
    changed,
    designs,
    measured,
    refusal,
    said,
    schedule,
)
from tests.support.site import P, error
from tests.support.tables import WORKBOOKS, Percent, as_text, as_xlsx


@pytest.mark.parametrize("language", ["zh", "en"])
def test_the_templates_read_back(language):
    read = schedule(template("schedule", language))
    (design,) = read.designs
    assert (read.unknown, replace(design, structure="3#墩")) == ([], DESIGNS[6])
    setting = Setting(project="bridge", piles={design.name: [design]}, timed=True)
    filled = read_ledger("file", template("readings", language), setting, Takes.READINGS)
    assert [(r.item, r.point, r.value, r.unit, r.taken_at) for r in filled.readings] == [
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


MERGED = [
    (0, 11, 0, 13),
    *((0, n, 1, n) for n in (0, 1, 2, 3, 4, 5, 6, 9)),
    *((2, n, 5, n) for n in range(17) if n != 1),
]


@pytest.mark.parametrize("write", [*WORKBOOKS, None])
def test_two_rows_of_headings_merged_cells_and_a_column_for_each_bulb(write):
    assert designs(write({"桩表": TWO_ROWS}, MERGED) if write else as_text(TWO_ROWS)) == DESIGNS[6:10]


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
    read = schedule([[*row, "x" if place else "钻机"] for place, row in enumerate([*rows, rows[1]])])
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
        ([["pile", "position (mm)"], ["3-1", "30"]], "needs its two offsets"),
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
    assert (send(undated, dry_run="1").json()["new"], site.log("reading")) == (326, [])
    assert [send(undated).json()["new"] for _ in range(2)] == [326, 0]
    assert [pile["verdict"] for pile in site.ok("viewer", "GET", f"{P}/piles")["piles"]][:3] == ["pass", "pass", "fail"]
