"""Concrete strength by batch."""

from typing import Any

from flask import request
from sqlmodel import Session

from forms.names import by_bridge
from inspect_api.office.frame.addresses import asked, done
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.paging import page_of
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt, desk, field
from inspect_api.people.projects.service import Member
from inspect_api.piles.actions.batches import dissolution, judge_batches, new_batch, renewal, standing_batches
from inspect_api.piles.summaries.queries import free_to_batch
from inspect_api.piles.summaries.service import catch_up
from inspect_api.web.site import database
from sync.records import Record


def _record(session: Session, code: str) -> Record:
    name, mix, comment = field("name"), field("mix"), field("comment")
    match request.form.get("action"):
        case "make":
            return new_batch(session, code, name, mix, request.form.getlist("pile"))
        case "renew":
            return renewal(session, code, request.form.get("entry"))
        case _:
            return dissolution(session, code, request.form.get("entry"), comment)


@page("/p/<code>/batches", post=True, deciders_post=True)
def batches(member: Member) -> Any:
    catch_up(database(), code := member.code)
    if request.method == "POST":
        with attempt():
            desk().record(lambda session: [_record(session, code)])
            return done("batches")
    with database().read() as session:
        standing = standing_batches(session, code)
        judged = judge_batches(session, code, page_of(standing[::-1]))
        free = by_bridge(free_to_batch(session, code, standing, asked("q")), lambda pile: pile.bridge)
    return render(
        "batches",
        batches=judged,
        may_batch=member.decides,
        search=request.args.get("q", ""),
        free=free,
        on_bridges=any(free),
        ticked=set(request.form.getlist("pile")),
    )
