from typing import Any

from inspect_api.api.routes import PROJECT, Routes
from inspect_api.api.schemas.acceptance import PileQuerySchema
from inspect_api.api.schemas.pile_tests import PileTestsSchema, ProgrammeSchema
from inspect_api.base.dataclass_parts import parts
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.service import state_of
from inspect_api.piles.pile_tests import pile_results
from inspect_api.piles.summaries.programme import programme
from inspect_api.piles.summaries.service import catch_up
from inspect_api.web.access import for_members
from inspect_api.web.site import database

routes = Routes("Testing", __name__, url_prefix=PROJECT, description="Integrity and static load tests")


@routes.get("/tests")
@for_members()
@routes.arguments(PileQuerySchema(only=("limit", "cursor")), location="query")
@routes.response(200, ProgrammeSchema)
def show_programme(query: dict[str, Any], member: Member) -> dict[str, Any]:
    """The tests that the standards ask for against those done, and what they found

    A test is pushed as readings: `integrity_class`, and `test_load` with `test_settlement` for each step.
    Only `piles` comes in pages.
    """
    catch_up(database(), code := member.code)
    with database().read() as session:
        found = programme(session, code)
    left = [pile for pile in found.tested if pile.place > query.get("cursor", 0)]
    page = left[: query["limit"]]
    return parts(found) | {
        "classes": found.classes,
        "piles": [pile._asdict() | {"calculated": found.calculated[pile.id]} for pile in page],
        "next": str(page[-1].place) if len(left) > len(page) else None,
    }


@routes.get("/piles/<pile_id>/tests")
@for_members()
@routes.response(200, PileTestsSchema)
def show_tests(member: Member, pile_id: str) -> dict[str, Any]:
    """A pile's integrity class and load test, with its calculated capacity beside the measured one"""
    with database().read() as session:
        state = state_of(session, member.code, pile_id)
        found = pile_results(session, member.project, state)
    return {"id": state.id, **state.design.name._asdict()} | parts(found)
