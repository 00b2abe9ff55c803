"""Volumes of a pile as designed. `sizes` is the standard's table of bulb sizes.

Version 1 of that table has no `shape`. It then knows only the bulbs that it lists, and takes every shaft as plain.
"""

from decimal import ROUND_FLOOR, Decimal, localcontext
from typing import NamedTuple

from forms.design import Bulb, Design
from forms.formula import Needs
from forms.quantities import EXACT, rounded
from forms.standard import Data

PI = Decimal("3.14159265358979323846264338327950288")


class Shaft(NamedTuple):
    """A length of one diameter. Its depths are from the pile's top."""

    top_m: Decimal
    bottom_m: Decimal
    diameter_mm: Decimal

    @property
    def area_m2(self) -> Decimal:
        return PI / 4 * (self.diameter_mm / 1000) ** 2


def shafts_of(design: Design, sizes: Data) -> list[Shaft]:
    """From the top. A double-tube pile's ends above its base."""
    if "shape" not in sizes:
        return [Shaft(Decimal(0), design.length_m, design.diameter_mm)]
    base_mm = design.base_height_mm if design.standard == "double-tube" else None
    end = design.length_m - (base_mm or Decimal(0)) / 1000
    end = end if end > 0 else design.length_m
    if not (design.upper_diameter_mm and design.step_depth_m):
        return [Shaft(Decimal(0), end, design.diameter_mm)]
    step = min(design.step_depth_m, end)
    return [Shaft(Decimal(0), step, design.upper_diameter_mm), Shaft(step, end, design.diameter_mm)]


def bulb_volume(bulb: Bulb, design: Design, sizes: Data) -> Decimal:
    """The design's own figure, else the nominal volume in DB13/T 999 Table D.1, else that of its shape."""
    if bulb.volume_m3 is not None:
        return bulb.volume_m3
    shafts = shafts_of(design, sizes)
    shaft_mm = next((each for each in shafts if bulb.depth_m < each.bottom_m), shafts[-1]).diameter_mm
    for row in sizes["rows"]:
        if (row["d"], row["D"]) == (shaft_mm, bulb.diameter_mm):
            return Decimal(row[f"{bulb.kind}_m3"])
    if "shape" not in sizes:
        raise Needs("bulb.volume_m3")
    return shaped_volume(bulb, shaft_mm, sizes["shape"])


def shaped_volume(bulb: Bulb, shaft_mm: Decimal, shape: Data) -> Decimal:
    """Formulas (B.1) and (B.2) of the commentary to DB13/T 999, to the litre. It leaves out the shaft."""
    rig = next(rig for rig in shape["rigs"] if bulb.diameter_mm <= rig["up_to"])
    d, outer = shaft_mm / 1000, max(bulb.diameter_mm + shape["over_design"], shaft_mm) / 1000
    rim, arm = Decimal(rig["rim"]) / 1000, Decimal(rig["arm"]) / 1000
    height = bulb.height_mm / 1000 if bulb.height_mm else rim + shape["slope"] * (outer - d)
    rim = min(rim, height)
    if bulb.kind == "branch":
        return rounded((bulb.arms or 3) * arm * (outer - d) * (height + rim) / 4, 3)
    cones = (height - rim) * (outer**2 + d**2 + outer * d) / 3
    return rounded(PI / 4 * (cones + outer**2 * rim - d**2 * height), 3)


def theoretical_volume(design: Design, sizes: Data) -> Decimal:
    """Shaft, bulbs and branches, in m³.

    Cut down to the cubic millimetre: a volume given to nine decimals or fewer is then above this figure
    exactly when it is above the true, irrational one.
    """
    with localcontext(EXACT):
        shaft = sum(each.area_m2 * (each.bottom_m - each.top_m) for each in shafts_of(design, sizes))
        whole = shaft + sum((bulb_volume(bulb, design, sizes) for bulb in design.bulbs), Decimal(0))
        return whole.quantize(Decimal("1e-9"), ROUND_FLOOR)
