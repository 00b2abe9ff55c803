"""A description proposes a soil, and only a person's confirmation lets the tables be read. The logs are made up."""

import html
import io
import json
import re

import pytest

from forms.capacity.ground import ground_of
from forms.design_schema import BoreholeSchema, load_design
from inspect_api.imports.boreholes.descriptions import Soil, propose
from tests.support import cases
from tests.support.boreholes import CLAY, GEOL, ags
from tests.support.office import Visitor
from tests.support.process import invoke
from tests.support.site import P

BULBS = [{"depth_m": "22", "diameter_mm": "2200", "height_mm": "1200"}]


@pytest.mark.parametrize(
    ("description", "name", "state"),
    [
        ("②粉质粘土：黄褐色，可塑，切面稍有光泽，局部夹粉砂薄层。", "粉质黏土", "可塑"),
        ("黏土，灰色，可塑，局部软塑", "黏土", "软塑"),
        ("灰黄色可～硬塑粉质黏土夹粉砂", "粉质黏土", "可塑"),
        ("含砾粉质黏土：硬可塑", "粉质黏土", "硬可塑"),
        ("淤泥质粉质黏土：流塑", "淤泥质粉质黏土", "流塑"),
        ("淤泥质粉砂：松散", "淤泥质土", None),
        ("粉细砂：饱和，稍-中密，含少量黏土", "粉细砂", "稍密"),
        ("中砂与粉土互层，中密～密实", "粉土", "中密"),
        ("卵石：密实，母岩为砂岩，充填可塑黏土", "卵石", "密实"),
        ("杂填土：松散，以碎石、黏土为主", "填土", "松散"),
        ("粉砂质泥岩：全～强风化，岩芯呈土状，硬塑", "全风化岩", None),
        ("强风化砂岩", "强风化岩", None),
        ("中风化泥岩：岩芯呈柱状，坚硬，顶部 0.2 m 为强风化", "中风化泥岩", None),
        ("黄土状粉土：稍密，具湿陷性", "黄土", None),
        ("灰色，中密，含少量粉砂", None, None),
        (CLAY, "clay", "plastic"),
        ("Very stiff locally soft grey CLAY with hard nodules.", "clay", "soft"),
        ("Very soft grey CLAY", "clay", "flowing"),
        ("Grey CLAY with hard nodules, dense roots.", "clay", None),
        ("stiff brown sandy clay with gravel", "clay", "firm"),
        ("Sand, brown, loose", "silty sand", "loose"),
        ("Medium dense slightly silty medium to coarse SAND", "medium sand", "slightly dense"),
        ("Very dense clayey coarse SAND. (MADE-UP CLAY)", "silty sand", "dense"),
        ("MADE-UP CLAY: Dense fine SAND and GRAVEL", "fine sand", "dense"),
        ("DENSE SANDY GRAVEL WITH POCKETS OF CLAY", "gravel", "dense"),
        ("Very stiff sandy SILT", "silt", None),
        ("MADE GROUND: Dense GRAVEL of brick", "fill", "dense"),
        ("TOPSOIL: Firm CLAY", "topsoil", None),
        ("Firm CLAY and PEAT", "peat", None),
        ("Weak MUDSTONE. Recovered as very stiff CLAY.", "mudstone", None),
        ("Very strong GRANITE", "granite", None),
        ("Weak highly weathered SANDSTONE", "highly weathered rock", None),
        ("Recovered as: angular GRAVEL", None, None),
    ],
)
def test_a_description_proposes_its_main_soil_in_its_weakest_state(description, name, state):
    assert propose(description) == Soil(name, state)


def test_like_neighbours_are_one_layer_whatever_their_descriptions_but_unnamed_ones_are_not():
    layers = [{"bottom_m": str(m), "description": str(m)} | ({"name": "黏土"} if m < 3 else {}) for m in (1, 2, 3, 4)]
    ground = ground_of(load_design(cases.design()), BoreholeSchema().load({"name": "A", "layers": layers}))
    assert [stratum.bottom for stratum in ground.strata] == [2, 3, 4]


def send(site, data, **options):
    return site.ok("engineer", "POST", f"{P}/boreholes/import", files={"file": ("log.txt", data)}, params=options)


def confirm(site, layers):
    return site.call("engineer", "POST", f"{P}/boreholes/confirmations", json={"layers": layers})


def held(site):
    return {each["name"]: each for each in site.ok("viewer", "GET", f"{P}/boreholes")["boreholes"]}


def soils(site, name="BH1"):
    return [(layer.get("name"), layer.get("state")) for layer in held(site)[name]["layers"]]


def test_nothing_is_looked_up_until_it_is_confirmed(sqlite_site):
    site, pile = sqlite_site, sqlite_site.add_pile(borehole="BH1", bulbs=BULBS)
    estimate = lambda: site.ok("viewer", "GET", f"{P}/piles/{pile}/capacity")["design"]
    assert (send(site, ags(), dry_run=True)["changed"], held(site)) == (["BH1", "BH2"], {})
    proposals = send(site, ags())["proposals"]
    assert proposals == site.ok("viewer", "GET", f"{P}/boreholes/proposals")["layers"]
    assert (soils(site), set(estimate()["needs"])) == ([(None, None)] * 3, {"side_kpa", "end_kpa"})

    assert confirm(site, proposals[:3]).json()["changed"] == ["BH1"]
    assert soils(site) == [("fill", "loose"), ("clay", "plastic"), ("medium sand", "dense")]
    assert estimate()["needs"] == []
    assert site.ok("viewer", "GET", f"{P}/boreholes/proposals")["layers"] == proposals[3:]


def test_a_confirmation_of_what_has_changed_is_refused_whole(sqlite_site):
    site = sqlite_site
    fill, clay, *_ = send(site, ags())["proposals"]
    assert "has this description" in confirm(site, [fill, clay | {"description": "Soft CLAY"}]).text
    assert soils(site) == [(None, None)] * 3
    assert [confirm(site, [clay | {"state": state}]).status_code for state in ("soft", "soft", "hard")] == [
        200,
        200,
        422,
    ]


def test_what_people_added_survives_the_file_coming_again_unless_the_soil_has_changed(sqlite_site):
    site, bare = sqlite_site, [["LOCA_ID"], [""], ["BH1"], ["BH2"]]
    confirm(site, send(site, ags(LOCA=bare))["proposals"])
    edited = held(site)["BH1"] | {"top_level_m": "7"}
    edited["layers"][1] |= {"side_kpa": "45"}
    site.ok("engineer", "POST", f"{P}/boreholes", json={"boreholes": [edited]})
    again = send(site, ags(LOCA=bare))
    assert (again["changed"], again["proposals"], held(site)["BH1"]) == ([], [], edited)

    strata = [GEOL[2], ["BH1", "1.2", "13", CLAY], ["BH1", "13", "50", "Loose SAND"]]
    assert len(send(site, ags(GEOL=[*GEOL[:2], *strata]))["proposals"]) == 1
    assert soils(site) == [("fill", "loose"), ("clay", "plastic"), (None, None)]
    assert (held(site)["BH1"]["top_level_m"], "side_kpa" in held(site)["BH1"]["layers"][1]) == ("12.5", False)


def test_a_table_keeps_a_confirmed_state_and_takes_back_a_resistance(sqlite_site):
    site, table = sqlite_site, "孔号,层底深度,土名,状态,侧阻力,描述\nA,9,黏土,,{},灰色，软塑"
    confirm(site, send(site, table.format(30).encode())["proposals"])
    send(site, table.format("").encode())
    assert held(site)["A"]["layers"] == [
        {"bottom_m": "9", "name": "黏土", "state": "软塑", "description": "灰色，软塑"}
    ]


def form_of(page):
    """What a browser would send from the page's last form of proposals, with nothing ticked."""
    inputs = re.findall(r'<input (?:type="hidden"\s+)?name="([^"]*)"\s+value="([^"]*)"', page.text)
    return {name: html.unescape(value) for name, value in inputs if name != "csrf"}


def test_the_preview_confirms_only_what_was_ticked_or_corrected(sqlite_site):
    site, engineer = sqlite_site, Visitor(sqlite_site, "engineer")
    preview = lambda: (
        form_of(engineer.post("P/import/boreholes", file=(io.BytesIO(ags()), "a.ags"))) | {"action": "import"}
    )
    first, overtaken = preview(), preview()
    assert engineer.post("P/import/boreholes", **first, **{"soil.0.confirm": "on"}).status_code == 303
    assert (soils(site), soils(site, "BH2")) == ([("fill", "loose"), (None, None), (None, None)], [(None, None)])

    assert "changed after the preview" in engineer.post("P/import/boreholes", **overtaken, whole="BH1").text
    engineer.post("P/import/boreholes", **preview() | {"soil.1.name": "fine sand", "whole": "BH2"})
    assert (soils(site)[1:], soils(site, "BH2")) == ([(None, None), ("fine sand", "dense")], [("clay", "plastic")])


def test_the_command_says_what_it_proposes_and_looks_nothing_up(tmp_path):
    (design := tmp_path / "pile.json").write_text(json.dumps(cases.design(borehole="BH1", bulbs=BULBS)))
    (log := tmp_path / "log.ags").write_bytes(ags())
    run = invoke("capacity", design, "--boreholes", log, "--json")
    assert "BH1 to 14 m: proposed as clay, plastic" in run.stderr
    assert "side_kpa" in json.loads(run.stdout)["piles"][0]["design"]["needs"]
