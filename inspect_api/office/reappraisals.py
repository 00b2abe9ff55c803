"""Deciding on piles that were accepted under earlier data, and that the newest would not accept."""

from collections.abc import Iterator
from typing import Any

from flask import request
from sqlmodel import Session

from forms.checklist import FINAL
from inspect_api.base.problems import invalid
from inspect_api.office.pages import attempt, desk, done, page, render, typed
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance import decisions
from inspect_api.piles.acceptance.reappraisal import objection_to
from inspect_api.piles.acceptance.service import state_of, states_of
from inspect_api.piles.designs.service import find_pile
from inspect_api.piles.summaries import queries
from inspect_api.piles.summaries.service import catch_up
from inspect_api.web.site import database
from sync.records import ENGINEER, Record

_AT_ONCE = 30


def _records(session: Session, code: str) -> Iterator[Record]:
    if not (piles := list(dict.fromkeys(request.form.getlist("pile")))[:_AT_ONCE]):
        raise invalid({"piles": "Choose at least one pile."})
    for pile in piles:
        shown = request.form.get(f"shown {pile}", "")
        yield decisions.reappraisal(state_of(session, code, pile), shown, typed("decision", "comment"))


@page("/p/<code>/reappraisals", ENGINEER, post=True)
def reappraisals(member: Member) -> Any:
    """Of the piles of one `task` of the queue, or of the one `pile`."""
    code, asked = member.code, request.args.get("pile")
    if request.method == "POST":
        with attempt():
            desk().record(lambda session: _records(session, code))
            return done("pile", pile_id=request.form["pile"]) if asked else done("queue")
    catch_up(database(), code)
    with database().read() as session:
        if asked:
            piles = [find_pile(session, code, asked)]
        else:
            task = "objection_missing" if request.args.get("task") == "objection_missing" else "objection"
            piles = [pile for pile, _ in queries.listed(session, code, queries.with_task(task), limit=_AT_ONCE)]
        states = list(states_of(session, code, [pile.id for pile in piles]))
    rows = [(state, found, decisions.shown_as(state, FINAL)) for state in states if (found := objection_to(state))]
    return render("reappraisals", rows=rows, ticked=request.form.getlist("pile") or [asked], at_once=_AT_ONCE)
