"""Concrete strength: cubes make groups, and the groups pass or fail together."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from forms.checklist import Item, Strength
from forms.judging import Slots, conclude, read_points
from forms.quantities import EXACT, Range, root, rounded, trimmed
from forms.results import Figure, Flag, ItemResult, PointResult, Status
from forms.text import Text


def group_value(cubes: Sequence[Decimal], strength: Strength) -> tuple[Decimal | None, tuple[Flag, ...]]:
    low, median, high = sorted(Fraction(cube) for cube in cubes)
    strays = sum(gap > median * Fraction(strength.outlier_share) for gap in (median - low, high - median))
    if strays == 2:
        return None, (Flag.VOID_GROUP,)
    value = median if strays else (low + median + high) / 3
    return rounded(value * Fraction(strength.size_factor), 1), (Flag.MEDIAN_TAKEN,) if strays else ()


def judge_groups(values: Sequence[Decimal], strength: Strength) -> tuple[Figure, ...]:
    """The mean and the lowest, each with its limit; and the standard deviation, where the rule uses it."""
    rule = [rule for rule in strength.rules if rule.from_groups <= len(values)][-1]
    mean = sum(map(Fraction, values), Fraction()) / len(values)
    required, spread = rule.mean_at_least, []
    if rule.spread_factor:
        variance = sum((Fraction(value) - mean) ** 2 for value in values) / Fraction(len(values) - 1)
        deviation = max(root(variance), rule.spread_at_least)
        required = EXACT.fma(rule.spread_factor, deviation, required)
        spread = [Figure(Text("标准差", "standard deviation"), rounded(deviation, 3), "MPa")]
    places = 2
    while (rounded(mean, places) >= rounded(required, places)) != (mean >= required):
        places += 1
    needed = Range(at_least=trimmed(rounded(required, places)))
    return (
        Figure(Text("平均值", "mean"), rounded(mean, places), "MPa", needed),
        Figure(Text("最小值", "lowest"), min(values), "MPa", Range(at_least=rule.lowest_at_least)),
        *spread,
    )


def _group(key: str, cubes: Sequence[PointResult], strength: Strength) -> PointResult:
    """`pass` here only means usable."""
    values = tuple(value for cube in cubes for value in (cube.values if cube.value is None else [cube.value]))
    flags = tuple(dict.fromkeys(flag for cube in cubes for flag in cube.flags))
    label = Text("第{key}组", "group {key}").fill(key=key)
    group = PointResult(point=key, label=label, status=Status.MISSING, values=values, flags=flags)
    if any(cube.status is Status.CONFLICT for cube in cubes):
        return replace(group, status=Status.CONFLICT)
    if len(values) < 3:
        return group
    value, noted = group_value(values, strength)
    usable = value is not None and not flags
    return replace(group, value=value, flags=flags + noted, status=Status.PASS if usable else Status.MISSING)


def judge_cubes(item: Item, slots: Slots) -> ItemResult:
    strength = item.strength
    if strength is None:
        raise ValueError(f"{item.key} is judged by cubes, but its points are not cubes.")
    cubes: dict[str, list[PointResult]] = {}
    for point, read in read_points(item, slots):
        cubes.setdefault(point.point.rpartition(".")[0], []).append(read)
    groups = [_group(key, found, strength) for key, found in cubes.items()]
    valid = [group.value for group in groups if group.value is not None]
    if len(valid) < strength.groups_needed:
        return conclude(item, groups)
    # Any valid groups will do, and a void one drops out. One that is half entered holds back a pass.
    begun = [group for group in groups if group.values or group.flags]
    void = [group for group in begun if group.flags == (Flag.VOID_GROUP,)]
    figures = judge_groups(valid, strength)
    in_conflict = any(group.status is Status.CONFLICT for group in begun)
    failed = not in_conflict and not all(figure.holds for figure in figures)
    judged = [_held(group, figures[1].limit or Range(), failed) for group in begun if group not in void]
    result = conclude(item, judged, figures)
    return replace(result, points=(*result.points, *void))


def _held(group: PointResult, lowest: Range, failed: bool) -> PointResult:
    if group.value is None:
        return group
    return replace(
        group, limit=lowest, margin=lowest.margin(group.value), status=Status.FAIL if failed else group.status
    )
