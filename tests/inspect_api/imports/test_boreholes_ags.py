"""AGS4 files, all made up."""

import pytest

from inspect_api.base import limits
from tests.support.boreholes import CLAY, FILL, GEOL, LOCA, SAND, ags, ags_rows, logs, outline
from tests.support.imports import refusal, said
from tests.support.tables import as_text

WHOLE = {"BH1": (12.5, [(1.2, FILL), (14, CLAY), (50, SAND)]), "BH2": (-0.75, [(9.5, CLAY)])}
SPT = ["LOCA_ID", "ISPT_TOP", "ISPT_NVAL", "ISPT_MAIN", "ISPT_NPEN", "ISPT_REP"], ["", "m", "", "", "mm", ""]


def spt(*tests):
    return [*SPT, *(["BH1", *test, *[""] * (5 - len(test))] for test in tests)]


def test_it_gives_levels_and_whole_descriptions_and_names_no_soil():
    read = logs(ags())
    assert (outline(read, "description"), read.notices) == (WHOLE, [])
    assert {(each.name, each.state, each.side_kpa) for hole in read.boreholes for each in hole.layers} == {(None,) * 3}


@pytest.mark.parametrize(
    "data",
    [
        *(ags(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "gb18030")),
        ags().replace(b"\r\n", b"\r"),
        ags().replace(b"\r\n", b"  \n"),
        as_text([[*row, *[""] * (7 - len(row))] for row in ags_rows()], ";"),
        ags(GEOL=[*GEOL[:2], GEOL[4], GEOL[2], GEOL[3], GEOL[3], GEOL[5]]),
        ags().replace(b'"Made up"', b'"a fault in a group that is never read'),
    ],
    ids=range(10),
)
def test_it_is_the_same_however_it_was_saved(data):
    assert outline(logs(data), "description") == WHOLE


def test_units_are_those_of_the_unit_lines():
    read = logs(
        ags(
            LOCA=[LOCA[0], ["", "ft"], ["BH1", "100"]],
            GEOL=[GEOL[0], ["", "", "cm", ""], ["BH1", "0", "250", CLAY], ["BH1", "2.5", "900", SAND]],
        )
    )
    assert outline(read) == {"BH1": (30.48, [2.5, 9])}
    assert said(read.notices) == "file: GEOL_TOP gives no unit, and was read in m."


def test_a_gap_is_a_layer_of_unknown_soil_and_what_is_missing_is_said():
    places = [["LOCA_ID", "LOCA_FDEP"], ["", "m"], ["BH1", "30"], ["TP1", "2"]]
    strata = [["BH1", "0.5", "4", CLAY], ["BH1", "4", "4", "A band"], ["BH1", "6", "9", SAND]]
    read = logs(ags(LOCA=places, GEOL=[*GEOL[:2], *strata]))
    assert outline(read, "description") == {"BH1": (None, [(0.5, None), (4, CLAY), (6, None), (9, SAND)])}
    for words in ("from 4 to 6 m", "no thickness", "no strata were left out (1: TP1)", "each pile's top", "at 30 m"):
        assert words in said(read.notices)


@pytest.mark.parametrize(
    ("tests", "blows", "notice"),
    [
        ([("3", "18"), ("6", "11"), ("9", "25")], [None, 11, None], "takes the lowest"),
        ([("20", "", "50", "270")], [None, None, 50], "Refusals count"),
        ([("20", "125", "50", "270")], [None, None, 50], "Refusals count"),
        ([("20", ">50")], [None, None, 50], "Refusals count"),
        ([("20", "", "", "", "50 (25 for 70mm/50 for 95mm)")], [None, None, 50], "Refusals count"),
        ([("20", "", "", "", "10,15/20,30 N=50/120mm"), ("25", "62")], [None, None, 50], "Refusals count"),
        ([("20", "", "0", "40", "25/40mm in seating")], [None] * 3, "no count of blows"),
        ([("3", "0"), ("6", "9")], [None, 0, None], "takes the lowest"),
        ([("13.7", "45")], [None] * 3, "across two layers"),
        ([("13.7", "7"), ("5", "12"), ("20", "40")], [None, 7, 7], "across two layers"),
        ([("13.9", "45"), ("50", "60")], [None, None, 45], "below the last stratum"),
    ],
)
def test_a_layer_takes_the_lowest_count_that_was_struck_in_it(tests, blows, notice):
    read = logs(ags(ISPT=spt(*tests)))
    assert [layer.blows for layer in read.boreholes[0].layers] == blows
    assert notice in said(read.notices)


@pytest.mark.parametrize(
    ("data", "fault"),
    [
        (b'"**PROJ"\r\n"*PROJ_ID"\r\n"1"\r\n', "older format AGS3"),
        (ags(GEOL=None), "GEOL is missing"),
        (ags().replace(b'"1.20","14.00"', b'"0.90","14.00"'), "GEOL, line 19, heading GEOL_TOP: It starts at 0.9"),
        (ags().replace(b'"50.00"', b'"5O.00"'), "GEOL, line 20, heading GEOL_BASE: '5O.00'"),
        (ags().replace(b'"50.00"', b'"5000"'), "GEOL, line 20, heading GEOL_BASE: 5000 is not from"),
        (ags().replace(b'"50.00"', b'""'), "GEOL, line 20, heading GEOL_BASE: It must not be empty"),
        (ags().replace(b'"12.50"', b'"12500"'), "LOCA, line 11, heading LOCA_GL: 12500"),
        (ags().replace(b'"BH2","0.00"', b'"BH 2","0.00"'), "line 21, heading LOCA_ID: The group LOCA has no hole"),
        (ags().replace(b'"","m","m"', b'"","m","yd"'), "GEOL, line 16, heading GEOL_BASE: It is in yd"),
        (ags().replace(b'"GEOL_BASE"', b'"GEOL_BOT"'), "line 15, heading GEOL_BASE: The group lacks"),
        (ags().replace(b'"BH2","0.00",', b'"BH2",'), "GEOL, line 21: It has 3 values for 4 headings"),
        (ags().replace(b'6""', b'6"'), "GEOL, line 18: A quotation mark"),
        (ags()[:-30], "GEOL, line 21: A quotation mark"),
        (ags(ISPT=spt(("3", "-4"))), "ISPT, line 27, heading ISPT_NVAL: It must not be negative"),
        (ags(LOCA=[*LOCA, ["BH1", "13"]]), "BH1 is given more than one level"),
        (ags(GEOL=[*GEOL[:2], *(["BH1", n, n + 1, "黏" * 3000] for n in range(30))]), "KiB in all"),
        (ags(GEOL=[*GEOL[:2], *(["BH1", n, n + 1, "x"] for n in range(201))]), "this has 201"),
        (ags() + b"x\n" * limits.ROWS, "200,000 lines"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_names_its_group_line_and_heading(data, fault):
    assert fault in refusal(logs, data)


def test_one_refusal_names_the_faults_of_every_group():
    data = ags(ISPT=spt(("three", "4"))).replace(b'"12.50"', b'"high"').replace(b'"9.50"', b'"deep"')
    assert all(heading in refusal(logs, data) for heading in ("LOCA_GL", "GEOL_BASE", "ISPT_TOP"))
