"""Reviewing and signing: one stage of one pile, or many passing piles from one list."""

from collections.abc import Iterator
from typing import Any

from flask import request
from sqlmodel import Session

from forms.checklist import FINAL
from inspect_api.base.problems import Problem, invalid
from inspect_api.office.evidence import bring_up_to_date, looking_at
from inspect_api.office.pages import attempt, desk, done, page, render, typed
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance import decisions
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.review import review_of
from inspect_api.piles.designs.service import find_pile
from inspect_api.piles.summaries import queries
from inspect_api.piles.summaries.copies import compared_state, compared_states
from inspect_api.piles.summaries.service import catch_up
from inspect_api.web.site import database
from sync.records import ENGINEER, Record

_AT_ONCE = 30


@page("/p/<code>/piles/<uuid:pile_id>/sign/<stage>", ENGINEER, post=True)
def sign(member: Member, pile_id: object, stage: str) -> Any:
    def current(session: Session) -> PileState:
        if stage not in (state := compared_state(session, member.code, str(pile_id))).stages:
            raise Problem("not_found")
        return state

    if request.method == "POST":
        with attempt():
            form = request.form
            seen = (
                form.get("shown", ""),
                form.getlist("acknowledged"),
                form.get("decision", ""),
                typed("comment", "reference"),
            )
            desk().record(lambda session: [decisions.signoff(current(session), stage, member.name, *seen)])
            return done("pile", pile_id=pile_id)
    bring_up_to_date(member, str(pile_id))
    with database().read() as session:
        evidence = looking_at(session, member, state := current(session))
    shown = decisions.shown_as(state, stage)
    return render(
        "sign",
        **evidence,
        review=review_of(state, stage, member.name),
        stage=state.stages[stage],
        shown=shown,
        ticked=request.form.getlist("acknowledged") if request.form.get("shown") == shown else (),
        rejections=decisions.rejections(state, stage),
    )


def _signoffs(session: Session, member: Member) -> Iterator[Record]:
    code = member.code
    if not (
        piles := [find_pile(session, code, pile).id for pile in dict.fromkeys(request.form.getlist("pile")[:_AT_ONCE])]
    ):
        raise invalid({"piles": "Choose at least one pile."})
    for state in compared_states(session, code, piles):
        shown, acknowledged = (
            request.form.get(f"shown {state.id}", ""),
            request.form.getlist(f"acknowledged {state.id}"),
        )
        yield decisions.signoff(state, FINAL, member.name, shown, acknowledged, "accept", typed("comment"))


@page("/p/<code>/sign", ENGINEER, post=True)
def sign_many(member: Member) -> Any:
    code = member.code
    if request.method == "POST":
        with attempt():
            desk().record(lambda session: _signoffs(session, member))
            return done("queue")
    catch_up(database(), code)
    with database().read() as session:
        ready = queries.listed(session, code, queries.with_task("ready"), limit=_AT_ONCE)
        states = list(compared_states(session, code, [pile.id for pile, _ in ready]))
        twins = queries.twins_of(session, code, [state.id for state in states])
    reviews = [(state, review_of(state, FINAL, member.name)) for state in states]
    return render("sign_many", reviews=reviews, twins=twins, shown_as=decisions.shown_as, at_once=_AT_ONCE)
