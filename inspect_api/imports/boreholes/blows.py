"""Standard penetration tests → one count of blows for a layer. Where there is a choice, it is the lower."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

MOST_BLOWS = Decimal(300)
SEATING_M, WHOLE_DRIVE_M = Decimal("0.15"), Decimal("0.45")

_STATED = re.compile(r"\bN ?(?:[=>≥]|>=) ?([0-9]{1,4})(?![0-9.])", re.IGNORECASE)
_REFUSED = re.compile(
    r"(?:[>≥＞] ?([0-9]{1,3})|([0-9]{1,3}) ?(?:\+|(?:击|blows)? ?(?:/|for) ?[0-9.]{1,5} ?[cm]m))", re.IGNORECASE
)


@dataclass(frozen=True, slots=True)
class Drive:
    """The depths between which one test's blows were counted, which is after its seating."""

    top: Decimal
    bottom: Decimal
    blows: Decimal


def refusal(cell: str) -> Decimal | None:
    """The blows counted before a test was stopped, from >50 or 50/120mm. They are never scaled up to 300 mm."""
    return Decimal(found[1] or found[2]) if (found := _REFUSED.fullmatch(cell.strip())) else None


def reported(text: str) -> Decimal | None:
    """From a driller's 6,8/8,9,9,9 N=35 or 50/120mm. In 50 (25 for 70mm/50 for 95mm), the first figure is the count."""
    if found := _STATED.search(text) or re.fullmatch(r"([0-9]{1,3})(?: ?\(.*\))?", text):
        return Decimal(found[1])
    return refusal(text)


def layers_met(bottoms: Sequence[Decimal], drive: Drive) -> range:
    """A hole's last test often runs on below its log."""
    return range(bisect_right(bottoms, drive.top), min(bisect_left(bottoms, drive.bottom) + 1, len(bottoms)))


def by_layer(bottoms: Sequence[Decimal], drives: Iterable[Drive]) -> list[list[Decimal]]:
    """The counts that bear on each layer.

    A drive across a boundary may owe its blows to either soil. So it can lower a layer's count, and never gives one.
    """
    within: list[list[Decimal]] = [[] for _ in bottoms]
    across: list[tuple[int, Decimal]] = []
    for drive in drives:
        if len(met := layers_met(bottoms, drive)) == 1:
            within[met[0]].append(drive.blows)
        else:
            across += [(place, drive.blows) for place in met]
    for place, blows in across:
        if within[place]:
            within[place].append(blows)
    return within
