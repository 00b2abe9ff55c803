"""Numbers and units, as programs and people write them in a text file."""

from decimal import Decimal

import pytest

from inspect_api.imports.tables.cells import quantities
from inspect_api.imports.tables.numbers import Unreadable
from inspect_api.imports.tables.vocabulary import unit_named
from tests.support.imports import DESIGNS, SCHEDULE, changed, designs, readings, records, refusal


def read(cell, comma=False):
    return [each and " ".join(filter(None, each)) for each in quantities(cell, comma)]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("42.620000000000005", "42.62"),
        ("0.0799999999999983", "0.08"),
        ("260.000000000005", "260"),
        ("-36.199999999999996 m", "-36.2 m"),
        ("4.262000000000000455e+01", "42.62"),
        ("-7.105427357601002e-15", "0"),
        ("1.8E+01", "18"),
        ("2.380E+03mm", "2380 mm"),
        ("5e-2", "0.05"),
        ("0.00E+00", "0.00"),
        ("4.251234567E+06", "4251234.567"),
        ("18 mm.", "18 mm"),
        ("18毫米。", "18 mm"),
    ],
)
def test_a_number_as_a_program_writes_it(cell, value):
    assert read(cell) == [value]
    if not cell.endswith("."):
        assert read(cell.replace(".", ","), comma=True) == [value]


@pytest.mark.parametrize("cell", ["42.499999999", "300.0000000001", "42.49999999999999999", "4251234.5670001"])
def test_a_typed_number_keeps_its_digits(cell):
    assert read(cell) == [cell]


@pytest.mark.parametrize("cell", ["1.23457E+11", "4.25E+06", "1.20E+03", "1e3", "9E+999"])
def test_an_exponent_that_has_lost_digits_is_refused(cell):
    assert f"{cell!r} has lost its last digits" in refusal(readings, [["桩号", "孔径(mm)"], ["3-1", cell]])


@pytest.mark.parametrize("cell", ["#N/A", "221/#N/A", "NaN", "1.8E", "nan/a", "na38", "无38", "18.mm.x", "5(1.)"])
def test_what_only_looks_like_these_is_refused(cell):
    with pytest.raises(Unreadable):
        read(cell)


@pytest.mark.parametrize("gap", ["n/a", "N/A", "n.a.", "NA", "nil", "未测"])
def test_not_available_is_no_value_and_keeps_its_place(gap):
    assert read(f"221/{gap}/223") == read(f"221、{gap}、223") == read(f"221 {gap} 223") == ["221", None, "223"]
    assert read(f"{gap}/222") == read(f"{gap} 222") == [None, "222"]
    rows = [["桩号", "孔深", "沉渣(mm)", "桩位(mm)"], ["3-1", "42.6", gap, gap]]
    assert [record["item"] for record in records(rows)] == ["hole_depth"]


def test_the_north_abutment_keeps_its_name():
    assert {design.structure for design in designs(changed(SCHEDULE, "structure", lambda _: "NA"))} == {"NA"}


@pytest.mark.parametrize("heading", ["桩径(mm.)", "桩径 mm.", "桩径（mm）。", "Dia. in mm."])
def test_a_unit_with_a_stop_in_a_heading(heading):
    assert designs(changed(SCHEDULE, "diameter_mm", str, heading)) == DESIGNS


def test_a_unit_with_a_stop_in_its_column_in_a_list_and_over_the_table():
    (record,) = records([["桩号", "项目", "实测值", "单位"], ["3-1", "沉渣", "18", "cm."]])
    (titled,) = records([["单位：cm."], ["桩号", "沉渣"], ["3-1", "18"]])
    assert (record["unit"], titled["unit"]) == ("cm", "cm")
    assert read("221 cm. 222 cm.") == ["221 cm", "222 cm"]
    assert unit_named("1.") is None


@pytest.mark.parametrize(("cell", "value"), [("0.7999999999999999", "0.8"), ("8.0E-01", "0.8"), ("1", "1")])
def test_a_factor_with_no_unit_is_read_as_any_number(cell, value):
    (design,) = designs([[*SCHEDULE[0], "清底系数"], [*SCHEDULE[1], cell]])
    assert design.cleaning_factor == Decimal(value)
