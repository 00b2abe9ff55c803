"""Checklist + values → assessment."""

import threading
from collections.abc import Collection, Hashable, Iterable
from decimal import Decimal, localcontext

from cachetools import LRUCache, cached

from forms.checklist import FINAL, Checklist, Item
from forms.grading import best_score, grade, grade_hold_points
from forms.judging import judge_distance, judge_each, judge_filling, judge_mean, judge_sum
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
    known = {item.key: item for item in (*checklist.items, *checklist.fields)}
    placed: dict[str, list[Value]] = {}
    unplaced = []
    for value in values:
        if (item := known.get(value.item)) and item.point(value.point):
            placed.setdefault(value.item, []).append(value)
        else:
            unplaced.append(value)
    items = tuple(
        judge_item(item, placed.get(item.key, ()), item.key in not_applicable, batch if item.strength else None)
        for item in checklist.items
    )
    fields = tuple(judge_item(field, placed[field.key]) for field in checklist.fields if field.key in placed)
    # A field is not judged, but a record cannot print two answers to it.
    graded = [*items, *(field for field in fields if field.status is Status.CONFLICT)]
    stages = grade_hold_points(checklist.stages[:-1], graded, checklist.grading)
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


def judge_item(
    item: Item, values: Iterable[Value], not_applicable: bool = False, batch: Batch | None = None
) -> ItemResult:
    """One item, on values that need not be the live ones."""
    return _judge(item, tuple(values), not_applicable, batch)


def _inputs(item: Item, values: tuple[Value, ...], not_applicable: bool, batch: Batch | None) -> Hashable:
    """All that a result depends on. By `repr`, since 2.0 equals 2.00 but is shown otherwise.

    The result holds on to its item, so no other item can come to have the same `id`.
    """
    return id(item), not_applicable, batch and repr(batch), *[(v.point, repr(v.value), v.unit) for v in values]


# A new reading changes one item of its pile, so the others need not be judged again. Bounded by points, not results.
JUDGED: LRUCache[Hashable, ItemResult] = LRUCache(5000, lambda result: 1 + len(result.points))


@cached(JUDGED, _inputs, threading.Lock())
def _judge(item: Item, values: tuple[Value, ...], not_applicable: bool, batch: Batch | None) -> ItemResult:
    slots: dict[str, list[Value]] = {}
    for value in values:
        slots.setdefault(value.point, []).append(value)
    with localcontext(EXACT):
        result = judge_cubes(item, slots, batch) if item.strength else _JUDGES[item.judged](item, slots)
    if not not_applicable or item.key_item:
        return result
    # What was measured stays in sight, though it no longer counts.
    measured = tuple(point for point in result.points if point.value is not None or point.values)
    return ItemResult(
        item=item, status=Status.PASS, points=measured, tally=Tally(1, 0), settled=True, not_applicable=True
    )
