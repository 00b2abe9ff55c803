"""Limits typed in from the printed tables, not read from the data files."""

import hashlib
import json
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import forms
from forms.formula import evaluate
from forms.geometry import theoretical_volume
from forms.standard import rows, standard, table, versions
from tests.support import cases
from tests.support.cases import bulbs, item, judge

# baseline, design, slot(s), the limit, which side passes, whether the limit itself passes
BOUNDS = [
    ("dx", {}, "hole_diameter/1", "1500", +1, True),
    ("dx", {}, "inclination/1", "1", -1, False),
    ("dx", {}, "hole_depth/1", "55.2", +1, True),
    ("dx", {"bearing": "end"}, "hole_depth/1", "55.25", +1, True),
    ("dx", {}, "sediment/1", "500", -1, True),
    ("dx", {"length_m": "40", "bulbs": []}, "sediment/1", "300", -1, True),
    ("dx", {"length_m": "40", "bulbs": [], "poor_soil": True}, "sediment/1", "500", -1, True),
    ("dx", {"length_m": "40", "bulbs": [], "diameter_mm": "1501"}, "sediment/1", "500", -1, True),
    ("dx", {}, "slurry_density/*", "1.03", +1, True),
    ("dx", {}, "slurry_density/*", "1.10", -1, True),
    ("dx", {}, "slurry_viscosity/*", "17", +1, True),
    ("dx", {}, "slurry_viscosity/*", "20", -1, True),
    ("dx", {}, "slurry_sand/*", "2", -1, False),
    ("dx", {}, "slurry_colloid/*", "98", +1, False),
    ("dx", {}, "bulb_diameter/3", "2350", +1, True),
    ("dx", {}, "slump/1", "160", +1, True),
    ("dx", {}, "slump/1", "220", -1, True),
    ("dx", {"drilling": "dry"}, "slump/1", "70", +1, True),
    ("dx", {"drilling": "dry"}, "slump/1", "100", -1, True),
    ("dx", {}, "cage_bottom_level/1", "-38.55", -1, True),
    ("plate", {}, "hole_depth/1", "42.5", +1, True),
    ("plate", {"bearing": "end"}, "hole_depth/1", "42.5", +1, True),
    ("plate", {}, "hole_diameter/1", "1200", +1, True),
    ("plate", {}, "inclination/1", "400", -1, True),
    ("plate", {"length_m": "50.1"}, "inclination/1", "500", -1, True),
    ("plate", {}, "bulb_diameter/1", "2200", +1, True),
    ("plate", {}, "equipment_lift/2.1", "100", +1, True),
    ("plate", {}, "squeeze_pressure/3.7", "8", +1, True),
    ("plate", {}, "sediment/1", "200", -1, True),
    ("plate", {"length_m": "40.01"}, "sediment/1", "300", -1, True),
    ("plate", {"bearing": "end", "poor_soil": True}, "sediment/1", "50", -1, True),
    ("plate", {"sediment_limit_mm": "350"}, "sediment/1", "350", -1, True),
    ("plate", {}, "cage_bottom_level/1", "-36.25", +1, True),
    ("plate", {}, "cage_bottom_level/1", "-36.15", -1, True),
]


@pytest.mark.parametrize(("baseline", "design", "slot", "limit", "side", "inclusive"), BOUNDS)
def test_a_value_on_a_limit_is_judged_as_the_standard_prints_it(baseline, design, slot, limit, side, inclusive):
    slots = [slot.replace("*", point) for point in ("top", "middle", "bottom")]

    def status(step):
        value = format(forms.quantities.EXACT.add(Decimal(limit), step), "f")
        return item(judge(baseline, dict.fromkeys(slots, value), design=design), slot.split("/")[0]).status

    assert status(0) == ("pass" if inclusive else "fail")
    for hair in (Decimal("1e-3"), Decimal("1e-26")):
        assert (status(side * hair), status(-side * hair)) == ("pass", "fail")


@given(st.decimals("20", "120", places=3), st.sampled_from([("m", 0), ("cm", 2), ("mm", 3)]))
def test_a_worked_limit_is_exact_for_any_design_in_any_unit(depth, unit):
    design = {"bearing": "end", "hole_depth_m": str(depth)}
    for extra, expected in ((Decimal("0.05"), "pass"), (Decimal("0.049999999999"), "fail")):
        value = forms.Value("hole_depth", "1", (depth + extra).scaleb(unit[1]), unit[0])
        assert item(judge("dx", {"hole_depth/1": None}, also=[value], design=design), "hole_depth").status == expected


@given(st.sampled_from([(60, 80), (28, 96), (Decimal("35.2"), Decimal("93.6")), (0, 100)]), st.integers(3, 24))
def test_a_position_exactly_on_its_circle_passes(offsets, places):
    x, y = offsets
    assert judge("dx", {"position/x": str(x), "position/y": str(-y)}).verdict == "pass"
    beyond = judge("dx", {"position/x": str(x), "position/y": format(Decimal(y) + Decimal(1).scaleb(-places), "f")})
    assert beyond.verdict == "fail"
    assert item(beyond, "position").figures[0].value > 100, "the rounded figure must not look like a pass"


def test_the_weights_and_key_items_are_those_of_jtt855_table_5():
    scored = [(each.key, each.weight, each.key_item) for each in cases.checklist("plate").items if each.scored]
    assert scored == [
        ("concrete_strength", 2, True),
        ("position", 2, True),
        ("hole_depth", 2, True),
        ("hole_diameter", 2, True),
        ("inclination", 1, False),
        ("bulb_diameter", 2, True),
        ("equipment_lift", 1, False),
        ("squeeze_pressure", 1, False),
        ("sediment", 1, True),
        ("cage_bottom_level", 1, False),
    ]


@pytest.mark.parametrize(
    ("baseline", "asked", "limit"), [("plate", "2100", 2100), ("dx", "2380", 2380), ("dx", "2300", 2350)]
)
def test_a_design_sets_the_least_bulb_but_cannot_loosen_db13(baseline, asked, limit):
    checklist = cases.checklist(baseline, **bulbs(baseline, min_diameter_mm=asked))
    assert checklist.item("bulb_diameter").point("1").limit.at_least == limit


def test_bulbs_come_in_the_order_of_the_work():
    order = lambda drilling: [p.point for p in cases.checklist(drilling=drilling).item("bulb_diameter").points]
    assert (order("slurry"), order("dry")) == (["3", "2", "1"], ["1", "2", "3"])


def test_the_theoretical_volume_counts_bulbs_and_branches():
    listed = [*cases.design("dx")["bulbs"], {"kind": "branch", "depth_m": "18", "diameter_mm": "2400"}]
    design = forms.load_design(cases.design("dx", bulbs=listed))
    # π/4 × 1.5² × 53 = 93.658730985…, + 4 × 1.786 + 0.268
    assert theoretical_volume(design, table(standard(design.standard, 1), "bulb_sizes")) == Decimal("101.070730985")


def test_table_d1_agrees_with_the_commentarys_volume_formulas():
    for row in table(standard("db13-999-2008", 1), "bulb_sizes")["rows"]:
        d, h, wide = row["d"] / 1000, row["height_mm"] / 1000, (row["D"] + 150) / 1000
        rim, arm = (0.18, 0.25) if row["D"] == 1900 else (0.2, 0.3)
        bulb = 0.785 * (0.333 * (h - rim) * (wide**2 + d**2 + wide * d) + wide**2 * rim - d**2 * h)
        assert float(row["bulb_m3"]) == pytest.approx(bulb, rel=0.003)
        assert float(row["branch_m3"]) == pytest.approx(0.75 * arm * (wide - d) * (h + rim), rel=0.003)


@pytest.mark.parametrize("formula", ["__import__('os')", "length_m ** 2", "[1]", "1 < 2 < 3"])
def test_a_formula_is_arithmetic_and_nothing_else(formula):
    with pytest.raises(SyntaxError):
        evaluate(formula, lambda name: Decimal(1))


def test_a_version_of_a_standard_never_changes():
    """Signed piles rest on these. To change a figure, add a file with the next version, and pin it too."""
    found = {}
    for key, numbers in versions().items():
        for number in numbers:
            data = standard(key, number)
            whole = json.dumps([data, rows(data), [table(data, name) for name in data["tables"]]], default=str)
            found[f"{key}.v{number}"] = hashlib.sha256(whole.encode()).hexdigest()[:16]
    assert found == json.loads((cases.DATA / "standard-digests.json").read_text())
