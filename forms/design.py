"""A pile's design: what the drawings ask for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import count
from typing import Any

from bilingual.message import Explained
from bilingual.text import Text
from forms.names import PileName

_UNINSPECTED = ("chainage", "x_m", "y_m", "top_level_m", "borehole", "required_kn", "factored_kn", "spacing_m")
_LOAD_CASES = ("eccentric_kn", "seismic_kn", "seismic_eccentric_kn")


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
    arms: int | None = None  # of a branch: 2 in a line, 3, or 4 in a cross


@dataclass(frozen=True, slots=True, kw_only=True)
class Layer:
    """A layer of soil. The resistances `side_kpa` and `end_kpa` are ultimate values."""

    bottom_m: Decimal
    side_kpa: Decimal | None = None
    end_kpa: Decimal | None = None
    name: str | None = None
    state: str | None = None
    blows: Decimal | None = None  # N, of the standard penetration test
    weight_kn_m3: Decimal | None = None
    basic_kpa: Decimal | None = None  # [fa0] in JT/T 855 (B.2)
    depth_factor: Decimal | None = None  # k2 in the same
    rail_kpa: Decimal | None = None  # [σ] of the railway code
    recent: bool | None = None
    hazard: str | None = None
    description: str | None = None  # the log's own words, by which nothing is looked up


@dataclass(frozen=True, slots=True, kw_only=True)
class Borehole:
    """Layers that several piles share. Their depths are from `top_level_m`, or without it from each pile's top."""

    name: str
    layers: tuple[Layer, ...]
    top_level_m: Decimal | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Design:
    bridge: str | None = None
    structure: str
    code: str
    standard: str
    layout: str | None = None
    bearing: str | None = None
    drilling: str | None = None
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
    # Strength, and the thresholds of findings
    cube_groups: int | None = None
    cube_factor: Decimal | None = None
    initial_set_h: Decimal | None = None
    load_gap_h: Decimal | None = None
    bulb_shift_m: Decimal | None = None
    far_out_factor: Decimal | None = None
    # Double-tube piles
    driving: str | None = None
    final_set_mm: Decimal | None = None
    blow_set_mm: Decimal | None = None
    final_pressure_kn: Decimal | None = None
    fill_m3: Decimal | None = None
    dry_concrete_m3: Decimal | None = None
    base_diameter_mm: Decimal | None = None
    base_height_mm: Decimal | None = None
    base_socket_mm: Decimal | None = None
    base_area_m2: Decimal | None = None
    soil_removed: bool | None = None
    edge_pile: bool | None = None
    # The group, and tests of finished piles
    cap_piles: int | None = None
    spacing_m: Decimal | None = None
    group_outline_m: Decimal | None = None
    group_area_m2: Decimal | None = None
    rest_soil: str | None = None
    # Capacity
    loading: str | None = None
    borehole: str | None = None
    required_kn: Decimal | None = None
    factored_kn: Decimal | None = None
    eccentric_kn: Decimal | None = None
    seismic_kn: Decimal | None = None
    seismic_eccentric_kn: Decimal | None = None
    safety_factor: Decimal | None = None
    cleaning_factor: Decimal | None = None
    correction_factor: Decimal | None = None
    rail_factor: Decimal | None = None
    scour_depth_m: Decimal | None = None
    water_depth_m: Decimal | None = None
    rig: str | None = None
    # Design checks and site aids
    upper_diameter_mm: Decimal | None = None
    step_depth_m: Decimal | None = None
    bars: int | None = None
    bar_diameter_mm: Decimal | None = None
    cover_mm: Decimal | None = None
    hoop_diameter_mm: Decimal | None = None
    hoop_spacing_mm: Decimal | None = None
    stiffener_diameter_mm: Decimal | None = None
    stiffener_spacing_m: Decimal | None = None
    tremie_diameter_mm: Decimal | None = None
    bulbs: tuple[Bulb, ...] = ()
    reserves: tuple[Bulb, ...] = ()  # places kept for further bulbs (JT/T 855 4.1.6)
    layers: tuple[Layer, ...] = ()

    def as_inspected(self) -> "Design":
        """Without what only names the pile or serves the estimates, so that like piles compare equal."""
        unread: dict[str, Any] = dict.fromkeys(_UNINSPECTED + _LOAD_CASES)
        return replace(self, bridge=None, structure="", code="", layers=(), reserves=(), **unread)

    @property
    def name(self) -> PileName:
        return PileName(self.bridge, self.structure, self.code)

    @property
    def full_name(self) -> str:
        return str(self.name)

    @property
    def grade_mpa(self) -> Decimal:
        return Decimal(self.concrete_grade.removeprefix("C"))


class Renumbered(Explained, ValueError):
    """A revision would let one bulb inherit another's readings."""


_NUMBER_TAKEN = Text(
    "{depth} m 处的盘永久编号为 {kept}，请给另一个盘未用过的编号。",
    "The bulb at {depth} m is number {kept} for good. Give the other an unused one.",
)
_NUMBER_CHANGED = Text(
    "{depth} m 处的盘永久编号为 {kept}，不能改为 {given}。",
    "The bulb at {depth} m is number {kept} for good, not {given}.",
)
_NUMBER_RETIRED = Text(
    "{given} 号属于已取消的盘，请用未用过的编号或留空。",
    "Number {given} belonged to a removed bulb. Give an unused one, or none.",
)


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
            raise Renumbered(_NUMBER_TAKEN.fill(depth=bulb.depth_m, kept=kept))
        elif bulb.number is None:
            bulb = replace(bulb, number=kept)
        elif kept is not None and kept != bulb.number:
            raise Renumbered(_NUMBER_CHANGED.fill(depth=bulb.depth_m, kept=kept, given=bulb.number))
        elif bulb.number not in standing.values() and last_depth.get(bulb.number) not in (None, bulb.depth_m):
            raise Renumbered(_NUMBER_RETIRED.fill(given=bulb.number))
        numbered.append(bulb)
    return replace(design, bulbs=tuple(numbered))
