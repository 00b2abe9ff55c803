"""From judged items to a score and a verdict."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

from forms import sentences
from forms.checklist import Grading
from forms.results import ItemResult, Outcome, Status, Tally, Verdict
from forms.text import Text

_FULL_MARKS = Fraction(100)


def weighted_score(tallies: Sequence[tuple[Decimal, Tally]], deduction: Decimal | Fraction) -> Fraction | None:
    """Unrounded, and as if every missing or conflicting point passed. Each tally comes with its weight."""
    if not (whole := sum(weight for weight, _ in tallies)):
        return None
    lost = [Fraction(weight) * (100 - tally.best_rate) for weight, tally in tallies if tally.failed]
    if not (lost or deduction):
        return _FULL_MARKS
    return max(_FULL_MARKS - sum(lost) / Fraction(whole) - Fraction(deduction), Fraction())


def falls_short(key_item: bool, tally: Tally, past_extreme: bool, grading: Grading) -> bool:
    needed = grading.key_item_rate if key_item else grading.other_item_rate
    return past_extreme or (tally.failed > 0 and needed is not None and tally.best_rate < needed)


def scores_low(score: Fraction | None, grading: Grading) -> bool:
    return grading.score is not None and score is not None and score < grading.score


def verdict_of(short: bool, in_conflict: bool, whole: bool) -> Verdict:
    if short or in_conflict:
        return Verdict.FAIL if short else Verdict.CONFLICT
    return Verdict.PASS if whole else Verdict.INCOMPLETE


def best_score(
    items: Sequence[ItemResult], deduction: Decimal, passing_weight: Decimal = Decimal(0)
) -> Fraction | None:
    counted = [(result.item.weight, result.tally) for result in items if result.counts]
    return weighted_score([*counted, (passing_weight, Tally(1, 0))], deduction)


def _shortfalls(items: Sequence[ItemResult], grading: Grading, score: Fraction | None) -> list[Text]:
    costly = [result for result in items if result.tally.failed and result.counts]
    short = [each for each in costly if falls_short(each.item.key_item, each.tally, each.past_extreme, grading)]
    found = [sentences.failure(result) for result in short]
    if score is not None and grading.score is not None and scores_low(score, grading):
        found.append(sentences.low_score(score, grading.score, [each for each in costly if each not in short]))
    return found


def grade(
    items: Sequence[ItemResult], grading: Grading, deduction: Decimal = Decimal(0), passing_weight: Decimal = Decimal(0)
) -> Outcome:
    score = best_score(items, deduction, passing_weight)
    shortfalls = _shortfalls(items, grading, score)
    conflicts = [result for result in items if result.status is Status.CONFLICT]
    unsettled = [result for result in items if not result.settled and result.counts]
    missing = tuple(lack for result in unsettled for lack in sentences.lacks(result))
    if score is None:
        missing = (sentences.NOTHING_SCORED,)
    verdict = verdict_of(bool(shortfalls), bool(conflicts), not missing)
    if verdict is Verdict.PASS:
        reason = sentences.passes([result for result in items if result.tally.failed])
    elif verdict is Verdict.INCOMPLETE:
        reason = sentences.incomplete(missing)
    else:
        reason = sentences.fails(shortfalls, missing) if shortfalls else sentences.in_conflict(conflicts, missing)
    past_extreme = (result.counts and result.past_extreme for result in items)
    concedable = verdict is Verdict.FAIL and not unsettled and not any(past_extreme)
    failed = tuple(
        f"{result.item.key}/{point.point}"
        for result in items
        for point in result.points
        if point.status is Status.FAIL and not result.not_applicable
    )
    return Outcome(verdict=verdict, reason=reason, missing=missing, concedable=concedable, failed_points=failed)


def grade_hold_points(stages: Iterable[str], items: Sequence[ItemResult], grading: Grading) -> dict[str, Outcome]:
    """Each as the pile, with other stages' items passing at full weight: nothing outside its evidence can move it."""
    own: dict[str, list[ItemResult]] = {}
    weights: dict[str, Decimal] = {}
    for result in items:
        own.setdefault(stage := result.item.stage, []).append(result)
        weights[stage] = weights.get(stage, 0) + result.item.weight
    whole = sum(weights.values(), Decimal(0))
    return {stage: grade(own[stage], grading, passing_weight=whole - weights[stage]) for stage in stages}
