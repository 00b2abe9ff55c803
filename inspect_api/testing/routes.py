from typing import Any

from inspect_api.acceptance.service import state_of
from inspect_api.projects.service import Member
from inspect_api.shapes import parts
from inspect_api.testing import service
from inspect_api.testing.schemas import PileTestsSchema, ProgrammeSchema
from inspect_api.web import PROJECT, Routes, database, for_members

routes = Routes("Testing", __name__, url_prefix=PROJECT, description="Integrity and static load tests")


@routes.get("/tests")
@for_members()
@routes.response(200, ProgrammeSchema)
def show_programme(member: Member) -> dict[str, Any]:
    """The tests that the standards ask for against those done, and what they found

    A test is pushed as readings: `integrity_class`, and `test_load` with `test_settlement` for each step.
    """
    with database().read() as session:
        found = service.programme(session, member.project)
        beside = service.calculated(session, member.project.code, {pile.id: pile.tested for pile in found.tested})
    piles = [parts(pile) | {"calculated": beside.get(pile.id, [])} for pile in found.tested]
    return parts(found) | {"classes": found.classes, "piles": piles}


@routes.get("/piles/<pile_id>/tests")
@for_members()
@routes.response(200, PileTestsSchema)
def show_tests(member: Member, pile_id: str) -> dict[str, Any]:
    """A pile's integrity class and load test, with its calculated capacity beside the measured one"""
    with database().read() as session:
        state = state_of(session, member.project.code, pile_id)
        tested = service.tests_of(state, member.project.time_zone)
        beside = service.calculated(session, member.project.code, {state.id: tested})
    return {"id": state.id, "design": state.design, "tested": tested, "calculated": beside.get(state.id, [])}
