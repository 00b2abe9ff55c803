"""Formulas, errors and merged cells, in each kind of workbook."""

import io
import re
import zipfile

import pytest
import xlsxwriter
import xlwt

from inspect_api.imports.boreholes.reader import read_boreholes
from inspect_api.imports.tables.sheets import read_sheets
from tests.support.imports import SCHEDULE, changed, designs, readings, records, refusal
from tests.support.tables import as_ods, as_text, as_xls, as_xlsx

SEDIMENT = "=(42.88-42.62)*1000"
LOOKED_UP = "=VLOOKUP(1,Y1:Z9,2)"
STALE = "#UNCALCULATED"


def edited(data, *changes):
    with zipfile.ZipFile(io.BytesIO(data)) as book, zipfile.ZipFile(out := io.BytesIO(), "w") as copy:
        for name in book.namelist():
            text = book.read(name).decode()
            for pattern, replacement in changes:
                text = re.sub(pattern, replacement, text)
            copy.writestr(name, text)
    return out.getvalue()


def by_a_program(*rows):
    """A cell may be a formula with its result."""
    with xlsxwriter.Workbook(out := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet("桩")
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                if isinstance(cell, tuple):
                    sheet.write_formula(down, across, cell[0], None, cell[1])
                else:
                    sheet.write(down, across, cell)
    return out.getvalue()


def by_excel(*rows):
    return edited(by_a_program(*rows), (' fullCalcOnLoad="1"', ""))


def by_libreoffice(*rows):
    """It saves the results that it found in the file, and drops the mark."""
    return edited(by_excel(*rows), ('appName="xl"', 'appName="Calc"'))


def ods(*rows):
    xml = "".join(
        row if row.startswith("<table:table-row") else f"<table:table-row>{row}</table:table-row>" for row in rows
    )
    return edited(as_ods({"s": []}), ("</table:table>", xml + "</table:table>"))


def ods_cell(about="", text=None):
    return (
        f"<table:table-cell {about}/>"
        if text is None
        else f"<table:table-cell {about}><text:p>{text}</text:p></table:table-cell>"
    )


def number(value):
    return f'office:value-type="float" office:value="{value}"'


def cells(data):
    return read_sheets(data)[0].rows


def values(data):
    return [record["value"] for record in records(data)]


@pytest.mark.parametrize("save", [by_a_program, by_libreoffice, by_excel])
def test_a_programs_zero_is_refused_whatever_saved_it_last(save):
    message = refusal(readings, save(["桩号", "沉渣(mm)"], ["3-1", SEDIMENT]))
    assert "sheet 桩, row 2, column 沉渣(mm): '#UNCALCULATED'" in message
    assert "Open the file in Excel or WPS and save it" in message
    assert "Ctrl+Shift+F9" in message


@pytest.mark.parametrize("save", [by_libreoffice, by_excel])
def test_a_true_zero_is_read_beside_a_false_one_that_nobody_reads(save):
    assert values(save(["桩号", "沉渣(mm)", "备注", "单价"], ["3-1", "=(42.62-42.62)*1000", SEDIMENT, SEDIMENT])) == [
        "0"
    ]


@pytest.mark.parametrize(
    ("formula", "is_zero"),
    [
        ("=(A1-B1)*1000", False),
        ("=($A$1-A$1)*1000", True),
        ("=ROUND(A1-B1,0)", True),
        ("=ROUND(A1-B1+0.24,0)", False),
        ("=MAX(0,B1-A1)", True),
        ("=SUM(A1:C1)-A1-B1", True),
        ("=AVERAGE(A1:C1)-42.75", True),
        ('=IF(C1="",0,A1)', True),
        ('=IF(OR(A1="",B1<>42.62),0,A1)', False),
        ('=IF(A1>=B1,"合格",0)', False),
        ("=IFERROR(A1/C1,0)", True),
        ("=A1/C1", False),
        ("=SQRT(3^2+4^2)-5", True),
        ("=-2^2-4", True),
        ("=D1", True),
    ],
)
def test_a_zero_is_checked_against_its_formula(formula, is_zero):
    assert cells(by_excel([42.88, 42.62, "", formula]))[0][3] == ("0" if is_zero else STALE)


def test_a_zero_that_cannot_be_checked_needs_a_sign_that_something_calculated_it():
    assert cells(by_excel([LOOKED_UP])) == [["0"]]
    assert cells(by_libreoffice([LOOKED_UP], [(LOOKED_UP, 5)])) == [["0"], ["5"]]
    assert cells(by_libreoffice([LOOKED_UP, (LOOKED_UP, 5)])) == [[STALE, "5"]]
    assert cells(by_libreoffice([LOOKED_UP], [(LOOKED_UP, 5)], [SEDIMENT])) == [[STALE], ["5"], [STALE]]
    assert cells(by_a_program([LOOKED_UP], [(LOOKED_UP, 5)])) == [[STALE], ["5"]]


def test_a_result_calculated_from_a_false_zero_is_false():
    assert cells(by_libreoffice([("=B1+10", 10), SEDIMENT, "=B1*2"])) == [[STALE] * 3]


def test_a_result_that_a_program_gave_is_read_unless_its_formula_gives_another():
    row = [(SEDIMENT, 260), ("=10/3", 3.33), (SEDIMENT, 26), ('="3-"&1', "3-1"), "=1-1", '="3-"&2']
    assert cells(by_a_program(row)) == [["260", "3.33", STALE, "3-1", "0", STALE]]
    assert cells(by_a_program(["=B1-C1"])) == [[STALE]]


@pytest.mark.parametrize("result", ["", "<v/>", "<v />", "<v></v>"])
@pytest.mark.parametrize("kind", ["", ' t="n"'])
def test_a_formula_with_no_result_is_found_beyond_the_last_value(kind, result):
    data = edited(by_excel([1], ["", SEDIMENT]), ("<v>0</v>", result), ('r="B2"', f'r="B2"{kind}'))
    assert cells(data) == [["1", ""], ["", STALE]]


def test_cells_that_give_no_address_follow_each_other():
    assert cells(edited(by_excel([1, 2], [3, SEDIMENT]), (' r="[A-Z]?[0-9]"', ""))) == [["1", "2"], ["3", STALE]]


def test_a_shared_formula_is_checked_in_each_of_its_cells():
    data = edited(
        by_excel([5, "=A1-$A$1"], [6, "=0"], [5, "=0"]),
        ("<f>A1", '<f t="shared" ref="B1:B3" si="0">A1'),
        ("<f>0</f>", '<f t="shared" si="0"/>'),
    )
    assert [row[1] for row in cells(data)] == ["0", STALE, "0"]


def test_an_array_formula_covers_its_further_cells():
    with xlsxwriter.Workbook(out := io.BytesIO(), {"in_memory": True}) as book:
        book.add_worksheet().write_array_formula("A1:B1", "{={1,2}*3}", None, 3)
    assert cells(out.getvalue()) == [["3", STALE]]
    assert cells(edited(out.getvalue(), (' fullCalcOnLoad="1"', ""))) == [["3", "0"]]


def test_a_programs_formula_in_xls_is_no_empty_cell():
    sheet = (book := xlwt.Workbook()).add_sheet("s")
    for across, formula in enumerate((SEDIMENT, LOOKED_UP, '=IF(Z1="","",1)')):
        sheet.write(0, across, xlwt.Formula(formula[1:]))
    book.save(out := io.BytesIO())
    assert cells(out.getvalue()) == [[STALE, STALE]]


def test_formulas_in_ods():
    formulas = {"[.A1]*2": "", "MAX([.A1:.A1];0)": number(0), "[.A1]-[.$A$1]": number(0), "[.A1]+1": number(6)}
    row = "".join(ods_cell(f'table:formula="of:={formula}" {result}') for formula, result in formulas.items())
    assert cells(ods(ods_cell(number(5)) + row)) == [["5", STALE, STALE, "0", "6"]]


@pytest.mark.parametrize(
    ("about", "shown", "read"),
    [
        ('office:value-type="string" office:string-value="" calcext:value-type="error"', "#DIV/0!", "#DIV/0!"),
        ('office:value-type="string" office:string-value="" calcext:value-type="error"', "Err:502", "Err:502"),
        ('office:value-type="string" office:string-value="" calcext:value-type="error"', "#NV", "#ERROR"),
        ('office:value-type="error" office:string-value="#N/A"', "#N/A", "#N/A"),
        (number(0), "#REF!", "#REF!"),
    ],
)
def test_an_error_in_ods_is_no_empty_cell(about, shown, read):
    cell = ods_cell(f'table:formula="of:=X()" table:number-columns-repeated="2" {about}', shown)
    assert cells(ods(f'<table:table-row table:number-rows-repeated="2">{cell}</table:table-row>')) == [[read] * 2] * 2


def test_merged_cells_are_the_same_in_each_format():
    rows, merged = [[], [], ["", "", "3#墩"], ["", "", "", "", "7"]], [(2, 2, 5, 3)]
    gap = ods_cell('table:number-columns-repeated="2"')
    covered = '<table:covered-table-cell table:number-columns-repeated="{}"/>'
    spanned = 'table:number-rows-spanned="4" table:number-columns-spanned="2" office:value-type="string"'
    in_ods = ods(
        f'<table:table-row table:number-rows-repeated="2">{gap}</table:table-row>',
        gap + ods_cell(spanned, "3#墩") + covered.format(1),
        gap + covered.format(2) + ods_cell(number(7)),
    )
    for data in (in_ods, as_xlsx({"s": rows}, merged), as_xls({"s": rows}, merged)):
        assert cells(data)[2:] == [["", "", "3#墩", "3#墩", ""], ["", "", "3#墩", "3#墩", "7"]]


def test_repeated_and_array_formulas_count_against_the_limit():
    cell = ods_cell('table:formula="of:=1" table:number-columns-repeated="16000"')
    vast = ods(f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>')
    for data in (vast, edited(by_excel(["=1"]), ("<f>", '<f t="array" ref="A1:XFD1000000">'))):
        assert "limit of 4,000,000 cells" in refusal(designs, data)


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#NAME?", "Err:502", "错误:502", "#####", STALE])
def test_an_error_is_never_a_name_a_text_a_date_or_a_heading(error):
    def named(read, rows, place):
        return f"{place}: {error!r} is a formula" in refusal(read, as_text(rows))

    for key in ("structure", "code"):
        assert named(designs, changed(SCHEDULE, key, lambda _: error), f"row 2, column {key}")
    assert named(readings, [["桩号", "drill_rig"], ["3-1", error]], "row 2, column drill_rig")
    assert named(readings, [["桩号", "孔深", "日期"], ["3-1", "42.6", error]], "row 2, column 日期")
    assert named(readings, [["pile", "孔深"], ["3-1", "42.6"], [error, error]], "row 3, column pile")
    assert named(readings, [["桩号", "盘径(cm)", ""], ["3-1", "221", error]], "row 2, column 盘径(cm)")
    assert named(readings, [["桩号", "孔深", error], ["3-1", "42.6", "400"]], "row 1, column C")
    assert named(readings, [[error, "孔深"], ["3-1", "42.6"]], "file")
    assert named(lambda data: read_boreholes("file", data), [["孔号", "层底深度"], [error, "5"]], "row 2, column 孔号")


def test_an_error_in_a_total_or_in_a_sheet_that_is_left_out_does_not_matter():
    wanted = [["桩号", "孔深"], ["3-1", "42.6"], ["平均", "#DIV/0!"]]
    assert values(as_xlsx({"孔": wanted, "进度": [["桩号", "日期"], ["3-1", "#REF!"]]})) == ["42.6"]
