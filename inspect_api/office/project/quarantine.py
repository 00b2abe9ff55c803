"""The records that could not be understood, for an engineer to dismiss."""

from typing import Any

from flask import request

from inspect_api.office.frame.addresses import done
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.paging import page_of
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt, desk, typed
from inspect_api.people.projects.service import Member
from inspect_api.piles.summaries.quarantined import dismissal, with_piles
from inspect_api.piles.summaries.queries import in_quarantine
from inspect_api.web.site import database


@page("/p/<code>/quarantine", post=True, deciders_post=True)
def quarantined(member: Member) -> Any:
    if request.method == "POST":
        with attempt():
            with database().read() as session:
                record = dismissal(session, member.code, request.form.get("entry"), typed("comment"))
            desk().record(lambda _: [record])
            return done("quarantined")
    with database().read() as session:
        held = with_piles(session, member.code, page_of(in_quarantine(session, member.code)))
    return render("quarantine", quarantined=held, may_dismiss=member.decides)
