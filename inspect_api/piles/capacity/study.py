"""A pile's state and its ground → its capacity, designed and as built. Pure, and never read by the assessment."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from bilingual.text import AND, Text
from forms.aids import Aid, aids_for
from forms.capacity.methods import (
    Estimate,
    Reserve,
    checker_of,
    estimate,
    headline,
    methods_for,
    reserves_of,
    with_reserve,
)
from forms.capacity.pile import Pile, label_of
from forms.capacity.pressure import Expected, expected_at
from forms.capacity.proof import Proof
from forms.capacity.working import Lack, figure
from forms.design import Bulb, Design
from forms.design_checks import WARNING, Check, check_design
from forms.pile_tests import LoadTest
from forms.quantities import plain
from inspect_api.base.dataclass_parts import parts
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.boreholes.logs import Boreholes, ground_at
from inspect_api.piles.capacity.as_built import as_built, by_point, recorded_depths, tests_of, values_of
from inspect_api.piles.capacity.doubts import doubts_of

_UNMEASURED = Text("尚未实测，按设计盘径计：{of}。", "Not yet measured, and counted at the design's diameter: {of}.")
_NO_GROUP = Text("群桩整体抗拔尚未验算。", "The uplift of the group as one block is not yet checked.")
_NO_STEPS = Text(
    "静载试验有陡降起始荷载，而各级读数未录入。", "The load test has a steep drop, but no steps are recorded."
)
_TOO_SOON = Text("静载试验前的休止期不足。", "The load test was made before the pile had rested.")
_CHECK_FAILS = Text("按{method}验算不足：约 {a} kN。", "The check by {method} falls short, at about {a} kN.")
_WEAK_SHAFT = Text("桩身强度验算不足。", "The shaft's concrete is too weak for the factored load.")
_ELSEWHERE = Text(
    "{bulb}实测位于 {m} m，所计承载力不高于设计位置。",
    "{bulb} was made at {m} m, and counts for no more than in its design place.",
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
    """`built` is the answer: the load test's where that decides, and else `by_formula`.

    With any `doubts`, no estimate as built is enough. `cautions` qualify the answer, and `notes` explain its working.
    `without_soft` has nothing from the bulbs in softer ground, if there are any.
    """

    pile: Pile
    designed: Estimate
    built: Estimate
    by_formula: Estimate
    proof: Proof | None
    without_soft: Estimate | None
    methods: list[tuple[Estimate, Estimate]]
    bulbs: list[BulbFound]
    reserves: list[tuple[Reserve, list[Check]]]
    checks: tuple[Check, ...]
    aids: list[Aid]
    doubts: list[Text]
    cautions: list[Text]
    notes: list[Text]

    @property
    def by_test(self) -> bool:
        return self.built.method != self.by_formula.method


def study(state: PileState, boreholes: Boreholes, time_zone: str) -> Study:
    pile, design = as_built(state, boreholes), state.design
    checks, bulbs, by_formula = check_design(design, pile.ground), _bulbs(state, pile), headline(pile)
    test = tests_of(state, time_zone).load_test
    proof = _proof(state, test)
    by_test = proof.estimate(pile) if proof and proof.decides(pile) else None
    doubts = [*doubts_of(state, pile, proof), *_doubts_of_test(test, proof), *_doubts_of_design(checks)]
    if not by_test:
        doubts += _doubts_of_formula(pile, by_formula)

    def doubted(each: Estimate) -> Estimate:
        return replace(each, enough=None) if doubts and each.enough else each

    def outranked(each: Estimate) -> Estimate:
        return replace(each, enough=None) if by_test else each

    def weighed(each: Estimate) -> Estimate:
        return outranked(doubted(each))

    soft = {each.bulb.number or 0: design.diameter_mm for each in bulbs if each.softer and not by_test}
    return Study(
        pile=pile,
        designed=outranked(headline(pile.drawn)),
        built=doubted(by_test or by_formula),
        by_formula=weighed(by_formula),
        proof=proof,
        without_soft=weighed(headline(replace(pile, measured_mm={**pile.measured_mm, **soft}))) if soft else None,
        methods=[
            (outranked(estimate(pile.drawn, method)), weighed(estimate(pile, method))) for method in methods_for(design)
        ],
        bulbs=bulbs,
        reserves=[
            (replace(reserve, estimate=weighed(reserve.estimate)), _brought_by(reserve, pile, checks))
            for reserve in reserves_of(pile)
        ],
        checks=checks,
        aids=aids_for(design),
        doubts=doubts,
        cautions=[] if by_test else list(_cautions(pile, bulbs)),
        notes=list(_notes(state, pile)),
    )


def _bulbs(state: PileState, pile: Pile) -> list[BulbFound]:
    strokes = by_point(state, "squeeze_pressure")
    return [
        BulbFound(
            bulb,
            pile.measured_mm.get(bulb.number or 0),
            min(strokes.get(f"{bulb.number}.1", ()), default=None),
            expected_at(bulb, pile.design, pile.ground),
        )
        for bulb in pile.bulbs_and_branches
    ]


def _proof(state: PileState, test: LoadTest | None) -> Proof | None:
    """The tester's steep drop is a failure, even if the steps are absent or cannot be read."""
    if test and test.ultimate is not None:
        load = Decimal(test.ultimate.numerator) / test.ultimate.denominator
        return Proof(load, failed=bool(test.failed), rested=not test.rest.too_short)
    drops = values_of(state, "steep_drop")
    return Proof(min(drops), failed=True) if drops else None


def _doubts_of_test(test: LoadTest | None, proof: Proof | None) -> Iterator[Text]:
    if test and test.alert:
        yield test.alert
    if proof and not test:
        yield _NO_STEPS
    if proof and proof.failed and not proof.rested:
        yield _TOO_SOON


def _doubts_of_design(checks: tuple[Check, ...]) -> Iterator[Text]:
    """The formulas weigh only the ground."""
    if any(check.key == "shaft_strength" and check.status == WARNING for check in checks):
        yield _WEAK_SHAFT


def _doubts_of_formula(pile: Pile, own: Estimate) -> Iterator[Text]:
    if own.enough and (checker := checker_of(pile.design, own.method)):
        check = estimate(pile, checker)
        if check.enough is False:
            yield _CHECK_FAILS.fill(method=checker.label, a=figure(check.working.allowable_kn or Decimal(0), 0))


def _brought_by(reserve: Reserve, pile: Pile, before: tuple[Check, ...]) -> list[Check]:
    after = check_design(with_reserve(pile.design, reserve.bulb), pile.ground)
    return [check for check in after if check.status == WARNING and check not in before]


def _cautions(pile: Pile, bulbs: list[BulbFound]) -> Iterator[Text]:
    unmeasured = [each.bulb for each in bulbs if each.bulb.kind == "bulb" and each.measured_mm is None]
    if counted := [label_of(bulb) for bulb in unmeasured if bulb.number not in pile.unsqueezed]:
        yield _UNMEASURED.fill(of=AND.join(counted))
    if pile.design.loading == "uplift" and pile.design.layout == "group" and pile.design.bulbs:
        group = next((method for method in methods_for(pile.design) if method.key == "db13-8"), None)
        if group and group.work(pile).needs:
            yield _NO_GROUP


def _notes(state: PileState, pile: Pile) -> Iterator[Text]:
    design, recorded = pile.design, recorded_depths(state)
    if pile.length < design.length_m:
        words = Text("按实测桩长 {m} m 计（设计 {d} m）。", "It counts as {m} m long, for the design's {d} m.")
        yield words.fill(m=figure(pile.length), d=plain(design.length_m))
    if pile.d * 1000 < design.diameter_mm:
        words = Text("全长按实测最小桩径 {mm} mm 计。", "All of the shaft counts at its least measured width, {mm} mm.")
        yield words.fill(mm=figure(pile.d * 1000))
    if design.upper_diameter_mm:
        yield Text("变径桩的侧阻力全长按下段桩径计。", "A stepped pile's friction is all taken at its lower diameter.")
    for bulb in pile.bulbs_and_branches:
        if (depths := recorded.get(bulb.number or 0)) and bulb.depth_m not in depths:
            yield _ELSEWHERE.fill(bulb=label_of(bulb), m=" / ".join(map(figure, depths)))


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
