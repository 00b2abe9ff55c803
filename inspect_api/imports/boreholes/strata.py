"""Layers as a file gives them → a borehole. Depths, levels and thicknesses are held against each other."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import zip_longest

from marshmallow import ValidationError

from bilingual.text import Text
from bilingual.validation import faults
from forms.design import Borehole
from forms.design_schema import OUT_OF_ORDER, BoreholeSchema
from forms.quantities import plain, trimmed
from inspect_api.imports.tables.sentences import EMPTY
from inspect_api.imports.tables.table import Table
from sync.canonical import canonical
from sync.records import MAX_RECORD_BYTES

GROUND = "top_level_m"
TOP, BOTTOM, THICKNESS = "top_m", "bottom_m", "thickness_m"
TOP_LEVEL, BOTTOM_LEVEL = "layer_top_level_m", "layer_bottom_level_m"
EXTENTS = (BOTTOM, BOTTOM_LEVEL, THICKNESS, TOP, TOP_LEVEL)

MOST_LAYERS = 20_000
_SLACK_M = Decimal("0.05")  # between figures that were each rounded
_MOST_BYTES = MAX_RECORD_BYTES - 6 * 1024  # a record adds its own fields

_SCHEMA = BoreholeSchema()

MANY_LAYERS = Text("超过 {most:,} 层的上限，请拆分。", "It is over the limit of {most:,} layers. Split it.").fill(
    most=MOST_LAYERS
)
_LAYER_COUNT = Text(
    "每个勘探孔须有 1 至 200 层，此孔有 {count} 层。", "A borehole may have 1 to 200 layers, and this has {count}."
)
_LONG_DESCRIPTIONS = Text(
    "此孔的描述合计超过 {most} KiB 的限制。", "Its descriptions are over the limit of {most} KiB in all."
)
_SEVERAL_LEVELS = Text("{name} 的孔口标高不止一个。", "{name} is given more than one level.")
_GROUND_WORKED_OUT = Text(
    "{name} 的孔口标高由分层数据推算为 {level} m。",
    "The ground level of {name} was worked out from its layers: {level} m.",
)
_NO_GROUND = Text(
    "缺少 {name} 的孔口标高，无法由标高算出深度。请补上。",
    "Levels give no depths without the ground level of {name}. Add it.",
)
_DISAGREES = Text(
    "按此算得深度 {depth} m，而按该层其他数据为 {other} m。",
    "This gives a depth of {depth} m, where the layer's other figures give {other} m.",
)
_NO_THICKNESS = Text(
    "{name} 在 {depth} m 处有一层厚度为零，已略去。",
    "A layer of {name} at {depth} m has no thickness, and was left out.",
)
_OVERLAPS = Text(
    "此层自 {top} m 起，与止于 {above} m 的上一层重叠。",
    "It starts at {top} m, and overlaps the layer above, which ends at {above} m.",
)
_GAP = Text(
    "{name} 的 {top}～{bottom} m 没有记录，已作为土质不明的一层保留。",
    "Nothing is logged in {name} from {top} to {bottom} m. That is kept as a layer of unknown soil.",
)


@dataclass(frozen=True, slots=True)
class Logged:
    """One layer. `extent` is in metres, by the keys of EXTENTS. `fault` takes a key and a message, and knows where."""

    extent: dict[str, Decimal]
    values: dict[str, str]
    fault: Callable[[str, Text], None]


@dataclass(slots=True)
class Log:
    """One borehole's layers, from the top. `columns` holds the keys that its file has a column for."""

    name: str
    layers: list[Logged] = field(default_factory=list)
    ground_levels: set[Decimal] = field(default_factory=set)
    columns: set[str] = field(default_factory=set)


def figure(value: Decimal) -> str:
    return plain(trimmed(value))


def borehole_of(table: Table, log: Log) -> Borehole | None:
    """None after a fault."""
    earlier, ground = len(table.faults), _ground_level(table, log)
    layers = _stacked(table, log, ground) if len(table.faults) == earlier else []
    if len(table.faults) > earlier:
        return None
    data = {"name": log.name, GROUND: None if ground is None else plain(ground), "layers": [each for each, _ in layers]}
    try:
        borehole: Borehole = _SCHEMA.load(data)
    except ValidationError as error:
        for path, message in faults(error.messages):
            key, *inner = path.split(".")
            if inner:
                layers[int(inner[0])][1].fault(inner[1], message)
            elif key == "layers":
                log.layers[0].fault("borehole", _LAYER_COUNT.fill(count=len(layers)))
            else:
                log.layers[0].fault("borehole" if key == "name" else key, message)
        return None
    if len(canonical(data).encode()) > _MOST_BYTES:
        log.layers[0].fault("borehole", _LONG_DESCRIPTIONS.fill(most=_MOST_BYTES // 1024))
        return None
    return borehole


def _ground_level(table: Table, log: Log) -> Decimal | None:
    first = log.layers[0]
    if len(log.ground_levels) > 1:
        first.fault(GROUND, _SEVERAL_LEVELS.fill(name=log.name))
    if log.ground_levels:
        return min(log.ground_levels)
    if not (levelled := [each for each in log.layers if each.extent.keys() & {TOP_LEVEL, BOTTOM_LEVEL}]):
        return None
    # The first layer starts at the ground, unless it says otherwise.
    depths = {} if BOTTOM in first.extent else {TOP: Decimal(0)}
    if THICKNESS in first.extent:
        depths[BOTTOM] = first.extent.get(TOP, Decimal(0)) + first.extent[THICKNESS]
    extents = [depths | first.extent, *(each.extent for each in levelled), {TOP: Decimal(0)} | first.extent]
    for extent in extents:
        for depth, level in ((BOTTOM, BOTTOM_LEVEL), (TOP, TOP_LEVEL)):
            if depth in extent and level in extent:
                ground = extent[level] + extent[depth]
                table.notice(_GROUND_WORKED_OUT.fill(name=log.name, level=figure(ground)))
                return ground
    levelled[0].fault(BOTTOM_LEVEL, _NO_GROUND.fill(name=log.name))
    return None


def _depths(logged: Logged, ground: Decimal | None, depth: str, level: str) -> dict[str, Decimal]:
    found = {depth: logged.extent[depth]} if depth in logged.extent else {}
    return found | ({level: ground - logged.extent[level]} if level in logged.extent and ground is not None else {})


def _agreed(logged: Logged, depths: dict[str, Decimal]) -> Decimal | None:
    first = next(iter(depths.values()), None)
    for key, depth in depths.items():
        if first is not None and abs(depth - first) > _SLACK_M:
            logged.fault(key, _DISAGREES.fill(depth=figure(depth), other=figure(first)))
    return first


def _stacked(table: Table, log: Log, ground: Decimal | None) -> list[tuple[dict[str, str], Logged]]:
    """Each layer as its schema takes it, with where it came from."""
    layers: list[tuple[dict[str, str], Logged]] = []
    above, lost = Decimal(0), False
    for logged, below in zip_longest(log.layers, log.layers[1:]):
        tops = _depths(logged, ground, TOP, TOP_LEVEL)
        top = above if (given := _agreed(logged, tops)) is None else given
        bottoms = _depths(logged, ground, BOTTOM, BOTTOM_LEVEL)
        if THICKNESS in logged.extent and not (lost and bottoms):
            bottoms[THICKNESS] = top + logged.extent[THICKNESS]
        bottom = _agreed(logged, bottoms or (_depths(below, ground, TOP, TOP_LEVEL) if below else {}))
        key = next((key for key in (*bottoms, *EXTENTS) if key in log.columns), BOTTOM)
        if bottom is None:
            logged.fault(key, EMPTY)
        elif bottom == top and (tops or THICKNESS in bottoms):
            table.notice(_NO_THICKNESS.fill(name=log.name, depth=figure(top)))
        elif top < above - _SLACK_M:
            logged.fault(next(iter(tops)), _OVERLAPS.fill(top=figure(top), above=figure(above)))
        elif bottom <= max(top, above):
            logged.fault(key, OUT_OF_ORDER)
        else:
            # Giving the gap to a neighbour would lend it that soil's resistance.
            if top > above + _SLACK_M:
                table.notice(_GAP.fill(name=log.name, top=figure(above), bottom=figure(top)))
                layers.append(({BOTTOM: plain(top)}, logged))
            layers.append((logged.values | {BOTTOM: plain(bottom)}, logged))
        above, lost = above if bottom is None else bottom, bottom is None
    return layers
