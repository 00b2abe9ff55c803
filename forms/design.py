"""A pile's design: what the drawings ask for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import count


@dataclass(frozen=True, slots=True, kw_only=True)
class Bulb:
    """A bulb or a branch. Its depth is that of its centre, from the pile's top."""

    kind: str = "bulb"
    depth_m: Decimal
    diameter_mm: Decimal
    number: int | None = None
    area_m2: Decimal | None = None
    min_diameter_mm: Decimal | None = None
    min_pressure_mpa: Decimal | None = None
    min_lift_mm: Decimal | None = None
    strokes: int | None = None
    volume_m3: Decimal | None = None
    height_mm: Decimal | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Layer:
    bottom_m: Decimal
    side_kpa: Decimal | None = None
    end_kpa: Decimal | None = None
    name: str | None = None
    state: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Design:
    structure: str
    code: str
    standard: str
    layout: str
    bearing: str
    drilling: str
    diameter_mm: Decimal
    length_m: Decimal
    hole_depth_m: Decimal
    concrete_grade: str
    cage_bottom_level_m: Decimal | None = None
    sediment_limit_mm: Decimal | None = None
    poor_soil: bool = False
    cube_size_mm: Decimal = Decimal(150)
    in_water: bool | None = None
    drill_method: str | None = None
    ground: str | None = None
    top_level_m: Decimal | None = None
    chainage: str | None = None
    x_m: Decimal | None = None
    y_m: Decimal | None = None
    bulbs: tuple[Bulb, ...] = ()
    layers: tuple[Layer, ...] = ()

    @property
    def grade_mpa(self) -> Decimal:
        return Decimal(self.concrete_grade.removeprefix("C"))


class Renumbered(ValueError):
    """A revision would let one bulb inherit another's readings."""


def number_bulbs(design: Design, earlier: Sequence[Design] = ()) -> Design:
    """Give each bulb its number for good. `earlier` holds the pile's numbered designs, oldest first."""
    standing = {bulb.depth_m: bulb.number for bulb in earlier[-1].bulbs} if earlier else {}
    last_depth = {bulb.number: bulb.depth_m for old in earlier for bulb in old.bulbs}
    given = {bulb.number for bulb in design.bulbs}
    unused = (number for number in count(1) if number not in last_depth and number not in given)
    numbered = []
    for bulb in sorted(design.bulbs, key=lambda bulb: bulb.depth_m):
        kept = standing.get(bulb.depth_m)
        if bulb.number is None and kept is None:
            bulb = replace(bulb, number=next(unused))
        elif bulb.number is None and kept in given:
            raise Renumbered(f"The bulb at {bulb.depth_m} m is number {kept} for good. Give the other an unused one.")
        elif bulb.number is None:
            bulb = replace(bulb, number=kept)
        elif kept is not None and kept != bulb.number:
            raise Renumbered(f"The bulb at {bulb.depth_m} m is number {kept} for good, not {bulb.number}.")
        elif bulb.number not in standing.values() and last_depth.get(bulb.number) not in (None, bulb.depth_m):
            raise Renumbered(f"Number {bulb.number} belonged to a removed bulb. Give an unused one, or none.")
        numbered.append(bulb)
    return replace(design, bulbs=tuple(numbered))
