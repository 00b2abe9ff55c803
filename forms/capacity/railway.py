"""Methods 2 and 3 of Chen and Chen (2012), which borrow from the railway code. Method 1 is DB13/T 999's (2)."""

from decimal import Decimal

from forms.capacity import db13
from forms.capacity.pile import Pile
from forms.capacity.soils import Stratum
from forms.capacity.working import Factor, Sheet, Working, given

_HALF: dict[str, Factor] = {"½": Decimal("0.5")}


def _allowable(stratum: Stratum, _: Decimal) -> Factor:
    return given(stratum.layer.rail_kpa, "rail_kpa", stratum.label)


def _m0(pile: Pile) -> dict[str, Factor]:
    return {"m0": given(pile.design.rail_factor, "rail_factor")}


def railway(pile: Pile) -> Working:
    """Formula (7): the bulbs bear as the railway code's tip does."""
    db13.add_shaft(sheet := Sheet(), pile, _HALF)
    pile.add_bulbs(sheet, pile.bulbs, _allowable, _m0(pile))
    pile.add_tip(sheet, _allowable, _m0(pile))
    return sheet.as_allowable(db13.SAFETY)


def mixed(pile: Pile) -> Working:
    """Formula (8), which the paper recommends: the railway code's shaft and tip, and JGJ 171's bulbs."""
    db13.add_shaft(sheet := Sheet(), pile, _HALF)
    pile.add_bulbs(sheet, pile.bulbs, db13.end(pile), _HALF | {"η": db13.eta(pile)})
    pile.add_tip(sheet, _allowable, _m0(pile))
    return sheet.as_allowable(db13.SAFETY)
