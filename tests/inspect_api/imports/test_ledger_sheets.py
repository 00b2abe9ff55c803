"""A site's ledger reads as its clean schedule and readings do. No measurement becomes a limit, nor the reverse."""

import json
from dataclasses import replace
from decimal import Decimal

import pytest

from forms.names import PileName
from inspect_api.imports.piles.sides import Takes
from inspect_api.imports.piles.template import template
from inspect_api.imports.tables.table import FileProblem
from inspect_api.piles.importing.unstored import states_in
from tests.support import cases
from tests.support.imports import DESIGNS, READINGS, SCHEDULE, refusal, said
from tests.support.ledgers import (
    ANSWERS,
    BRIDGES,
    BULBS,
    ENGLISH,
    LEVELS,
    SAMPLE,
    TWO_ROWS,
    ledger,
    results,
    values,
    with_cells,
)
from tests.support.process import pilebook
from tests.support.tables import WORKBOOKS, as_text, as_xlsx

CLEAN = ledger(as_xlsx({"桩表": SCHEDULE, "读数": READINGS}))
PILE = {"墩台号": "1#墩", "桩号": "1-1", "设计桩径(m)": "1.5", "设计桩长": "25", "设计孔深": "27", "砼标号": "C30"}


def one_pile(cells, without=(), takes=Takes.ALL, **options):
    cells = {heading: cell for heading, cell in (PILE | cells).items() if heading not in without}
    return ledger([list(cells), list(cells.values())], takes, defaults=ANSWERS, **options)


def asked(read, *arguments, **options):
    with pytest.raises(FileProblem) as caught:
        read(*arguments, **options)
    said([caught.value.text])
    assert caught.value.table.only_asks, caught.value.message
    return [question.subject for question in caught.value.table.questions]


def test_the_clean_files_have_piles_that_pass_and_piles_that_fail():
    assert CLEAN.designs == DESIGNS
    assert {verdict for _, verdict, *_ in results(CLEAN)} == {"pass", "fail", "incomplete"}


@pytest.mark.parametrize("rows", [TWO_ROWS, BULBS, ENGLISH], ids=["two rows of headings", "a row a bulb", "English"])
@pytest.mark.parametrize("write", [as_text, lambda rows: as_xlsx({"台账": rows})])
def test_a_ledger_gives_the_results_of_its_clean_schedule_and_readings(rows, write):
    read = ledger(write(rows))
    assert (read.unknown, results(read)) == ([], results(CLEAN))


def test_so_does_one_with_a_sheet_for_each_bridge():
    clean = results(CLEAN)
    expected = [
        (replace(design, bridge=bridge), *rest)
        for bridge, piles in (("示例一号桥", clean), ("示例二号桥", clean[4:8]))
        for design, *rest in piles
    ]
    assert results(ledger(as_xlsx(BRIDGES))) == expected


def test_so_does_one_of_levels_alone():
    read, beside = ledger(LEVELS), ("casing_level", "depth_before_pour")
    found = [(replace(design, top_level_m=None), *rest) for design, *rest in results(read, beside)]
    assert found == results(CLEAN, beside)
    depth = next(reading for reading in read.readings if reading.item == "hole_depth")
    assert (depth.column, depth.worked.zh) == ("终孔孔底标高", "护筒顶标高 12.35 m − 终孔孔底标高 -42.97 m")


@pytest.mark.parametrize("write", [as_text, *(lambda rows, to=to: to({"台账": rows}) for to in WORKBOOKS)])
def test_the_sample_has_three_piles_on_two_bridges_and_the_second_fails_on_its_sediment(write):
    read = ledger(write(SAMPLE), defaults=ANSWERS)
    states = list(states_in(read, "f80-2017"))
    assert [(*state.design.name, state.assessment.verdict) for state in states] == [
        ("示例一号桥", "左幅5#", "左幅5a-0#", "incomplete"),
        ("示例一号桥", "左幅5#", "左幅5a-1#", "fail"),
        ("示例二号桥", "左幅5#", "左幅5a-0#", "incomplete"),
    ]
    assert "Sediment (400 mm, limit ≤ 200 mm" in states[1].assessment.reason.en
    assert (read.unknown, len(read.columns), states[1].design.sediment_limit_mm) == ([], 57, None)
    first = {r.item: (r.point, r.value, r.unit, r.taken_at) for r in read.readings if r.source.row == 2}
    begun, drilled, poured = "2026-09-09T22:00:00Z", "2026-09-10T03:00:00Z", "2026-09-10T06:00:00Z"
    assert first == {
        "casing_level": ("1", "302", "m", begun),
        "casing_length": ("1", "3", "m", begun),
        "casing_diameter": ("1", "1.8", "m", begun),
        "casing_depth": ("1", "2.7", "m", begun),
        "hole_started": ("1", begun, "time", drilled),
        "hole_finished": ("1", drilled, "time", drilled),
        "drill_rig": ("1", "1号旋挖钻", "text", drilled),
        "hole_diameter": ("1", "1.52", "m", drilled),
        "hole_depth": ("1", "27.5", "m", drilled),
        "inclination": ("1", "75", "mm", drilled),
        "depth_before_pour": ("1", "27.42", "m", poured),
        "sediment": ("1", "0.08", "m", poured),
        "slurry_density": ("mean", "1.08", "1", poured),
        "slurry_sand": ("mean", "1.5", "%", poured),
        "slurry_viscosity": ("mean", "18", "s", poured),
        "slump": ("1", "200", "mm", poured),
        "concrete_volume": ("1", "49", "m3", poured),
        "over_pour": ("1", "0.8", "m", poured),
        "pour_started": ("1", poured, "time", poured),
        "cast_at": ("1", "2026-09-10T09:00:00Z", "time", poured),
    }


def test_what_the_sheet_lacks_is_asked_all_at_once():
    assert asked(ledger, SAMPLE) == ["standard", "layout", "bearing", "drilling"]
    both = [
        ["墩台号", "桩号", "桩径", "桩长", "孔深", "孔径", "砼等级"],
        ["1#墩", "1-1", "1.5", "25", "27", "1.52", "C30"],
    ]
    assert asked(ledger, both) == ["孔深", "standard", "layout", "bearing", "drilling"]


def test_a_ledger_named_alone_or_as_both_files_gives_the_same():
    path, options = cases.SAMPLES / "ledger.csv", [f"--default={key}={value}" for key, value in ANSWERS.items()]
    alone, both = (json.loads(pilebook("score", *files, "--json", *options).stdout) for files in ([path], [path, path]))
    assert alone == both
    assert [pile["verdict"] for pile in alone["piles"]] == ["incomplete", "fail", "incomplete"]


@pytest.mark.parametrize("language", ["zh", "en"])
def test_the_template_reads_back_as_a_pile_that_passes(language):
    read = ledger(template("ledger", language))
    assert (read.unknown, results(read)[0][1]) == ([], "pass")


@pytest.mark.parametrize("sign", [{"实测桩径": "1.52"}, {"成孔深度": "27.5"}, {"倾斜度": "0.3%"}, {"孔深": "27.5"}])
@pytest.mark.parametrize("name", ["沉渣厚度(m)", "沉淀厚度(m)", "沉渣(m)", "孔底沉渣厚度(m)", "Sediment (m)"])
def test_beside_measured_columns_a_bare_name_is_the_measurement(sign, name):
    read = one_pile(sign | {name: "0.4"})
    assert (read.designs[0].sediment_limit_mm, values(read, "sediment")) == (None, [("sediment", "1", "0.4", "m")])
    assert results(read)[0][1] == "fail"


@pytest.mark.parametrize(
    "name",
    [
        "设计沉渣厚度",
        "允许沉渣厚度",
        "沉渣厚度允许值",
        "沉渣厚度（设计）",
        "沉淀厚度限值",
        "Allowed sediment",
        "Sediment limit",
    ],
)
def test_a_limit_needs_a_word_that_says_so(name):
    read = one_pile({f"{name} mm": "50", "沉渣厚度 mm": "80"})
    assert (read.designs[0].sediment_limit_mm, values(read)) == (50, [("sediment", "1", "80", "mm")])


@pytest.mark.parametrize("beside", [{}, {"倾斜度": "≤1%"}, {"计划开钻日期": "2026-05-04"}])
def test_in_a_pure_schedule_a_bare_name_stays_the_limit_with_a_notice(beside):
    read = one_pile({"沉渣厚度(mm)": "50"} | beside)
    assert (read.designs[0].sediment_limit_mm, read.readings) == (50, [])
    assert "column 沉渣厚度(mm): The sheet has no measured columns" in said(read.notices)


def test_a_schedules_quantities_are_no_readings():
    read = one_pile({"孔深": "27", "混凝土方量": "44.2", "坍落度": "200"}, without=["设计孔深"])
    assert (read.designs[0].hole_depth_m, read.readings, read.unknown) == (27, [], ["混凝土方量", "坍落度"])
    assert one_pile({"设计方量": "44.2", "理论方量": "44.2", "实测孔深": "27.5"}).readings[0].item == "hole_depth"


@pytest.mark.parametrize(
    ("cells", "without", "doubted"),
    [
        ({"沉渣厚度(mm)": "400", "坍落度": "200"}, (), "沉渣厚度(mm)"),
        ({"沉渣厚度(mm)": "400", "实测沉渣厚度(mm)": "80"}, (), "沉渣厚度(mm)"),
        ({"孔深": "27.5", "孔径": "1.52"}, ["设计孔深"], "孔深"),
        ({"桩径": "1.52", "成孔深度": "27.5"}, ["设计桩径(m)"], "桩径"),
        ({"盘位深度": "10、20", "盘径(cm)": "240", "成孔深度": "27.5"}, (), "盘径(cm)"),
        (
            {"设计盘径(cm)": "240", "盘位深度": "10", "设计挤扩压力": "8", "最小挤扩压力": "6.2", "孔径": "1.52"},
            (),
            "最小挤扩压力",
        ),
    ],
)
def test_what_could_be_either_is_asked(cells, without, doubted):
    assert asked(one_pile, cells, without) == [doubted]


def test_limits_that_differ_from_pile_to_pile_may_be_measurements():
    piles = [[*(PILE | {"桩号": f"1-{n}"}).values(), str(70 + n)] for n in range(1, 5)]
    assert asked(ledger, [[*PILE, "沉渣厚度(mm)"], *piles], defaults=ANSWERS) == ["沉渣厚度(mm)"]


@pytest.mark.parametrize(("answer", "limit", "found"), [("sediment", None, 2), ("sediment_limit_mm", 400, 0)])
def test_an_answer_settles_it(answer, limit, found):
    read = one_pile({"沉渣厚度(m)": "0.4", "坍落度": "200"}, mapping={"沉渣厚度(m)": answer})
    assert (read.designs[0].sediment_limit_mm, len(read.readings)) == (limit, found)


def test_a_size_beside_its_design_is_as_built_and_a_grade_is_no_cube():
    read = one_pile({"桩径": "1.52", "桩长": "25.3", "混凝土强度": "水下C35"}, without=["砼标号"])
    (design,) = read.designs
    assert (design.diameter_mm, design.length_m, design.concrete_grade) == (1500, 25, "C35")
    assert values(read) == [("hole_diameter", "1", "1.52", "m")]


@pytest.mark.parametrize(
    ("standard", "cell", "expected"),
    [
        ("JT/T 855", "0.3%", ("75", "mm")),
        ("JT/T 855", "1/250", ("100", "mm")),
        ("JT/T 855", "3‰", ("75", "mm")),
        ("JT/T 855", "8 cm", ("8", "cm")),
        ("DB13", "75 mm", ("0.3", "%")),
        ("DB13", "25 cm", ("1", "%")),
        ("DB13", "1/300", ("0.3334", "%")),
    ],
)
def test_an_inclination_is_converted_by_the_piles_length(standard, cell, expected):
    assert values(one_pile({"执行标准": standard, "倾斜度": cell})) == [("inclination", "1", *expected)]


def test_typed_depths_that_their_levels_contradict_are_pointed_out():
    read = ledger(with_cells(SAMPLE, 1, {"成孔孔底标高m": "274.9", "灌注前孔深m": "27"}), defaults=ANSWERS)
    assert values(read, "hole_depth")[0][2] == "27.5"
    for told in ("row 2, column 成孔深度m: It gives 27.5 m, but", "row 2, column 沉渣厚度m: It gives 0.08 m, but"):
        assert told in said(read.notices)


def test_a_pour_through_the_night_ends_the_next_day():
    read = ledger(with_cells(SAMPLE, 1, {"开始时间": "22:30", "结束时间": "1:15"}), defaults=ANSWERS)
    assert values(read, "cast_at")[0][2] == "2026-09-10T17:15:00Z"


def test_a_pile_that_is_not_begun_borrows_no_depth_and_gets_no_sediment_from_a_formula():
    design = dict.fromkeys(SAMPLE[0][7:20] + SAMPLE[0][24:], "") | {"沉渣厚度m": "0"}
    rows = with_cells(with_cells(SAMPLE, 2, design | {"设计孔深m": "-275"}), 3, design | {"设计孔深m": "27"})
    read = ledger(rows, defaults=ANSWERS)
    assert ([d.code for d in read.designs], {r.source.row for r in read.readings}) == (["左幅5a-0#"] * 2, {2})
    assert "row 3: It has no design depth and no readings yet" in said(read.notices)
    drilled = with_cells(rows, 2, {"成孔深度m": "27.5", "设计孔深m": ""})
    assert "row 3, column 设计孔深m: It must not be empty" in refusal(ledger, drilled, defaults=ANSWERS)


def test_one_refusal_names_every_fault_of_both_sides():
    rows = with_cells(
        with_cells(SAMPLE, 1, {"设计桩径m": "15", "成孔深度m": "2?"}), 3, {"开钻日期": "9.12", "倾斜度": "0.3"}
    )
    message = refusal(ledger, as_xlsx({"台账": rows}), defaults=ANSWERS)
    for row, column in ((2, "设计桩径m"), (2, "成孔深度m"), (4, "开钻日期"), (4, "倾斜度")):
        assert f"sheet 台账, row {row}, column {column}: " in message


def test_left_and_right_carriageways_are_two_structures():
    rows = [["幅别", *PILE, "孔径"], ["左幅", *PILE.values(), "1.52"], ["右幅", *PILE.values(), "1.4"]]
    assert [design.structure for design in ledger(rows, defaults=ANSWERS).designs] == ["左幅1#墩", "右幅1#墩"]


def test_sheets_with_the_same_piles_are_not_taken_for_one_bridge():
    book = as_xlsx(dict(zip(("K12+340", "K13+100"), BRIDGES.values(), strict=True)))
    assert asked(ledger, book) == ["bridge"]
    assert {design.bridge for design in ledger(book, defaults={"bridge": "sheet"}).designs} == {"K12+340", "K13+100"}


def test_a_sheet_for_each_step_of_the_work_adds_up():
    hole, pour = PILE | {"成孔深度": "27.5"}, {"墩台号": "1号墩", "桩号": "1-1", "桩长": "25", "实际方量": "49"}
    book = as_xlsx({name: [list(row), list(row.values())] for name, row in (("成孔", hole), ("灌注", pour))})
    read = ledger(book, defaults=ANSWERS)
    assert (len(read.designs), [r.item for r in read.readings]) == (1, ["hole_depth", "concrete_volume"])


def test_a_ledger_keeps_what_a_stored_design_has_and_it_does_not_list():
    stored = replace(DESIGNS[6], sediment_limit_mm=Decimal(50), borehole="ZK1")
    rows = [["墩台号", "桩号", "设计桩长", "设计盘径(cm)", "成孔深度"], ["3号墩", "3-1", "41", "230", "43"]]
    (design,) = ledger(rows, piles={stored.name: [stored]}).designs
    wider = tuple(replace(bulb, diameter_mm=Decimal(2300)) for bulb in stored.bulbs)
    assert design == replace(stored, length_m=Decimal(41), bulbs=wider)


def test_a_listed_value_goes_to_the_bulb_at_its_depth_whatever_its_number():
    bulbs = {
        "盘位深度": "20、10",
        "设计盘径(cm)": "240",
        "支位深度": "15",
        "支径(cm)": "240",
        "实测盘径(cm)": "241、239",
    }
    assert values(one_pile(bulbs)) == [("bulb_diameter", "3", "241", "cm"), ("bulb_diameter", "1", "239", "cm")]


def test_readings_name_their_bridge_only_where_two_have_the_pile():
    piles = {design.name: [design] for design in ledger(SAMPLE, defaults=ANSWERS).designs}
    read = lambda code: ledger([["桩号", "孔径"], [code, "1.53"]], Takes.READINGS, piles=piles)
    assert len(read("左幅5A-1#").readings) == 1
    assert "Several bridges have a pile" in refusal(read, "左幅5a-0#")
    assert PileName("示例二号桥", "左幅5#", "左幅5a-0#") in piles


def test_the_manuals_example_is_read():
    manual = (cases.DATA.parents[1] / "docs/ledger.md").read_text("utf-8")
    read = ledger(manual.partition("```csv\n")[2].partition("```")[0].encode(), defaults=ANSWERS)
    assert (len(read.designs), values(read, "inclination")) == (1, [("inclination", "1", "75", "mm")])
