"""Two made-up boreholes, laid out as site reports lay them out."""

import csv

import pytest

from tests.support.boreholes import logs, outline
from tests.support.imports import refusal
from tests.support.tables import as_xlsx

BOTH = {"ZK1": (12.5, [(2, "填土"), (8.5, "黏土"), (20, "中砂")]), "ZK2": (11, [(7, "黏土"), (18.2, "中砂")])}

LAYOUTS = {
    "levels": "孔号,孔口标高,层底标高,土名\nZK1,12.5,10.5,填土\n,,4,黏土\n,,-7.5,中砂\nZK2,11,4,黏土\n,,-7.2,中砂",
    "thicknesses": "孔号,孔口标高,层厚(cm),土名\nZK1,12.5,200,填土\n,,650,黏土\n,,1150,中砂\n"
    "ZK2,11,0,填土\n,,700,黏土\n,,1120(未揭穿),中砂",
    "all three, and no ground level": "孔号,层底深度,层底高程,分层厚度,土名\nZK1,2,10.5,2,填土\nZK1,8.5,4,6.5,黏土\n"
    "ZK1,20,-7.51,11.5,中砂\nZK2,7,4,7,黏土\nZK2,18.2,-7.2,11.2,中砂",
    "from and to": "Hole ID,Ground level (mOD),Depth (m),,Soil\n,,From,To,\nZK1,12.5,0,2,填土\nZK1,,2,8.5,黏土\n"
    "ZK1,,8.5,20,中砂\nZK2,11,0,7,黏土\nZK2,,7,18.2,中砂",
    "ranges": "BH,GL,Depth (m bgl),Soil\nZK1,12.5,0.0-2.0,填土\nZK1,,2.0 – 8.5,黏土\nZK1,,8.5~20,中砂\n"
    "ZK2,11,0 to 7,黏土\nZK2,,7-18.2,中砂",
    "one log under another": "钻孔编号：ZK1,孔口标高：12.5m\n土名,层厚\n填土,2\n黏土,6.5\n中砂,11.5\n\n"
    "钻孔编号,ZK2,孔口高程(m),11\n土名,层厚\n黏土,7\n中砂,11.2",
    "repeated columns": "孔号,孔口标高,层底深度,土名,,孔号,孔口标高,层底深度,土名\nZK1,12.5,2,填土,,ZK2,11,7,黏土\n"
    ",,8.5,黏土,,,,18.2,中砂\n,,20,中砂,,,,,",
    "logs abreast": "孔号：ZK1,孔口标高：12.5,孔号：ZK2,孔口标高：11\n层底标高,土名,层底标高,土名\n10.5,填土,4,黏土\n"
    "4,黏土,-7.2,中砂\n-7.5,中砂,,",
    "logs abreast, with levels in brackets": "ZK1（孔口标高12.5m）,,ZK2（孔口标高11.0m）,\n土名,层厚,土名,层厚\n"
    "填土,2,黏土,7\n黏土,6.5,中砂,11.2\n中砂,11.5,,",
    "names over headings": "地层一览表\n层号,土名,ZK1,,ZK2,\n,,层底深度,层厚,层底深度,层厚\n,,(m),(m),(m),(m)\n"
    ",孔口标高,12.5,,11,\n1,填土,2,2,—,—\n2,黏土,8.5,6.5,7,7\n3,中砂,20,11.5,18.2,11.2",
    "headings over names": "土名,层底标高(m),,层厚(m),\n,ZK1,ZK2,ZK1,ZK2\n填土,10.5,缺失,2,缺失\n黏土,4,4,6.5,7\n"
    "中砂,-7.5,-7.2,11.5,11.2",
    "names in headings": "Stratum,Thickness (m) ZK1,ZK2 thickness (m)\n填土,2,\n黏土,6.5,7\n中砂,11.5,11.2\n"
    "Ground level,12.5,11",
    "names alone, under a title": "各孔层底标高（m）\n"
    "土名,ZK1,ZK2\n孔口标高,12.5,11\n填土,10.5,\n黏土,4,4\n中砂,-7.5,-7.2",
    "a row for each borehole": "孔号,孔口标高,①填土,,②黏土,,③中砂,\n,,层底深度,层厚,层底深度,层厚,层底深度,层厚\n"
    "ZK1,12.5,2,2,8.5,6.5,20,11.5\nZK2,11,,,7,7,18.2,11.2",
    "a row for each, under a title": "分层厚度表\n"
    "孔号,孔口标高,①填土,②黏土,③中砂\nZK1,12.5,2,6.5,11.5\nZK2,11,/,7,11.2",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_boreholes(layout):
    assert outline(logs(LAYOUTS[layout]), "name") == BOTH


def test_so_does_a_workbook_with_merged_headings():
    rows = list(csv.reader(LAYOUTS["names over headings"].splitlines()))
    merged = [(0, 0, 0, 5), (1, 0, 3, 0), (1, 1, 3, 1), (1, 2, 1, 3), (1, 4, 1, 5)]
    assert outline(logs(as_xlsx({"地层": rows}, merged)), "name") == BOTH


def test_a_stratums_values_go_to_every_borehole_and_a_boreholes_own_do_not():
    text = "土名,侧阻力,ZK1,,ZK2,\n,,层底深度,标贯,层底深度,标贯\n黏土,40,8,12、9、15,7,\n中砂,60,20,>50,18,31"
    assert outline(logs(text), "side_kpa", "blows") == {
        "ZK1": (None, [(8, 40, 9), (20, 60, 50)]),
        "ZK2": (None, [(7, 40, None), (18, 60, 31)]),
    }


def test_a_vague_heading_gives_way_to_a_clear_one():
    read = logs("孔号,地层,岩土名称,层底深度,深度\nZK1,Q4,黏土,9,4.5")
    assert (outline(read, "name"), read.unknown) == ({"ZK1": (None, [(9, "黏土")])}, ["地层", "深度"])


def test_a_method_or_a_note_names_no_borehole():
    text = "Borehole No: North\nBoring: cable percussion\nSoil,Thickness\nclay,2\nNote: borehole BH3 was dry\nsilt,3"
    assert outline(logs(text)) == {"North": (None, [2, 5])}


def test_a_name_may_be_in_lower_case_or_carry_a_unit_but_a_symbol_is_no_borehole():
    read = logs("层厚表\n土名,e0,zk1,BH 2A (cm)\n黏土,0.8,2,300")
    assert (outline(read), read.unknown) == ({"zk1": (None, [2]), "BH 2A": (None, [3])}, ["e0"])


def test_bare_names_are_asked_about_and_one_answer_serves_them_all():
    text = "土名,ZK1,ZK2\n黏土,8,7\n中砂,12,11"
    assert "depths, levels or thicknesses" in refusal(logs, text)
    assert outline(logs(text, ZK1="thickness_m")) == {"ZK1": (None, [8, 20]), "ZK2": (None, [7, 18])}


def test_a_description_is_kept_whole_even_where_it_opens_as_a_note_does():
    first, second = "粉质黏土：黄褐色，可塑。\n局部夹粉砂，孔口标高 3 m 以下变软。", "MADE GROUND: Brick, ash and clay."
    read = logs(as_xlsx({"ZK1": [["岩土名称", "层厚"], [first, "3"], [second, "4"], ["黏土", "5"]]}))
    layers = [(3, None, first), (7, None, second), (12, "黏土", None)]
    assert outline(read, "name", "description") == {"ZK1": (None, layers)}


def test_a_name_that_the_tables_lack_opens_the_description():
    read = logs("孔号,层底深度,土名,岩性描述\nZK1,2,杂填土,杂色，松散\nZK1,9,黏土,灰色，软塑")
    assert outline(read, "name", "description")["ZK1"][1] == [
        (2, None, "杂填土：杂色，松散"),
        (9, "黏土", "灰色，软塑"),
    ]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("孔号,层底深度,层厚\nA,2,2\nA,9,6", "row 3, column 层厚: This gives a depth of 8 m"),
        ("孔号,孔口标高,层底深度,层底标高\nA,10,2,8\nA,,9,2", "row 3, column 层底标高: This gives a depth of 8 m"),
        ("孔号,层底标高\nA,8\nA,2", "row 2, column 层底标高: Levels give no depths"),
        ("孔号,孔口标高,层底标高\nA,10,12", "column 层底标高: List the layers from the top"),
        ("孔号,层厚,土名\nA,2,填土\nA,,黏土\nA,3,中砂", "row 3, column 层厚: It must not be empty"),
        ("孔号,层厚\n,2\nA,1", "row 2, column 孔号: It must not be empty"),
        ("孔号,层厚\nA,2\nA,-1", "row 3, column 层厚: List the layers"),
        ("孔号,层顶深度,层底深度\nA,0,5\nA,4,9", "row 3, column 层顶深度: It starts at 4 m"),
        ("孔号,层厚,分层厚度\nA,2,2", "means the same"),
        ("土名,ZK1,ZK2\n,层厚,层厚\n黏土,2,3\n中砂,4,x", "row 4, column 层厚 · ZK2: 'x'"),
        ("土名,层厚,,\n,最小值,最大值,平均值\n黏土,2,3,2.5", "Nothing was imported"),
        ("各孔层顶标高\n土名,ZK1,ZK2\n黏土,8,7", "depths, levels or thicknesses"),
        ("土名,ZK1层厚,ZK2层厚\n孔口标高,5,#REF!\n黏土,2,3", "ground level '#REF!' in row 2"),
        ("土名,ZK1层厚,#REF!,ZK3层厚\n黏土,2,3,4", "formula that has no result"),
        ("层厚,土名,层厚,土名\n2,黏土,3,黏土", "lack the borehole's name"),
        ("孔号：A,孔口标高：5\n孔口标高,层厚\n6,2", "more than one level"),
    ],
)
def test_figures_that_disagree_or_leave_a_doubt_are_refused(text, fault):
    assert fault in refusal(logs, text)
