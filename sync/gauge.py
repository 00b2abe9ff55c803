"""The rope-drop gauge of DB13/T 999 Appendix E: a drop between two ropes, and a table that gives the diameter."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

Rows = Sequence[Sequence[str]]


def is_calibration(table: Rows) -> bool:
    steps = [(Fraction(b[0]) - Fraction(a[0]), Fraction(b[1]) - Fraction(a[1])) for a, b in pairwise(table)]
    return all(drop > 0 for drop, _ in steps) and (all(d > 0 for _, d in steps) or all(d < 0 for _, d in steps))


def gauged_diameter(table: Rows, drop_mm: str) -> int | None:
    """In a straight line between two rows, rounded down so that it never flatters a bulb. None off the table."""
    drop = Fraction(drop_mm)
    for (low, small), (high, large) in pairwise([Fraction(cell) for cell in row] for row in table):
        if low <= drop <= high and low < high:
            return math.floor(small + (large - small) * (drop - low) / (high - low))
    return None
