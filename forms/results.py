"""An assessment: what the judging found, down to each point."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import wraps
from typing import Any, TypeVar

from bilingual.text import Text
from forms.checklist import Grade, Item, Remedy
from forms.quantities import Range, rounded

T = TypeVar("T")


class Status(StrEnum):
    PASS = "pass"  # noqa: S105
    FAIL = "fail"
    CONFLICT = "conflict"
    MISSING = "missing"


class Verdict(StrEnum):
    PASS = "pass"  # noqa: S105
    FAIL = "fail"
    CONFLICT = "conflict"
    INCOMPLETE = "incomplete"


class Flag(StrEnum):
    IMPLAUSIBLE = "implausible"
    CONFIRMED = "confirmed"
    PAST_EXTREME = "past_extreme"
    NOT_ADVISED = "not_advised"
    WRONG_UNIT = "wrong_unit"
    MEDIAN_TAKEN = "median_taken"
    VOID_GROUP = "void_group"
    BATCH_OUTDATED = "batch_outdated"


@dataclass(frozen=True, slots=True)
class Value:
    """What a live reading says, in the unit that it was taken in. A `confirmed` one counts, however implausible."""

    item: str
    point: str
    value: Decimal | str  # words if the unit is `text` or `time`
    unit: str
    confirmed: bool = False


@dataclass(frozen=True, slots=True)
class Batch:
    """Piles whose concrete is judged together: each one's cubes, by the pile's name.

    It is not `in_date` if those are no longer the cubes that the engineer named. It can then fail, but not pass.
    """

    cubes: Mapping[str, Sequence[Value]]
    in_date: bool = True


@dataclass(frozen=True, slots=True, kw_only=True)
class PointResult:
    """`values` are the rivals in a conflict, or a group's cubes. All figures are in the item's unit."""

    point: str
    label: Text
    status: Status
    value: Decimal | None = None
    values: tuple[Decimal, ...] = ()
    words: tuple[str, ...] = ()  # in place of a value, for text or a time
    limit: Range | None = None
    margin: Decimal | None = None
    flags: tuple[Flag, ...] = ()
    needs: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Figure:
    """A figure worked from an item's points, such as their mean. Rounded for show, after the judging."""

    label: Text
    value: Decimal
    unit: str
    limit: Range | None = None

    @property
    def holds(self) -> bool:
        return self.limit is None or self.limit.holds(self.value)


@dataclass(frozen=True, slots=True)
class Tally:
    """An item that is judged once counts as one point."""

    points: int
    failed: int

    @property
    def best_rate(self) -> Fraction:
        """The pass rate in percent, were every missing or conflicting point to pass."""
        return Fraction(100 * (self.points - self.failed), self.points)


@dataclass(frozen=True, slots=True, kw_only=True)
class ItemResult:
    item: Item
    status: Status
    points: tuple[PointResult, ...]
    tally: Tally
    figures: tuple[Figure, ...] = ()
    settled: bool
    not_applicable: bool = False
    _kept: dict[object, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def counts(self) -> bool:
        return self.item.scored and not self.not_applicable

    @property
    def wanted(self) -> bool:
        """The pile is incomplete until it is settled."""
        return self.counts or (self.item.required and not self.not_applicable)

    @property
    def outliers(self) -> list[PointResult]:
        """The values that would pass, and that wait for an engineer to confirm them. No cube is that strong."""
        doubted = (each for each in self.points if each.status is Status.MISSING and Flag.IMPLAUSIBLE in each.flags)
        return [] if self.item.strength else [each for each in doubted if not each.needs]

    @property
    def past_extreme(self) -> bool:
        return any(Flag.PAST_EXTREME in point.flags for point in self.points)

    @property
    def one_for_the_mean(self) -> PointResult | None:
        return next((point for point in self.points if self.item.stands_for_mean(point.point)), None)

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        """Offered once a point fails or warns."""
        amiss = any(point.status is Status.FAIL or Flag.NOT_ADVISED in point.flags for point in self.points)
        return self.item.remedies if amiss and not self.not_applicable else ()

    @property
    def pass_rate(self) -> Decimal | None:
        return rounded(self.tally.best_rate, 1) if self.settled and not self.not_applicable else None


def kept(work: Callable[[ItemResult], T]) -> Callable[[ItemResult], T]:
    """For a pure function of a result: the answer stays with the result, and is shared. Never change it."""

    @wraps(work)
    def once(result: ItemResult) -> T:
        if work not in result._kept:
            result._kept[work] = work(result)
        answer: T = result._kept[work]
        return answer

    return once


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """`slots` are the points that it rests on, as item/point. A sign-off acknowledges it by its `key`."""

    code: str
    grade: Grade
    stage: str
    message: Text
    remedy: Text
    clause: str
    key: str
    slots: tuple[str, ...] = ()
    routine: bool = False

    @property
    def serious(self) -> bool:
        return self.grade is not Grade.NOTICE


@dataclass(frozen=True, slots=True, kw_only=True)
class Outcome:
    """The judgement of a pile, or of one hold point.

    It is `acceptable` if a plain acceptance would hold. `failed_points` has those of fatal and grave findings too.
    """

    verdict: Verdict
    reason: Text
    missing: tuple[Text, ...]
    acceptable: bool
    concedable: bool
    failed_points: tuple[str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Assessment:
    """`unplaced` holds the values for which the checklist has no slot."""

    verdict: Verdict
    score: Decimal | None
    deduction: Decimal
    reason: Text
    missing: tuple[Text, ...]
    items: tuple[ItemResult, ...]
    fields: tuple[ItemResult, ...]
    stages: dict[str, Outcome]
    unplaced: tuple[Value, ...]
    findings: tuple[Finding, ...] = ()

    def of(self, key: str) -> ItemResult | None:
        return next((result for result in (*self.items, *self.fields) if result.item.key == key), None)
