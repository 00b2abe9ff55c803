from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache

from sqlalchemy import select
from sqlmodel import Session, col

from forms.quantities import rounded
from forms.quotas import Finished, Measured, Quota, measured, quotas
from forms.testing import Tested
from forms.text import Text
from inspect_api.acceptance.service import states_of
from inspect_api.boreholes.service import boreholes_of
from inspect_api.capacity.study import ultimate_by_method
from inspect_api.piles.models import Pile
from inspect_api.summaries.models import Summary
from inspect_api.testing.findings import LIKENESS, TESTED


@dataclass(frozen=True, slots=True)
class Calculated:
    """One method's ultimate load as built, and that as a percentage of the measured and of the extrapolated one."""

    method: Text
    ultimate_kn: Decimal
    of_measured: Decimal | None
    of_extrapolated: Decimal | None


@dataclass(frozen=True, slots=True)
class Programme:
    """`tested` holds the piles that have any test, in the schedule's order."""

    quotas: list[Quota]
    capacities: list[Measured]
    tested: list[Finished]

    @property
    def classes(self) -> Counter[int]:
        return Counter(found for pile in self.tested if (found := pile.tested.integrity_class))


def calculated(session: Session, code: str, piles: dict[str, Tested]) -> dict[str, list[Calculated]]:
    """For those of the piles whose load test can be read."""

    def percent(part: Decimal, whole: Decimal | Fraction | None) -> Decimal | None:
        return rounded(100 * Fraction(part) / Fraction(whole), 1) if whole else None

    tests = {pile: test for pile, each in piles.items() if (test := each.load_test) and test.ultimate}
    boreholes = boreholes_of(session, code)
    found = {}
    for state in states_of(session, code, list(tests)):
        test = tests[state.id]
        found[state.id] = [
            Calculated(method, rounded(load, 0), percent(load, test.ultimate), percent(load, test.extrapolated_kn))
            for method, load in ultimate_by_method(state, boreholes)
        ]
    return found


def programme(session: Session, code: str) -> Programme:
    """From the summaries: call `catch_up` first."""
    query = (
        select(col(Pile.id), col(Pile.seq), col(Pile.structure), col(Pile.code))
        .add_columns(col(Summary.likeness), col(Summary.tested))
        .join(Summary)
        .where(col(Pile.project) == code, col(Summary.likeness).is_not(None))
        .order_by(col(Pile.seq))
    )
    rows = session.connection().execute(query).all()
    sizes = Counter(structure for _, _, structure, *_ in rows)
    # Most piles have the same text as many others.
    read_likeness, read_tested = cache(LIKENESS.validate_json), cache(TESTED.validate_json)
    piles = []
    for pile, seq, structure, name, stored, tested in rows:
        likeness = read_likeness(stored)
        cap_piles = likeness.cap_piles or sizes[structure]
        piles.append(Finished(pile, seq, structure, name, likeness, cap_piles, read_tested(tested)))
    with_tests = [pile for pile in piles if pile.tested.integrity_class or pile.tested.load_test]
    return Programme(list(quotas(piles)), list(measured(piles)), with_tests)
