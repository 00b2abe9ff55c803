"""Ledgers that could pass an unsound pile, fail a sound one, or be refused for nothing."""

import re

import pytest

from inspect_api.imports.piles.sides import Takes
from inspect_api.imports.tables.table import FileProblem
from tests.inspect_api.imports.test_ledger_sheets import PILE, asked, one_pile
from tests.support.imports import said
from tests.support.ledgers import ANSWERS, ledger
from tests.support.tables import as_text, as_xls, as_xlsx


def read_as(read):
    return {reading.item: reading.value for reading in read.readings}


def refused(cells):
    with pytest.raises(FileProblem) as caught:
        one_pile(cells)
    return said([caught.value.text])


@pytest.mark.parametrize("done", [{"实际桩长m": "25.1"}, {"浇筑日期": "2026/9/1"}, {"实测嵌岩深度": "2.2"}])
@pytest.mark.parametrize("heading", ["沉渣厚度mm", "最大沉渣厚度mm"])
def test_a_sheet_that_records_work_is_no_pure_schedule(done, heading):
    assert asked(one_pile, {heading: "400"} | done) == [heading]
    waiting = one_pile({heading: "400"} | dict.fromkeys(done, ""))
    assert waiting.designs[0].sediment_limit_mm == 400


@pytest.mark.parametrize("takes", [Takes.ALL, Takes.READINGS])
def test_a_greatest_value_is_asked_about_where_nothing_else_measures_it(takes):
    cells = {"实测孔深m": "27.5", "Max. sediment (mm)": "400"}
    assert asked(one_pile, cells, takes=takes) == ["Max. sediment (mm)"]
    assert one_pile(cells | {"实测沉渣mm": "40"}).designs[0].sediment_limit_mm == 400


def test_and_where_a_long_ledger_repeats_its_few_values():
    rows = [[*PILE, "实测沉渣mm", "最大沉渣mm"]]
    rows += [[*(PILE | {"桩号": f"1-{n}"}).values(), "40", str(300 + 10 * (n % 5))] for n in range(30)]
    assert asked(ledger, rows, defaults=ANSWERS) == ["最大沉渣mm"]


OVERRUN = [
    ["墩台号", "桩号", "设计值", "", "", "", "", ""],
    ["", "", "桩径m", "桩长m", "设计孔深m", "砼标号", "沉渣厚度mm", "实测孔深m"],
    ["1#墩", "1-1", "1.5", "25", "27", "C30", "420", "27.5"],
]


@pytest.mark.parametrize("write", [as_xlsx, as_xls])
def test_a_merged_heading_covers_its_own_columns_alone(write):
    read = ledger(write({"台账": OVERRUN}, merged=[(0, 2, 0, 5)]), defaults=ANSWERS)
    assert (read.designs[0].sediment_limit_mm, read_as(read)["sediment"]) == (None, "420")


def test_in_text_its_end_is_asked():
    assert asked(ledger, as_text(OVERRUN), defaults=ANSWERS) == ["设计值 沉渣厚度mm"]


@pytest.mark.parametrize("word", ["规范值", "控制值", "控制标准", "上限"])
def test_a_limit_in_a_sites_own_words_holds(word):
    assert one_pile({f"沉渣厚度{word}mm": "50", "沉渣厚度mm": "120"}).designs[0].sediment_limit_mm == 50


@pytest.mark.parametrize("heading", ["复测沉渣mm", "监理抽检沉渣厚度mm", "清孔后沉渣mm"])
def test_a_second_sounding_is_not_passed_over(heading):
    assert read_as(one_pile({heading: "400"})) == {"sediment": "400"}
    assert "means the same" in refused({"自检沉渣mm": "100", heading: "400"})


def test_the_sediment_at_the_base_is_the_same_point_by_any_name():
    assert [reading.point for reading in one_pile({"实测孔底沉淀厚度cm": "4"}).readings] == ["1"]


def test_depths_from_different_levels_do_not_pass_a_short_hole():
    levels = {"设计孔深": "25", "设计桩底标高": "275", "护筒顶标高": "302"}
    for typed in ({"成孔深度m": "26"}, {}):
        assert "ends 1 m above the design's toe" in refused(levels | {"成孔孔底标高": "276"} | typed)
    assert read_as(one_pile(levels | {"成孔孔底标高": "274.9"}))["hole_depth"] == "27.1"
    assert read_as(one_pile(levels | {"设计孔深": "27", "成孔孔底标高": "276"}))["hole_depth"] == "26"


@pytest.mark.parametrize(
    ("cells", "kept"),
    [
        (("27.5", "", "27.5"), {"hole_depth": "27.5"}),
        (("", "27.1", "-27.1"), {"depth_before_pour": "27.1"}),
        (("0", "0", "0"), {}),
        (("27.5", "", "0"), {"hole_depth": "27.5", "sediment": "0"}),
        (("27.5", "27.5", "0"), {"hole_depth": "27.5", "depth_before_pour": "27.5", "sediment": "0"}),
    ],
)
def test_a_formula_over_empty_cells_is_no_reading(cells, kept):
    read = one_pile(dict(zip(("成孔深度m", "灌注前孔深m", "沉渣厚度m"), cells, strict=True)))
    assert read_as(read) == kept
    assert ("over empty cells" in said(read.notices)) == ("sediment" not in kept)


def test_nor_are_levels_that_are_such_formulas():
    read = one_pile({"护筒顶标高": "302", "成孔孔底标高": "302", "灌注前孔底标高": "302"})
    assert read_as(read) == {"casing_level": "302"}


def test_a_note_that_states_a_limit_is_pointed_out():
    rows = [[*PILE, "实测沉渣mm"], [*PILE.values(), "120"], ["注：沉渣厚度不得大于50mm"]]
    assert "row 3: This note states a limit" in said(ledger(rows, defaults=ANSWERS).notices)


@pytest.mark.parametrize("none", ["-", "/", "—", ""])
@pytest.mark.parametrize("upper", [[], [["墩台号", "桩号", "设计值", "", "", "", "实测值"]]])
def test_a_row_of_units_may_have_dashes_and_repeat_a_headings_unit(none, upper):
    names = ["", ""] if upper else ["墩台号", "桩号"]
    rows = [
        *upper,
        [*names, "设计桩径m", "设计桩长(m)", "设计孔深", "砼标号", "实测沉渣厚度"],
        [none, none, none, "m", "m", none, "cm"],
        [*PILE.values(), "12"],
    ]
    read = ledger(rows, defaults=ANSWERS)
    assert (read.unknown, read.designs[0].diameter_mm, read.designs[0].length_m) == ([], 1500, 25)
    assert [(reading.value, reading.unit) for reading in read.readings] == [("12", "cm")]


def test_a_pour_may_end_the_next_day_and_a_slope_be_one_in_so_many():
    read = one_pile({"灌注日期": "2026/9/1", "开始时间": "22:30", "结束时间": "次日2:10", "Verticality": "1 in 80"})
    poured = {"pour_started": "2026-09-01T14:30:00Z", "cast_at": "2026-09-01T18:10:00Z"}
    assert read_as(read) == poured | {"inclination": "312.5"}


def test_one_figure_for_a_position_or_a_group_says_what_to_do():
    message = refused({"桩位偏差mm": "30", "实测28d强度MPa": "35"})
    assert "needs its two offsets" in message
    assert "needs its three cubes" in message


@pytest.mark.parametrize(("stored", "written"), [("1#墩", "1#"), ("1#", "1号墩"), ("0#台", "0")])
@pytest.mark.parametrize("takes", [Takes.ALL, Takes.READINGS])
def test_a_pier_with_or_without_its_word_is_no_twin(stored, written, takes):
    first = one_pile({"墩台号": stored, "实测沉渣mm": "40"})
    piles = {design.name: [design] for design in first.designs}
    again = one_pile({"墩台号": written, "实测沉渣mm": "40"}, takes=takes, piles=piles)
    assert again.readings[0].pile == first.readings[0].pile
    assert "was read as the schedule's" in said(again.notices)


def test_but_an_abutment_is_no_pier():
    first = one_pile({"实测沉渣mm": "40"})
    other = one_pile({"墩台号": "1#台"}, piles={design.name: [design] for design in first.designs})
    assert other.designs[0].structure == "1#台"


@pytest.mark.parametrize(
    ("item", "point", "unit"),
    [
        *((item, "甲", "mm") for item in ("position", "sediment", "bulb_diameter", "squeeze_pressure", "hole_depth")),
        ("concrete_strength", "甲", "MPa"),
        ("slurry_density", "甲", ""),
        ("bulb_diameter", "上", "mm"),
        ("sediment", "1", "MPa"),
        ("inclination", "1", ""),
    ],
)
def test_a_wrong_point_or_unit_is_told_wholly_in_chinese(item, point, unit):
    rows = [["墩台号", "桩号", "检查项目", "测点", "实测值", "单位"], ["1#墩", "1-1", item, point, "5", unit]]
    with pytest.raises(FileProblem) as caught:
        ledger(rows, Takes.READINGS, piles={design.name: [design] for design in one_pile({}).designs})
    [(_, why)] = caught.value.table.faults
    assert not re.search("[a-z]{2}", re.sub("[cm]m|MPa", "", why.zh)), why.zh


@pytest.mark.parametrize(("start", "kept"), [({"开始时间": "6:00"}, "2026-09-09T22:00:00Z"), ({}, None)])
def test_a_pours_start_is_kept_if_it_has_its_time_of_day(start, kept):
    read = read_as(one_pile({"实测孔深m": "27.5", "灌注混凝土日期": "2026/9/10"} | start | {"结束时间": "23:00"}))
    assert (read.get("pour_started"), read["cast_at"]) == (kept, "2026-09-10T15:00:00Z")


def test_cubes_are_not_dated_by_the_integrity_test():
    read = one_pile({"第1组砼强度": "38 39 40", "桩身完整性": "Ⅰ类", "完整性检测日期": "2026/9/20"})
    assert {each.item for each in read.readings if each.taken_at is None} == {"concrete_strength"}
