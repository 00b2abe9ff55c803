"""The register of nonconformances."""

from typing import Any
from urllib.parse import urlencode

from flask import request

from inspect_api.office.frame.bridges import asked_bridge, bridge_to_keep
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.paging import paged
from inspect_api.office.frame.rendering import render
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.nonconformances import STATES as CLOSURES
from inspect_api.piles.designs.bridges import bridges_of, within
from inspect_api.piles.summaries import queries
from inspect_api.piles.summaries.service import catch_up
from inspect_api.web.site import database


@page("/p/<code>/nonconformances")
def register(member: Member) -> Any:
    catch_up(database(), code := member.code)
    bridge, kept = asked_bridge(), bridge_to_keep()
    only_open = "open" in request.args
    where = [queries.with_nonconformances(only_open=only_open), *within(bridge)]
    narrowed = urlencode({"bridge": kept}) if kept else ""
    with database().read() as session:
        return render(
            "register",
            piles=queries.listed(session, code, *where, **paged()),
            rate=queries.first_time_rate(session, code, bridge),
            bridges=bridges_of(session, code),
            closures=CLOSURES,
            to_all=f"?{narrowed}",
            only_open=only_open,
            to_open=f"?open&{narrowed}" if narrowed else "?open",
        )
