"""A checklist's rules + judged items → findings. It knows no standard, and the tablet has its twin."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from functools import cached_property, reduce
from itertools import pairwise
from string import Formatter
from typing import Any, NamedTuple

from bilingual.text import SEMICOLON, Text, same
from forms.checklist import Checklist, Grade, Rule, row_order
from forms.formula import Needs, evaluate
from forms.grading import fails_the_pile
from forms.load_curve import Step
from forms.quantities import EXACT, Range, plain, rounded, trimmed
from forms.results import Finding, Flag, ItemResult, PointResult, Status, kept
from forms.ultimate_load import proof_of

WORDS = ("item", "point", "unit", "limit")  # in a rule's detail, beside its figures
LOAD_TEST_ITEMS = ("test_load", "test_settlement", "steep_drop")
LOAD_TEST_FACTS = ("test_limit_mm", "steep_ratio", "steep_past_mm")

_MOST_TOLD = 3  # of one finding's points
_SENTENCE = Text("{says}：{details}。", "{says}: {details}.")
_MORE = Text("另有 {n} 处", "and {n} more")


def finding_by(rule: Rule, stage: str, details: Sequence[Text], about: str = "", slots: Sequence[str] = ()) -> Finding:
    """`about` tells it from others of its code."""
    told = [*details[:_MOST_TOLD], *[_MORE.fill(n=len(details) - _MOST_TOLD)] * (len(details) > _MOST_TOLD)]
    sentence = _SENTENCE if told else Text("{says}。", "{says}.")
    return Finding(
        code=rule.code,
        grade=rule.grade,
        stage=stage,
        message=sentence.fill(says=rule.says, details=SEMICOLON.join(told)),
        remedy=rule.remedy,
        clause=rule.clause,
        key=f"{rule.code}:{about}",
        slots=tuple(slots),
        routine=rule.routine,
    )


def worst_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: (list(Grade).index(finding.grade), finding.routine))


def find(checklist: Checklist, results: Iterable[ItemResult], rules: Iterable[Rule] | None = None) -> list[Finding]:
    """One for each rule and item, however many points raise it."""
    pile, found = _Pile(checklist, {result.item.key: result for result in results}), []
    for rule in checklist.rules if rules is None else rules:
        for result in (pile.results[key] for key in rule.of if key in pile.results):
            tried = (_At(pile, rule, result, point) for point in _kinds(result)[rule.only])
            if raising := [each for each in tried if each.raises()]:
                details = [each.detail(rule.detail) for each in raising] if rule.detail else []
                slots = [f"{result.item.key}/{each.point.point}" for each in raising]
                found.append(finding_by(rule, result.item.stage, details, result.item.key, slots))
    return worst_first(found)


def _number(point: PointResult, unit: str) -> Decimal | None:
    """Even if it is implausible, since a failure stands all the same. A conflict has none."""
    if unit != "time":
        return point.value
    try:
        (moment,) = point.words
        return Decimal(math.floor(datetime.fromisoformat(moment).timestamp()))
    except (ValueError, OverflowError):
        return None


@kept
def _entered(result: ItemResult) -> dict[str, Decimal]:
    numbers = ((point.point, _number(point, result.item.unit)) for point in result.points)
    return {key: number for key, number in numbers if number is not None}


@kept
def _next_lower(result: ItemResult) -> dict[str, Decimal]:
    ordered = sorted(_entered(result).items(), key=lambda entered: entered[1])
    return {key: lower for (_, lower), (key, _) in pairwise(ordered)}


@kept
def _kinds(result: ItemResult) -> dict[str | None, list[PointResult]]:
    entered = [point for point in result.points if point.point in _entered(result)]
    return {
        None: entered,
        "last": entered[-1:],
        "failed": [point for point in entered if point.status is Status.FAIL],
        "implausible": [point for point in entered if Flag.IMPLAUSIBLE in point.flags],
        "void_group": [point for point in result.points if Flag.VOID_GROUP in point.flags],
    }


def _ends(limit: Range | None) -> dict[str, Decimal | None]:
    if limit is None:
        return {}
    low = limit.above if limit.at_least is None else limit.at_least
    return {"low": low, "high": limit.below if limit.at_most is None else limit.at_most}


class _Pile:
    def __init__(self, checklist: Checklist, results: Mapping[str, ItemResult]) -> None:
        self.checklist, self.results = checklist, results

    def entered(self, item: str) -> dict[str, Decimal]:
        return _entered(self.results[item]) if item in self.results else {}

    def of_item(self, key: str, what: str) -> Decimal | None:
        """Of all its points together, or of its limit."""
        if what in ("low", "high", "design"):
            item = self.checklist.item(key)
            return (_ends(item.points[0].limit) | {"design": item.points[0].design}).get(what) if item else None
        if not (numbers := list(self.entered(key).values())):
            return None
        match what:
            case "count":
                return Decimal(len(numbers))
            case "lowest" | "highest":
                return min(numbers) if what == "lowest" else max(numbers)
            case "total":
                return reduce(EXACT.add, numbers)
        raise NameError(f"{key}.{what}")

    @cached_property
    def load_test(self) -> dict[str, Decimal]:
        loads, settlements, reported = map(self.entered, LOAD_TEST_ITEMS)
        steps = [Step(loads[row], settlements[row]) for row in sorted(loads.keys() & settlements, key=row_order)]
        facts = self.checklist.facts
        proof = proof_of(steps, reported.get("1"), facts["test_limit_mm"], dict(facts))
        if proof is None:
            return {}
        load = EXACT.divide(proof.load_kn.numerator, proof.load_kn.denominator)
        return {"failed_at" if proof.failed else "held": load}


class _At(NamedTuple):
    """A rule, tried on one point."""

    pile: _Pile
    rule: Rule
    result: ItemResult
    point: PointResult

    def raises(self) -> bool:
        try:
            return self.rule.raised is None or bool(evaluate(self.rule.raised, self.lookup))
        except Needs:
            return False

    def lookup(self, name: str) -> Any:
        pile, here = self.pile, self.point.point
        if name in self.rule.figures:
            try:
                return evaluate(self.rule.figures[name], self.lookup)
            except Needs:
                return None
        owner, _, what = name.partition(".")
        match owner, what:
            case "point", _:
                return self._of_point(what)
            case "item", _:
                return self._of_item()[what]
            case "bulb", _:
                return pile.checklist.facts.get(f"bulb.{here.partition('.')[0]}.{what}")
            case "load_test", _:
                return pile.load_test.get(what)
            case _, "":
                return self._beside(name) if name in self.rule.reads else pile.checklist.facts.get(name)
            case _, "before":
                return _next_lower(self.result).get(here)
            case _, "here":
                return Decimal(sum(key.startswith(f"{here}.") for key in pile.entered(owner)))
        return pile.of_item(owner, what)

    def _beside(self, key: str) -> Decimal | None:
        """An item's value in the same row of a table, and otherwise at its point 1."""
        own, other = self.result.item, self.pile.results.get(key)
        in_row = key == own.key or (own.table is not None and other is not None and other.item.table == own.table)
        return self.pile.entered(key).get(self.point.point if in_row else "1")

    def _of_point(self, what: str) -> Any:
        point = self.point
        match what:
            case "value" if Flag.VOID_GROUP in point.flags:
                return sorted(point.values)[1]
            case "value":
                return _entered(self.result)[point.point]
            case "failed":
                return point.status is Status.FAIL
            case "design":
                return (listed := self.result.item.point(point.point)) and listed.design
        return _ends(point.limit).get(what)

    def _of_item(self) -> dict[str, Any]:
        result = self.result
        return {
            "points": Decimal(result.tally.points),
            "failed": Decimal(result.tally.failed),
            "key_item": result.item.key_item,
            "past_extreme": result.past_extreme,
            "fails_the_pile": fails_the_pile(result, self.pile.checklist.grading),
        }

    def detail(self, words: Text) -> Text:
        item, point = self.result.item, self.point
        label = Text("测点1", "point 1") if item.table and not point.label.en else point.label
        parts: dict[str, object] = {
            "item": item.label,
            "point": label,
            "unit": "" if item.unit == "1" else item.unit.replace("m3", "m³"),
            "limit": point.limit.words(item.unit) if point.limit else "",
        }
        filled = words.fill(**parts, **dict(self._figures(words)))
        return Text(*(" ".join(each.split()) for each in (filled.zh, filled.en)))

    def _figures(self, words: Text) -> Iterator[tuple[str, Text]]:
        for _, name, *_ in Formatter().parse(words.en):
            if name and name not in WORDS:
                figure = self.lookup(name)
                yield name, same("?" if figure is None else plain(trimmed(rounded(figure, 3))))
