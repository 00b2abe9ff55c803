from typing import Any

from inspect_api.api.routes import PROJECT, Routes
from inspect_api.api.schemas.piles import ChecklistSchema, PileSchema, SavedSchema, checklist_view
from inspect_api.people.projects.service import Member
from inspect_api.piles.designs import service
from inspect_api.piles.designs.schemas import DesignsSchema
from inspect_api.web.access import for_members
from inspect_api.web.site import database
from sync.records import ADMIN

routes = Routes("Piles", __name__, url_prefix=PROJECT, description="Designs and checklists")


@routes.post("/piles")
@for_members(ADMIN)
@routes.arguments(DesignsSchema)
@routes.response(200, SavedSchema)
def save_piles(body: dict[str, Any], member: Member) -> service.Saved:
    """Add piles, or revise their designs (admin)

    A known pile with a different design gets a new revision. It is known by its bridge, structure and code, however
    they are spelled, and the reply has the stored spelling. All or nothing.
    """
    with database().write() as session:
        return service.save_designs(session, member, body["piles"])


@routes.get("/piles/<pile_id>")
@for_members()
@routes.response(200, PileSchema)
def show_pile(member: Member, pile_id: str) -> dict[str, Any]:
    """A pile's design, with every revision"""
    with database().read() as session:
        pile = service.find_pile(session, member.code, pile_id)
        revisions = service.revisions_of(session, pile.project, [pile.id])[pile.id]
    return pile.model_dump() | {"design": revisions[-1].design, "revisions": revisions}


@routes.get("/piles/<pile_id>/checklist")
@for_members()
@routes.response(200, ChecklistSchema)
def show_checklist(member: Member, pile_id: str) -> dict[str, Any]:
    """What to measure on a pile, with its own limits"""
    with database().read() as session:
        pile = service.find_pile(session, member.code, pile_id)
        return checklist_view(service.revisions_of(session, pile.project, [pile.id])[pile.id])
