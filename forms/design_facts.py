"""The names that a design check may use, beside the design's own values. Lengths are in metres."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from forms.capacity import sizes
from forms.capacity.double_tube import shaft_strength
from forms.capacity.ground import Ground
from forms.capacity.soils import Stratum
from forms.capacity.working import Lack
from forms.design import Bulb, Design
from forms.formula import Needs
from forms.geometry import PI
from forms.standard import shared_table

_HIGHEST_KPA = Decimal(3300)  # of Table C.2, which the commentary to DB13/T 999 5.4.2 checks against


@dataclass(frozen=True, slots=True)
class Facts:
    """`bulb` is the one being checked, and `above` its upper neighbour."""

    design: Design
    ground: Ground
    bulb: Bulb | None = None
    above: Bulb | None = None

    def find(self, name: str) -> Any:
        owner, _, field = name.rpartition(".")
        if owner in ("bulb", "above"):
            return getattr(_BulbFacts(self.design, self.ground, getattr(self, owner)), field)
        if owner:
            return getattr(_SoilFacts(self.ground, self._stratum(owner)), field)
        return getattr(self if hasattr(self, name) else self.design, name)

    def lack(self, name: str) -> Lack:
        if name == "layers":
            return self.ground.lack_at(self.design.length_m)
        owner, _, field = name.rpartition(".")
        if owner in ("layer", "tip", "neck"):
            return Lack("name" if field in ("soil", "family") else field, self._stratum(owner).label)
        return Lack({"h": "height_mm", "area": "area_m2"}.get(field, field))

    def _stratum(self, owner: str) -> Stratum:
        """The `layer` that a bulb bears on, that at the `tip`, or that at the `neck` where a rammed base begins."""
        depth = self.bulb.depth_m if owner == "layer" and self.bulb else self.design.length_m
        depth -= (self.design.base_height_mm or Decimal(0)) / 1000 if owner == "neck" else 0
        if isinstance(found := self.ground.at(depth, owner == "layer" and self.uplift), Lack):
            raise Needs("layers")
        return found

    @property
    def pi(self) -> Decimal:
        return PI

    @property
    def d(self) -> Decimal:
        return self.design.diameter_mm / 1000

    @property
    def uplift(self) -> bool:
        return self.design.loading == "uplift"

    @property
    def widest(self) -> Decimal:
        return max((bulb.diameter_mm / 1000 for bulb in self.design.bulbs), default=self.d)

    @property
    def ring_spread(self) -> Decimal:
        """How much wider the widest bulb's ring is than the narrowest's, in percent."""
        rings = [bulb.diameter_mm - self.design.diameter_mm for bulb in self.design.bulbs if bulb.kind == "bulb"]
        return 100 * (max(rings) - min(rings)) / min(rings) if rings else Decimal(0)

    @property
    def shaft_strength(self) -> Decimal:
        return shaft_strength(_strength(self.design, "fc"), self.d)


def _strength(design: Design, name: str) -> Decimal:
    if (row := sizes.concrete(design)) is None:
        raise Needs("concrete_grade")
    return Decimal(row[name])


@dataclass(frozen=True, slots=True)
class _BulbFacts:
    design: Design
    ground: Ground
    bulb: Bulb

    def __getattr__(self, name: str) -> Any:
        return getattr(self.bulb, name)

    @property
    def _d(self) -> Decimal:
        return self.design.diameter_mm / 1000

    @property
    def width(self) -> Decimal:
        return self.bulb.diameter_mm / 1000

    @property
    def ring(self) -> Decimal:
        """盘环宽, or a branch's length."""
        return (self.width - self._d) / 2

    @property
    def h(self) -> Decimal:
        if (height := sizes.height_of(self.bulb, self.design)) is None:
            raise Needs("bulb.h")
        return height

    @property
    def top(self) -> Decimal:
        return self.bulb.depth_m - self.h / 2

    @property
    def bottom(self) -> Decimal:
        return self.bulb.depth_m + self.h / 2

    @property
    def lowest(self) -> bool:
        return all(other.depth_m <= self.bulb.depth_m for other in self.design.bulbs if other.kind == "bulb")

    @property
    def matched(self) -> bool:
        """JT/T 855 Table 2 or 3 pairs this bulb with this shaft."""
        shaft = (self.design.diameter_mm, self.design.upper_diameter_mm)
        rows = [row["D"] for row in shared_table("sizes.v1")["matched"] if (row["d"], row.get("upper")) == shaft]
        return any(low <= self.bulb.diameter_mm <= high for low, high in rows)

    @property
    def _pressure(self) -> Decimal:
        stratum = self.ground.at(self.bulb.depth_m, self.design.loading == "uplift")
        return (None if isinstance(stratum, Lack) else stratum.layer.end_kpa) or _HIGHEST_KPA

    @property
    def area(self) -> Decimal:
        if (area := sizes.area_of(self.bulb, self.design)) is None:
            raise Needs("bulb.area")
        return area

    @property
    def shear(self) -> Decimal:
        return self._pressure * self.area

    @property
    def shear_resistance(self) -> Decimal:
        width = PI * self._d if self.bulb.kind == "bulb" else self.area / self.ring
        return sizes.shear_resistance(_strength(self.design, "fc"), width, self.h)

    @property
    def _nominal(self) -> Decimal:
        return Decimal(sizes.tabled_size(self.bulb, self.design).get("nominal", self.bulb.diameter_mm)) / 1000

    @property
    def punching(self) -> Decimal:
        return self._pressure * sizes.ring(self._nominal, self._d)

    @property
    def punching_resistance(self) -> Decimal | None:
        return sizes.punching_resistance(_strength(self.design, "ft"), self._nominal, self._d, self.h)


@dataclass(frozen=True, slots=True)
class _SoilFacts:
    ground: Ground
    stratum: Stratum

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stratum if hasattr(self.stratum, name) else self.stratum.layer, name)

    @property
    def column(self) -> int:
        """Of JT/T 855 Table 1; 0 for a soil that it does not list."""
        stratum = self.stratum
        if not stratum.column and stratum.family not in ("fill", "rock") and not (stratum.soil and stratum.state):
            raise Needs("name" if stratum.soil is None else "state")
        return stratum.column

    def _soft(self, strata: list[Stratum]) -> Stratum | None:
        """The nearest soft layer. An unknown soil before it may be soft too, so nothing can be said."""
        nearest = next((each for each in strata if each.soft or each.soil is None), None)
        if nearest and not nearest.soft:
            raise Needs("name")
        return nearest

    @property
    def _below(self) -> list[Stratum]:
        return [each for each in self.ground.strata if each.top >= self.stratum.bottom]

    @property
    def on_soft(self) -> bool:
        return self._soft(self._below[:1]) is not None

    @property
    def soft_below(self) -> Decimal | None:
        """The top of the nearest soft layer below."""
        return found.top if (found := self._soft(self._below)) else None

    @property
    def soft_above(self) -> Decimal | None:
        """The bottom of the nearest soft layer above."""
        found = self._soft([each for each in reversed(self.ground.strata) if each.bottom <= self.stratum.top])
        return found.bottom if found else None
