"""From judged items to a score and a verdict."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from forms import sentences
from forms.checklist import Grading
from forms.results import ItemResult, Outcome, Status, Verdict
from forms.text import Text


def best_score(
    items: Sequence[ItemResult], deduction: Decimal, passing_weight: Decimal = Decimal(0)
) -> Fraction | None:
    """The unrounded score, were every missing or conflicting point to pass."""
    counted = [(Fraction(result.item.weight), result.tally.best_rate) for result in items if result.counts]
    counted += [(Fraction(passing_weight), Fraction(100))] if passing_weight else []
    if not counted:
        return None
    weighted = sum(weight * rate for weight, rate in counted) / Fraction(sum(weight for weight, _ in counted))
    return max(weighted - Fraction(deduction), Fraction())


def _shortfalls(items: Sequence[ItemResult], grading: Grading, score: Fraction | None) -> list[Text]:
    found, explained = [], set()
    for result in items:
        needed = grading.key_item_rate if result.item.key_item else grading.other_item_rate
        if result.counts and (result.past_extreme or (needed is not None and result.tally.best_rate < needed)):
            found.append(sentences.failure(result))
            explained.add(result.item.key)
    if grading.score is not None and score is not None and score < grading.score:
        costly = [each for each in items if each.counts and each.tally.failed and each.item.key not in explained]
        found.append(sentences.low_score(score, grading.score, costly))
    return found


def grade(
    items: Sequence[ItemResult], grading: Grading, deduction: Decimal = Decimal(0), passing_weight: Decimal = Decimal(0)
) -> Outcome:
    score = best_score(items, deduction, passing_weight)
    shortfalls = _shortfalls(items, grading, score)
    conflicts = [result for result in items if result.status is Status.CONFLICT]
    unsettled = [result for result in items if result.counts and not result.settled]
    missing = tuple(lack for result in unsettled for lack in sentences.lacks(result))
    if score is None:
        missing = (sentences.NOTHING_SCORED,)
    if shortfalls:
        verdict, reason = Verdict.FAIL, sentences.fails(shortfalls, missing)
    elif conflicts:
        verdict, reason = Verdict.CONFLICT, sentences.in_conflict(conflicts, missing)
    elif missing:
        verdict, reason = Verdict.INCOMPLETE, sentences.incomplete(missing)
    else:
        verdict, reason = Verdict.PASS, sentences.passes([result for result in items if result.tally.failed])
    past_extreme = any(result.counts and result.past_extreme for result in items)
    concedable = verdict is Verdict.FAIL and not unsettled and not past_extreme
    failed = tuple(
        f"{result.item.key}/{point.point}"
        for result in items
        for point in result.points
        if point.status is Status.FAIL and not result.not_applicable
    )
    return Outcome(verdict=verdict, reason=reason, missing=missing, concedable=concedable, failed_points=failed)


def grade_hold_point(stage: str, items: Sequence[ItemResult], grading: Grading) -> Outcome:
    """As the pile, with other stages' items passing at full weight: nothing outside its evidence can move it."""
    own = [result for result in items if result.item.stage == stage]
    elsewhere = sum(result.item.weight for result in items if result.item.stage != stage)
    return grade(own, grading, passing_weight=Decimal(elsewhere))
