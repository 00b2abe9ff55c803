"""Checklist + values → assessment."""

from collections.abc import Collection, Iterable
from decimal import Decimal, localcontext

from forms.checklist import FINAL, Checklist, Item
from forms.grading import best_score, grade, grade_hold_point
from forms.judging import Slots, judge_distance, judge_each, judge_filling, judge_mean, judge_sum
from forms.quantities import EXACT, rounded
from forms.results import Assessment, Batch, ItemResult, Status, Tally, Value
from forms.strength import judge_cubes

_JUDGES = {
    "each": judge_each,
    "worst": judge_each,
    "recorded": judge_each,
    "mean": judge_mean,
    "distance": judge_distance,
    "filling": judge_filling,
    "sum": judge_sum,
}


def assess(
    checklist: Checklist,
    values: Iterable[Value],
    *,
    not_applicable: Collection[str] = (),
    deduction: Decimal = Decimal(0),
    batch: Batch | None = None,
) -> Assessment:
    """Judge a pile's live values. Two that differ in one slot are a conflict; their order never matters."""
    slots: dict[str, dict[str, list[Value]]] = {}
    unplaced = []
    for value in values:
        if (item := checklist.item(value.item)) and item.point(value.point):
            slots.setdefault(value.item, {}).setdefault(value.point, []).append(value)
        else:
            unplaced.append(value)
    with localcontext(EXACT):
        items = tuple(_judge(it, slots.get(it.key, {}), it.key in not_applicable, batch) for it in checklist.items)
        fields = tuple(judge_each(field, slots[field.key]) for field in checklist.fields if field.key in slots)
    # A field is not judged, but a record cannot print two answers to it.
    graded = [*items, *(field for field in fields if field.status is Status.CONFLICT)]
    stages = {stage: grade_hold_point(stage, graded, checklist.grading) for stage in checklist.stages[:-1]}
    final = stages[FINAL] = grade(graded, checklist.grading, deduction)
    score = best_score(items, deduction) if all(result.settled for result in items if result.counts) else None
    return Assessment(
        verdict=final.verdict,
        score=None if score is None else rounded(score, 1),
        deduction=deduction,
        reason=final.reason,
        missing=final.missing,
        items=items,
        fields=fields,
        stages=stages,
        unplaced=tuple(sorted(unplaced, key=lambda value: (value.item, value.point, value.unit, str(value.value)))),
    )


def judge_alone(item: Item, values: Iterable[Value]) -> ItemResult:
    """One item, on values that need not be the live ones."""
    slots: dict[str, list[Value]] = {}
    for value in values:
        slots.setdefault(value.point, []).append(value)
    with localcontext(EXACT):
        return _judge(item, slots, False, None)


def _judge(item: Item, slots: Slots, not_applicable: bool, batch: Batch | None) -> ItemResult:
    result = judge_cubes(item, slots, batch) if item.strength else _JUDGES[item.judged](item, slots)
    if not not_applicable or item.key_item:
        return result
    # What was measured stays in sight, though it no longer counts.
    measured = tuple(point for point in result.points if point.value is not None or point.values)
    return ItemResult(
        item=item, status=Status.PASS, points=measured, tally=Tally(1, 0), settled=True, not_applicable=True
    )
