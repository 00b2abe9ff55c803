"""Checklist + values → assessment."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from decimal import Decimal, localcontext

from forms.checklist import FINAL, Checklist, Item
from forms.grading import as_passing, best_score, grade, grade_hold_point
from forms.judging import Slots, judge_distance, judge_each, judge_filling, judge_mean
from forms.quantities import EXACT, rounded
from forms.results import Assessment, ItemResult, Value
from forms.strength import judge_cubes

_JUDGES = {
    "each": judge_each,
    "worst": judge_each,
    "mean": judge_mean,
    "distance": judge_distance,
    "filling": judge_filling,
    "cubes": judge_cubes,
}


def assess(
    checklist: Checklist,
    values: Iterable[Value],
    *,
    not_applicable: Collection[str] = (),
    deduction: Decimal = Decimal(0),
) -> Assessment:
    """Judge a pile's live values. Two that differ in one slot are a conflict; their order never matters."""
    slots: dict[str, dict[str, list[Value]]] = {item.key: {} for item in checklist.items}
    unplaced = []
    for value in values:
        if (item := checklist.item(value.item)) and item.point(value.point):
            slots[value.item].setdefault(value.point, []).append(value)
        else:
            unplaced.append(value)
    with localcontext(EXACT):
        items = tuple(_judge(item, slots[item.key], item.key in not_applicable) for item in checklist.items)
    stages = {stage: grade_hold_point(stage, items, checklist.grading) for stage in checklist.stages[:-1]}
    final = stages[FINAL] = grade(items, checklist.grading, deduction)
    score = best_score(items, deduction) if all(result.settled for result in items if result.counts) else None
    return Assessment(
        verdict=final.verdict,
        score=None if score is None else rounded(score, 1),
        deduction=deduction,
        reason=final.reason,
        missing=final.missing,
        items=items,
        stages=stages,
        unplaced=tuple(sorted(unplaced, key=lambda value: (value.item, value.point, value.unit, value.value))),
    )


def _judge(item: Item, slots: Slots, not_applicable: bool) -> ItemResult:
    result = _JUDGES[item.judged](item, slots)
    if not not_applicable or item.key_item:
        return result
    # What was measured stays in sight, though it no longer counts.
    measured = tuple(point for point in result.points if point.value is not None or point.values)
    return replace(as_passing(result, not_applicable=True), points=measured)
