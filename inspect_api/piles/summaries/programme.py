"""A project's programme of pile tests: how many are owed, and what they found."""

from collections import Counter
from dataclasses import dataclass
from functools import cache

from sqlalchemy import select
from sqlmodel import Session, col

from forms.quotas import Finished, Measured, Quota, measured, quotas
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.pile_tests import LIKENESS, RESULTS, Calculated
from inspect_api.piles.summaries.models import Summary


@dataclass(frozen=True, slots=True)
class Programme:
    """`tested` holds the piles that have any test, in the schedule's order. `calculated` is by pile."""

    quotas: list[Quota]
    capacities: list[Measured]
    tested: list[Finished]
    calculated: dict[str, list[Calculated]]

    @property
    def classes(self) -> Counter[int]:
        return Counter(found for pile in self.tested if (found := pile.tested.integrity_class))


def programme(session: Session, code: str) -> Programme:
    """From the summaries: call `catch_up` first."""
    query = (
        select(col(Pile.id), col(Pile.seq), col(Pile.structure), col(Pile.code))
        .add_columns(col(Pile.bridge), col(Summary.likeness), col(Summary.tested))
        .join(Summary)
        .where(col(Pile.project) == code, col(Summary.likeness).is_not(None))
        .order_by(col(Pile.seq))
    )
    rows = session.connection().execute(query).all()
    sizes = Counter((row.bridge, row.structure) for row in rows)
    # Most piles have the same text as many others.
    read_likeness, read_results = cache(LIKENESS.validate_json), cache(RESULTS.validate_json)
    piles, calculated = [], {}
    for pile, seq, structure, name, bridge, likeness_text, results_text in rows:
        likeness, found = read_likeness(likeness_text), read_results(results_text)
        cap_piles = likeness.cap_piles or sizes[bridge, structure]
        piles.append(Finished(pile, seq, structure, name, likeness, cap_piles, found.tested, bridge))
        calculated[pile] = found.calculated
    with_tests = [pile for pile in piles if pile.tested.integrity_class or pile.tested.load_test]
    return Programme(list(quotas(piles)), list(measured(piles)), with_tests, calculated)
