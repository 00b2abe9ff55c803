"""Reviewing and signing: one stage of one pile, or many passing piles from one list."""

from collections.abc import Iterator
from typing import Any

from flask import request
from sqlmodel import Session

from forms.checklist import FINAL
from forms.results import Outcome
from forms.sentences import against_limit
from forms.text import Text
from inspect_api.acceptance import decisions
from inspect_api.acceptance.derive import PileState
from inspect_api.acceptance.service import state_of, states_of
from inspect_api.office.evidence import cautions_for, looking_at
from inspect_api.office.pages import attempt, desk, done, page, render, typed
from inspect_api.piles.service import find_pile
from inspect_api.problems import Problem, invalid
from inspect_api.projects.service import Member
from inspect_api.summaries import queries
from inspect_api.summaries.service import catch_up
from inspect_api.web import database
from sync.records import ENGINEER, Record

_AT_ONCE = 30


def _failures(state: PileState, outcome: Outcome) -> list[tuple[str, Text]]:
    return [
        (
            slot,
            Text("{item}：{finding}", "{item}: {finding}").fill(
                item=result.item.label, finding=against_limit(result, point)
            ),
        )
        for result in state.assessment.items
        for point in result.points
        if (slot := f"{result.item.key}/{point.point}") in outcome.failed_points
    ]


@page("/p/<code>/piles/<uuid:pile_id>/sign/<stage>", ENGINEER, post=True)
def sign(member: Member, pile_id: object, stage: str) -> Any:
    def current(session: Session) -> PileState:
        if stage not in (state := state_of(session, member.code, str(pile_id))).stages:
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
            desk().record(lambda session: [decisions.signoff(current(session), stage, *seen)])
            return done("pile", pile_id=pile_id)
    with database().read() as session:
        shown = looking_at(session, member, state := current(session))
    return render(
        "sign",
        **shown,
        **cautions_for(member, state.id),
        failures=_failures,
        stage=state.stages[stage],
        shown=decisions.shown_as(state, stage),
        rejections=decisions.rejections(state, stage),
    )


def _signoffs(session: Session, code: str) -> Iterator[Record]:
    if not (
        piles := [find_pile(session, code, pile).id for pile in dict.fromkeys(request.form.getlist("pile")[:_AT_ONCE])]
    ):
        raise invalid({"piles": "Choose at least one pile."})
    for state in states_of(session, code, piles):
        shown, acknowledged = (
            request.form.get(f"shown {state.id}", ""),
            request.form.getlist(f"acknowledged {state.id}"),
        )
        yield decisions.signoff(state, FINAL, shown, acknowledged, "accept", typed("comment"))


@page("/p/<code>/sign", ENGINEER, post=True)
def sign_many(member: Member) -> Any:
    code = member.code
    if request.method == "POST":
        with attempt():
            desk().record(lambda session: _signoffs(session, code))
            return done("queue")
    catch_up(database(), code)
    with database().read() as session:
        ready = queries.listed(session, code, queries.with_task("ready"), limit=_AT_ONCE)
        states = list(states_of(session, code, [pile.id for pile, _ in ready]))
        flags = queries.flags_of(session, code, ready)
        twins = queries.twins_of(session, code, [state.id for state in states])
    return render(
        "sign_many",
        states=states,
        failures=_failures,
        flags=flags,
        twins=twins,
        shown_as=decisions.shown_as,
        at_once=_AT_ONCE,
    )
