from dataclasses import replace
from decimal import Decimal

import pytest

import forms
from forms.design import Bulb
from forms.geometry import PI, bulb_volume, shafts_of, shaped_volume, theoretical_volume
from forms.standard import shared_table
from tests.support import cases, other_piles

SIZES = shared_table("db13-d1.v2")
STEPPED = forms.load_design(cases.design("dx", upper_diameter_mm="1500", diameter_mm="1200", step_depth_m="20"))


def bulb(kind="bulb", depth_m=9, diameter_mm=2400, **more):
    return Bulb(kind=kind, depth_m=Decimal(depth_m), diameter_mm=Decimal(diameter_mm), **more)


def test_a_bulbs_shape_gives_the_volumes_of_table_d1():
    for row in SIZES["rows"]:
        for kind in ("bulb", "branch"):
            worked = shaped_volume(bulb(kind, diameter_mm=row["D"]), Decimal(row["d"]), SIZES["shape"])
            assert abs(worked / row[f"{kind}_m3"] - 1) < Decimal("0.005"), row


@pytest.mark.parametrize(
    ("kind", "more", "volume"),
    [
        # π/4 × (1.3 × (2.55² + 1.2² + 2.55 × 1.2) / 3 + 2.55² × 0.2 − 1.2² × 1.5)
        ("bulb", {"height_mm": Decimal(1500)}, "3.070"),
        ("bulb", {"height_mm": Decimal(100)}, "0.398"),  # all rim: π/4 × (2.55² − 1.2²) × 0.1
        ("branch", {"height_mm": Decimal(1500)}, "0.516"),  # 3 × 0.3 × 1.35 × (1.5 + 0.2) / 4
        ("branch", {"height_mm": Decimal(1500), "arms": 2}, "0.344"),
    ],
)
def test_the_designs_own_height_and_arms_count(kind, more, volume):
    assert str(shaped_volume(bulb(kind, **more), Decimal(1200), SIZES["shape"])) == volume


@pytest.mark.parametrize(("depth_m", "volume"), [("19.9", "1.786"), ("20", "2.445"), ("53", "2.445")])
def test_a_bulb_grows_from_the_shaft_at_its_own_depth(depth_m, volume):
    assert bulb_volume(bulb(depth_m=depth_m), STEPPED, SIZES) == Decimal(volume)


def test_a_step_below_the_toe_adds_no_length():
    design = replace(STEPPED, step_depth_m=Decimal(99))
    assert [(each.top_m, each.bottom_m) for each in shafts_of(design, SIZES)] == [(0, 53), (53, 53)]


@pytest.mark.parametrize(("base_mm", "end"), [(None, "15"), ("2400", "12.6"), ("14500", "0.5"), ("15000", "15")])
def test_a_double_tube_shaft_ends_above_its_base(base_mm, end):
    design = forms.load_design(other_piles.design("hammered", length_m="15"))
    design = replace(design, base_height_mm=base_mm and Decimal(base_mm))
    assert [(each.top_m, each.bottom_m) for each in shafts_of(design, SIZES)] == [(0, Decimal(end))]


def test_the_filling_coefficient_is_shown_with_its_limit():
    (figure,) = cases.judge("dx", {"concrete_volume/1": "110"}).of("concrete_volume").figures
    assert (str(figure.value), figure.limit.above) == ("1.091", 1)


def test_only_a_double_tube_pile_has_a_base():
    design = replace(forms.load_design(cases.design()), base_height_mm=Decimal(2000))
    assert shafts_of(design, SIZES)[0].bottom_m == 40


def test_the_volume_is_cut_down_and_never_rounded_up():
    for length in range(20, 40):
        design = forms.load_design(
            other_piles.design("plain", diameter_mm="1000", length_m=str(length), hole_depth_m="41")
        )
        assert 0 <= PI / 4 * length - theoretical_volume(design, SIZES) < Decimal("1e-9")
