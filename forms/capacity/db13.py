"""DB13/T 999 formulas (1) to (8)."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from bilingual.text import Text
from forms.capacity.ground import WATER_KN_M3
from forms.capacity.pile import Pile, Resistance, label_of
from forms.capacity.sizes import circle
from forms.capacity.soils import Stratum, span
from forms.capacity.working import Factor, Lack, Sheet, Tabled, Working, figure, given
from forms.geometry import PI
from forms.standard import shared_table

SAFETY = Decimal(2)
CONCRETE_KN_M3 = Decimal(24)  # as under formula (9)
_TABLES = "db13-soil.v1"


def side(stratum: Stratum) -> Factor:
    return stratum.side(shared_table(_TABLES)["side"], step_down=True)


def end(pile: Pile) -> Resistance:
    return lambda stratum, depth: stratum.end(shared_table(_TABLES)["end"], depth - pile.ground.surface, step_down=True)


def eta(pile: Pile) -> Decimal:
    return Decimal("0.93") if len(pile.bulbs) >= 3 else Decimal(1)


def add_shaft(sheet: Sheet, pile: Pile, factors: dict[str, Factor]) -> None:
    """No friction over a bulb's height (commentary to 5.1.2)."""
    halves = [(bulb.depth_m, sheet.take(pile.height(bulb)) / 2) for bulb in pile.bulbs]
    bare = sorted((centre - half, centre + half) for centre, half in halves)
    for stratum, top, bottom, label in pile.shaft(sheet):
        length, reached = bottom - top, top
        for upper, lower in bare:
            if (start := max(upper, reached)) < (stop := min(lower, bottom)):
                length, reached = length - (stop - start), stop
        sheet.add("shaft", label, factors | {"u": pile.girth, "q": side(stratum), "l": length}, top=top)


def compression(pile: Pile) -> Working:
    """Formulas (1) to (4). Branches carry nothing."""
    add_shaft(sheet := Sheet(), pile, {})
    pile.add_bulbs(sheet, pile.bulbs, end(pile), {"η": eta(pile)})
    pile.add_tip(sheet, end(pile), {})
    return sheet.as_ultimate(SAFETY)


def _factor(stratum: Stratum, name: str) -> Factor:
    table = shared_table(_TABLES)[name]
    if row := stratum.row(table):
        return Tabled(Decimal(row["factor"][0]), table["source"])
    return Lack("state" if stratum.family == "sand" else "name", stratum.label)


def _widened(sheet: Sheet, pile: Pile) -> Iterator[tuple[Decimal, Decimal, Decimal]]:
    """Tables 1 and 2: (top, bottom, width) of the failure surface above each bulb, as far as the next one."""
    ceiling = max(Decimal(0), pile.ground.surface)
    for bulb in sorted(pile.bulbs, key=lambda bulb: bulb.depth_m):
        width, top = pile.width(bulb), bulb.depth_m
        if nothing := pile.idle(bulb, upward=True):
            sheet.add(bulb.kind, label_of(bulb), {"q": nothing}, bulb.number)
            width = pile.d
        reach: Decimal | None = None
        # Note 2 leaves mixed soils to judgement. The least ξ met holds, and a soil that has none ends the rise.
        for stratum, upper, _ in reversed(list(pile.ground.between(ceiling, bulb.depth_m))):
            if isinstance(xi := _factor(stratum, "reach"), Lack) and stratum.family in ("fill", "mud", "rock"):
                break
            if (limit := sheet.take(xi) * width) < (reach or limit + 1):
                reach = limit
            if (top := min(top, max(upper, bulb.depth_m - (reach or 0)))) > upper:
                break
        yield top, bulb.depth_m, width
        ceiling = max(ceiling, bulb.depth_m)


def _slices(sheet: Sheet, pile: Pile) -> Iterator[tuple[Stratum, Decimal, Decimal, Decimal]]:
    """The failure surface, cut wherever its soil or its width changes."""
    wide = list(_widened(sheet, pile))
    for stratum, top, bottom, _ in pile.shaft(sheet):
        cuts = {top, bottom, *(depth for zone in wide for depth in zone[:2] if top < depth < bottom)}
        for upper, lower in pairwise(sorted(cuts)):
            yield stratum, upper, lower, next((w for a, b, w in wide if a <= upper and lower <= b), pile.d)


def _uplift(pile: Pile, grouped: bool) -> Working:
    sheet, design, ground, shaft = Sheet(), pile.design, pile.ground, circle(pile.d)
    piles, outline, plan, inside = Decimal(1), pile.girth, shaft, pile.d
    if grouped:
        names = ("cap_piles", "group_outline_m", "group_area_m2")
        piles, outline, plan = (sheet.take(given(getattr(design, name), name)) for name in names)
        if sheet.needs:
            return sheet.as_allowable(None)
        inside = design.diameter_mm / 1000  # the outline was drawn round the design's shafts
    soil = Decimal(0)
    for stratum, top, bottom, width in _slices(sheet, pile):
        # The outline moves out by the bulbs' overhang. For one pile that gives πD and πD²/4.
        out = (width - inside) / 2
        girth, area = outline + 2 * PI * out, plan + outline * out + PI * out**2
        factors = {"λ": _factor(stratum, "uplift"), "q": side(stratum), "u/n" if grouped else "u": girth / piles}
        sheet.add("shaft", span(stratum.name, top, bottom), factors | {"l": bottom - top}, top=top)
        if grouped or out:
            soil += max(Decimal(0), area / piles - shaft) * sheet.take(ground.overburden(top, bottom))
    own = CONCRETE_KN_M3 * pile.length - WATER_KN_M3 * ground.submerged(Decimal(0), pile.length)
    sheet.add("weight", Text("桩身自重", "Weight of the shaft"), {"Ap": shaft, "Σγl": own})
    if not sheet.needs:
        sheet.add("weight", Text("破坏面内土重", "Weight of the soil lifted"), {"ΣAγl": soil})
    pulled, weight = sheet.sum("shaft"), sheet.sum("weight")
    total = f"N = T ÷ 2 + G = {figure(pulled, 0)} ÷ 2 + {figure(weight, 0)}"
    return sheet.close(pulled, pulled / SAFETY + weight, total)


def uplift(pile: Pile) -> Working:
    """Formulas (6) and (7): one pile pulls out."""
    return _uplift(pile, grouped=False)


def group_uplift(pile: Pile) -> Working:
    """Formulas (5) and (8): the group lifts as one block. The figures are one pile's share."""
    return _uplift(pile, grouped=True)
