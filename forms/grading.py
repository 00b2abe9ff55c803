"""From judged items to a score and a verdict."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from bilingual.text import Text
from forms import sentences
from forms.checklist import Checklist, Grade, Grading
from forms.results import Finding, ItemResult, Outcome, Status, Tally, Verdict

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


def fails_the_pile(result: ItemResult, grading: Grading) -> bool:
    return result.counts and falls_short(result.item.key_item, result.tally, result.past_extreme, grading)


def _shortfalls(
    items: Sequence[ItemResult], findings: Sequence[Finding], grading: Grading, score: Fraction | None
) -> list[Text]:
    costly = [result for result in items if result.tally.failed and result.counts]
    short = [result for result in costly if fails_the_pile(result, grading)]
    said = {result.item.key for result in short}
    fatal = [each for each in findings if each.grade is Grade.FATAL and each.slots[0].partition("/")[0] not in said]
    found = [*map(sentences.unended, fatal), *map(sentences.failure, short)]
    if score is not None and grading.score is not None and scores_low(score, grading):
        found.append(sentences.low_score(score, grading.score, [each for each in costly if each not in short]))
    return found


def _failed_points(items: Sequence[ItemResult], serious: Sequence[Finding]) -> tuple[str, ...]:
    failed = [
        f"{result.item.key}/{point.point}"
        for result in items
        if result.tally.failed
        for point in result.points
        if point.status is Status.FAIL
    ]
    return tuple(dict.fromkeys([*failed, *(slot for finding in serious for slot in finding.slots)]))


def _is_known_enough(checklist: Checklist, items: Sequence[ItemResult], unsettled: Sequence[ItemResult]) -> bool:
    """For a concession, which may take an outlier as true, but nothing that is missing or disputed."""
    if checklist.legacy:
        return not unsettled
    if any(result.status is Status.CONFLICT for result in items):
        return False
    return all(len(each.outliers) == sum(p.status is Status.MISSING for p in each.points) for each in unsettled)


def grade(
    checklist: Checklist,
    items: Sequence[ItemResult],
    findings: Sequence[Finding],
    deduction: Decimal = Decimal(0),
    passing_weight: Decimal = Decimal(0),
) -> Outcome:
    score = best_score(items, deduction, passing_weight)
    serious = [finding for finding in findings if finding.serious]
    shortfalls = _shortfalls(items, serious, checklist.grading, score)
    conflicts = [result for result in items if result.status is Status.CONFLICT]
    unsettled = [result for result in items if not result.settled and result.wanted]
    missing = tuple(lack for result in unsettled for lack in sentences.lacks(result))
    if score is None:
        missing = (sentences.NOTHING_SCORED,)
    verdict = verdict_of(bool(shortfalls), bool(conflicts), not missing)
    if verdict is Verdict.PASS:
        tolerated = [result for result in items if result.tally.failed]
        reason = sentences.passes_gravely(serious) if serious else sentences.passes(tolerated)
    elif verdict is Verdict.INCOMPLETE:
        reason = sentences.incomplete(missing)
    else:
        reason = sentences.fails(shortfalls, missing) if shortfalls else sentences.in_conflict(conflicts, missing)
    acceptable = verdict is Verdict.PASS and not serious
    needs_concession = verdict is Verdict.FAIL if checklist.legacy else not acceptable
    past_extreme = any(result.counts and result.past_extreme for result in items)
    return Outcome(
        verdict=verdict,
        reason=reason,
        missing=missing,
        acceptable=acceptable,
        concedable=needs_concession and not past_extreme and _is_known_enough(checklist, items, unsettled),
        failed_points=_failed_points(items, serious),
    )


def grade_hold_points(
    checklist: Checklist, items: Sequence[ItemResult], findings: Sequence[Finding]
) -> dict[str, Outcome]:
    """Each as the pile, with other stages' items passing at full weight."""
    own: dict[str, list[ItemResult]] = {}
    weights: dict[str, Decimal] = {}
    for result in items:
        own.setdefault(stage := result.item.stage, []).append(result)
        weights[stage] = weights.get(stage, 0) + result.item.weight
    whole = sum(weights.values(), Decimal(0))
    return {
        stage: grade(
            checklist,
            own[stage],
            [finding for finding in findings if finding.stage == stage],
            passing_weight=whole - weights[stage],
        )
        for stage in checklist.stages[:-1]
    }
