"""Two sums for a pour under slurry: DB13/T 999 formulas (9) and (10)."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal

from bilingual.text import Text
from forms.capacity.db13 import CONCRETE_KN_M3
from forms.capacity.ground import WATER_KN_M3
from forms.capacity.sizes import circle
from forms.capacity.working import figure
from forms.design import Design

_MARGIN, _GAP_M = Decimal("1.3"), Decimal("0.4")
# What is not known is taken at the end of its allowed range that asks for more: Table 5, and 6.6.2.3.
_LIGHTEST, _HEAVIEST, _WIDEST_MM = Decimal("1.03"), Decimal("1.10"), Decimal(350)


@dataclass(frozen=True, slots=True, kw_only=True)
class Pour:
    """What is known at the hole. Each value that is absent comes from the design or the standard."""

    hole_depth_m: Decimal | None = None
    hole_diameter_mm: Decimal | None = None
    tremie_length_m: Decimal | None = None
    tremie_diameter_mm: Decimal | None = None
    slurry_density: Decimal | None = None
    embedment_m: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Aid:
    """`value` is a least value, so it is rounded up."""

    key: str
    clause: str
    label: Text
    value: Decimal
    unit: str
    working: str
    stage: str = "pour"


def _test_pressure(design: Design, pour: Pour) -> Aid:
    depth, slurry = pour.hole_depth_m or design.hole_depth_m, WATER_KN_M3 * (pour.slurry_density or _LIGHTEST)
    column = pour.tremie_length_m or depth
    inside = CONCRETE_KN_M3 * column - slurry * depth
    working = (
        f"P = γc·hc − γw·Hw = {CONCRETE_KN_M3} × {figure(column)} − {figure(slurry)} × {figure(depth)}"
        f" = {figure(inside, 1)} kPa; {_MARGIN} × max(P, {WATER_KN_M3} × {figure(depth)})"
    )
    least = (_MARGIN * max(inside, WATER_KN_M3 * depth)).quantize(Decimal(1), ROUND_CEILING)
    label = Text("导管水密试验压力", "Tremie's water test pressure")
    return Aid("tremie_test", "DB13/T 999 6.6.2.3 (9)", label, least, "kPa", working)


def _first_charge(design: Design, pour: Pour) -> Aid:
    depth, slurry = pour.hole_depth_m or design.hole_depth_m, WATER_KN_M3 * (pour.slurry_density or _HEAVIEST)
    hole = (pour.hole_diameter_mm or design.diameter_mm) / 1000
    bore = (pour.tremie_diameter_mm or design.tremie_diameter_mm or _WIDEST_MM) / 1000
    embedment, balance = pour.embedment_m or Decimal(1), depth * slurry / CONCRETE_KN_M3
    working = (
        f"h1 = Hw·γw ÷ γc = {figure(depth)} × {figure(slurry)} ÷ {CONCRETE_KN_M3} = {figure(balance, 2)} m; "
        f"V = π/4·d²·(H1 + H2) + π/4·d1²·h1 = π/4 × {figure(hole)}² × ({_GAP_M} + {figure(embedment)})"
        f" + π/4 × {figure(bore)}² × {figure(balance, 2)}"
    )
    least = (circle(hole) * (_GAP_M + embedment) + circle(bore) * balance).quantize(Decimal("0.01"), ROUND_CEILING)
    label = Text("首批混凝土数量", "First charge of concrete")
    return Aid("first_charge", "DB13/T 999 6.6.4.1 (10)", label, least, "m3", working)


def aids_for(design: Design, pour: Pour | None = None) -> list[Aid]:
    """Only a hole under slurry is poured through a tremie."""
    works = (_test_pressure, _first_charge) if design.drilling == "slurry" else ()
    return [work(design, pour or Pour()) for work in works]
