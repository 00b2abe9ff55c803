"""Judges one item: each point on its own, or all of them at once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

from bilingual.text import Text
from forms.checklist import MEAN, Item, Point, row_order
from forms.quantities import WORDED, Range, convert, root, trimmed
from forms.results import Figure, Flag, ItemResult, PointResult, Status, Tally, Value

Slots = Mapping[str, Sequence[Value]]


def by_point(values: Iterable[Value]) -> Slots:
    slots: dict[str, list[Value]] = {}
    for value in values:
        slots.setdefault(value.point, []).append(value)
    return slots


def read_points(item: Item, slots: Slots) -> list[tuple[Point, PointResult]]:
    """The required points and the added ones, each with its value; `pass` here only means usable."""
    required = {point.point for point in item.points}
    added = [point for key in slots if key not in required and (point := item.point(key))]
    # An added point follows the required ones of its own bulb, in counting order.
    place = {point.more: index for index, point in enumerate(item.points)}
    points = [(index, (-1, ""), point) for index, point in enumerate(item.points)]
    points += [(place[point.more], row_order(point.point), point) for point in added]
    ordered = [point for *_, point in sorted(points, key=lambda entry: entry[:2])]
    return [(point, _read(point, item.unit, slots.get(point.point, ()))) for point in ordered]


def _read(point: Point, unit: str, values: Sequence[Value]) -> PointResult:
    found = partial(PointResult, point=point.point, label=point.label, needs=point.needs)
    if not values:
        return found(status=Status.MISSING)
    if unit in WORDED:
        words = tuple(sorted({str(value.value) for value in values}))
        return found(status=Status.CONFLICT if words[1:] else Status.PASS, words=words)
    converted = [None if isinstance(v.value, str) else convert(v.value, v.unit, unit) for v in values]
    # Of equal values, show the most precise, whichever came first.
    precise = sorted((each for each in converted if each is not None), key=lambda each: each.as_tuple().exponent)
    distinct = tuple(sorted(dict.fromkeys(precise)))
    if len(precise) < len(converted):
        return found(status=Status.CONFLICT if distinct else Status.MISSING, values=distinct, flags=(Flag.WRONG_UNIT,))
    if len(distinct) > 1:
        return found(status=Status.CONFLICT, values=distinct)
    usable = Status.MISSING if point.needs else Status.PASS
    if point.plausible.holds(distinct[0]):
        return found(status=usable, value=distinct[0])
    if any(value.confirmed for value in values):
        return found(status=usable, value=distinct[0], flags=(Flag.CONFIRMED,))
    return found(status=Status.MISSING, value=distinct[0], flags=(Flag.IMPLAUSIBLE,))


def _against(point: Point, read: PointResult, exact: Decimal | Fraction | None, shown: Decimal | None) -> PointResult:
    """Hold a figure to the point's limits. A failure stands even if the value is implausible."""
    if read.value is None or exact is None or shown is None:
        return replace(read, limit=point.limit)
    status, flags = read.status, read.flags
    if point.limit and not point.limit.holds(exact):
        status = Status.FAIL
    elif point.advised and not point.advised.holds(exact):
        flags += (Flag.NOT_ADVISED,)
    if point.extreme and not point.extreme.holds(exact):
        status, flags = Status.FAIL, (*flags, Flag.PAST_EXTREME)
    margin = point.limit.margin(shown) if point.limit else None
    return replace(
        read, limit=point.limit, status=status, flags=flags, margin=None if margin is None else trimmed(margin)
    )


def conclude(item: Item, points: Sequence[PointResult], figures: Sequence[Figure] = ()) -> ItemResult:
    found = [point.status for point in points]
    status = next((s for s in (Status.CONFLICT, Status.FAIL, Status.MISSING) if s in found), Status.PASS)
    failed = found.count(Status.FAIL)
    return ItemResult(
        item=item,
        status=status,
        points=tuple(points),
        tally=Tally(len(points), failed) if item.judged in ("each", "recorded") else Tally(1, min(failed, 1)),
        figures=tuple(figures),
        settled=Status.MISSING not in found and Status.CONFLICT not in found,
    )


def _singly(item: Item, slots: Slots) -> list[PointResult]:
    return [_against(point, read, read.value, read.value) for point, read in read_points(item, slots)]


def judge_each(item: Item, slots: Slots) -> ItemResult:
    return conclude(item, _singly(item, slots))


def judge_filling(item: Item, slots: Slots) -> ItemResult:
    (poured,), point = _singly(item, slots), item.points[0]
    if poured.value is None or not point.design or not point.limit or point.limit.above is None:
        return conclude(item, [poured])
    limit = Range(above=trimmed(point.limit.above / point.design))
    ratio = limit.show(Fraction(poured.value) / Fraction(point.design), 3)
    return conclude(item, [poured], [Figure(Text("充盈系数", "filling coefficient"), ratio, "1", limit)])


def judge_mean(item: Item, slots: Slots) -> ItemResult:
    """By the samples' mean, by one value that stands for it, or by the worse of the two."""
    sampled = _judge_samples(item, {key: values for key, values in slots.items() if key != MEAN})
    point = item.point(MEAN)
    if point is None or not slots.get(MEAN):
        return sampled
    read = _read(point, item.unit, slots[MEAN])
    stated = [] if read.value is None else [Figure(point.label, read.value, item.unit, point.limit)]
    # No sample is asked for now. One that was taken stays, so that its conflict or its doubt holds the item back.
    taken = [sample for sample in sampled.points if slots.get(sample.point)]
    figures = sorted([*sampled.figures, *stated], key=_worst_first)
    return conclude(item, [*taken, _against(point, read, read.value, read.value)], figures)


def _worst_first(figure: Figure) -> tuple[bool, Decimal]:
    margin = figure.limit.margin(figure.value) if figure.limit else None
    return figure.holds, margin or Decimal(0)


def _judge_samples(item: Item, slots: Slots) -> ItemResult:
    reads = read_points(item, slots)
    values = [Fraction(read.value) for _, read in reads if read.value is not None]
    mean = sum(values, Fraction()) / len(values) if len(values) == len(reads) else None
    return _jointly(item, reads, Text("平均值", "mean"), mean, 3 if item.unit == "1" else 2)


def judge_sum(item: Item, slots: Slots) -> ItemResult:
    reads = read_points(item, slots)
    values = [read.value for _, read in reads if read.value is not None]
    return _jointly(
        item, reads, Text("合计", "total"), sum(values, Decimal(0)) if len(values) == len(reads) else None, 3
    )


def judge_distance(item: Item, slots: Slots) -> ItemResult:
    reads, limit = read_points(item, slots), item.points[0].limit
    offsets = [Fraction(read.value) for _, read in reads if read.value is not None]
    # The root is exact if it can be; otherwise its 250 digits outrun any limit's.
    distance = root(sum((offset**2 for offset in offsets), Fraction()))
    if len(offsets) == len(reads):
        return _jointly(item, reads, Text("偏位", "distance"), distance, 1)
    # One offset can be past the limit alone, whatever the other turns out to be.
    lost = limit is not None and not limit.holds(distance)
    return _jointly(item, reads, Text("偏位至少", "distance of at least"), distance if lost else None, 1)


def _jointly(
    item: Item, reads: list[tuple[Point, PointResult]], label: Text, exact: Decimal | Fraction | None, places: int
) -> ItemResult:
    limit = item.points[0].limit
    shown = None if exact is None else (limit or Range()).show(exact, places)
    figures = [] if shown is None else [Figure(label, shown, item.unit, limit)]
    return conclude(item, [_against(point, read, exact, shown) for point, read in reads], figures)
