"""A pile's readings → the pile that was built. Of two values in conflict, the worse counts."""

from decimal import Decimal
from zoneinfo import ZoneInfo

from bilingual.text import Text
from forms.capacity.methods import methods_for, placed
from forms.capacity.pile import Pile
from forms.pile_tests import ITEMS, Tested, read_tests
from forms.results import Flag, Status
from inspect_api.piles.acceptance.batches_and_files import as_value
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.boreholes.logs import Boreholes, ground_at

# What is recorded of a bulb as it is made. Each point's name begins with the bulb's number.
SQUEEZE_ITEMS = ("bulb_diameter", "squeeze_pressure", "equipment_lift")
_ONCE_POURED = ("concrete_volume", "load_volume", "concrete_strength", "cast_at", "integrity_class", "test_load")
_NO_PRESSURE = Text("未挤扩成形，挤扩压力为零", "it was never squeezed, since its pressure was nil")
_NO_WIDER = Text("未挤扩成形，实测不宽于桩身", "it was never squeezed, since it is no wider than the shaft")
_NO_RECORD = Text("桩已灌注而无挤扩记录", "the pile was poured with no record that it was squeezed")


def by_point(state: PileState, item: str) -> dict[str, list[Decimal]]:
    """Each point's value, or its rivals in a conflict. A slip of the finger that would pass is no measurement."""
    result = state.assessment.of(item)
    return {
        point.point: values
        for point in (result.points if result else ())
        if not (point.status == Status.MISSING and Flag.IMPLAUSIBLE in point.flags)
        and (values := [value for value in (point.value, *point.values) if value is not None])
    }


def values_of(state: PileState, item: str) -> list[Decimal]:
    return [value for values in by_point(state, item).values() for value in values]


def bulb_of(point: str) -> str:
    return point.partition(".")[0]


def tests_of(state: PileState, time_zone: str) -> Tested:
    values = [as_value(entry) for entry in state.live("reading") if entry["item"] in ITEMS]
    return read_tests(state.design, state.checklist, values, ZoneInfo(time_zone))


def _offsets(state: PileState, datum: str) -> list[Decimal]:
    """How far above the pile's top the depths were taken from: by the two levels, else as the design has it."""
    design, top = state.design, state.design.top_level_m
    by_levels = [] if top is None else [level - top for level in values_of(state, datum)]
    return by_levels or [design.hole_depth_m - design.length_m]


def _reached(state: PileState) -> Decimal | None:
    """The least length that any depth shows. Tubes are sunk from the ground, and the base is rammed out below them."""
    casing, ground = (max(_offsets(state, datum)) for datum in ("casing_level", "ground_level"))
    base = (state.design.base_height_mm or Decimal(0)) / 1000
    bored = [depth - casing for item in ("hole_depth", "depth_before_pour") for depth in values_of(state, item)]
    driven = [depth - ground + base for depth in values_of(state, "tube_depth")]
    return min(bored + driven, default=None)


def _on_debris(state: PileState) -> bool:
    """The hole had filled, by the time of the pour, by more than its sediment may be."""
    drilled, poured = values_of(state, "hole_depth"), values_of(state, "depth_before_pour")
    sediment = state.checklist.item("sediment")
    limit = sediment.points[0].limit if sediment else None
    if not poured or limit is None:
        return False
    return not limit.holds(1000 * (max(drilled, default=state.design.hole_depth_m) - min(poured)))


def _unsqueezed(state: PileState, measured: dict[int, Decimal]) -> dict[int, Text]:
    readings, strokes = state.live("reading"), by_point(state, "squeeze_pressure")
    poured = any(entry["item"] in _ONCE_POURED for entry in readings)
    recorded = {bulb_of(entry["point"]) for entry in readings if entry["item"] in SQUEEZE_ITEMS}
    found = {}
    for number in (bulb.number or 0 for bulb in state.design.bulbs):
        pressures = [min(rivals) for point, rivals in strokes.items() if bulb_of(point) == str(number)]
        if pressures and max(pressures) <= 0:
            found[number] = _NO_PRESSURE
        elif number in measured and measured[number] <= state.design.diameter_mm:
            found[number] = _NO_WIDER
        elif poured and str(number) not in recorded:
            found[number] = _NO_RECORD
    return found


def recorded_depths(state: PileState) -> dict[int, list[Decimal]]:
    """Of each bulb, from the pile's top."""
    offsets = _offsets(state, "casing_level")
    return {
        int(point): [depth - offset for depth in depths for offset in offsets]
        for point, depths in by_point(state, "bulb_depth").items()
    }


def as_built(state: PileState, boreholes: Boreholes) -> Pile:
    measured = {int(point): min(values) for point, values in by_point(state, "bulb_diameter").items()}
    narrowest = min(values_of(state, "hole_diameter"), default=None)
    pile = Pile(
        state.design,
        ground_at(state.design, boreholes),
        measured_mm=measured,
        set_mm=max(values_of(state, "final_set"), default=None),
        unsqueezed=_unsqueezed(state, measured),
        reached_m=_reached(state),
        hole_mm=None if narrowest is None else max(Decimal(0), narrowest),
        on_debris=_on_debris(state),
    )
    return placed(pile, recorded_depths(state))


def ultimate_by_method(state: PileState, boreholes: Boreholes) -> list[tuple[Text, Decimal]]:
    """As built, by each method that suits the pile's loading and has its inputs. Its own standard's is first."""
    pile, methods = as_built(state, boreholes), methods_for(state.design)
    worked = (
        (method.label, method.work(pile).ultimate_kn) for method in methods if method.loading == methods[0].loading
    )
    return [(label, ultimate) for label, ultimate in worked if ultimate is not None]
