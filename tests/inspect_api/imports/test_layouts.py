"""Made-up files with the habits of real ones, each of which invites a misreading."""

import io
import re
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import pytest
import xlsxwriter

from inspect_api.base import limits
from inspect_api.imports.piles.columns import COLUMNS, name_of
from inspect_api.imports.tables.cells import class_number
from inspect_api.imports.tables.places import rows_first
from inspect_api.imports.tables.vocabulary import choice, choice_name, words
from inspect_api.piles.wording import WORDS
from tests.support import cases
from tests.support.imports import (
    CLEAN,
    DESIGNS,
    OFFICE,
    READINGS,
    SCHEDULE,
    changed,
    designs,
    measured,
    readings,
    records,
    refusal,
    refusal_text,
    said,
    schedule,
)
from tests.support.tables import WORKBOOKS, as_text, as_xls, as_xlsx

EVERY_FORM = pytest.mark.parametrize("write", [*WORKBOOKS, lambda sheets, merged=(): as_text(*sheets.values())])


def table(text):
    return [[cell.strip() for cell in line.split("|")] for line in text.split("\n")]


def values(data, **options):
    return ", ".join(f"{r['item']} {r['point']}={r['value']}{r['unit']}" for r in records(data, **options))


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("坍落度(mm)", "180 190 200", {"1": 180, "2": 190, "3": 200}),
        ("坍落度(mm)", "180 190", {"1": 180, "2": 190}),
        ("坍落度(mm)", "95，100", {"1": 95, "2": 100}),
        ("坍落度(mm)", "180,95,200", {"1": 180, "2": 95, "3": 200}),
        ("盘径(cm)", "220,221,222", {"1": 2200, "2": 2210, "3": 2220}),
        ("盘径(cm)", "221//223", {"1": 2210, "3": 2230}),
        ("盘径(cm)", "/222/223", {"2": 2220, "3": 2230}),
        ("盘径(cm)", "221、/、223", {"1": 2210, "3": 2230}),
        ("盘径(mm)", "221cm、222、223", {"1": 2210, "2": 2220, "3": 2230}),
        ("孔径(mm)", "1，525", {"1": 1525}),
        ("孔径(mm)", "1 525 / 1 530", {"1": 1525, "2": 1530}),
        ("孔径(m)", "1.52,1.53", {"1": 1520, "2": 1530}),
        ("孔深(mm)", "42 620", {"1": 42620}),
        ("砼强度", "38.2 N/mm2、39 N/mm2、40 N/mm2", {"1.1": "38.2", "1.2": 39, "1.3": 40}),
        ("泥浆比重 孔顶", "1.05 g/cm3", {"top": "1.05"}),
    ],
)
def test_each_value_of_a_cell_keeps_its_point(heading, cell, expected):
    found = measured([["桩号", heading], ["3-1", cell]])
    assert {point: value for (*_, point), value in found.items()} == {k: Decimal(v) for k, v in expected.items()}


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("pile | 孔深(m)\n3-1 | 42,620", "'42,620' may have a decimal mark or a thousands mark"),
        ("pile | 孔顶比重\n3-1 | 1,050", "'1,050' may have a decimal mark"),
        ("pile | 孔深(m) | 孔顶比重\n3-1 | 42,6 | 1.050\n3-2 | 42,7 | 1,05", "'1.050' may have a decimal mark"),
        ("pile | 坍落度(mm)\n3-1 | 95,100", "may be one number or two"),
        ("pile | 沉渣(mm)\n3-1 | 30,40\n3-2 | 35,45", "'30,40' may have a decimal comma"),
        ("pile | 沉渣(mm)\n3-1 | 38,2 39,4", "'38,2' may have a decimal comma"),
        ("pile | 沉渣(mm)\n3-1 | 38,2, 39,4", "'38,2' may have a decimal comma"),
        ("3-1 | 42.6\npile | 孔深\n3-2 | 42.7", "row 1: It looks like a pile's row"),
        (f"pile | 钻机编号\n3-1 | {'x' * 201}", "limit of 200 characters"),
        ("pile | 孔深\n3-1 | 4262", "4262 has no unit"),
        ("pile | 挤扩压力1.1\n3-1 | 7500", "may be in kPa or MPa"),
        ("pile | 孔顶比重\n3-1 | 10¹", "'10¹' is not a plain number"),
        ("pile | 孔深(m)\n3-1 | #DIV/0!", "'#DIV/0!' is a formula that has no result"),
        ("pile | item | point | value\n3-1 | 盘径2 | 3 | 2210", "both the point 2 and the point 3"),
        ("pile | 孔深(m)\n9-9 | 42.6", "The schedule has no such pile as 9-9."),
        ("pile | 孔深(m)\n3-1 | 4\0", "Row 2 has a NUL character"),
    ],
)
def test_a_doubtful_reading_is_asked_about(text, named):
    assert named in refusal(measured, table(text))


@EVERY_FORM
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "桩号 | 盘号 | 盘径(cm) | 挤扩压力 | 孔深(m)\n3-1 | 3 | 223 | 9/10 | 42.6\n | 2 | 222 | | ",
            "bulb_diameter 3=223cm, squeeze_pressure 3.1=9MPa, squeeze_pressure 3.2=10MPa, hole_depth 1=42.6m, "
            "bulb_diameter 2=222cm",
        ),
        (
            "桩号 | 砼强度1 | 砼强度2 | 砼强度3\n3-1 | 38 | 39 | 40\n平均值 | 38 | 39 | 40",
            "concrete_strength 1.1=38MPa, concrete_strength 1.2=39MPa, concrete_strength 1.3=40MPa",
        ),
        (
            "桩号 | 项目 | 测点 | 实测值 | | \n | | | 1 | 2 | 3\n3-1 | 砼强度 | 2 | 38 | 39 | 40",
            "concrete_strength 2.1=38MPa, concrete_strength 2.2=39MPa, concrete_strength 2.3=40MPa",
        ),
        (
            "桩号 | 砼强度 | | \n | 1.1 | 1.2 | 1.3\n3-1 | 38 | 39 | 40",
            "concrete_strength 1.1=38MPa, concrete_strength 1.2=39MPa, concrete_strength 1.3=40MPa",
        ),
        ("桩号 | 项目 | 测点 | 实测值\n3-1 | 2号盘挤扩压力 | 3 | 9", "squeeze_pressure 2.3=9MPa"),
        ("桩号 | 项目 | 测点 | 实测值\n3-1 | 孔深 | 1.0 | 42.6", "hole_depth 1=42.6m"),
        ("桩号 Pile No. | 实际孔深H(cm) | 沉渣(mm) Sediment\n3-1 | 4262 | 40", "hole_depth 1=4262cm, sediment 1=40mm"),
        ("桩号 | 孔深 | 单位\n3-1 | 4262 | cm", "hole_depth 1=4262cm"),
        (
            "桩号 | 设计值 | | 实测值 | \n | 孔深 | 孔径 | 孔深 | 孔径\n3-1 | 42.5 | 1200 | 42.6 | ",
            "hole_depth 1=42.6m",
        ),
        (" | 设计 | 实测\n桩号 | 孔深(m) | 孔径\n3-1 | 42.5 | 1210", "hole_diameter 1=1210mm"),
        ("桩号 | 孔深 | \n | 设计 | 实测\n | m | cm\n3-1 | 42.5 | 4260", "hole_depth 1=4260cm"),
        ("桩号 | 尺寸(cm) | \n | 沉渣 | 孔深\n3-1 | 4 | 4260", "sediment 1=4cm, hole_depth 1=4260cm"),
        ("成孔记录 | | 单位：cm\n桩号 | 沉渣 | 孔深\n3-1 | 4 | 42.6", "sediment 1=4cm, hole_depth 1=42.6m"),
        ("检测方 | 桩号 | 孔深\n监理 | 3-1 | 42.6\n监理： | 某某 | ", "hole_depth 1=42.6m"),
        ("桩号 | 孔深\n3-1 | 42.6\n施工单位： | 某某公司\n第1页 | 共2页", "hole_depth 1=42.6m"),
        ("构件 | pile | item | value\npile | 3-1 | 孔深 | 42.6", "hole_depth 1=42.6m"),
        ("墩台号 | 桩号 | 孔深\n3号墩 | ３－１ | 42.6", "hole_depth 1=42.6m"),
        (
            "桩号 | 项目 | 实测值\n3-1 | 孔深 | 42.6\n桩号 | 项目 | 实测值\n | 沉渣(mm) | 40",
            "hole_depth 1=42.6m, sediment 1=40mm",
        ),
        ("桩号 | 盘径(cm) | | | 备注\n3-1 | 221 | / | 223 | ", "bulb_diameter 1=221cm, bulb_diameter 3=223cm"),
    ],
)
def test_a_form_of_readings(write, text, expected):
    assert values(write({"读数": table(text)})) == expected


@pytest.mark.parametrize("write", [as_xlsx, as_xls])
def test_a_column_two_cells_wide_is_one_column(write):
    rows = table("桩号 | | 孔深(m) | | 盘径(cm) | | \n3-1 | | 42.6 | | 221 | 221 | \n3-2 | | 42.7 | | 222 | | ")
    merged = [*((n, c, n, c + 1) for n in range(3) for c in (0, 2)), (0, 4, 0, 6), (2, 4, 2, 6)]
    assert values(write({"读数": rows}, merged)) == (
        "hole_depth 1=42.6m, bulb_diameter 1=221cm, bulb_diameter 2=221cm, hole_depth 1=42.7m, bulb_diameter 1=222cm"
    )


@pytest.mark.parametrize("write", WORKBOOKS)
def test_a_date_and_its_time_in_two_columns(write):
    rows = [["桩号", "时间", "日期", "孔深"], ["3-1", "9:30", datetime(2026, 5, 4), "42.6"]]  # noqa: DTZ001
    assert records(write({"读数": rows}))[0]["taken_at"] == "2026-05-04T01:30:00Z"


def test_what_is_left_out_or_assumed_is_said():
    told = said(
        readings(table("桩号 | 孔深 | | 盘径 | 钢筋笼\n | | | | 倾斜度(%)\n1-1 | 42.6 | 7 | 2210 | 0.2")).notices
    )
    assert all(words in told for words in ("column C: It has no heading", "names no bulb", "the heading '钢筋笼'"))
    many = said(readings([["pile", "item", "value"], *[["3-1", "孔深", ""]] * 300, ["3-1", "孔深", "42.6"]]).notices)
    assert all(words in many for words in ("more notices", "was read in m"))


def test_a_class_in_roman_numerals():
    assert values(table("pile | integrity_class\n3-1 | Ⅱ类")) == "integrity_class 1=2" + "1"  # its unit is 1
    assert [class_number(cell) for cell in ("Ⅰ", "II类", "Ⅲ类桩", "Class IV", "2", "1.2", "V")] == [
        *"12342",
        "1.2",
        "V",
    ]


def test_the_manuals_examples_are_read():
    manual = (cases.DATA.parents[1] / "docs/files.md").read_text("utf-8")
    piles, *both = (example.encode() for example in re.findall("```csv\n(.*?)```", manual, re.DOTALL))
    assert [len(designs(piles)[0].bulbs), *(len(measured(example)) for example in both)] == [3, 1, 8]


def test_a_mapped_column_keeps_the_unit_in_its_heading():
    mapped = values(table("桩号 | 虚土(cm)\n3-1 | 4"), mapping={"虚土(cm)": "sediment (mm)"})
    assert mapped == "sediment 1=4cm"


def test_a_schedule_is_never_taken_for_readings():
    assert "may be the design's value" in refusal(measured, SCHEDULE)
    book = as_xlsx({"桩表": SCHEDULE, "坐标": table("桩号 | x坐标 | 日期\n3-1 | 5 | "), "读数": READINGS})
    assert (designs(book), measured(book)) == (DESIGNS, CLEAN)


@EVERY_FORM
def test_sections_subtotals_and_pages(write):
    top, body = OFFICE[2], [[row[0], "", *row[2:]] for row in OFFICE[3:15]]
    rows = [
        *(["示例大桥", "", "图号 S-3"], top, ["1#墩"], *body[:2]),
        *(["", "续表"], top, *body[2:4], ["", "1#墩", "小计", *[""] * 5, "212"]),
        *(["", "2#墩"], *body[4:6], ["示例大桥", "", "图号 S-3"], top),
        *(["3#墩"] * 5, *body[6:10], ["", "4#墩"], *body[10:], ["", "", "1. 本表尺寸除注明外均以厘米计。"]),
    ]
    assert designs(write({"桩表": rows})) == DESIGNS


def with_bulbs(headings, *cells):
    """The pile 3-1, with other columns in place of its bulbs' depths and diameter."""
    return [[*SCHEDULE[0][:11], *headings, *SCHEDULE[0][13:]], [*SCHEDULE[7][:11], *cells, *SCHEDULE[7][13:]]]


@EVERY_FORM
@pytest.mark.parametrize(
    "rows",
    [
        with_bulbs(["盘位深度", "", "", "盘径"], "22", "29", "36", "2200"),
        with_bulbs(["盘1深度", "盘2深度", "盘3深度", "盘4深度", "盘径"], "22", "29", "36", "/", "220,220,220"),
        with_bulbs(["盘位深度", "盘1直径", "盘2直径", "盘3直径", "盘4直径"], "22/29/36", "220", "220", "220", ""),
    ],
)
def test_bulbs_over_several_columns(write, rows):
    assert designs(write({"桩表": rows})) == [DESIGNS[6]]


def test_branches_with_their_arms():
    headings = ["盘位深度", "盘径", "支位深度", "支径", "branch arms"]
    (design,) = designs(with_bulbs(headings, "22", "2200", "29/36", "2200", "2/4"))
    assert [(bulb.kind, bulb.arms) for bulb in design.bulbs] == [("bulb", None), ("branch", 2), ("branch", 4)]


def test_a_numbered_column_is_that_bulbs_alone():
    assert "must not be empty" in refusal(designs, with_bulbs(["盘位深度", "盘2直径"], "22/29/36", "2200"))
    assert "1 values for 0 depths" in refusal(designs, with_bulbs(["盘1深度", "盘2直径"], "22", "2200"))
    (design,) = designs(with_bulbs(["盘1深度", "盘2深度", "盘径"], "36", "22", "2200"))
    assert {bulb.number: bulb.depth_m for bulb in design.bulbs} == {1: 36, 2: 22}


def test_two_bulbs_parted_by_a_comma_are_not_one_with_a_decimal_comma():
    top, row = with_bulbs(["盘位深度", "盘径"], "22,29", "2200")
    rows = [top, *([row[0], code, *row[2:8], "43", row[9], "-36", *row[11:]] for code in ("3-1", "3-2"))]
    assert "'22,29' may have a decimal comma" in refusal(designs, rows)
    assert [len(d.bulbs) for d in designs(changed(rows, "盘位深度", lambda _: "22，29"))] == [2, 2]


def test_a_drawings_symbols_in_or_under_the_headings():
    symbols = [{"diameter_mm": "D", "length_m": "L(m)"}.get(heading, "") for heading in SCHEDULE[0]]
    top = [{"diameter_mm": "桩径(mm)", "length_m": "桩长"}.get(heading, heading) for heading in SCHEDULE[0]]
    assert designs([top, symbols, *SCHEDULE[1:]]) == DESIGNS
    assert designs(changed(changed(SCHEDULE, "length_m", str, "桩长L"), "diameter_mm", str, "桩径D（mm）")) == DESIGNS


@pytest.mark.parametrize("code", ["46082", "3/1/2026", "３－１"])
def test_a_code_that_a_spreadsheet_or_a_keyboard_changed(code):
    assert designs(changed(SCHEDULE, "code", lambda c: c.replace("3-1", code))) == DESIGNS


def test_a_code_that_cannot_be_restored_is_asked_for():
    assert "made the date" in refusal(designs, changed(SCHEDULE, "code", lambda c: c.replace("2-1", "2002/2/1")))
    tenth = changed(SCHEDULE, "code", lambda c: c.replace("1-1", "1.1").replace("1-2", "1.1"))
    assert "If it is 1.10" in refusal(designs, as_xlsx({"桩表": tenth}))


@pytest.mark.parametrize(("result", "named"), [("#REF!", "'#REF!'"), ("", "'#UNCALCULATED'")])
def test_a_formula_with_no_result_is_not_an_empty_cell(result, named):
    with xlsxwriter.Workbook(out := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["桩号", "孔深", "沉渣(mm)"])
        sheet.write_row(1, 0, ["3-1"])
        sheet.write_formula(1, 1, "=42+0.6", None, 42.6)
        sheet.write_formula(1, 2, "=Z9", None, result)
    message = refusal(measured, out.getvalue())
    assert (f"column 沉渣(mm): {named}" in message, "孔深" in message) == (True, False)


@pytest.mark.parametrize("line_end", ["\n", "\r"])
@pytest.mark.parametrize("closing", ["", '3-3,42.8,"x"'])
def test_a_stray_quotation_mark_swallows_no_rows(line_end, closing):
    text = line_end.join(["pile,孔深,备注", '3-1,42.6,"5 bags', "3-2,42.7,", closing])
    assert "Row 2 has a quotation mark" in refusal(measured, text.encode())


def test_a_remark_of_several_lines_is_no_stray_quotation_mark():
    rows = [["pile", "孔深", "备注"], ["3-1", "42.6", "rain, wind, cold,\nthen sun, then rain,\nthen hail, at last"]]
    assert values(rows) == "hole_depth 1=42.6m"


def test_formatted_rows_saved_as_commas_count_against_no_limit():
    assert designs(as_text(SCHEDULE) + b",,,,\r\n" * 3 * limits.ROWS) == DESIGNS


def test_another_code_page_is_not_read_as_chinese():
    rows = changed(SCHEDULE, "structure", lambda c: f"Brücke {c[0]}")
    assert "UTF-8" in refusal(designs, as_text(rows, encoding="cp1252"))


def test_the_faults_of_rows_and_of_cells_are_told_together():
    rows = changed(changed(SCHEDULE, "length_m", lambda c: c.replace("40", "4O")), "layout", lambda c: c[:4])
    message = refusal(designs, [*rows, [*rows[1], "7"]])
    assert all(words in message for words in ("stray comma", "'4O'", "'grou' is no choice"))


def test_a_long_code_alone_in_its_row_is_a_pile():
    swapped = [[row[1], row[0], *row[2:]] for row in SCHEDULE]
    codes = [f"ZQ-03-L-{n}" for n in range(3)]
    read = schedule([swapped[0], swapped[7], *([code] for code in codes)])
    assert read.designs[1:] == [replace(DESIGNS[6], code=code) for code in codes]


def with_depths(*headings):
    """A JT/T 855 pile, with its bulbs' depths in a column each."""
    at = SCHEDULE[0].index("bulb_depths_m")
    rows = ((SCHEDULE[0], headings), (SCHEDULE[7], SCHEDULE[7][at].split("/")))
    return [[*row[:at], *cells, *row[at + 1 :]] for row, cells in rows]


@pytest.mark.parametrize(
    "heading", ["承力盘深度(m) {}#盘", "{}号盘 盘位深度(m)", "深度(m) 盘{}", "Plate depth, bulb {} (m)"]
)
def test_a_bulbs_number_may_bring_its_own_word(heading):
    assert designs(with_depths(*map(heading.format, "123"))) == [DESIGNS[6]]


def test_mapped_columns_keep_the_bulbs_that_they_name_and_no_other_number_is_one():
    headings = [f"{number}#盘埋置(m)" for number in "123"]
    assert designs(with_depths(*headings), mapping=dict.fromkeys(headings, "bulb_depths_m")) == [DESIGNS[6]]
    mapping = {"2#盘井径(cm)": "bulb_diameter", "28天抗压": "concrete_strength"}
    found = values(table("桩号|2#盘井径(cm)|28天抗压\n3-1|221|38 39 40"), mapping=mapping)
    assert found.startswith("bulb_diameter 2=221cm, concrete_strength 1.1=38MPa")


def test_a_refusal_in_chinese_puts_keys_into_words_that_can_be_typed_back():
    at = SCHEDULE[0].index("drilling")
    told = refusal_text(schedule, [SCHEDULE[0], [*SCHEDULE[7][:at], "group", *SCHEDULE[7][at + 1 :]]]).zh
    assert "'group' 不是可识别的选项。须为以下之一：泥浆护壁、干作业。" in told
    lacking = [row[:at] + row[at + 1 :] for row in SCHEDULE]
    assert "列 成孔方式（drilling）: 缺少此列" in refusal_text(schedule, lacking).zh
    for field, choices in words()["choices"].items():
        assert [choice(field, WORDS[key].zh) for key in choices] == list(choices)
        assert [choice_name(field, key).zh for key in choices] == [WORDS[key].zh for key in choices]
    assert [key for key in COLUMNS if name_of(key).zh.isascii()] == []


def test_notices_about_one_row_can_be_put_first():
    read = readings(table("桩号|检查项目|实测值|row 9\n3-1|孔深|42.6|\n3-1|孔径||"))
    assert [notice.zh for notice in rows_first(read.notices)] == [
        "file，行 3: 没有数值，已略去。",
        "file，列 row 9: 无法识别此列，已略去。",
        "file，列 桩号: 按内容判断为桩基编号。",
        "file，列 实测值: 孔深未注明单位，已按 m 读取。",
    ]
