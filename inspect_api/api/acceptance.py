from typing import Any

from inspect_api.api.routes import PROJECT, Routes
from inspect_api.api.schemas.acceptance import (
    AssessmentSchema,
    BridgeQuerySchema,
    PilePageSchema,
    PileQuerySchema,
    StructuresSchema,
)
from inspect_api.api.schemas.assessment import assessment_view
from inspect_api.people.projects.service import Member
from inspect_api.piles.designs.service import page_of_piles
from inspect_api.piles.summaries.copies import compared_state
from inspect_api.piles.summaries.service import catch_up, roll_up, structures_of, summaries_of
from inspect_api.web.access import for_members
from inspect_api.web.site import database

routes = Routes("Acceptance", __name__, url_prefix=PROJECT, description="Verdicts and sign-offs")


@routes.get("/piles")
@for_members()
@routes.arguments(PileQuerySchema, location="query")
@routes.response(200, PilePageSchema)
def list_piles(query: dict[str, Any], member: Member) -> dict[str, Any]:
    """The piles with their verdicts, in the schedule's order"""
    with database().read() as session:
        piles, cursor = page_of_piles(session, member.code, **query)
    found = summaries_of(database(), member.code, piles)
    shown = [
        pile.model_dump() | each.model_dump() | {"reason": each.reason} for pile, each in zip(piles, found, strict=True)
    ]
    return {"piles": shown, "next": cursor}


@routes.get("/structures")
@for_members()
@routes.arguments(BridgeQuerySchema, location="query")
@routes.response(200, StructuresSchema)
def list_structures(query: dict[str, Any], member: Member) -> dict[str, Any]:
    """Each structure, graded with its piles' points pooled

    A pier with piles of two standards is two structures. Each bridge's are listed together.
    """
    catch_up(database(), member.code)
    with database().read() as session:
        structures = structures_of(session, member.code, **query)
        return {"structures": structures, "score": roll_up(session, member.code, **query)}


@routes.get("/piles/<pile_id>/assessment")
@for_members()
@routes.response(200, AssessmentSchema)
def show_assessment(member: Member, pile_id: str) -> dict[str, Any]:
    """A pile's verdict, point by point

    To sign, push a `signoff` record that lists the `evidence` of its stage.
    """
    with database().read() as session:
        return assessment_view(compared_state(session, member.code, pile_id))
