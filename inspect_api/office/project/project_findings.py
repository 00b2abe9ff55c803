"""The findings of all a project's piles."""

from typing import Any

from inspect_api.office.frame.pages import page
from inspect_api.office.frame.paging import paged
from inspect_api.office.frame.rendering import render
from inspect_api.people.projects.service import Member
from inspect_api.piles.summaries.findings import piles_with_findings
from inspect_api.piles.summaries.service import catch_up
from inspect_api.web.site import database


@page("/p/<code>/second-look")
def findings(member: Member) -> Any:
    catch_up(database(), member.code)
    with database().read() as session:
        piles, found = piles_with_findings(session, member.code, **paged())
    return render("project_findings", piles=piles, found=found)
