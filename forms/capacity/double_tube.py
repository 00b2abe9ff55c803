"""The double-tube draft's formulas (5.2.1) to (5.2.3), and (5.2.11)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from bilingual.text import Text
from forms.capacity.pile import Pile
from forms.capacity.sizes import ESTIMATES, circle
from forms.capacity.soils import Stratum
from forms.capacity.working import Factor, Lack, Sheet, Tabled, Working, given
from forms.standard import shared_table

_TABLES = "double-tube-soil.v1"
_WORKMANSHIP = Decimal("0.65")  # ψc, the low end of 0.65 to 0.75


def shaft_strength(fc: Decimal, d: Decimal) -> Decimal:
    """Formula (5.2.3)."""
    return _WORKMANSHIP * fc * circle(d)


def _interpolated(at: Decimal, places: Sequence[int], values: Sequence[Decimal | int]) -> Decimal:
    """Past the last place the last value holds."""
    for (low, small), (high, large) in pairwise(zip(places, values, strict=True)):
        if at <= high:
            return small + (large - small) * (at - low) / (high - low)
    return Decimal(values[-1])


def _end(stratum: Stratum, buried: Decimal) -> Factor:
    if stratum.family != "sand" or stratum.layer.end_kpa is not None:
        return stratum.end(shared_table(_TABLES)["end"], buried)
    table, blows = shared_table(_TABLES)["sand_end"], stratum.layer.blows
    if blows is None:
        return Lack("blows", stratum.label)
    if blows < table["blows"][0] or buried < table["depths_m"][0]:
        return Lack("end_kpa", stratum.label)
    by_depth = [_interpolated(blows, table["blows"], line) for line in table["kpa"]]
    return Tabled(_interpolated(buried, table["depths_m"], by_depth), table["source"])


def _area(pile: Pile, neck: Decimal) -> Factor:
    """The design's area, else Table 5.2.2's. A set that came out larger than the design's can only lessen it."""
    design, table = pile.design, shared_table(_TABLES)["area"]
    worse = pile.set_mm is not None and design.final_set_mm is not None and pile.set_mm > design.final_set_mm
    if design.base_area_m2 is not None and not worse:
        return design.base_area_m2
    if isinstance(stratum := pile.ground.at(neck), Lack):
        return pile.ground.lack_at(design.length_m)
    set_mm = pile.set_mm if worse else design.final_set_mm
    column = next((n for n, below in enumerate(table["set_below_mm"]) if set_mm is not None and set_mm < below), None)
    if column is None or not (row := stratum.row(table)):
        return Lack("base_area_m2", Text("表5.2.2 无此土类或贯入度", "Table 5.2.2 has none for this soil and set"))
    return Tabled(min(row["m2"][column], design.base_area_m2 or row["m2"][column]), table["source"])


def _neck(sheet: Sheet, pile: Pile) -> Decimal:
    """The pile's length includes its base (2.1.8), which gives no friction."""
    return pile.length - sheet.take(given(pile.design.base_height_mm, "base_height_mm")) / 1000


def _shaft(sheet: Sheet, pile: Pile) -> Iterator[tuple[Stratum, Decimal, Text, dict[str, Factor]]]:
    """Each layer above the base, with where it begins and the factors of its friction."""
    table = shared_table(_TABLES)["side"]
    for stratum, top, bottom, label in pile.shaft(sheet, _neck(sheet, pile)):
        side = stratum.side(table)
        if isinstance(side, Lack) and stratum.soil and stratum.layer.blows is None and stratum.family != "fill":
            side = Lack("blows", stratum.label)
        eased = {"0.8": table["soil_removed"]} if pile.design.soil_removed and isinstance(side, Tabled) else {}
        yield stratum, top, label, eased | {"u": pile.girth, "q": side, "l": bottom - top}


def compression(pile: Pile) -> Working:
    """Formulas (5.2.1) and (5.2.2)."""
    sheet = Sheet()
    for _, top, label, friction in _shaft(sheet, pile):
        sheet.add("shaft", label, friction, top=top)
    end = pile.at_the_tip(lambda stratum, depth: _end(stratum, depth - pile.ground.surface))
    sheet.add("tip", Text("夯扩头", "Base"), {"q": end, "At": _area(pile, _neck(sheet, pile))})
    return sheet.as_ultimate(Decimal(2))


def uplift(pile: Pile) -> Working:
    """Formula (5.2.11) is lost from our copy. Its commentary leaves out the base, and raises the shaft's pull by β."""
    sheet, rules = Sheet(), shared_table(ESTIMATES)["double-tube"]["uplift"]
    for stratum, top, label, friction in _shaft(sheet, pile):
        raised: dict[str, Factor] = {"β": Decimal(rules["beta"].get(stratum.family, 1)), "λ": rules["lambda"]}
        sheet.add("shaft", label, raised | friction, top=top)
    return sheet.as_ultimate(Decimal(2))
