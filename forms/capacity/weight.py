"""A pile's weight less that of the soil which it displaces: a load, by the note to JT/T 855 (B.1)."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from bilingual.text import Text
from forms.capacity.pile import Pile
from forms.capacity.sizes import area_of, circle, height_of
from forms.capacity.working import Lack, Part, figure

_REINFORCED_KN_M3 = Decimal(25)
_LIGHT_SOIL_KN_M3 = Decimal(16)
_LABEL = Text("桩身净重（作为荷载）", "Net weight of the pile, as a load")
_ASSUMED = Text("未给出重度的土按 {w} kN/m³ 计", "soil of unknown weight is taken at {w} kN/m³")


def _volumes(pile: Pile) -> Iterator[tuple[Decimal, Decimal]]:
    """(depth of its centre, m³) of each piece of the pile that lies in one soil."""
    design, ground = pile.design, pile.ground
    changes = (ground.surface, design.step_depth_m or Decimal(0), *(stratum.bottom for stratum in ground.strata))
    cuts = {Decimal(0), design.length_m, *(depth for depth in changes if 0 < depth < design.length_m)}
    for top, bottom in pairwise(sorted(cuts)):
        centre = (top + bottom) / 2
        yield centre, circle(pile.drawn_d(centre)) * (bottom - top)
    for bulb in design.bulbs:
        prism = (area_of(bulb, design) or Decimal(0)) * (height_of(bulb, design) or Decimal(0))
        yield bulb.depth_m, bulb.volume_m3 or prism


def _soil_weight(pile: Pile, depth: Decimal) -> Decimal | None:
    if depth <= pile.ground.surface:
        return Decimal(0)
    stratum = pile.ground.at(depth)
    return None if isinstance(stratum, Lack) else stratum.layer.weight_kn_m3


def net_weight(pile: Pile) -> Part:
    """Always of the pile as designed, so that no fault lightens the load. Buoyancy cancels out."""
    volume, displaced, note = Decimal(0), Decimal(0), None
    for depth, m3 in _volumes(pile):
        if (soil := _soil_weight(pile, depth)) is None:
            soil, note = _LIGHT_SOIL_KN_M3, _ASSUMED.fill(w=_LIGHT_SOIL_KN_M3)
        volume += m3
        displaced += m3 * min(soil, _REINFORCED_KN_M3)
    working = f"(γc − γ)·V = ({_REINFORCED_KN_M3} − {figure(displaced / volume)}) × {figure(volume)}"
    return Part("net_weight", _LABEL, _REINFORCED_KN_M3 * volume - displaced, working, (), note=note)
