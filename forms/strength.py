"""Concrete strength: cubes make groups, and the groups pass or fail together."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from bilingual.text import Text
from forms.checklist import Item, Strength, StrengthRule, row_name
from forms.judging import Slots, by_point, conclude, read_points
from forms.quantities import EXACT, Range, root, rounded, trimmed
from forms.results import Batch, Figure, Flag, ItemResult, PointResult, Status

_MEAN, _LOWEST = Text("平均值", "mean"), Text("最小值", "lowest")
_BATCH = PointResult(point="batch", label=Text("验收批", "batch"), status=Status.MISSING)
_OUTDATED = replace(_BATCH, flags=(Flag.BATCH_OUTDATED,))
_OWN = Text("本桩自己的 {n} 组有效试件", "{n} valid groups of its own")


def group_value(cubes: Sequence[Decimal], strength: Strength) -> tuple[Decimal | None, tuple[Flag, ...]]:
    low, median, high = sorted(Fraction(cube) for cube in cubes)
    strays = sum(gap > median * Fraction(strength.outlier_share) for gap in (median - low, high - median))
    if strays == 2:
        return None, (Flag.VOID_GROUP,)
    value = median if strays else (low + median + high) / 3
    return rounded(value * Fraction(strength.size_factor), 1), (Flag.MEDIAN_TAKEN,) if strays else ()


def _rule(groups: int, strength: Strength) -> StrengthRule:
    return [rule for rule in strength.rules if rule.from_groups <= max(groups, 1)][-1]


def judge_groups(values: Sequence[Decimal], strength: Strength) -> tuple[Figure, ...]:
    """The mean and the lowest, each with its limit; and the standard deviation, where the rule uses it."""
    rule = _rule(len(values), strength)
    mean = sum(map(Fraction, values), Fraction()) / len(values)
    required, spread = rule.mean_at_least, []
    lowest = Figure(_LOWEST, min(values), "MPa", Range(at_least=rule.lowest_at_least))
    if rule.spread_factor:
        variance = sum((Fraction(value) - mean) ** 2 for value in values) / Fraction(len(values) - 1)
        deviation = max(root(variance) if strength.legacy else rounded(root(variance), 2), rule.spread_at_least)
        required = EXACT.fma(rule.spread_factor, deviation, required)
        spread = [Figure(Text("标准差", "standard deviation"), rounded(deviation, 3 if strength.legacy else 2), "MPa")]
    if not strength.legacy:
        return (Figure(_MEAN, rounded(mean, 1), "MPa", Range(at_least=trimmed(required))), lowest, *spread)
    places = 2
    while (rounded(mean, places) >= rounded(required, places)) != (mean >= required):
        places += 1
    needed = Range(at_least=trimmed(rounded(required, places)))
    return Figure(_MEAN, rounded(mean, places), "MPa", needed), lowest, *spread


def _group(key: str, cubes: Sequence[PointResult], strength: Strength) -> PointResult:
    """`pass` here only means usable."""
    values = tuple(value for cube in cubes for value in (cube.values if cube.value is None else [cube.value]))
    flags = tuple(dict.fromkeys(flag for cube in cubes for flag in cube.flags))
    label = Text("第{key}组", "group {key}").fill(key=key if strength.legacy else row_name(key))
    needs = tuple(dict.fromkeys(field for cube in cubes for field in cube.needs))
    group = PointResult(point=key, label=label, status=Status.MISSING, values=values, flags=flags, needs=needs)
    if any(cube.status is Status.CONFLICT for cube in cubes):
        return replace(group, status=Status.CONFLICT)
    if len(values) < 3:
        return group
    value, noted = group_value(values, strength)
    usable = value is not None and not flags and not needs
    return replace(group, value=value, flags=flags + noted, status=Status.PASS if usable else Status.MISSING)


def _groups(item: Item, strength: Strength, slots: Slots, pile: str = "") -> list[PointResult]:
    cubes: dict[str, list[PointResult]] = {}
    for point, read in read_points(item, slots):
        cubes.setdefault(item.judged_point(point.point), []).append(read)
    groups = [_group(key, found, strength) for key, found in cubes.items()]
    if not pile:
        return groups
    named = Text("{pile} {group}", "{pile} {group}")
    return [
        replace(group, point=f"{pile}:{group.point}", label=named.fill(pile=pile, group=group.label))
        for group in groups
        if group.values or group.flags
    ]


def _pooled(item: Item, strength: Strength, batch: Batch) -> list[PointResult]:
    groups = []
    for pile, values in sorted(batch.cubes.items()):
        groups += _groups(item, strength, by_point(values), pile)
    return groups


def judge_cubes(item: Item, slots: Slots, batch: Batch | None = None) -> ItemResult:
    strength = item.strength
    if strength is None:
        raise ValueError(f"{item.key} is judged by cubes, but its points are not cubes.")
    if batch and not batch.in_date and strength.legacy:
        return conclude(item, [_OUTDATED])
    own = _groups(item, strength, slots)
    groups = _pooled(item, strength, batch) if batch else own
    # Any valid groups will do, and a void one drops out.
    begun = [group for group in groups if group.values or group.flags]
    void = [group for group in begun if group.flags == (Flag.VOID_GROUP,)]
    counted = [group for group in begun if group not in void]
    # A group that is only begun must not bring on the lower limit of a larger batch.
    whole = [group for group in counted if strength.legacy or group.status is Status.PASS]
    lowest = Range(at_least=_rule(len(whole), strength).lowest_at_least)
    # An implausible group counts only if it is too weak: it cannot lend its strength to the others.
    valid = [g for g in counted if g.value is not None and (g.status is Status.PASS or not lowest.holds(g.value))]
    figures = _figures([group.value for group in valid if group.value is not None], len(counted), lowest, strength)
    lacking = _lacking(own, len(valid), strength, batch)
    if not figures:
        return conclude(item, [*groups, *lacking])
    failed = not all(figure.holds for figure in figures)
    listed = counted if len(valid) >= strength.groups_needed else [group for group in groups if group not in void]
    held = [_held(group, lowest, failed) if group in valid else group for group in listed]
    if len(valid) < strength.groups_needed and not batch and not any(g.status is Status.MISSING for g in held):
        lacking = [replace(_BATCH, point="own", label=_OWN.fill(n=strength.groups_needed))]
    result = conclude(item, [*held, *lacking], figures)
    return replace(result, points=(*result.points, *void))


def _figures(values: Sequence[Decimal], counted: int, lowest: Range, strength: Strength) -> tuple[Figure, ...]:
    """What can be judged of the valid groups so far. Those to come may lift the mean, but never the lowest."""
    weakest = (Figure(_LOWEST, min(values), "MPa", lowest),) if values else ()
    if len(values) < strength.groups_needed:
        return () if strength.legacy or all(figure.holds for figure in weakest) else weakest
    figures = judge_groups(values, strength)
    # Enough groups that fail go on failing until a further one is whole.
    stands = len(values) == counted or not (strength.legacy or all(figure.holds for figure in figures))
    return figures if stands else weakest


def _lacking(own: Sequence[PointResult], valid: int, strength: Strength, batch: Batch | None) -> list[PointResult]:
    """What a batch lacks that is no group of its own."""
    if batch is None:
        return []
    if not batch.in_date:
        return [_OUTDATED]
    if sum(group.value is not None for group in own) < strength.own_groups:
        return [replace(_BATCH, point="own", label=_OWN.fill(n=strength.own_groups))]
    return [_BATCH] if valid < strength.groups_needed else []


def _held(group: PointResult, lowest: Range, failed: bool) -> PointResult:
    margin = None if group.value is None else lowest.margin(group.value)
    return replace(group, limit=lowest, margin=margin, status=Status.FAIL if failed else group.status)
