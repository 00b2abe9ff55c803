"""A pile's state → what its tests found, and the JSON in which its summary keeps that."""

from dataclasses import dataclass
from decimal import Decimal

from pydantic import TypeAdapter
from sqlmodel import Session

from bilingual.text import Text
from forms.pile_tests import STEP_ITEMS, LoadTest, Tested
from forms.quantities import rounded
from forms.quotas import Likeness
from forms.ultimate_load import percent_of
from inspect_api.people.projects.models import Project
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.boreholes.logs import Boreholes
from inspect_api.piles.boreholes.service import boreholes_of
from inspect_api.piles.capacity.as_built import tests_of, ultimate_by_method


@dataclass(frozen=True, slots=True)
class Calculated:
    """One method's ultimate load as built, and that as a percentage of the measured and of the extrapolated one."""

    method: Text
    ultimate_kn: Decimal
    of_measured: Decimal | None
    of_extrapolated: Decimal | None


@dataclass(frozen=True, slots=True)
class Results:
    """Only a pile whose load test can be read has anything `calculated`."""

    tested: Tested
    calculated: list[Calculated]


LIKENESS, RESULTS = TypeAdapter(Likeness), TypeAdapter(Results)


def load_test_of(state: PileState) -> LoadTest | None:
    """For what the curve shows. Only its `rest` depends on the project's zone, and must not be read from this."""
    loaded = any(entry["item"] in STEP_ITEMS for entry in state.live("reading"))
    return tests_of(state, "UTC").load_test if loaded else None


def results_of(state: PileState, time_zone: str, boreholes: Boreholes) -> Results:
    tested = tests_of(state, time_zone)
    if not (test := tested.load_test) or not test.ultimate:
        return Results(tested, [])
    calculated = [
        Calculated(method, rounded(load, 0), percent_of(load, test.ultimate), percent_of(load, test.extrapolated_kn))
        for method, load in ultimate_by_method(state, boreholes)
    ]
    return Results(tested, calculated)


def pile_results(session: Session, project: Project, state: PileState) -> Results:
    return results_of(state, project.time_zone, boreholes_of(session, project.code))
