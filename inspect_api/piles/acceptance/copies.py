"""Prints of a pile's values, by which another pile with the very same ones is found."""

import hashlib
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from forms.quantities import convert, plain, trimmed
from inspect_api.piles.acceptance.batches_and_files import is_cube
from inspect_api.piles.acceptance.derive import PileState

_FEWEST_TO_COMPARE = 6


class Prints(NamedTuple):
    cubes: str | None
    hole: str | None


def _print(values: Sequence[str]) -> str | None:
    """Only of so many values that another pile would not match them by chance."""
    return hashlib.sha256(" ".join(values).encode()).hexdigest()[:16] if len(values) >= _FEWEST_TO_COMPARE else None


def _cube_print(state: PileState) -> str | None:
    """From the pile's own readings, since in a batch its assessment holds other piles' cubes too."""
    cubes = [(e["point"], convert(Decimal(e["value"]), e["unit"], "MPa")) for e in state.live("reading") if is_cube(e)]
    return _print(sorted({f"{point}={plain(trimmed(mpa))}" for point, mpa in cubes if mpa is not None}))


def _hole_print(state: PileState) -> str | None:
    return _print(
        [
            f"{result.item.key}/{point.point}={plain(trimmed(value))}"
            for result in state.assessment.items
            if result.item.stage in ("hole", "bulbs")
            for point in result.points
            for value in point.values or [point.value]
            if value is not None
        ]
    )


def prints_of(state: PileState) -> Prints:
    return Prints(None, None) if state.withdrawn else Prints(_cube_print(state), _hole_print(state))
