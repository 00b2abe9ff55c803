"""An estimate follows what was recorded, and never says "enough" of a pile that may not be. All made up."""

import html
import json
import re
from math import pi

import pytest

from tests.support import cases, other_piles
from tests.support.ground import CLAY, FACTORS, KNOWN, SAND, TUBE, bare
from tests.support.office import Visitor
from tests.support.other_piles import load_test
from tests.support.printed import pages_of
from tests.support.process import invoke
from tests.support.site import P

# The plate pile is 1.2 m by 40 m in a hole of 42.5 m, with bulbs at 22, 29 and 36 m.
BULBS = [bulb | {"height_mm": "1000", "volume_m3": "1.6"} for bulb in cases.design()["bulbs"]]
MUD = {"bottom_m": "15", "name": "淤泥", "side_kpa": "10", "end_kpa": "300"} | KNOWN
DESIGN = {"bulbs": BULBS, "layers": [CLAY, MUD, SAND | {"bottom_m": "50"}], "required_kn": "6000"}
PLUNGE = load_test((2000, 2), (4000, 5), (6000, 9), (8000, 110))


def measured(site, changes=None, **design):
    return site.measured_pile(changes=changes, **DESIGN | design)[0]


def capacity(site, changes=None, **design):
    return site.ok("viewer", "GET", f"{P}/piles/{measured(site, changes, **design)}/capacity")


def parts(found, kind, of="as_built"):
    return [part for part in found[of]["parts"] if part["kind"] == kind]


def allows(found, of="as_built"):
    return float(found[of]["allowable_kn"])


def reads_enough(text):
    return re.search(r"\b[Ee]nough\b(?!\": (null|false))|承载力满足", text)


def built_is_enough(found):
    """By any estimate of the pile as built."""
    others = [each["as_built"] for each in (*found["methods"], *found["reserves"])]
    return any(each["enough"] for each in (found["as_built"], found["by_formula"], *others))


def test_a_sound_pile_counts_as_designed_and_b4_says_that_it_stands_in(sqlite_site):
    depths = {"bulb_depth/1": "24.5", "depth_before_pour/1": "42.58", "hole_depth/1": "42.62"}
    found = capacity(sqlite_site, depths)
    assert (found["as_built"]["enough"], found["doubts"], found["notes"]) == (True, [], [])
    assert found["as_built"] == found["design"]
    assert (found["as_built"]["method"], found["as_built"]["stands_in_for"]) == ("jtt855-b4", "jtt855-b1")
    pile = sqlite_site.log("design")[0]["pile"]
    assert (
        "This check stands in for JT/T 855 (B.1)" in Visitor(sqlite_site, "viewer").get(f"P/piles/{pile}/capacity").text
    )


def test_b1_is_not_enough_while_its_check_falls_short(sqlite_site):
    weak = [layer | {"end_kpa": "100"} for layer in DESIGN["layers"]]
    found = capacity(sqlite_site, layers=weak, **FACTORS | {"required_kn": "5000"})
    assert (found["as_built"]["method"], found["as_built"]["enough"]) == ("jtt855-b1", None)
    assert allows(found) > 5500
    assert "The check by JT/T 855 (B.4), (B.5) falls short" in found["conclusion"]["en"]


@pytest.mark.parametrize(
    ("changes", "design", "depth"),
    [
        ({"bulb_depth/1": "14.5"}, {}, "12"),
        ({"bulb_depth/1": "14.5", "casing_level/1": "5"}, {}, "12"),  # one level alone says nothing
        ({"bulb_depth/1": "14.5", "casing_level/1": "5"}, {"top_level_m": "3.5"}, "13"),
    ],
)
def test_a_bulb_counts_where_it_was_made(sqlite_site, changes, design, depth):
    first = parts(capacity(sqlite_site, changes, **design), "bulb")[0]
    assert (first["label"]["en"], first["kn"]) == (f"Bulb 1 ({depth} m)", "0.0")
    assert first["note"]["en"] == "carries nothing: it is in mud, which JT/T 855 Table 1 bars"


def test_of_two_depths_the_worse_counts_and_a_better_place_earns_nothing(sqlite_site):
    site = sqlite_site
    pile = measured(site, {"bulb_depth/1": "24.5", "bulb_depth/2": "33.5"}, **FACTORS)
    site.store("inspector2", cases.reading(pile, "bulb_depth/1", "14.5", "m"))
    found = site.ok("viewer", "GET", f"{P}/piles/{pile}/capacity")
    first, second, _ = parts(found, "bulb")
    assert (first["kn"], second) == ("0.0", parts(found, "bulb", "design")[1])
    assert "Bulb 2 (29 m) was made at 31 m" in found["notes"][0]["en"]


def test_a_short_hole_is_a_short_pile_and_is_allowed_for(sqlite_site):
    found = capacity(sqlite_site, {"hole_depth/1": "41.5"})
    assert allows(found, "design") - allows(found) == pytest.approx(pi * 1.2 * 60 * 1 / 2, abs=0.1)
    assert (found["as_built"]["enough"], found["doubts"]) == (True, [])


def test_a_hole_that_fell_in_loses_its_length_its_tip_and_the_bulb_below(sqlite_site):
    found = capacity(sqlite_site, {"depth_before_pour/1": "35"})
    assert parts(found, "shaft")[-1]["label"]["en"].endswith("15–32.5 m")
    assert [part["kn"] for part in (parts(found, "bulb")[2], *parts(found, "tip"))] == ["0.0", "0.0"]


def test_a_narrow_hole_loses_friction_and_tip_and_widens_no_bulb(sqlite_site):
    found = capacity(sqlite_site, {"hole_diameter/1": "1220", "hole_diameter/2": "1080"})
    for kind, share in (("shaft", 0.9), ("tip", 0.81), ("bulb", 1)):
        built, drawn = (sum(float(part["kn"]) for part in parts(found, kind, of)) for of in ("as_built", "design"))
        assert built / drawn == pytest.approx(share, abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"squeeze_pressure/2.1": "0"}, "its pressure was nil"),
        ({"bulb_diameter/2": "1200"}, "no wider than the shaft"),
        (dict.fromkeys(("bulb_diameter/2", "squeeze_pressure/2.1", "equipment_lift/2.1")), "poured with no record"),
    ],
)
def test_a_bulb_that_was_never_squeezed_carries_nothing(sqlite_site, changes, why):
    found = capacity(sqlite_site, changes)
    assert [part["kn"] == "0.0" for part in parts(found, "bulb")] == [False, True, False]
    assert why in parts(found, "bulb")[1]["note"]["en"]
    assert (found["doubts"], found["as_built"]["enough"]) == ([], True)


@pytest.mark.parametrize(
    "changes",
    [
        {"sediment/1": "900"},
        {"integrity_class/1": "4"},
        {"depth_before_pour/1": "35"},
        {"concrete_volume/1": "25"},
        {"inclination/1": "3000"},
        {"tremie_embedment/1": "-0.5"},
        {"over_pour/1": "-1"},
        {"bulb_depth/1": "28.5", "bulb_depth/2": "30.5"},  # the formulas know nothing of bulbs too near each other
        {"squeeze_pressure/2.1": "1"},
        other_piles.cubes(1, "12", "12", "12"),
        load_test((2000, 9), (4000, 5)),  # cannot be read
        load_test((6000, 5), (12000, 14)) | {"integrity_class/1": "3"},  # a load test does not mend a broken shaft
    ],
)
def test_a_failure_that_the_estimate_does_not_allow_for_withholds_enough(sqlite_site, changes):
    found = capacity(sqlite_site, changes, reserves=[BULBS[0] | {"depth_m": "18"}], required_kn="3000")
    assert (allows(found) > 4000, built_is_enough(found)) == (True, False)
    assert found["conclusion"]["en"].startswith("Not established")
    assert found["doubts"][0]["zh"] in found["conclusion"]["zh"]


@pytest.mark.parametrize(
    ("changes", "code"), [({"bulb_depth/1": "20.5"}, "bulb_misplaced"), ({"bulb_diameter/1": "1500"}, None)]
)
def test_a_fault_that_the_figure_counts_leaves_the_answer_to_it(sqlite_site, changes, code):
    pile = measured(sqlite_site, changes)
    assessed, found = sqlite_site.assessment(pile), sqlite_site.ok("viewer", "GET", f"{P}/piles/{pile}/capacity")
    assert assessed["verdict"] == "fail" or code in [finding["code"] for finding in assessed["findings"]]
    assert (found["doubts"], found["as_built"]["enough"]) == ([], True)


def test_a_conflict_that_may_hide_a_failure_withholds_enough(sqlite_site):
    pile = measured(sqlite_site)
    sqlite_site.store("inspector2", cases.reading(pile, "sediment/1", "900", "mm"))
    assert not built_is_enough(sqlite_site.ok("viewer", "GET", f"{P}/piles/{pile}/capacity"))


@pytest.mark.parametrize(
    ("changes", "required", "method", "enough", "words"),
    [
        (PLUNGE, "6000", "load-test", False, "by its load test it allows 3000 kN"),
        ({"steep_drop/1": "7000"}, "6000", "load-test", False, "no steps are recorded"),
        (PLUNGE | {"steep_drop/1": "6000"}, "3000", "load-test", True, "reached its limit at 6000 kN"),
        (load_test((9000, 8), (22000, 21)), "11000", "load-test", True, "at least 11000 kN"),
        (load_test((4000, 4), (8000, 9)), "6000", "jtt855-b4", True, "stopped at 8000 kN with no failure"),
        (load_test((9000, 8), (21999, 21)), "11000", "jtt855-b4", False, "stopped at 21999 kN"),
    ],
)
def test_a_load_test_outranks_the_formulas_as_far_as_it_went(sqlite_site, changes, required, method, enough, words):
    found = capacity(sqlite_site, changes, required_kn=required)
    assert (found["as_built"]["method"], found["as_built"]["enough"]) == (method, enough)
    assert words in found["conclusion"]["en"]
    assert found["by_formula"]["allowable_kn"] == found["design"]["allowable_kn"] == "10023.3"


def test_a_test_made_too_soon_proves_nothing(sqlite_site):
    dates = {"cast_at/1": "2026-05-01T10:00:00+08:00", "load_tested/1": "2026-05-02T10:00:00+08:00"}
    pile = sqlite_site.add_pile(**TUBE, required_kn="5000")
    steps = load_test((5000, 5), (10000, 12)) | dates
    sqlite_site.store("inspector", *other_piles.readings(pile, "hammered", steps, only=True))
    found = sqlite_site.ok("viewer", "GET", f"{P}/piles/{pile}/capacity")
    assert (found["as_built"]["enough"], "too soon" in found["conclusion"]["en"]) == (False, True)


def test_a_pile_that_plunged_reads_enough_nowhere(sqlite_site, tmp_path):
    site = sqlite_site
    pile = measured(site, PLUNGE)
    assert not reads_enough(json.dumps(site.ok("viewer", "GET", f"{P}/piles/{pile}/capacity"), ensure_ascii=False))
    page = html.unescape(Visitor(site, "viewer").get(f"P/piles/{pile}/capacity").text)
    assert ('id="conclusion" class="notice fail"' in page, reads_enough(page)) == (True, None)
    printed = "".join(pages_of(site.call("viewer", "GET", f"{P}/piles/{pile}/record.pdf").content))
    assert ("承载力不足" in printed, reads_enough(printed)) == (True, None)

    design = cases.design(**DESIGN)
    (schedule := tmp_path / "pile.json").write_text(json.dumps(design))
    rows = [
        ",".join((design["structure"], design["code"], *slot.split("/"), value, cases.unit_of(slot)))
        for slot, value in PLUNGE.items()
    ]
    (readings := tmp_path / "r.csv").write_text("\n".join(("structure,pile,item,point,value,unit", *rows)), "utf-8")
    said = invoke("capacity", schedule, readings).stdout
    assert ("It falls short" in said, reads_enough(said)) == (True, None)


def test_tubes_that_stop_short_put_the_base_in_the_soil_that_is_there(sqlite_site):
    site, layers = sqlite_site, [bare("黏土", blows="12", end_kpa="900")[0] | {"bottom_m": "9"}, *TUBE["layers"][1:]]
    found = []
    for depth in ("10.5", "6"):
        pile = site.add_pile(**TUBE | {"layers": layers, "code": depth, "hole_depth_m": "12.5"})
        site.store("inspector", cases.reading(pile, "tube_depth/1", depth, "m"))
        found.append(site.ok("viewer", "GET", f"{P}/piles/{pile}/capacity"))
    full, short = found
    assert full["as_built"] == full["design"]
    assert float(short["as_built"]["ultimate_kn"]) == pytest.approx(pi * 0.5 * 30 * 6 + 900 * 0.85, abs=0.1)
