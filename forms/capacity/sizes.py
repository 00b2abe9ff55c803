"""The area, height and strength of a bulb, by DB13/T 999 and its commentary. Metres, kPa and kN."""

from decimal import Decimal

from forms.design import Bulb, Design
from forms.geometry import PI
from forms.standard import Data, shared_table

ESTIMATES = "estimates.v2"


def circle(d: Decimal) -> Decimal:
    """Formula (3)."""
    return PI / 4 * d * d


def ring(outer: Decimal, d: Decimal) -> Decimal:
    """Formula (4)."""
    return circle(outer) - circle(d)


def branch_area(outer: Decimal, d: Decimal, arm: Decimal) -> Decimal:
    """Three arms, as in Table D.1."""
    return 3 * arm * (outer - d) / 2


def shear_resistance(fc: Decimal, width: Decimal, height: Decimal) -> Decimal:
    """Commentary (5.3). `width` is the shaft's girth for a bulb, and that of all its arms for a branch."""
    return fc * width * height / 4


def punching_resistance(ft: Decimal, nominal: Decimal, d: Decimal, height: Decimal) -> Decimal | None:
    """Commentary (5.5). None where the cone takes in the whole bulb, which then cannot be punched."""
    effective = height * (nominal - d) / (height + nominal - d)
    if (outside := nominal**2 - (d + 2 * effective) ** 2) <= 0:
        return None
    return Decimal("2.2") * ft * effective * (d + effective) * (nominal**2 - d**2) / outside


def concrete(design: Design) -> Data | None:
    return next(
        (row for row in reversed(shared_table("sizes.v1")["concrete"]) if row["grade"] <= design.grade_mpa), None
    )


def profile(design: Design) -> Data:
    """Which methods and checks this pile's standard takes."""
    listed = shared_table(ESTIMATES)
    return dict(listed[design.standard if design.standard in listed else "other"])


def tabled_size(bulb: Bulb, design: Design) -> Data:
    """The row of Table D.1 with that of its rig, in mm. Empty if the table has no such bulb."""
    for row in shared_table("db13-d1.v1")["rows"]:
        if (row["d"], row["D"]) == (design.diameter_mm, bulb.diameter_mm):
            return dict(row | next(rig for rig in shared_table("sizes.v1")["rigs"] if rig["D"] == row["D"]))
    return {}


def height_of(bulb: Bulb, design: Design) -> Decimal | None:
    mm = bulb.height_mm or tabled_size(bulb, design).get("height_mm")
    return None if mm is None else Decimal(mm) / 1000


def arms_of(bulb: Bulb, design: Design) -> int | None:
    return bulb.arms or profile(design).get("arms")


def area_of(bulb: Bulb, design: Design) -> Decimal | None:
    outer, d = bulb.diameter_mm / 1000, design.diameter_mm / 1000
    if bulb.area_m2 is not None or bulb.kind == "bulb":
        return bulb.area_m2 or ring(outer, d)
    row = tabled_size(bulb, design)
    return branch_area(outer, d, Decimal(row["arm"]) / 1000) if row and arms_of(bulb, design) == 3 else None
