"""Reading static load tests: one test's ultimate load, and what several give together."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from bilingual.text import Text
from forms.load_curve import (
    ORIGIN,
    Step,
    before_unheld_load,
    knee,
    loading_branch,
    sinking_after_peak,
    softness,
    turned_down,
)
from forms.quantities import rounded, trimmed
from forms.standard import Data

BASES = {
    "reported_drop": Text("检测报告判定的陡降起始点", "the start of the steep drop in the tester's report"),
    "steep_drop": Text("陡降段起始点", "the start of the steep drop"),
    "falling_load": Text(
        "荷载回落而桩继续下沉，桩已破坏，取保守值",
        "a cautious figure: the load fell while the pile went on sinking, so it failed",
    ),
    "plunge": Text("暂取陡降前的荷载", "for now, the load before the pile began to plunge"),
    "settlement": Text("沉降达到限值时的荷载", "the load at the limiting settlement"),
    "highest_load": Text("最大试验荷载，未达到极限", "the highest load; the pile did not reach its limit"),
    "mean": Text("各试桩的平均值", "the mean of the tests"),
    "lowest": Text("试桩或承台桩数少，取最低值", "the lowest, since the tests are few or the cap is small"),
    "scattered": Text("极差过大，须查明原因或增加试桩", "the tests differ too much: find out why, or test more piles"),
}


def limiting_settlement(diameter_mm: Decimal, rules: Data) -> Decimal:
    large = diameter_mm >= rules["large_from_mm"]
    return trimmed(diameter_mm * rules["large_share"] if large else Decimal(rules["settlement_mm"]))


def load_at(branch: Sequence[Step], settlement_mm: Decimal) -> Fraction:
    """On a straight line between two steps. The branch must reach that settlement."""
    low, high = next((low, high) for low, high in pairwise(branch) if high.settlement_mm >= settlement_mm)
    return Fraction(low.load_kn) + Fraction(settlement_mm - low.settlement_mm) / softness(low, high)


def _by_standard(branch: Sequence[Step], limit_mm: Decimal, rules: Data) -> tuple[Fraction, str]:
    for before, start, end in zip(branch, branch[1:], branch[2:], strict=False):
        steep = softness(start, end) > Fraction(rules["steep_ratio"]) * softness(before, start)
        if steep and end.settlement_mm > rules["steep_past_mm"]:
            return Fraction(start.load_kn), "steep_drop"
    if branch[-1].settlement_mm >= limit_mm:
        return load_at(branch, limit_mm), "settlement"
    return Fraction(branch[-1].load_kn), "highest_load"


def ultimate_load(steps: Sequence[Step], limit_mm: Decimal, rules: Data) -> tuple[Fraction, str]:
    """In kN, with its key in BASES. A plunge or a falling load can only lower what the standard's rules give."""
    branch = loading_branch(steps)
    load, basis = _by_standard(branch, limit_mm, rules)
    plunges = [] if basis == "steep_drop" else [knee(branch), before_unheld_load(steps)]
    if basis == "highest_load":  # a gradual curve that gets as far as the limiting settlement is read there
        plunges.append(turned_down(branch))
    start = min((Fraction(step.load_kn) for step in plunges if step), default=load)
    if start < load:
        load, basis = start, "plunge"
    if sinking := sinking_after_peak(steps):
        # The peak was not held, and nor was any load under which the pile sank.
        loads = [Fraction(step.load_kn) for step in (branch[-2], *sinking) if step.load_kn]
        return min(load, *loads) if loads else Fraction(0), "falling_load"
    return load, basis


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


class Proof(NamedTuple):
    """The pile `failed` at this load, or else held it as its highest."""

    load_kn: Fraction
    failed: bool


def proof_of(steps: Sequence[Step], reported_kn: Decimal | None, limit_mm: Decimal, rules: Data) -> Proof | None:
    """For the verdict. It reads even steps that are out of order, so that a slip in one cannot hide a plunge."""
    steps = _envelope([step for step in steps if step.load_kn >= 0])
    peak = max((step.load_kn for step in steps), default=0)
    if not peak:
        return None if reported_kn is None else Proof(Fraction(reported_kn), True)
    if reported_kn is not None and reported_kn <= peak:
        return Proof(Fraction(reported_kn), True)
    load, basis = ultimate_load(steps, limit_mm, rules)
    return Proof(load, basis != "highest_load")


def _envelope(steps: Sequence[Step]) -> list[Step]:
    """Up to the highest load, without any unloading on the way, and with a settlement that never falls."""
    peak = max(range(len(steps)), key=lambda place: (steps[place].load_kn, place), default=-1)
    loading = [ORIGIN]
    for step in steps[: peak + 1]:
        if step.load_kn >= loading[-1].load_kn:
            loading.append(Step(step.load_kn, max(step.settlement_mm, loading[-1].settlement_mm)))
    return [*loading[1:], *steps[peak + 1 :]]
