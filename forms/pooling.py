"""Several piles' points, pooled item by item and held to a grading as one pile's are."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from forms.checklist import Grading
from forms.grading import falls_short, weighted_score
from forms.quantities import rounded
from forms.results import Assessment, Tally


class Share(NamedTuple):
    """What one scored item of one pile brings to the pool. Plain values, so that it can be stored."""

    weight: str
    key_item: bool
    points: int
    failed: int
    settled: bool
    past_extreme: bool


@dataclass(frozen=True, slots=True)
class Pool:
    """`deduction` is the mean of the piles'."""

    by_item: dict[str, list[Share]]
    deduction: Fraction

    def tally(self, key: str) -> Tally:
        shares = self.by_item[key]
        return Tally(sum(each.points for each in shares), sum(each.failed for each in shares))

    def pass_rate(self, key: str) -> Decimal | None:
        return rounded(self.tally(key).best_rate, 1) if all(each.settled for each in self.by_item[key]) else None

    @property
    def best_score(self) -> Fraction | None:
        weights = {key: max(Decimal(each.weight) for each in shares) for key, shares in self.by_item.items()}
        return weighted_score([(weight, self.tally(key)) for key, weight in weights.items()], self.deduction)

    @property
    def score(self) -> Decimal | None:
        best, settled = self.best_score, all(each.settled for shares in self.by_item.values() for each in shares)
        return rounded(best, 1) if settled and best is not None else None

    def short_items(self, grading: Grading) -> list[str]:
        found = []
        for key, shares in self.by_item.items():
            key_item, past_extreme = any(each.key_item for each in shares), any(each.past_extreme for each in shares)
            if falls_short(key_item, self.tally(key), past_extreme, grading):
                found.append(key)
        return found


def shares_of(assessment: Assessment) -> dict[str, Share]:
    return {
        r.item.key: Share(
            str(r.item.weight), r.item.key_item, r.tally.points, r.tally.failed, r.settled, r.past_extreme
        )
        for r in assessment.items
        if r.counts
    }


def pool(piles: Sequence[Mapping[str, Share]], deductions: Decimal) -> Pool:
    """`deductions` is the sum over the piles."""
    by_item: dict[str, list[Share]] = {}
    for shares in piles:
        for key, share in shares.items():
            by_item.setdefault(key, []).append(share)
    return Pool(by_item, Fraction(deductions) / max(len(piles), 1))
