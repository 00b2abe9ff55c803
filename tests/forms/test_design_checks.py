"""Each check is shown to warn, from a made-up design that meets them all."""

import pytest

from forms.design_checks import MET, UNCHECKED, WARNING, check_design
from forms.standard import shared_table
from tests.support.ground import pile

STEEL = {"bars": 16, "bar_diameter_mm": "22", "cover_mm": "70", "hoop_diameter_mm": "10", "hoop_spacing_mm": "200"}
STEEL |= {"stiffener_diameter_mm": "20", "stiffener_spacing_m": "2", "spacing_m": "4"}


def soil(*layers):
    return {"layers": [{"bottom_m": m, "name": name, "state": state} | dict(*more) for m, name, state, *more in layers]}


def at(*depths, kind="bulb", **more):
    own = {"area_m2": "0.3", "arms": 4} if kind == "branch" else {}
    return [{"kind": kind, "depth_m": m, "diameter_mm": "1900", "height_mm": "775"} | own | more for m in depths]


def bulbs(*depths, **more):
    return {"bulbs": at(*depths, **more)}


CLAY, MUD, SAND = ("黏土", "硬塑"), ("淤泥", "流塑"), ("中砂", "密实")
GROUND = soil(("10", "黏土", "可塑"), ("50", *CLAY))
DX = STEEL | GROUND | bulbs("14", "20") | {"diameter_mm": "1200"}
TUBE = {"driving": "hammered", "loading": "compression", "bulbs": [], "diameter_mm": "500", "length_m": "15"}
TUBE |= {"base_diameter_mm": "1000", "base_height_mm": "2000", "base_socket_mm": "600", "fill_m3": "1.5"}
TUBE |= {"dry_concrete_m3": "0.5", "factored_kn": "1800", "bars": 6, "bar_diameter_mm": "14"}
SOUND = {"db13-999-2008": DX, "jtt855-2013": DX, "double-tube": STEEL | GROUND | TUBE}
LIFTED = {"loading": "uplift"}
STEPPED = {"upper_diameter_mm": "1500", "step_depth_m": "8"} | bulbs("14", diameter_mm="2000")

BREACHES = {
    "db13-999-2008": [
        ("bearing_soil", soil(("50", "黏土", "软塑"))),
        ("barred_soil", soil(("50", *SAND, {"hazard": "liquefiable"}))),
        ("upper_part", soil(("22", *SAND), ("50", *CLAY))),
        ("lower_part", LIFTED),
        ("layer_thickness", soil(("13", *CLAY), ("17.7", *SAND), ("19", *MUD), ("50", *CLAY))),
        ("bulb_entry", bulbs("10.3", kind="branch")),
        ("tip_soil", soil(("29", *CLAY), ("50", *MUD))),
        ("tip_entry", soil(("28.3", *CLAY), ("50", *SAND))),
        ("pile_spacing", {"spacing_m": "3.39"}),
        ("bulb_spacing", bulbs("14", "18.75")),  # exactly 2.5 D is not more than it
        ("mixed_spacing", {"bulbs": at("14") + at("17.7", kind="branch")}),
        ("root", bulbs("27.3")),
        ("scour", {"scour_depth_m": "14"}),
        ("diameter", {"diameter_mm": "700"}),
        ("grade", {"concrete_grade": "C25"}),
        ("bar_diameter", {"bar_diameter_mm": "14"}),
        ("bars", {"bars": 7}),
        ("bar_gap", {"bars": 33}),
        ("cover", {"cover_mm": "59"}),
        ("hoop_diameter", {"bar_diameter_mm": "36", "hoop_diameter_mm": "8"}),
        ("hoop_spacing", {"bar_diameter_mm": "16", "hoop_spacing_mm": "250"}),
        ("stiffener_spacing", {"stiffener_spacing_m": "2.6"}),
        ("stiffener_diameter", {"stiffener_diameter_mm": "14"}),
        ("shear", bulbs("14", height_mm="400")),
        ("punching", bulbs("14", diameter_mm="3000", height_mm="600")),
    ],
    "jtt855-2013": [
        ("barred_soil", soil(("50", "淤泥质土", "软塑"))),
        ("bulb_soil", soil(("50", "细砂", "稍密"))),
        ("branch_soil", soil(("50", *SAND)) | bulbs("14", kind="branch")),
        ("hard_soil", soil(("50", *SAND, {"blows": "81"}))),
        ("scour", {"scour_depth_m": "14"}),
        ("diameter", {"diameter_mm": "1000"}),
        ("lower_diameter", STEPPED | {"diameter_mm": "800"}),
        ("lower_area", STEPPED | {"upper_diameter_mm": "1800"}),
        ("bulb_diameter", bulbs("14", diameter_mm="4100")),
        ("ring_spread", {"bulbs": at("14") + at("22", diameter_mm="2200")}),
        ("matched", bulbs("14", diameter_mm="2050")),
        ("matched_stepped", STEPPED | bulbs("14")),
        ("shear", bulbs("14", height_mm="400")),
        ("step", STEPPED | {"step_depth_m": "13.2"}),
        ("branch_spacing", bulbs("14", "15.3", kind="branch")),
        ("bulb_spacing", bulbs("14", "16.7")),
        ("pile_spacing", {"spacing_m": "2.9"}),
        ("face_in_layer", bulbs("9.8")),
        ("bulb_entry", bulbs("10.2")),
        ("soft_below", soil(("23", *CLAY), ("25", *MUD), ("50", *CLAY))),
        ("lower_part", LIFTED),
        ("all_in_layer", LIFTED | bulbs("9.8")),
        ("soft_above", LIFTED | soil(("13", *MUD), ("50", *CLAY))),
    ],
    "double-tube": [
        ("rammed_soil", soil(("14", *MUD), ("50", *CLAY))),
        ("tip_soil", soil(("50", *MUD))),
        ("pile_spacing", {"spacing_m": "1.7"}),
        ("clay_spacing", {"spacing_m": "1.9"}),
        ("tip_entry", soil(("12.1", *SAND), ("50", *CLAY))),
        ("soft_below", soil(("19.9", *CLAY), ("50", *MUD))),
        ("soft_above", soil(("12.1", *MUD), ("50", *CLAY))),
        ("grade", {"concrete_grade": "C20"}),
        ("cover", {"cover_mm": "45"}),
        ("steel", {"bars": 9}),
        ("stiffener_spacing", {"stiffener_spacing_m": "2.1"}),
        ("stiffener_diameter", {"stiffener_diameter_mm": "12"}),
        ("diameter", {"diameter_mm": "550"}),
        ("length", {"length_m": "25"}),
        ("socket", {"base_socket_mm": "590"}),
        ("core", LIFTED),
        ("shape", {"base_height_mm": "1900"}),
        ("fill", {"fill_m3": "2.1"}),
        ("shaft_strength", {"factored_kn": "1830"}),  # 0.65 × 14300 × π/16 = 1825
    ],
}


def checks(standard, changes):
    of = pile(**SOUND[standard] | changes, standard=standard)
    return check_design(of.design, of.ground)


@pytest.mark.parametrize("standard", SOUND)
def test_a_sound_design_meets_every_check_and_each_breach_warns(standard):
    assert {check.status for check in checks(standard, {})} == {MET}
    for key, changes in BREACHES[standard]:
        assert key in {check.key for check in checks(standard, changes) if check.status == WARNING}
    listed = shared_table(shared_table("estimates.v2")[standard]["checks"])["check"]
    assert [key for key, _ in BREACHES[standard]] == [row["key"] for row in listed]


@pytest.mark.parametrize(
    ("changes", "needs"),
    [
        ({"layers": []}, {"layers"}),
        (soil(("50", "泥炭", "可塑")), {"name"}),
        (soil(("50", "黏土", "很硬")), {"state"}),
        (bulbs("14", diameter_mm="2200", height_mm=None), {"height_mm"}),
        ({"spacing_m": None}, {"spacing_m"}),
    ],
)
@pytest.mark.parametrize("standard", ["db13-999-2008", "jtt855-2013"])
def test_a_check_that_lacks_a_value_names_it_and_does_not_warn(standard, changes, needs):
    found = checks(standard, changes)
    assert {lack.field for check in found for lack in check.needs} == needs
    assert {check.status for check in found} == {MET, UNCHECKED}
