"""A structure is graded as a pile is, with all its piles' points pooled."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from forms.checklist import Grading
from forms.grading import falls_short, scores_low, verdict_of, weighted_score
from forms.quantities import rounded
from forms.results import Assessment, Tally, Verdict


class Share(NamedTuple):
    """What one scored item of one pile brings to the pool. Plain values, so that it can be stored."""

    weight: str
    key_item: bool
    points: int
    failed: int
    settled: bool
    past_extreme: bool


@dataclass(frozen=True, slots=True)
class Pooled:
    verdict: Verdict
    score: Decimal | None
    pass_rates: dict[str, Decimal | None]


def shares_of(assessment: Assessment) -> dict[str, Share]:
    return {
        r.item.key: Share(
            str(r.item.weight), r.item.key_item, r.tally.points, r.tally.failed, r.settled, r.past_extreme
        )
        for r in assessment.items
        if r.counts
    }


def pool(piles: Sequence[Mapping[str, Share]], grading: Grading, deductions: Decimal, in_conflict: bool) -> Pooled:
    """`deductions` is the sum over the piles; the structure loses their mean."""
    by_item: dict[str, list[Share]] = {}
    for shares in piles:
        for key, share in shares.items():
            by_item.setdefault(key, []).append(share)
    tallies = {key: Tally(sum(s.points for s in each), sum(s.failed for s in each)) for key, each in by_item.items()}
    weighed = [(Decimal(each[0].weight), tallies[key]) for key, each in by_item.items()]
    score = weighted_score(weighed, Fraction(deductions) / max(len(piles), 1))
    short = any(
        falls_short(each[0].key_item, tallies[key], any(s.past_extreme for s in each), grading)
        for key, each in by_item.items()
    )
    settled = {key: all(share.settled for share in each) for key, each in by_item.items()}
    whole = score is not None and all(settled.values())
    return Pooled(
        verdict_of(short or scores_low(score, grading), in_conflict, whole),
        rounded(score, 1) if whole and score is not None else None,
        {key: rounded(tally.best_rate, 1) if settled[key] else None for key, tally in tallies.items()},
    )
