"""JT/T 855 formulas (B.1) to (B.5)."""

from dataclasses import replace
from decimal import Decimal

from forms.capacity import db13
from forms.capacity.pile import Pile, Resistance
from forms.capacity.soils import Stratum
from forms.capacity.weight import net_weight
from forms.capacity.working import Factor, Lack, Sheet, Tabled, Working, figure, given
from forms.standard import shared_table

_HEIGHTS_OFF = Decimal("1.5")
_DEEPEST_M = Decimal(40)  # JTG D63 counts no more depth than this in (B.2); unverified against the official text


def _with_weight(working: Working, pile: Pile) -> Working:
    return working if working.needs else replace(working, net_weight=net_weight(pile))


def _add_shaft(sheet: Sheet, pile: Pile, factors: dict[str, Factor], upward: bool = False) -> None:
    """Side resistance is JTG D63's, which DB13/T 999's commentary says its Table C.1 matches."""
    bulbs = pile.bulbs_and_branches
    heights = [(pile.ground.at(bulb.depth_m, upward), sheet.take(pile.height(bulb))) for bulb in bulbs]
    for stratum, top, bottom, label in pile.shaft(sheet):
        length = max(Decimal(0), bottom - top - _HEIGHTS_OFF * sum(h for held, h in heights if held == stratum))
        sheet.add("shaft", label, factors | {"u": pile.girth, "q": db13.side(stratum), "l": length}, top=top)


def _allowable_end(sheet: Sheet, pile: Pile) -> Resistance:
    """Formula (B.2)."""

    def resistance(stratum: Stratum, depth: Decimal) -> Factor:
        design, layer, buried = pile.design, stratum.layer, depth - pile.ground.surface
        inputs = (
            given(design.cleaning_factor, "cleaning_factor"),
            given(design.correction_factor, "correction_factor"),
            given(layer.basic_kpa, "basic_kpa", stratum.label),
            given(layer.depth_factor, "depth_factor", stratum.label),
            pile.ground.overburden(pile.ground.surface, depth),
        )
        m0, factor, basic, k2, above = map(sheet.take, inputs)
        if lack := next((each for each in inputs if isinstance(each, Lack)), None):
            return lack
        weight, counted = above / buried, max(Decimal(3), min(buried, _DEEPEST_M))
        working = f"(B.2) q = {m0} × {factor} × [{basic} + {k2} × {figure(weight)} × ({figure(counted)} − 3)]"
        return Tabled(m0 * factor * (basic + k2 * weight * (counted - 3)), working)

    return resistance


def allowable(pile: Pile) -> Working:
    """Formula (B.1), with R from (B.5)."""
    _add_shaft(sheet := Sheet(), pile, {"½": Decimal("0.5")})
    pile.add_bulbs(sheet, pile.bulbs_and_branches, _allowable_end(sheet, pile), {})
    pile.add_tip(sheet, _allowable_end(sheet, pile), {})
    return _with_weight(sheet.as_allowable(pile.safety), pile)


def tension(pile: Pile) -> Working:
    """Formula (B.3), which gives no ultimate load."""
    _add_shaft(sheet := Sheet(), pile, {"0.3": Decimal("0.3")}, upward=True)
    pile.add_bulbs(sheet, pile.bulbs_and_branches, _allowable_end(sheet, pile), {"0.8": Decimal("0.8")}, upward=True)
    return sheet.as_allowable(None)


def ultimate(pile: Pile) -> Working:
    """Formulas (B.4) and (B.5). The sum is printed as Ra, but its terms are ultimate values, so it is R."""

    def end(stratum: Stratum, depth: Decimal) -> Factor:
        return stratum.end(shared_table("jtt855-soil.v1")["end"], depth - pile.ground.surface)

    _add_shaft(sheet := Sheet(), pile, {})
    pile.add_bulbs(sheet, pile.bulbs_and_branches, end, {})
    pile.add_tip(sheet, end, {})
    return _with_weight(sheet.as_ultimate(pile.safety), pile)
