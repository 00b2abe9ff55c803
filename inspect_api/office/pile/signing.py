"""Reviewing and signing: one stage of one pile, or many passing piles from one list."""

from dataclasses import dataclass
from typing import Any

from flask import request
from sqlmodel import Session

from bilingual.text import AND, Text, same
from forms.checklist import FINAL, STAGES
from inspect_api.office.frame.addresses import done
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt, desk, field
from inspect_api.office.pile.evidence import bring_up_to_date, evidence_of
from inspect_api.office.pile.value_rows import value_rows
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.review import Review, review_of
from inspect_api.piles.acceptance.signoffs import Acceptance
from inspect_api.piles.actions import signing
from inspect_api.piles.actions.roles import ROLES_BY_ACTION, Action, actions_of
from inspect_api.piles.actions.signing import AT_ONCE, Reviewed
from inspect_api.piles.summaries import queries
from inspect_api.piles.summaries.copies import compared_states
from inspect_api.piles.summaries.service import catch_up
from inspect_api.piles.wording import WORDS
from inspect_api.web.site import database
from sync.records import Record

_HOW_TO_SIGN_MANY = Text(
    "这些桩评定合格（每次至多 {most} 根）。超差点和改动过的不合格读数须逐项确认；签认即表示已知悉所列提示。"
    "任何一根在此期间有变动，则全部不签。",
    "These piles pass (up to {most} at a time). Tick each point that is out of tolerance, and each failure that was "
    "changed. Signing acknowledges the notices shown. If one pile changes meanwhile, none is signed.",
).fill(most=AT_ONCE)
_DEDUCTED, _OF_ITEM = same("{deduction} {points}: {why}"), same("{item}: {how}")


@dataclass(frozen=True, slots=True)
class ReadyPile:
    """It is `ticked` at first only if it asks nothing more of its signer."""

    state: PileState
    review: Review
    shown: str
    ticked: bool
    remarks: list[Text]
    twins: queries.Listed
    unsigned: Text


def _signoff(session: Session, member: Member, pile_id: str, stage: str) -> Record:
    state = signing.state_to_sign(session, member.code, pile_id, stage)
    reviewed = Reviewed(request.form.get("shown", ""), request.form.getlist("acknowledged"))
    decision = request.form.get("decision", "")
    return signing.sign(
        state, member, stage, reviewed, decision, comment=field("comment"), reference=field("reference")
    )


@page("/p/<code>/piles/<uuid:pile_id>/sign/<stage>", *ROLES_BY_ACTION[Action.SIGN], post=True)
def sign(member: Member, pile_id: object, stage: str) -> Any:
    if request.method == "POST":
        with attempt():
            desk().record(lambda session: [_signoff(session, member, str(pile_id), stage)])
            return done("pile", pile_id=pile_id)
    bring_up_to_date(member, str(pile_id))
    with database().read() as session:
        state = signing.state_to_sign(session, member.code, str(pile_id), stage)
        evidence = evidence_of(session, member.code, state)
    review, shown = review_of(state, stage, member.name), signing.shown_as(state, stage)
    return render(
        "sign",
        state=state,
        stage=state.stages[stage],
        objection=evidence.objection,
        allowed=actions_of(member),
        blockers=state.blockers if stage == FINAL else [],
        twins=evidence.twins,
        changes=evidence.changes(state.stages[stage]),
        values=value_rows(state, stage),
        beside_the_values=evidence.beside_the_values(state.stages[stage]),
        photos=evidence.photos(stage),
        review=review,
        only_rejectable=review.decisions == ["reject"],
        rejections=signing.rejections(state, stage),
        shown=shown,
        # A refused form keeps its ticks, unless they were given for other evidence.
        ticked=request.form.getlist("acknowledged") if request.form.get("shown") == shown else (),
        chosen=request.form.get("decision", "accept"),
    )


def _remarks(state: PileState) -> list[Text]:
    """What its score rests on, beside its readings."""
    results = state.assessment.items
    deductions = (
        _DEDUCTED.fill(deduction=WORDS["deduction"], points=entry["points"], why=entry["comment"])
        for entry in state.live("deduction")
    )
    marks = (_OF_ITEM.fill(item=r.item.label, how=WORDS["not_applicable"]) for r in results if r.not_applicable)
    means = (_OF_ITEM.fill(item=r.item.label, how=r.one_for_the_mean.label) for r in results if r.one_for_the_mean)
    return [*deductions, *marks, *means]


def _ready_pile(state: PileState, signer: str, twins: dict[str, queries.Listed]) -> ReadyPile:
    review = review_of(state, FINAL, signer)
    hold_points = (stage for stage in state.stages.values() if stage.key != FINAL)
    return ReadyPile(
        state=state,
        review=review,
        shown=signing.shown_as(state, FINAL),
        ticked=not review.ticks and state.id not in twins,
        remarks=_remarks(state),
        twins=twins.get(state.id, []),
        unsigned=AND.join(STAGES[stage.key] for stage in hold_points if stage.acceptance is not Acceptance.ACCEPTED),
    )


@page("/p/<code>/sign", *ROLES_BY_ACTION[Action.SIGN], post=True)
def sign_many(member: Member) -> Any:
    code, form = member.code, request.form
    if request.method == "POST":
        with attempt():
            chosen = {
                pile: Reviewed(form.get(f"shown {pile}", ""), form.getlist(f"acknowledged {pile}"))
                for pile in form.getlist("pile")
            }
            desk().record(lambda session: signing.accept_many(session, member, chosen, field("comment")))
            return done("queue")
    catch_up(database(), code)
    with database().read() as session:
        ready = queries.listed(session, code, queries.with_task("ready"), limit=AT_ONCE)
        states = list(compared_states(session, code, [pile.id for pile, _ in ready]))
        twins = queries.twins_of(session, code, [state.id for state in states])
    piles = [_ready_pile(state, member.name, twins) for state in states]
    return render("sign_many", piles=piles, how_to_sign=_HOW_TO_SIGN_MANY)
