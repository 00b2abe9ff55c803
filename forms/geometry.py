"""Volumes of a pile as designed."""

from decimal import ROUND_FLOOR, Decimal, localcontext

from forms.design import Bulb, Design
from forms.formula import Needs
from forms.quantities import EXACT
from forms.standard import Data

PI = Decimal("3.14159265358979323846264338327950288")


def bulb_volume(bulb: Bulb, design: Design, sizes: Data) -> Decimal:
    """The design's own figure, else the nominal volume in DB13/T 999 Table D.1."""
    if bulb.volume_m3 is not None:
        return bulb.volume_m3
    for row in sizes["rows"]:
        if (row["d"], row["D"]) == (design.diameter_mm, bulb.diameter_mm):
            return Decimal(row[f"{bulb.kind}_m3"])
    raise Needs("bulb.volume_m3")


def theoretical_volume(design: Design, sizes: Data) -> Decimal:
    """Shaft, bulbs and branches, in m³.

    Cut down to the cubic millimetre: a volume given to nine decimals or fewer is then above this figure
    exactly when it is above the true, irrational one.
    """
    with localcontext(EXACT):
        shaft = PI / 4 * (design.diameter_mm / 1000) ** 2 * design.length_m
        whole = shaft + sum(bulb_volume(bulb, design, sizes) for bulb in design.bulbs)
        return whole.quantize(Decimal("1e-9"), ROUND_FLOOR)
