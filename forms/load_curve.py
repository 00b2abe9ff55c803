"""The shape of a load–settlement curve: where the loading ends, and whether the pile was giving way.

The thresholds here are Pilebook's own. They catch the failures that the standards' rules, which wait for 40 mm, miss.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

# A pile may creep this far as its unloading begins.
CREEP_MM = 2
# Less than this is no plunge, however steep: a small last step of load makes any creep look steep.
PLUNGE_MM = 5
# A step is a knee if it is over this many times as soft as the step before, and as the whole curve before.
KNEE_RATIO = 5
# A knee comes at this share of the highest load or later. Before that, it is only a stiff start.
KNEE_FROM = Fraction(1, 2)
# With no knee, the curve has turned down once it is over this many times as soft as the whole curve before.
TURNED_RATIO = 15
# A step is near the end if its load is at least this share of the highest.
NEAR_END = Fraction(4, 5)


class Step(NamedTuple):
    load_kn: Decimal
    settlement_mm: Decimal


ORIGIN = Step(Decimal(0), Decimal(0))


def split_at_peak(steps: Sequence[Step]) -> tuple[Sequence[Step], Sequence[Step]]:
    """The readings before the load first falls, and the rest."""
    falls = (place for place, (before, step) in enumerate(pairwise(steps), 1) if step.load_kn < before.load_kn)
    place = next(falls, len(steps))
    return steps[:place], steps[place:]


def loading_branch(steps: Sequence[Step]) -> list[Step]:
    """From the origin to the peak. Of several readings under one load, the last counts."""
    last_under = {step.load_kn: step for step in split_at_peak(steps)[0] if step.load_kn}
    return [ORIGIN, *last_under.values()]


def softness(before: Step, after: Step) -> Fraction:
    """In mm for each kN, so that steps of unequal size compare."""
    return Fraction(after.settlement_mm - before.settlement_mm) / Fraction(after.load_kn - before.load_kn)


def sinking_after_peak(steps: Sequence[Step]) -> list[Step]:
    """The readings at which the pile had gone on down, by more than creep, though the load had fallen."""
    loading, after = split_at_peak(steps)
    sunk = list(loading[-1:])
    for step in after:
        if step.settlement_mm > sunk[-1].settlement_mm + CREEP_MM:
            sunk.append(step)
    return sunk[1:]


def sinks_after_rebound(steps: Sequence[Step]) -> bool:
    """That is a second cycle or a mistyped reading, and no fall from the peak."""
    loading, after = split_at_peak(steps)
    if not (sinking := sinking_after_peak(steps)):
        return False
    between = after[: after.index(sinking[0])]
    return any(step.settlement_mm < loading[-1].settlement_mm - CREEP_MM for step in between)


def _share_of_highest(step: Step, branch: Sequence[Step]) -> Fraction:
    return Fraction(step.load_kn) / Fraction(branch[-1].load_kn)


def knee(branch: Sequence[Step]) -> Step | None:
    """Where the curve breaks sharply for good. A pile that beds down and then takes much more load has no knee."""
    for before, start, end in zip(branch, branch[1:], branch[2:], strict=False):
        steep = KNEE_RATIO * max(softness(before, start), softness(ORIGIN, start))
        breaks = end.settlement_mm - start.settlement_mm >= PLUNGE_MM and softness(start, end) > steep
        stays_steep = softness(start, branch[-1]) > steep
        recovers = softness(branch[-2], branch[-1]) <= steep and _share_of_highest(end, branch) < NEAR_END
        if breaks and stays_steep and not recovers and _share_of_highest(start, branch) >= KNEE_FROM:
            return start
    return None


def turned_down(branch: Sequence[Step]) -> Step | None:
    """Where a curve that bends little by little has become all but vertical."""
    for start, end in pairwise(branch[1:]):
        steep = min(softness(start, end), softness(start, branch[-1])) > TURNED_RATIO * softness(ORIGIN, start)
        near_end = _share_of_highest(start, branch) >= NEAR_END
        if steep and near_end and branch[-1].settlement_mm - start.settlement_mm >= PLUNGE_MM:
            return start
    return None


def before_unheld_load(steps: Sequence[Step]) -> Step | None:
    """The step before the highest load, if the pile was still running at its last reading under that load."""
    *_, before, peak = loading_branch(steps)
    # A reading taken as the load goes on, before the pile has moved, says nothing of holding it.
    held = [mm for load, mm in split_at_peak(steps)[0] if load == peak.load_kn and mm > before.settlement_mm]
    return before if len(held) > 1 and held[-1] - held[-2] >= PLUNGE_MM else None
