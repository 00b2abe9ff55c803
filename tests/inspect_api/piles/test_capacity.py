import html
import json

import pytest

from inspect_api.base.problems import Problem
from inspect_api.imports.boreholes.reader import read_boreholes
from inspect_api.imports.piles.template import template
from tests.support import cases, other_piles
from tests.support.ground import LAYERS, READINGS, SCHEDULE, TUBE
from tests.support.office import Visitor
from tests.support.process import invoke, pilebook
from tests.support.site import P, upload

CLAY = {"bottom_m": "50", "name": "黏土", "state": "硬塑"}
BULBS = [bulb | {"height_mm": "1000"} for bulb in cases.design()["bulbs"]]


def pier_5(site):
    upload(site, "engineer", "boreholes", LAYERS)
    piles = [pile["id"] for pile in upload(site, "admin", "piles", SCHEDULE)["piles"]]
    upload(site, "inspector", "readings", READINGS)
    return piles


def capacity(site, pile):
    return site.ok("viewer", "GET", f"{P}/piles/{pile}/capacity")


def borehole(*layers, **fields):
    return cases.record("borehole", None, name="ZK1", layers=list(layers)) | fields


def test_a_base_that_missed_its_force_is_named_beside_the_estimate(sqlite_site):
    site = sqlite_site
    pile = site.ok("admin", "POST", f"{P}/piles", json={"piles": [other_piles.design("pressed")]})["piles"][0]["id"]
    site.store("inspector", *other_piles.readings(pile, "pressed", {"final_pressure/1": "1000"}))
    assert "does not allow for these failures: Final pressing force" in json.dumps(capacity(site, pile))


def test_one_small_bulb_leaves_enough_and_another_does_not(site):
    piles = pier_5(site)
    enough, short = (capacity(site, pile) for pile in piles)
    assert [site.assessment(pile)["verdict"] for pile in piles] == ["fail", "fail"]
    assert [each["as_built"]["enough"] for each in (enough, short)] == [True, False]
    # 960 kPa × π/4 × (2.2² − 2.14²) = 196.3 kN less
    b1, b4 = enough["methods"][:2]
    assert (b4["design"]["ultimate_kn"], b4["as_built"]["ultimate_kn"]) == ("15549.6", "15353.3")
    assert (enough["design"], enough["as_built"]) == (b1["design"], b1["as_built"])
    assert (b1["as_built"]["method"], b1["as_built"]["allowable_kn"]) == ("jtt855-b1", "6953.4")
    assert [bulb["softer"] for bulb in short["bulbs"]] == [False, True, False]
    # 277.76 kPa × 2.670 m² − 1.5 m × 3.770 m × 54 kPa ÷ 2
    assert [(each["adds_kn"], each["as_built"]["enough"]) for each in short["reserves"]] == [("589.0", True)]
    assert upload(site, "admin", "boreholes", LAYERS)["changed"] == []


def test_a_borehole_moves_the_estimate_and_leaves_a_signature_alone(sqlite_site):
    site = sqlite_site
    pile, _ = site.measured_pile(borehole="ZK1", bulbs=BULBS)
    site.sign(pile)
    assessed, figures = site.assessment(pile), []
    assert capacity(site, pile)["design"]["needs"] == ["borehole"]
    for who, state in (("admin", "硬塑"), ("engineer", "可塑"), ("admin", "硬塑")):
        site.ok(
            who, "POST", f"{P}/boreholes", json={"boreholes": [{"name": "ZK1", "layers": [CLAY | {"state": state}]}]}
        )
        figures.append(float(capacity(site, pile)["as_built"]["allowable_kn"]))
    assert figures[1] < figures[0] == figures[2]
    assert (site.assessment(pile), assessed["acceptance"]) == (assessed, "accepted")


def test_two_versions_of_a_borehole_give_no_estimate_and_a_bad_one_is_held(sqlite_site):
    site, pile = sqlite_site, sqlite_site.add_pile(borehole="ZK1", bulbs=BULBS)
    site.store("engineer", borehole(CLAY), borehole(CLAY | {"state": "可塑"}))
    assert capacity(site, pile)["design"]["needs"] == ["borehole"]
    assert "Its versions differ" in Visitor(site, "viewer").get("P/boreholes").text
    bad = [borehole(CLAY | {"side_kpa": "-1"}), borehole(CLAY, CLAY), borehole({"bottom_m": 1.5}), borehole()]
    assert {result["code"] for result in site.push("engineer", *bad)} == {"invalid_record"}
    assert site.push("inspector", borehole(CLAY))[0]["code"] == "not_allowed"


def test_a_conflict_counts_at_its_worse_and_a_slip_as_unmeasured(sqlite_site):
    site = sqlite_site
    pile, _ = site.measured_pile(changes={"bulb_diameter/2": "22000", "sediment/1": "900"}, layers=[CLAY], bulbs=BULBS)
    site.store("inspector2", cases.reading(pile, "bulb_diameter/1", "210", "cm"))
    found = capacity(site, pile)
    assert [bulb["measured_mm"] for bulb in found["bulbs"][:2]] == ["2100", None]
    unmeasured, uncounted = (caution["en"] for caution in found["cautions"])
    assert ("Bulb 2" in unmeasured, "ediment" in uncounted) == (True, True)


def test_a_hammered_base_counts_by_the_set_that_was_measured(sqlite_site):
    pile = sqlite_site.add_pile(**TUBE)
    sqlite_site.store("inspector", cases.reading(pile, "final_set/1", "20", "cm"))
    found = capacity(sqlite_site, pile)
    assert [found[key]["parts"][-1]["kn"] for key in ("design", "as_built")] == ["4550.0", "3412.5"]  # × 1.00, × 0.75


def test_a_design_that_breaks_a_clause_is_saved_with_a_warning(sqlite_site):
    designs = [cases.design(code=code, spacing_m="3") for code in "12"]
    saved = sqlite_site.ok("admin", "POST", f"{P}/piles", json={"piles": designs})
    (warning,) = saved["warnings"]
    assert (len(saved["created"]), len(warning["piles"])) == (2, 2)
    assert warning["message"]["en"] == "Spacing of piles: 3 m; it must be ≥ 3.3 m (JT/T 855 4.4.2)"


def test_the_office_shows_the_working_and_takes_a_borehole(sqlite_site):
    site, short = sqlite_site, pier_5(sqlite_site)[1]
    admin, path = Visitor(site, "admin"), f"P/piles/{short}/capacity"
    page = html.unescape(admin.get(path, query_string={"slurry_density": "1.2"}).text)
    assert all(
        words in page
        for words in ("It falls short", "1100 × 1.704", "reads as firm", "softer ground in full", "42.5 × 12 ÷ 24")
    )
    assert admin.get(path, query_string={"slurry_density": "12"}).status_code == 422
    form = {"name": "<b>ZK2", "layers.0.bottom_m": "12.5", "layers.0.name": "粉土", "layers.0.recent": "true"}
    assert [admin.post("P/boreholes/edit", **form).status_code for _ in range(2)] == [303, 422]
    assert "&lt;b&gt;ZK2" in admin.get("P/boreholes").text
    assert site.log("borehole")[-1]["layers"] == [{"bottom_m": "12.5", "name": "粉土", "recent": True}]


@pytest.mark.parametrize("language", ["zh", "en"])
def test_the_template_of_layers_is_read_as_it_is(language):
    logs = read_boreholes("t.xlsx", template("boreholes", language))
    assert (logs.notices, [(each.name, each.layers[0].weight_kn_m3) for each in logs.boreholes]) == ([], [("ZK1", 19)])


def test_layers_are_converted_and_a_merged_name_is_carried_down():
    text = "钻孔编号,孔口高程,层底深度(cm),土名,极限端阻力(MPa)\nZK1,3.5,650,粘土,1.2\n,,1200,泥炭,\nZK2,,800,粉土,\n"
    first, second = (logs := read_boreholes("t.csv", text.encode())).boreholes
    assert [(str(layer.bottom_m), layer.end_kpa) for layer in first.layers] == [("6.5", 1200), ("12", None)]
    assert (first.top_level_m, second.top_level_m, "泥炭" in logs.notices[-1].en) == (3.5, None, True)


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("A,5,30\nA,4,30", "each deeper than the last"),
        ("A,5,30\nA,9,-3", "row 3, column side_kpa: -3 is not from 0"),
        ("A,5,30~40", "row 2, column side_kpa"),
        ("A,5,30\nA,,30", "row 3, column bottom_m: It must not be empty"),
        ("A,5,30 kN", "does not convert to kPa"),
    ],
)
def test_a_bad_table_of_layers_names_the_place(rows, fault):
    with pytest.raises(Problem, match=fault):
        read_boreholes("t.csv", f"borehole,bottom_m,side_kpa\n{rows}".encode())


def test_the_command_works_from_tables_or_from_one_design(tmp_path):
    printed = pilebook("capacity", SCHEDULE, READINGS, "--boreholes", LAYERS, "--json").stdout
    assert [pile["as_built"]["enough"] for pile in json.loads(printed)["piles"]] == [True, False]
    (design := tmp_path / "pile.json").write_text(json.dumps(cases.design(layers=[CLAY], bulbs=BULBS)))
    assert "尚未实测" in invoke("capacity", design, "--lang", "zh").stdout
    design.write_text("{")
    assert "not JSON" in invoke("capacity", design, expect=2).stderr
