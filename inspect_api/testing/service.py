import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

from sqlalchemy import or_, select
from sqlmodel import Session

from forms.quantities import rounded
from forms.quotas import Finished, Measured, Quota, measured, quotas
from forms.testing import ITEMS, Tested, read_tests
from forms.text import Text
from inspect_api.acceptance.derive import PileState, in_force
from inspect_api.acceptance.service import states_of
from inspect_api.acceptance.shared import as_value
from inspect_api.boreholes.service import boreholes_of
from inspect_api.capacity.study import ultimate_by_method
from inspect_api.ledger.log import LOG
from inspect_api.piles.revisions import read_revision
from inspect_api.projects.models import Project
from sync.merge import merge
from sync.records import DESIGN, Entry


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


def tests_of(state: PileState, time_zone: str) -> Tested:
    values = [as_value(entry) for entry in state.live("reading")]
    return read_tests(state.design, state.checklist, values, ZoneInfo(time_zone))


def calculated(session: Session, code: str, piles: dict[str, Tested]) -> dict[str, list[Calculated]]:
    """For those of the piles whose load test can be read."""

    def percent(part: Decimal, whole: Decimal | Fraction | None) -> Decimal | None:
        return rounded(100 * Fraction(part) / Fraction(whole), 1) if whole else None

    tests = {pile: test for pile, each in piles.items() if (test := each.load_test) and test.ultimate}
    boreholes = boreholes_of(session, code)
    return {
        state.id: [
            Calculated(method, rounded(load, 0), percent(load, test.ultimate), percent(load, test.extrapolated_kn))
            for test in [tests[state.id]]
            for method, load in ultimate_by_method(state, boreholes)
        ]
        for state in states_of(session, code, list(tests))
    }


def _logs(session: Session, code: str) -> dict[str, list[Entry]]:
    """Only what bears on the tests, which is a small part of the log."""
    of_a_test = or_(*(LOG.c.entry.contains(f'"item":"{key}"', autoescape=True) for key in ITEMS))
    wanted = or_(LOG.c.kind.in_((DESIGN, "withdrawal")), (LOG.c.kind == "reading") & of_a_test)
    query = select(LOG.c.entry).where(LOG.c.project == code, wanted).order_by(LOG.c.seq)
    logs: dict[str, list[Entry]] = {}
    for entry in map(json.loads, session.connection().scalars(query)):
        logs.setdefault(entry["pile"], []).append(entry)
    return logs


def _finished(logs: dict[str, list[Entry]], zone: ZoneInfo) -> Sequence[Finished]:
    standing = []
    for pile, entries in logs.items():
        merged = merge(entry for entry in entries if entry["kind"] != DESIGN)
        designs = [entry for entry in entries if entry["kind"] == DESIGN]
        if designs and not in_force(merged, "withdrawal"):
            standing.append((pile, read_revision(designs[-1]), [as_value(e) for e in in_force(merged, "reading")]))
    sizes = Counter(revision.design.structure for _, revision, _ in standing)
    return [
        Finished(
            pile,
            design,
            checklist,
            design.cap_piles or sizes[design.structure],
            read_tests(design, checklist, values, zone),
        )
        for pile, revision, values in standing
        for design, checklist in [(revision.design, revision.checklist)]
    ]


def programme(session: Session, project: Project) -> Programme:
    piles = _finished(_logs(session, project.code), ZoneInfo(project.time_zone))
    tested = [pile for pile in piles if pile.tested.integrity_class or pile.tested.load_test]
    return Programme(list(quotas(piles)), list(measured(piles)), tested)
