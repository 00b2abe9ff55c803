"""A pier's piles, as the grading of its structures reads them. Plain values, so that they can be stored."""

from dataclasses import dataclass, field
from decimal import Decimal

from bilingual.text import Text
from forms.checklist import Grading
from forms.pooling import Share, shares_of
from forms.results import Assessment, Status, Verdict
from forms.sentences import unended

_REJECTED = Text("不予验收", "rejected")
_WEAK = Text("混凝土强度不合格", "failed concrete strength")


@dataclass(frozen=True, slots=True, kw_only=True)
class Withdrawal:
    """Of a pile that may have `failed`. `begun` is the place in the log of its first reading."""

    failed: bool
    begun: int
    successor: str | None = None
    reference: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Contribution:
    """What a pile brings to its structure. With nothing given, it is a pile of which nothing is known.

    `bars` are the faults that no pooling makes good. `labels` name the scored items that have a failed point.
    """

    grading: Grading | None = None
    shares: dict[str, Share] = field(default_factory=dict)
    labels: dict[str, Text] = field(default_factory=dict)
    deduction: Decimal = Decimal(0)
    bars: tuple[Text, ...] = ()
    fails: bool = False
    in_conflict: bool = False
    incomplete: bool = True
    conceded: bool = False
    reworked: bool = False
    withdrawal: Withdrawal | None = None

    @property
    def sound(self) -> bool:
        """On its own, or by concession."""
        return self.conceded or not (self.bars or self.fails or self.in_conflict or self.incomplete)


@dataclass(frozen=True, slots=True)
class PierPile:
    """`seq` is the place in the log at which it entered the schedule."""

    id: str
    code: str
    standard: str
    seq: int
    brings: Contribution


def contribution(
    assessment: Assessment,
    grading: Grading,
    *,
    accepted: bool = False,
    rejected: bool = False,
    conceded: bool = False,
    quarantined: bool = False,
    reworked: bool = False,
    withdrawal: Withdrawal | None = None,
) -> Contribution:
    failed = [result for result in assessment.items if result.counts and result.tally.failed]
    bars = [_REJECTED] if rejected else []
    bars += [_WEAK for result in failed if result.item.strength]
    bars += [unended(finding) for finding in assessment.findings if finding.serious]
    disputed = any(result.status is Status.CONFLICT for result in (*assessment.items, *assessment.fields))
    return Contribution(
        grading=grading,
        shares=shares_of(assessment),
        labels={result.item.key: result.item.label for result in failed},
        deduction=assessment.deduction,
        bars=tuple(bars),
        fails=assessment.verdict is Verdict.FAIL,
        in_conflict=disputed and not accepted,
        incomplete=bool(assessment.missing) or quarantined,  # what waits there may be a failure
        conceded=conceded,
        reworked=reworked,
        withdrawal=withdrawal,
    )
