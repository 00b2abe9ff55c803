"""The ground as one pile meets it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from bilingual.text import Text
from forms.capacity.soils import Stratum
from forms.capacity.working import Lack, figure
from forms.design import Borehole, Design

WATER_KN_M3 = Decimal(10)


@dataclass(frozen=True, slots=True)
class Ground:
    """Depths are from the pile's top. `surface` is the ground or the scour line, and is negative above the pile."""

    strata: tuple[Stratum, ...] = ()
    surface: Decimal = Decimal(0)
    water: Decimal | None = None
    absent: Lack = Lack("layers")  # noqa: RUF009

    def lack_at(self, depth: Decimal) -> Lack:
        return Lack("layers", Text("至 {m} m", "down to {m} m").fill(m=figure(depth))) if self.strata else self.absent

    def at(self, depth: Decimal, upward: bool = False) -> Stratum | Lack:
        """On a boundary, the layer that takes the load: the one below, or with `upward` the one above."""
        touching = [each for each in self.strata if each.top <= depth <= each.bottom]
        return touching[0 if upward else -1] if touching else self.lack_at(depth)

    def between(self, top: Decimal, bottom: Decimal) -> Iterator[tuple[Stratum, Decimal, Decimal]]:
        """The parts of the layers that lie between two depths and under the surface."""
        for stratum in self.strata:
            if (upper := max(top, stratum.top, self.surface)) < (lower := min(bottom, stratum.bottom)):
                yield stratum, upper, lower

    def submerged(self, top: Decimal, bottom: Decimal) -> Decimal:
        """The length under water. With no water table given it is all of it, which is the safe side."""
        return max(Decimal(0), bottom - (top if self.water is None else max(top, self.water)))

    def overburden(self, top: Decimal, bottom: Decimal) -> Decimal | Lack:
        """The weight of the soil between two depths, in kPa, buoyant under water."""
        total = Decimal(0)
        for stratum, upper, lower in self.between(top, bottom):
            if (weight := stratum.layer.weight_kn_m3) is None:
                return Lack("weight_kn_m3", stratum.label)
            total += max(Decimal(0), weight * (lower - upper) - WATER_KN_M3 * self.submerged(upper, lower))
        return total


def ground_of(design: Design, borehole: Borehole | None = None) -> Ground:
    """The design's own layers, else its borehole's. Where both give a level, the depths are moved to suit."""
    layers, top = design.layers, Decimal(0)
    if not layers and borehole:
        layers = borehole.layers
        if borehole.top_level_m is not None and design.top_level_m is not None:
            top = design.top_level_m - borehole.top_level_m
    strata: list[Stratum] = []
    for layer in layers:
        # Until a layer is named, only its description tells it from its neighbour.
        soil = replace(layer, bottom_m=Decimal(0), description=None if layer.name else layer.description)
        bottom = top + layer.bottom_m
        # Like neighbours are one layer, so that splitting one in two changes nothing.
        upper = strata.pop().top if strata and strata[-1].layer == soil else strata[-1].bottom if strata else top
        strata.append(Stratum(upper, bottom, soil))
    surface = top if design.scour_depth_m is None else max(top, design.scour_depth_m)
    absent = Lack("borehole", Text(design.borehole, design.borehole)) if design.borehole else Lack("layers")
    return Ground(tuple(strata), surface, design.water_depth_m, absent)
