"""The list of a project's piles, narrowed by name, state, task or place."""

from typing import Any

from inspect_api.office.frame.addresses import asked
from inspect_api.office.frame.bridges import asked_bridge
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.paging import paged
from inspect_api.office.frame.rendering import render
from inspect_api.office.project.tasks import TASKS
from inspect_api.people.projects.service import Member
from inspect_api.piles.designs.bridges import bridges_of, within
from inspect_api.piles.summaries import queries
from inspect_api.piles.summaries.service import catch_up
from inspect_api.web.site import database


@page("/p/<code>/piles")
def piles(member: Member) -> Any:
    catch_up(database(), code := member.code)
    search, state, task = asked("q"), asked("state"), asked("task")
    where = [*queries.matching(search, state, task), *within(asked_bridge(), asked("structure"))]
    with database().read() as session:
        listed, bridges = queries.listed(session, code, *where, **paged()), bridges_of(session, code)
    return render(
        "piles",
        piles=listed,
        bridges=bridges,
        search=search,
        state=state,
        task=TASKS.get(task),
        may_add_piles=member.admin,
        may_import_readings=member.writes and not member.admin,
    )
