"""A pile's state and its ground → its capacity, designed and as built. Pure, and never read by the assessment."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from forms.aids import Aid, aids_for
from forms.capacity.methods import Estimate, Reserve, estimate, headline, methods_for, reserves_of, with_reserve
from forms.capacity.pile import Pile, label_of
from forms.capacity.pressure import Expected, expected_at
from forms.capacity.working import Lack
from forms.design import Bulb, Design
from forms.design_checks import WARNING, Check, check_design
from forms.quantities import plain
from forms.results import Flag, Status
from forms.text import AND, Text
from inspect_api.acceptance.derive import PileState
from inspect_api.boreholes.logs import Boreholes, ground_at
from inspect_api.shapes import parts

# Failures that weaken a pile in ways that no formula of the texts counts.
_UNCOUNTED = (
    *("hole_depth", "hole_diameter", "sediment", "concrete_strength", "concrete_volume", "integrity_class"),
    *("fill_volume", "dry_concrete", "blow_set", "fill_pressure", "final_pressure"),
)


@dataclass(frozen=True, slots=True)
class BulbFound:
    bulb: Bulb
    measured_mm: Decimal | None
    first_stroke_mpa: Decimal | None
    expected: Expected | Lack

    @property
    def softer(self) -> bool | None:
        if isinstance(self.expected, Lack) or self.first_stroke_mpa is None:
            return None
        return self.expected.softer(self.first_stroke_mpa)


@dataclass(frozen=True, slots=True, kw_only=True)
class Study:
    """`without_soft` is as built with nothing from the bulbs in softer ground, if there are any."""

    pile: Pile
    designed: Estimate
    built: Estimate
    without_soft: Estimate | None
    methods: list[tuple[Estimate, Estimate]]
    bulbs: list[BulbFound]
    reserves: list[tuple[Reserve, list[Check]]]
    checks: tuple[Check, ...]
    aids: list[Aid]
    cautions: list[Text]


def _read(state: PileState, item: str) -> dict[str, list[Decimal]]:
    """Each point's value, or its rivals in a conflict. A slip of the finger that would pass is no measurement."""
    result = state.assessment.of(item)
    return {
        point.point: values
        for point in (result.points if result else ())
        if not (point.status == Status.MISSING and Flag.IMPLAUSIBLE in point.flags)
        and (values := [value for value in (point.value, *point.values) if value is not None])
    }


def as_built(state: PileState, boreholes: Boreholes) -> Pile:
    """Of two values in conflict, the worse counts."""
    measured = {int(point): min(values) for point, values in _read(state, "bulb_diameter").items()}
    sets = [value for values in _read(state, "final_set").values() for value in values]
    return Pile(state.design, ground_at(state.design, boreholes), measured, max(sets, default=None))


def study(state: PileState, boreholes: Boreholes) -> Study:
    built, design, strokes = as_built(state, boreholes), state.design, _read(state, "squeeze_pressure")
    drawn, checks = Pile(design, built.ground), check_design(design, built.ground)
    bulbs = [
        BulbFound(
            bulb,
            built.measured_mm.get(bulb.number or 0),
            min(strokes.get(f"{bulb.number}.1", ()), default=None),
            expected_at(bulb, design, built.ground),
        )
        for bulb in design.bulbs
    ]
    soft = {each.bulb.number or 0: design.diameter_mm for each in bulbs if each.softer}
    return Study(
        pile=built,
        designed=headline(drawn),
        built=headline(built),
        without_soft=headline(replace(built, measured_mm={**built.measured_mm, **soft})) if soft else None,
        methods=[(estimate(drawn, method), estimate(built, method)) for method in methods_for(design)],
        bulbs=bulbs,
        reserves=[(reserve, _brought_by(reserve, built, checks)) for reserve in reserves_of(built)],
        checks=checks,
        aids=aids_for(design),
        cautions=_cautions(state, built, bulbs),
    )


def _brought_by(reserve: Reserve, pile: Pile, before: tuple[Check, ...]) -> list[Check]:
    after = check_design(with_reserve(pile.design, reserve.bulb), pile.ground)
    return [check for check in after if check.status == WARNING and check not in before]


def _cautions(state: PileState, pile: Pile, bulbs: list[BulbFound]) -> list[Text]:
    said = []
    if unmeasured := [label_of(each.bulb) for each in bulbs if each.bulb.kind == "bulb" and each.measured_mm is None]:
        words = Text("尚未实测，按设计盘径计：{of}。", "Not yet measured, and counted at the design's diameter: {of}.")
        said.append(words.fill(of=AND.join(unmeasured)))
    results = (state.assessment.of(key) for key in _UNCOUNTED)
    if failed := [result.item.label for result in results if result and result.status == Status.FAIL]:
        words = Text("估算未计入这些不合格项：{of}。", "The estimate does not allow for these failures: {of}.")
        said.append(words.fill(of=AND.join(failed)))
    if pile.design.loading == "uplift" and pile.design.layout == "group" and pile.design.bulbs:
        group = next((method for method in methods_for(pile.design) if method.key == "db13-8"), None)
        if group and group.work(pile).needs:
            said.append(Text("群桩整体抗拔尚未验算。", "The uplift of the group as one block is not yet checked."))
    return said


def ultimate_by_method(state: PileState, boreholes: Boreholes) -> list[tuple[Text, Decimal]]:
    """As built, by each method that suits the pile's loading and has its inputs. Its own standard's is first."""
    pile, methods = as_built(state, boreholes), methods_for(state.design)
    worked = (
        (method.label, method.work(pile).ultimate_kn) for method in methods if method.loading == methods[0].loading
    )
    return [(label, ultimate) for label, ultimate in worked if ultimate is not None]


def at_the_hole(design: Design, boreholes: Boreholes) -> dict[str, Any]:
    """What a tablet needs with no connection, as JSON: each bulb's least first stroke, and the site aids."""
    ground = ground_at(design, boreholes)
    expected = {
        str(bulb.number): {"at_least": plain(found.mpa.above or Decimal(0)), "soil": parts(found.stratum.name)}
        for bulb in design.bulbs
        if isinstance(found := expected_at(bulb, design, ground), Expected)
    }
    aids = [
        parts(aid)
        | {"label": parts(aid.label), "value": plain(aid.value), "working": dict.fromkeys(("zh", "en"), aid.working)}
        for aid in aids_for(design)
    ]
    return {"expected": expected, "aids": aids}
