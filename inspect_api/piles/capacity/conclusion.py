"""A study's answer, in a few sentences."""

from collections.abc import Iterator
from decimal import Decimal

from bilingual.text import AND, Text
from forms.capacity.loads import REQUIRED
from forms.capacity.working import figure
from forms.quantities import plain
from inspect_api.piles.capacity.sentences import kn, load_name
from inspect_api.piles.capacity.study import Study
from inspect_api.piles.designs.sentences import lacks

SPACE = Text("", " ")
_ANSWERS = {
    True: Text("承载力满足：{allows}，{asked}。", "Enough: {allows}, {asked}."),
    False: Text("承载力不足：{allows}，{asked}。", "It falls short: {allows}, {asked}."),
    None: Text("承载力不能判定：{allows}，{asked}。", "Not established: {allows}, {asked}."),
}
_UNASKED = Text("承载力容许值：{allows}；设计未给出要求值。", "The design states no required load, and {allows}.")
_BY_FORMULA = Text("成桩约 {a} kN", "as built it allows about {a} kN")
_BY_TEST = Text("按静载试验为 {a} kN", "by its load test it allows {a} kN")
_AT_LEAST = Text("按静载试验不低于 {a} kN", "by its load test it allows at least {a} kN")
_FAILED = Text(
    "该桩的试验极限荷载为 {q} kN，以试验为准。", "It reached its limit at {q} kN, which outranks the formulas."
)
_STOPPED = Text(
    "静载试验加至 {q} kN 即停止，未破坏，只能证明容许值不低于 {a} kN。",
    "Its load test stopped at {q} kN with no failure, which proves only {a} kN.",
)
_UNRESTED = Text("静载试验的休止期不足，未予采用。", "Its load test was made too soon to count.")


def conclusion(of: Study) -> Text:
    return SPACE.join((_answer(of), *_of_the_test(of), *of.doubts, *_of_soft_ground(of)))


def _answer(of: Study) -> Text:
    built, required = of.built, of.pile.design.required_kn
    if (allowable := built.working.allowable_kn) is None:
        return Text("无法估算。{why}。", "No estimate. {why}.").fill(why=lacks(built.working.needs))
    source = _BY_FORMULA if not (of.proof and of.by_test) else _BY_TEST if of.proof.failed else _AT_LEAST
    allows = source.fill(a=figure(allowable, places_for(of)))
    if required is None and built.enough is None:
        return _UNASKED.fill(allows=allows)
    return _ANSWERS[built.enough].fill(allows=allows, asked=_asked(of))


def places_for(of: Study) -> int:
    """Never rounded across a load: 4999.6 for 5000 must not read as 5000."""
    return 3 if any(abs(case.limit_kn - case.load_kn) < 2 for case in of.built.cases) else 0


def _asked(of: Study) -> Text:
    required, weight = of.pile.design.required_kn, of.built.working.net_weight
    said = [] if required is None else [Text("要求 {r} kN", "for {r} kN").fill(r=plain(required))]
    if weight:
        net = Text("另加桩身净重 {g} kN", "plus its own net weight of {g} kN")
        said.append(net.fill(g=figure(weight.kn, places_for(of))))
    if over := [load_name(case.key) for case in of.built.cases if not case.holds and case.key != REQUIRED]:
        said.append(Text("超限的有{of}", "with too high a load in: {of}").fill(of=AND.join(over)))
    return Text("，", " ").join(said)


def _of_the_test(of: Study) -> Iterator[Text]:
    if not (proof := of.proof):
        return
    load = figure(proof.load_kn, 1)
    if proof.failed:
        yield _FAILED.fill(q=load)
    elif not proof.rested:
        yield _UNRESTED
    elif not of.by_test:
        yield _STOPPED.fill(q=load, a=kn(proof.estimate(of.pile).working.allowable_kn or Decimal(0)))


def _of_soft_ground(of: Study) -> Iterator[Text]:
    if of.without_soft and (allowable := of.without_soft.working.allowable_kn) is not None:
        words = Text("若不计土层偏软的盘，约 {a} kN。", "With nothing from the bulbs in softer ground, about {a} kN.")
        yield words.fill(a=kn(allowable))
