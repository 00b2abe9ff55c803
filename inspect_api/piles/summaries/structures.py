"""A pier's summaries → its structures, as they are stored. Pure."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

from pydantic import TypeAdapter

from forms.pier import Contribution, PierPile
from forms.quantities import plain
from forms.structure import Graded, grade_pier
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.summaries.models import GRADED, Structure, Summary

_CONTRIBUTION = TypeAdapter(Contribution)


def for_its_structure(brings: Contribution) -> dict[str, Any]:
    """The part of a summary's detail that the pooling reads."""
    return {"brings": _CONTRIBUTION.dump_python(brings, mode="json", exclude_defaults=True)}


def _in_pier(pile: Pile, summary: Summary) -> PierPile:
    # A summary from before an upgrade brings nothing, until its turn comes to be made again.
    brings = _CONTRIBUTION.validate_python(summary.details().get("brings", {}))
    return PierPile(pile.id, pile.code, pile.standard, pile.seq, brings)


def _structure(piles: Sequence[tuple[Pile, Summary]], graded: Graded) -> Structure:
    first, states = piles[0][0], Counter(summary.state for _, summary in piles)
    return Structure(
        project=first.project,
        bridge=first.bridge,
        name=first.structure,
        standard=first.standard,
        seq=first.seq,
        verdict=graded.verdict.value,
        score=None if graded.score is None else plain(graded.score),
        counted=None if graded.counted is None else plain(graded.counted),
        reworked=graded.reworked,
        detail=json.dumps({"states": states, "graded": GRADED.dump_python(graded, mode="json")}),
    )


def pool_pier(piles: Sequence[tuple[Pile, Summary]]) -> list[Structure]:
    """Of all one pier's piles, in order: a structure for each standard."""
    return [
        _structure([(pile, summary) for pile, summary in piles if pile.standard == standard], graded)
        for standard, graded in grade_pier([_in_pier(*each) for each in piles]).items()
    ]
