"""Worked examples. The piles and soils are made up; the printed tables and the paper's figures are not."""

from dataclasses import replace
from decimal import Decimal
from math import pi

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forms.aids import Pour, aids_for
from forms.capacity import sizes
from forms.capacity.double_tube import shaft_strength
from forms.capacity.ground import ground_of
from forms.capacity.methods import METHODS, headline, placed, reserves_of
from forms.capacity.pile import Pile
from forms.capacity.pressure import expected_at
from forms.design import Borehole
from forms.standard import shared_table
from forms.ultimate_load import percent_of
from tests.support import cases
from tests.support.ground import BULB, CLAY, KNOWN, SAND, TUBE, bare, pile

BRANCH = {"kind": "branch", "depth_m": "6", "diameter_mm": "2000", "height_mm": "800", "area_m2": "0.5"}
GROUP = {"cap_piles": 4, "group_outline_m": "20", "group_area_m2": "25"}
RING, TIP = pi / 4 * (2**2 - 1), pi / 4


def worked(method, **changes):
    return METHODS[method].work(pile(**changes))


def near(value, expected, share=1e-9):
    return float(value) == pytest.approx(expected, rel=share)


def metres(*mm):
    return [Decimal(each) / 1000 for each in mm]


def test_db13_sums_shaft_bulbs_and_tip_and_a_branch_carries_nothing():
    found = worked("db13-2", bulbs=[BULB, BRANCH])
    ultimate = pi * (40 * 10 + 60 * (20 - 1)) + 1500 * RING + 1500 * TIP  # 4838 + 3534 + 1178 = 9550
    assert near(found.ultimate_kn, ultimate)
    assert near(found.allowable_kn, ultimate / 2)
    assert [part.kind for part in found.parts] == ["shaft", "shaft", "bulb", "tip"]
    assert found.parts[1].working == "u·q·l = 3.142 × 60 × 19"


@pytest.mark.parametrize(("count", "eta"), [(2, 1), (3, 0.93)])
def test_db13_eases_the_bulbs_from_three(count, eta):
    found = worked("db13-2", bulbs=[BULB | {"depth_m": str(14 + 6 * n)} for n in range(count)])
    assert near(found.ultimate_kn, pi * (400 + 60 * (20 - count)) + eta * count * 1500 * RING + 1500 * TIP)


def test_a_bulb_on_a_boundary_bears_on_the_lower_layer_and_bares_both():
    found = worked("db13-2", bulbs=[BULB | {"depth_m": "10"}])
    assert near(found.ultimate_kn, pi * (40 * 9.5 + 60 * 19.5) + 1500 * RING + 1500 * TIP)


def test_db13_uplift_widens_the_surface_above_the_bulb_and_adds_the_weight():
    # ξ = 5 in medium dense sand, so 10 m above the bulb are πD round. λ is 0.7 in clay and 0.5 in sand.
    found = worked("db13-7", water_depth_m="10")
    pulled = 0.7 * 40 * pi * 10 + 0.5 * 60 * 2 * pi * 10 + 0.5 * 60 * pi * 10
    weight = TIP * (24 * 10 + 14 * 20) + RING * 10 * (20 - 10)
    assert near(found.ultimate_kn, pulled)
    assert near(found.allowable_kn, pulled / 2 + weight)


@pytest.mark.parametrize(
    ("depths", "wide_in_clay", "wide_in_sand"),
    [(["12"], 2, 2), (["16"], 0, 6), (["20", "26"], 0, 16), (["3"], 3, 0)],
)
def test_the_widening_stops_at_the_weakest_soils_reach_the_next_bulb_or_the_top(depths, wide_in_clay, wide_in_sand):
    found = worked("db13-7", bulbs=[BULB | {"depth_m": depth} for depth in depths])
    assert near(found.ultimate_kn, pi * (0.7 * 40 * (10 + wide_in_clay) + 0.5 * 60 * (20 + wide_in_sand)))


def test_db13_group_uplift_shares_the_block_and_the_lesser_mode_governs():
    # Beside the bulbs the 20 m outline moves out by 0.5 m: 20 + π round, and 25 + 10 + π/4 in plan.
    found = worked("db13-8", **GROUP)
    pulled = (0.7 * 40 * 20 * 10 + 0.5 * 60 * (20 + pi) * 10 + 0.5 * 60 * 20 * 10) / 4
    weight = TIP * 14 * 30 + (25 / 4 - TIP) * 10 * 20 + ((35 + pi / 4) / 4 - TIP) * 10 * 10
    assert near(found.allowable_kn, pulled / 2 + weight)
    lifted = {"standard": "db13-999-2008", "loading": "uplift"} | GROUP
    assert headline(pile(**lifted)).method.key == "db13-7"
    assert headline(pile(**lifted | {"cap_piles": 16})).method.key == "db13-8"


def test_jtt_b4_counts_branches_and_takes_one_and_a_half_heights_off():
    found = worked("jtt855-b4", bulbs=[BULB, BRANCH], safety_factor="2.5")
    ultimate = pi * (40 * (10 - 1.2) + 60 * (20 - 1.5)) + 600 * 0.5 + 1500 * RING + 1500 * TIP
    assert near(found.ultimate_kn, ultimate)
    assert near(found.allowable_kn, ultimate / 2.5)


def test_jtt_b1_and_b3_use_the_allowable_pressure_of_b2():
    at_bulb, at_tip = (0.8 * 0.7 * (200 + 2 * 20 * (depth - 3)) for depth in (20, 30))  # 492.8 and 716.8 kPa
    shaft = pi * (40 * 10 + 60 * 18.5)
    found = worked("jtt855-b1", water_depth_m="50")
    assert near(found.allowable_kn, (shaft + 2 * (RING * at_bulb + TIP * at_tip)) / 2)
    assert found.ultimate_kn == 2 * found.allowable_kn
    assert near(worked("jtt855-b3", water_depth_m="50").allowable_kn, 0.3 * shaft + 0.8 * RING * at_bulb)


def test_the_papers_three_methods():
    shaft = pi * (40 * 10 + 60 * 19)
    assert near(worked("paper-6").allowable_kn, (shaft + 1500 * RING + 1500 * TIP) / 2)
    assert near(worked("paper-7").allowable_kn, shaft / 2 + 0.6 * TIP * 500 + 0.6 * RING * 500)
    assert near(worked("paper-8").allowable_kn, shaft / 2 + 0.6 * TIP * 500 + 1500 * RING / 2)


@pytest.mark.parametrize(
    ("method", "layers", "side", "at_20", "at_30"),
    [
        ("db13-2", bare("粉质粘土", "硬塑"), 66, 1400, 1700),
        ("db13-2", bare("Clay", "Stiff", recent=True), 54, 900, 1050),
        ("db13-2", bare("卵石", "密实"), 160, 2900, 3100),
        ("jtt855-b4", bare("细砂", "中密"), 35, 960, 1100),
    ],
)
def test_absent_resistances_are_looked_up_at_the_low_end(method, layers, side, at_20, at_30):
    found, length = worked(method, layers=layers), 29 if method == "db13-2" else 28.5
    assert near(found.ultimate_kn, pi * side * length + at_20 * RING + at_30 * TIP)
    assert all(part.sources for part in found.parts)


@pytest.mark.parametrize(
    ("method", "changes", "needs"),
    [
        ("db13-2", {"layers": []}, {"layers"}),
        ("db13-2", {"layers": [], "borehole": "ZK9"}, {"borehole"}),
        ("db13-2", {"layers": [CLAY, SAND | {"bottom_m": "29"}]}, {"layers"}),
        ("db13-2", {"layers": bare("泥炭")}, {"side_kpa", "end_kpa"}),
        ("db13-2", {"layers": bare("黏土", "硬塑"), "bulbs": [BULB | {"depth_m": "4"}]}, {"end_kpa"}),
        ("db13-2", {"bulbs": [BULB | {"height_mm": None}]}, {"height_mm"}),
        ("db13-8", {"cap_piles": 4}, {"group_outline_m", "group_area_m2"}),
        ("jtt855-b4", {"bulbs": [BRANCH | {"area_m2": None}]}, {"area_m2"}),
        ("jtt855-b1", {"layers": bare("黏土", "硬塑")}, {"basic_kpa", "depth_factor", "weight_kn_m3"}),
        ("jtt855-b4", {"upper_diameter_mm": "1500"}, {"step_depth_m"}),
        ("paper-8", {"rail_factor": None}, {"rail_factor"}),
    ],
)
def test_a_method_that_lacks_inputs_names_them_all_and_gives_no_figure(method, changes, needs):
    found = worked(method, **changes)
    assert ({lack.field for lack in found.needs}, found.ultimate_kn, found.allowable_kn) == (needs, None, None)


def test_scour_and_levels_move_the_ground():
    whole = worked("db13-2").ultimate_kn
    assert near(whole - worked("db13-2", scour_depth_m="3").ultimate_kn, pi * 40 * 3)
    design = pile(top_level_m="8").design
    sunk = ground_of(replace(design, layers=()), Borehole(name="ZK1", layers=design.layers, top_level_m=Decimal(10)))
    assert near(METHODS["db13-2"].work(Pile(design, sunk)).ultimate_kn - whole, pi * 2 * (60 - 40))


@pytest.mark.parametrize(("measured", "counted"), [(1900, 1.9), (2100, 2), (200, 1)])
def test_as_built_a_bulb_counts_at_the_lesser_diameter(measured, counted):
    built = METHODS["db13-2"].work(replace(pile(), measured_mm={1: Decimal(measured)}))
    assert near(built.parts[2].kn, 1500 * pi / 4 * (counted**2 - 1))


def test_a_reserve_adds_its_bearing_less_the_friction_that_it_costs():
    by_b4 = {"required_kn": "5000", "cleaning_factor": None}
    reserve, *used_up = reserves_of(pile(reserves=[BULB | {"depth_m": "14"}, BULB], **by_b4))
    assert near(reserve.adds_kn, (1500 * RING - 1.5 * pi * 60) / 2)
    assert (headline(pile(**by_b4)).enough, reserve.estimate.enough, used_up) == (False, True, [])


@pytest.mark.parametrize(("rig", "least"), [("plain_rig", "15"), ("boosted", "12")])
def test_ground_is_softer_at_or_under_the_foot_of_table_a4(rig, least):
    of = pile(rig=rig)
    expected = expected_at(of.design.bulbs[0], of.design, of.ground)
    assert [expected.softer(Decimal(least) + Decimal(more)) for more in ("0", "0.1")] == [True, False]


def test_a_double_tube_pile_takes_its_tables_and_a_larger_set_lessens_its_base():
    shaft = pi * 0.5 * (30 * 8 + 60 * 2.5)
    end = ((3400 + 4800) / 2 + (4000 + 6000) / 2) / 2  # 25 blows, half way from 10 m to 15 m: 4550 kPa
    assert near(worked("double-tube", **TUBE).allowable_kn, (shaft + end * 1.0) / 2)
    assert near(worked("double-tube", **TUBE, soil_removed=True).ultimate_kn, 0.8 * shaft + end)
    slack, lost = (headline(replace(pile(**TUBE), set_mm=Decimal(mm))).working for mm in (200, 300))
    assert near(slack.ultimate_kn, shaft + end * 0.75)
    assert [lack.field for lack in lost.needs] == ["base_area_m2"]
    assert near(shaft_strength(Decimal(11900), Decimal("0.5")), 0.65 * 11900 * pi / 16)  # 1519 kN


def test_a_base_of_unknown_height_is_not_counted_as_shaft():
    assert [lack.field for lack in worked("double-tube", **TUBE | {"base_height_mm": None}).needs] == ["base_height_mm"]


def test_the_drafts_uplift_leaves_out_the_base_and_says_that_it_is_rebuilt():
    found = headline(pile(**TUBE | {"loading": "uplift"}))
    assert near(found.working.allowable_kn, pi * 0.5 * 0.6 * (1.5 * 30 * 8 + 1.3 * 60 * 2.5) / 2)
    assert "rebuilt from the commentary" in found.method.label.en


@pytest.mark.parametrize(
    ("key", "limit"), [("eccentric_kn", 2400), ("seismic_kn", 2500), ("seismic_eccentric_kn", 3000)]
)
def test_each_of_the_drafts_load_cases_has_its_own_limit(key, limit):
    ra_2000 = TUBE | {"layers": bare("中砂", side_kpa="0", end_kpa="4000"), "base_area_m2": "1"}

    def enough(load, **changes):
        return headline(pile(**ra_2000 | {"required_kn": "2000", key: str(load)} | changes)).enough

    assert (enough(limit), enough(limit + 1), enough(limit, required_kn="2001")) == (True, False, False)
    assert (enough(limit, required_kn=None), enough(limit + 1, required_kn=None)) == (None, False)


def test_no_other_standard_and_no_uplift_raises_the_limit_for_a_load_case():
    for changes in ({}, TUBE | {"loading": "uplift"}):
        found = headline(pile(**changes, seismic_kn="100"))
        assert [case.limit_kn for case in found.cases] == [found.working.allowable_kn]


@pytest.mark.parametrize("standard", ["jtt855-2013", "jtg-f80-2017"])
def test_b1_is_the_headline_and_carries_the_piles_net_weight(standard):
    plain = {"standard": standard, "bulbs": [], "scour_depth_m": "2"}
    found = headline(pile(**plain))
    weight, allowable = found.working.net_weight.kn, found.working.allowable_kn
    assert (found.method.key, found.stands_in_for) == ("jtt855-b1", None)
    assert near(weight, TIP * (25 * 2 + (25 - 20) * 28))
    loads = (int(allowable - weight) + more for more in (0, 1))
    assert [headline(pile(**plain, required_kn=load)).enough for load in loads] == [True, False]


def test_b4_stands_in_for_a_design_that_lacks_inputs_but_never_for_a_misplaced_bulb():
    found = headline(pile(layers=bare("黏土", "硬塑"), bulbs=[]))
    assert (found.method.key, found.stands_in_for.method.key) == ("jtt855-b4", "jtt855-b1")
    assert near(found.working.net_weight.kn, TIP * 30 * (25 - 16))
    moved = headline(placed(pile(layers=[CLAY | {"basic_kpa": None}, SAND]), {1: [Decimal(8)]}))
    assert (moved.method.key, [lack.field for lack in moved.working.needs]) == ("jtt855-b1", ["basic_kpa"])


def test_a_stepped_pile_weighs_more_and_a_bulb_in_its_wide_part_stands_out_less():
    found = worked("jtt855-b4", upper_diameter_mm="1500", step_depth_m="22", bulbs=[BULB | {"volume_m3": "1"}])
    assert near(found.parts[2].kn, 1500 * pi / 4 * (2**2 - 1.5**2))
    assert near(found.net_weight.kn, 5 * (pi / 4 * 1.5**2 * 22 + TIP * 8 + 1))
    assert worked("jtt855-b4", upper_diameter_mm="1500", step_depth_m="15").parts == worked("jtt855-b4").parts


BARRED = [{"name": "淤泥"}, {"name": "淤泥质土"}, {"state": "松散"}, {"name": "砂土", "state": "松散"}]
BARRED += [{"hazard": hazard} for hazard in ("liquefiable", "collapsible", "expansive")]


@pytest.mark.parametrize("soil", BARRED)
@pytest.mark.parametrize("standard", ["db13-999-2008", "jtt855-2013"])
def test_a_bulb_in_barred_soil_carries_nothing_whatever_resistance_it_is_given(standard, soil):
    layers = [SAND | {"bottom_m": "15"}, SAND | {"bottom_m": "25"} | soil, SAND]
    for method in DX_METHODS:
        found = method.work(pile(standard=standard, layers=layers, **GROUP))
        (bulb,) = (part for part in found.parts if part.kind == "bulb")
        assert (bulb.kn, "bars" in bulb.note.en) == (0, True), method.key


def test_a_bulb_whose_loaded_face_reaches_into_mud_carries_nothing():
    layers = [SAND | {"bottom_m": "20.3"}, SAND | {"name": "淤泥"}]
    assert [worked(method, layers=layers).parts[2].kn > 0 for method in ("jtt855-b1", "jtt855-b3")] == [False, True]


def test_jtt_only_advises_against_a_branch_in_muddy_soil():
    found = [worked("jtt855-b4", bulbs=[BRANCH], layers=[CLAY | {"name": n}, SAND]) for n in ("淤泥质土", "淤泥")]
    assert [each.parts[2].kn for each in found] == [300, 0]


@pytest.mark.parametrize(
    ("soil", "counts"),
    [
        ({"hazard": "liquefiable"}, False),
        ({"name": "填土", "recent": True}, False),
        ({"name": "新近填土"}, False),
        ({"name": "填土"}, True),
        ({"recent": True}, True),
    ],
)
def test_liquefiable_soil_and_new_fill_give_no_friction(soil, counts):
    for key, method in METHODS.items():
        shape = TUBE | {"base_area_m2": "1"} if key.startswith("double-tube") else GROUP
        top = method.work(pile(**shape | {"layers": [CLAY | soil, SAND]})).parts[0]
        assert (top.top, top.kn > 0, top.note is None) == (0, counts, counts), key


def test_a_pile_that_stops_short_in_a_stronger_layer_gains_nothing_by_it():
    of = pile(layers=[SAND | {"bottom_m": "29", "end_kpa": "9000"}, SAND])
    assert near(METHODS["db13-2"].work(replace(of, reached_m=Decimal(28))).parts[-1].kn, 1500 * TIP)


def test_spt_blows_do_not_lift_rock_to_the_heavy_probes_row():
    tip = worked("jtt855-b4", layers=bare("强风化岩", blows="60", side_kpa="60")).parts[-1]
    assert tip.working == "q·Ap = 960 × 0.785"


def test_the_sums_for_a_pour():
    pour = Pour(hole_depth_m=Decimal(40), tremie_length_m=Decimal(42), slurry_density=Decimal("1.1"))
    pressure, charge = aids_for(pile(tremie_diameter_mm="300").design, pour)
    assert pressure.value == 739  # 1.3 × (24 × 42 − 11 × 40) = 738.4
    assert charge.value == Decimal("2.40")  # π/4 × 1.4 + π/4 × 0.09 × (40 × 11 ÷ 24) = 1.0996 + 1.2959
    short = aids_for(pile().design, replace(pour, tremie_length_m=Decimal(30)))[0]
    assert short.value == 520  # the water governs: 1.3 × 10 × 40
    assert aids_for(pile(drilling="dry").design) == []


# Table D.1 as printed: the areas of a bulb, a branch and the shaft. Its volumes are in the data file.
PRINTED_AREAS = """
    2.331 0.413 0.502  2.267 0.394 0.567  2.198 0.375 0.636  2.125 0.356 0.708  2.049 0.338 0.785  1.968 0.319 0.865
    1.884 0.300 0.950  1.796 0.281 1.038  1.703 0.263 1.130  3.391 0.540 1.130  3.295 0.518 1.227  3.195 0.495 1.327
    3.091 0.473 1.431  2.983 0.450 1.539  2.871 0.428 1.650  2.755 0.405 1.766
"""


def test_table_d1_is_reproduced():
    areas = iter(map(float, PRINTED_AREAS.split()))
    for row in shared_table("db13-d1.v1")["rows"]:
        bulb = {"depth_m": "20", "diameter_mm": row["D"]}
        design = pile(standard="db13-999-2008", diameter_mm=row["d"], bulbs=[bulb]).design
        size = sizes.tabled_size(design.bulbs[0], design)
        nominal, d, height, rim, arm = metres(*(size[key] for key in ("nominal", "d", "height_mm", "rim", "arm")))
        for kind in ("bulb", "branch"):
            assert near(sizes.area_of(replace(design.bulbs[0], kind=kind), design), next(areas), 0.003)
        assert near(sizes.circle(d), next(areas), 0.003)
        # The commentary's (B.1), two frustums and the rim less the shaft, and its (B.2).
        frustums = (height - rim) * (nominal**2 + d**2 + nominal * d) / 3
        assert near(Decimal(pi) / 4 * (frustums + nominal**2 * rim - d**2 * height), float(row["bulb_m3"]), 0.003)
        assert near(Decimal("0.75") * arm * (nominal - d) * (height + rim), float(row["branch_m3"]), 0.003)
    assert next(areas, None) is None


@pytest.mark.parametrize(
    ("mm", "table_5_1", "table_5_2", "table_5_3"),
    [
        ((800, 1400, 1550, 675, 200), (1.036, 3419, 5044), (0.180, 594, 1205), (4151, 16729)),
        ((800, 1900, 2050, 1055, 250), (2.331, 7692, 7884), (0.413, 1363, 2354), (8390, 18499)),
        ((1200, 1900, 2050, 775, 250), (1.703, 5619, 8688), (0.263, 868, 1729), (6506, 31531)),
        ((1200, 2400, 2550, 1145, 300), (3.391, 11190, 12835), (0.540, 1782, 3066), (11922, 28813)),
        ((1500, 2400, 2550, 935, 300), (2.755, 9091, 13101), (0.405, 1337, 2503), (10015, 38236)),
    ],
)
def test_the_commentarys_tables_are_reproduced(mm, table_5_1, table_5_2, table_5_3):
    d, outer, nominal, height, arm = metres(*mm)
    ring, branch, fc = sizes.ring(outer, d), sizes.branch_area(outer, d, arm), Decimal(11900)
    found = (
        *(ring, 3300 * ring, sizes.shear_resistance(fc, Decimal(pi) * d, height)),
        *(branch, 3300 * branch, sizes.shear_resistance(fc, 3 * arm, height)),
        # Table 5.3's loads were worked with 3000 kPa, though its text says 3300.
        *(3000 * sizes.ring(nominal, d), sizes.punching_resistance(Decimal(1270), nominal, d, height)),
    )
    assert [*map(float, found)] == pytest.approx([*table_5_1, *table_5_2, *table_5_3], rel=0.003)


def test_the_papers_ratios_and_their_means_are_reproduced():
    rows = [line.split(",") for line in (cases.DATA / "paper-ratios.csv").read_text("utf-8").splitlines()[1:]]
    assert len(rows) == 18
    for method, mean in enumerate((84.85, 62.61, 81.98)):
        ratios = [percent_of(Decimal(row[2 + 2 * method]), Decimal(row[1])) for row in rows]
        assert all(near(ratio, float(r[3 + 2 * method]), 0.003) for ratio, r in zip(ratios, rows, strict=True))
        assert near(sum(ratios) / len(ratios), mean, 0.003)


SOILS = [("黏土", "可塑"), ("黏土", "硬塑"), ("粉土", "密实"), ("细砂", "稍密"), ("粗砂", "密实"), ("卵石", "中密")]
DX_METHODS = [method for key, method in METHODS.items() if not key.startswith("double-tube")]


@st.composite
def piles(draw):
    bottoms = [*sorted(draw(st.sets(st.integers(1, 34), max_size=4))), 35]
    soils = [draw(st.sampled_from(SOILS)) for _ in bottoms]
    layers = [{"bottom_m": m, "name": n, "state": s} | KNOWN for m, (n, s) in zip(bottoms, soils, strict=True)]
    depths = draw(st.sets(st.integers(6, 29), min_size=1, max_size=4))
    bulbs = [BULB | {"depth_m": depth, "diameter_mm": draw(st.integers(1200, 3000))} for depth in depths]
    return pile(layers=layers, bulbs=bulbs, water_depth_m=draw(st.integers(0, 40)), **GROUP)


@settings(max_examples=60, deadline=None)
@given(piles(), st.integers(500, 3200), st.integers(0, 900))
def test_a_smaller_bulb_never_adds_capacity(of, larger, less):
    for method in DX_METHODS:
        wide, narrow = (method.work(replace(of, measured_mm={1: Decimal(mm)})) for mm in (larger, larger - less))
        assert narrow.allowable_kn <= wide.allowable_kn <= method.work(of).allowable_kn, method.key


@settings(max_examples=40, deadline=None)
@given(piles(), st.sampled_from(["db13-999-2008", "jtt855-2013"]), st.sampled_from([None, "uplift"]), st.data())
def test_no_reading_lifts_a_pile_above_its_design(of, standard, loading, data):
    of = replace(of, design=replace(of.design, standard=standard, loading=loading))
    depth, width = st.integers(-2, 40).map(Decimal), st.integers(0, 1500).map(Decimal)
    built = replace(of, reached_m=data.draw(st.none() | depth), hole_mm=data.draw(st.none() | width))
    built = placed(built, {bulb.number: [data.draw(depth)] for bulb in of.design.bulbs})
    assert (headline(built).working.allowable_kn or 0) <= headline(of).working.allowable_kn


@settings(max_examples=60, deadline=None)
@given(piles(), st.integers(1, 349))
def test_splitting_a_layer_changes_nothing(of, tenths):
    cut, layers = Decimal(tenths) / 10, of.design.layers
    holder = next(layer for layer in layers if layer.bottom_m >= cut)
    split = tuple(sorted({*layers, replace(holder, bottom_m=cut)}, key=lambda layer: layer.bottom_m))
    design = replace(of.design, layers=split)
    for method in METHODS.values():
        assert method.work(Pile(design, ground_of(design))) == method.work(of), method.key
