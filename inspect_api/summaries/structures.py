"""Its piles' summaries → a structure's. Pure."""

import json
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from forms.checklist import Grading
from forms.pooling import Share, pool, shares_of
from forms.quantities import plain
from forms.results import Verdict
from forms.text import Text
from inspect_api.acceptance.derive import PileState
from inspect_api.piles.models import Pile
from inspect_api.summaries.models import Structure, Summary

_THRESHOLDS = ("key_item_rate", "other_item_rate", "score", "reworked_share")


def for_its_structure(state: PileState) -> dict[str, Any]:
    """The part of a summary's detail that the pooling reads."""
    needs = [getattr(state.checklist.grading, key) for key in _THRESHOLDS]
    return {"grading": [None if each is None else str(each) for each in needs], "shares": shares_of(state.assessment)}


def pool_structure(piles: Sequence[tuple[Pile, Summary]]) -> Structure:
    """Of one pier's piles of one standard, in order. The newest pile's grading is the structure's."""
    standing = [summary for _, summary in piles if not summary.withdrawn]
    details, first = [summary.details() for summary in standing], piles[0][0]
    needs: dict[str, Any] = {
        k: Decimal(v) for k, v in zip(_THRESHOLDS, piles[-1][1].details()["grading"], strict=True) if v
    }
    grading = Grading(key="", label=Text("", ""), **needs)
    pooled = pool(
        [{key: Share(*share) for key, share in detail["shares"].items()} for detail in details],
        grading,
        sum((Decimal(summary.deduction) for summary in standing), Decimal(0)),
        any(summary.verdict == Verdict.CONFLICT or " conflict " in summary.tasks for summary in standing),
    )
    reworked = any(summary.reworked for summary in standing)
    rates = {key: None if rate is None else plain(rate) for key, rate in pooled.pass_rates.items()}
    return Structure(
        project=first.project,
        bridge=first.bridge,
        name=first.structure,
        standard=first.standard,
        seq=first.seq,
        verdict=pooled.verdict.value,
        score=None if pooled.score is None else plain(pooled.score),
        counted=None if pooled.score is None else plain(pooled.score * (grading.reworked_share if reworked else 1)),
        reworked=reworked,
        detail=json.dumps({"states": Counter(summary.state for _, summary in piles), "pass_rates": rates}),
    )
