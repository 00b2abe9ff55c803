"""Checklist + values → assessment."""

import threading
from collections.abc import Collection, Hashable, Iterable
from dataclasses import replace
from decimal import Decimal, localcontext
from operator import attrgetter
from typing import NamedTuple

from cachetools import LRUCache, cached

from forms.checklist import FINAL, Checklist, Item
from forms.findings import find
from forms.grading import best_score, grade, grade_hold_points
from forms.judging import by_point, judge_distance, judge_each, judge_filling, judge_mean, judge_sum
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
            placed.setdefault(value.item, []).append(replace(value, confirmed=False) if checklist.legacy else value)
        else:
            unplaced.append(value)
    judged = (judge_item(item, placed.get(item.key, ()), batch if item.strength else None) for item in checklist.items)
    items = tuple(_marked(each, checklist) if each.item.key in not_applicable else each for each in judged)
    fields = tuple(judge_item(field, placed[field.key]) for field in checklist.fields if field.key in placed)
    findings = find(checklist, [each for each in (*items, *fields) if each.item.key in placed or each.item.strength])
    # A field is not judged, but a record cannot print two answers to it.
    graded = [*items, *(field for field in fields if field.status is Status.CONFLICT)]
    stages = grade_hold_points(checklist, graded, findings)
    final = stages[FINAL] = grade(checklist, graded, findings, deduction)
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
        findings=tuple(findings),
    )


def may_be_marked(result: ItemResult, checklist: Checklist) -> bool:
    """As not applicable. A mark never covers a failure, nor a conflict, which may hide one."""
    amiss = any(point.status in (Status.FAIL, Status.CONFLICT) for point in result.points)
    return result.item.markable and (checklist.legacy or not amiss)


def _marked(result: ItemResult, checklist: Checklist) -> ItemResult:
    if not may_be_marked(result, checklist):
        return result
    # What was measured stays in sight, though it no longer counts.
    measured = tuple(point for point in result.points if point.value is not None or point.values)
    return ItemResult(
        item=result.item, status=Status.PASS, points=measured, tally=Tally(1, 0), settled=True, not_applicable=True
    )


def judge_item(item: Item, values: Iterable[Value], batch: Batch | None = None) -> ItemResult:
    """One item, on values that need not be the live ones."""
    return _remembered(item, tuple(values), batch).result


def _inputs(item: Item, values: tuple[Value, ...], batch: Batch | None) -> Hashable:
    """All that a result depends on. By `repr`, since 2.0 equals 2.00 but is shown otherwise.

    The result holds on to its item, so no other item can come to have the same `id`.
    """
    return id(item), batch and repr(batch), *[(v.point, repr(v.value), v.unit, v.confirmed) for v in values]


class _Judged(NamedTuple):
    """`size` counts the points and values that it keeps in memory."""

    result: ItemResult
    size: int


# A new reading changes one item of its pile, so the others need not be judged again.
JUDGED: LRUCache[Hashable, _Judged] = LRUCache(8000, attrgetter("size"))


@cached(JUDGED, _inputs, threading.Lock())
def _remembered(item: Item, values: tuple[Value, ...], batch: Batch | None) -> _Judged:
    result, pooled = _judge(item, values, batch), batch.cubes.values() if batch else ()
    return _Judged(result, 1 + len(item.points) + len(result.points) + len(values) + sum(map(len, pooled)))


def _judge(item: Item, values: tuple[Value, ...], batch: Batch | None) -> ItemResult:
    slots = by_point(values)
    with localcontext(EXACT):
        return judge_cubes(item, slots, batch) if item.strength else _JUDGES[item.judged](item, slots)
