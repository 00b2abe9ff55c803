"""Reading static load tests: one test's ultimate load, and what several give together."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from forms.quantities import rounded, trimmed
from forms.standard import Data
from forms.text import Text

BASES = {
    "reported_drop": Text("检测报告判定的陡降起始点", "the start of the steep drop in the tester's report"),
    "steep_drop": Text("陡降段起始点", "the start of the steep drop"),
    "settlement": Text("沉降达到限值时的荷载", "the load at the limiting settlement"),
    "highest_load": Text("最大试验荷载，未达到极限", "the highest load; the pile did not reach its limit"),
    "mean": Text("各试桩的平均值", "the mean of the tests"),
    "lowest": Text("试桩或承台桩数少，取最低值", "the lowest, since the tests are few or the cap is small"),
    "scattered": Text("极差过大，须查明原因或增加试桩", "the tests differ too much: find out why, or test more piles"),
}


class Step(NamedTuple):
    load_kn: Decimal
    settlement_mm: Decimal


def loading_branch(steps: Sequence[Step]) -> list[Step]:
    """From the origin to the first unloading. Of several readings under one load, the last counts."""
    branch = [Step(Decimal(0), Decimal(0))]
    for step in steps:
        if step.load_kn < branch[-1].load_kn:
            break
        if step.load_kn > branch[-1].load_kn:
            branch.append(step)
        elif step.load_kn:
            branch[-1] = step
    return branch


def limiting_settlement(diameter_mm: Decimal, rules: Data) -> Decimal:
    large = diameter_mm >= rules["large_from_mm"]
    return trimmed(diameter_mm * rules["large_share"] if large else Decimal(rules["settlement_mm"]))


def _softness(before: Step, after: Step) -> Fraction:
    """In mm for each kN, so that steps of unequal size compare."""
    return Fraction(after.settlement_mm - before.settlement_mm) / Fraction(after.load_kn - before.load_kn)


def ultimate_load(branch: Sequence[Step], diameter_mm: Decimal, rules: Data) -> tuple[Fraction, str]:
    """In kN, with its key in BASES."""
    for before, start, end in zip(branch, branch[1:], branch[2:], strict=False):
        steep = _softness(start, end) > rules["steep_ratio"] * _softness(before, start)
        if steep and end.settlement_mm > rules["steep_past_mm"]:
            return Fraction(start.load_kn), "steep_drop"
    limit = limiting_settlement(diameter_mm, rules)
    for low, high in pairwise(branch):
        if high.settlement_mm >= limit:
            return Fraction(low.load_kn) + Fraction(limit - low.settlement_mm) / _softness(low, high), "settlement"
    return Fraction(branch[-1].load_kn), "highest_load"


def inverse_slope(branch: Sequence[Step]) -> Fraction | None:
    """Fits s/Q = a + b·s by least squares, and gives 1/b in kN. None if the curve is too short or does not bend."""
    points = [(Fraction(s), Fraction(s) / Fraction(load)) for load, s in branch if s > 0]
    if len(points) < 3:
        return None
    mean = sum((s for s, _ in points), Fraction()) / len(points)
    together = sum(((s - mean) * ratio for s, ratio in points), Fraction())
    return sum(((s - mean) ** 2 for s, _ in points), Fraction()) / together if together > 0 else None


def together(ultimates: Sequence[Fraction], cap_piles: int, rules: Data) -> tuple[Fraction | None, str]:
    """The ultimate load of like piles, with its key in BASES."""
    if len(ultimates) < rules["tests_for_mean"] or cap_piles <= rules["small_cap"]:
        return min(ultimates), "lowest"
    mean = sum(ultimates, Fraction()) / len(ultimates)
    close = max(ultimates) - min(ultimates) <= mean * Fraction(rules["range_share"])
    return (mean, "mean") if close else (None, "scattered")


def percent_of(calculated: Decimal, measured: Decimal | Fraction | None) -> Decimal | None:
    """How Chen and Chen (2012) hold a method against a test."""
    return rounded(100 * Fraction(calculated) / Fraction(measured), 1) if measured else None


def shown_kn(load: Fraction | None) -> Decimal | None:
    return None if load is None else trimmed(rounded(load, 1))
