from typing import Any

from inspect_api.api.routes import PROJECT, Routes
from inspect_api.api.schemas.capacity import CapacitySchema, capacity_view
from inspect_api.people.projects.service import Member
from inspect_api.piles.capacity.service import study_of
from inspect_api.web.access import for_members
from inspect_api.web.site import database

routes = Routes("Capacity", __name__, url_prefix=PROJECT, description="Estimates, which never change a verdict")


@routes.get("/piles/<pile_id>/capacity")
@for_members()
@routes.response(200, CapacitySchema)
def show_capacity(member: Member, pile_id: str) -> dict[str, Any]:
    """A pile's capacity, designed and as built, with the working

    Also the ground found by each first stroke, what each reserve bulb would add, the design checks and the site aids.
    """
    with database().read() as session:
        return capacity_view(study_of(session, member.project, pile_id))
