"""Deciding on piles that were accepted under earlier data, and that the newest would not accept."""

from typing import Any

from flask import request

from bilingual.text import Text
from forms.checklist import FINAL
from inspect_api.office.frame.addresses import done
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt, desk, field
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.reappraisal import objection_to
from inspect_api.piles.acceptance.service import states_of
from inspect_api.piles.actions.roles import ROLES_BY_ACTION, Action
from inspect_api.piles.actions.signing import AT_ONCE, reappraise_many, shown_as
from inspect_api.piles.designs.service import find_pile
from inspect_api.piles.summaries import queries
from inspect_api.piles.summaries.service import catch_up
from inspect_api.web.site import database

_WHY_LISTED = Text(
    "这些桩按旧版标准数据验收，按新版则不能验收（每次至多 {most} 根）。",
    "These piles were accepted under earlier data, and the newest would not accept them (up to {most} at a time).",
).fill(most=AT_ONCE)
_EFFECTS = {
    "stands": Text(
        "签认和验收记录不变。此后读数或设计如有变动，即改按新版评定。",
        "Its signature and its record stay as they are. If its readings or design change, it moves.",
    ),
    "move": Text(
        "原成桩验收签认失效，须补测、返工或让步接收后重新签认。此操作不能撤销。",
        "Its acceptance goes stale. It must be completed, reworked or conceded, and signed again. "
        "This cannot be undone.",
    ),
}


@page("/p/<code>/reappraisals", *ROLES_BY_ACTION[Action.REAPPRAISE], post=True)
def reappraisals(member: Member) -> Any:
    """Of the piles of one `task` of the queue, or of the one `pile`."""
    code, asked, ticked = member.code, request.args.get("pile"), request.form.getlist("pile")
    if request.method == "POST":
        with attempt():
            shown = {pile: request.form.get(f"shown {pile}", "") for pile in ticked}
            desk().record(lambda session: reappraise_many(session, member, shown, field("decision"), field("comment")))
            return done("pile", pile_id=request.form["pile"]) if asked else done("queue")
    catch_up(database(), code)
    with database().read() as session:
        if asked:
            piles = [find_pile(session, code, asked)]
        else:
            task = "objection_missing" if request.args.get("task") == "objection_missing" else "objection"
            piles = [pile for pile, _ in queries.listed(session, code, queries.with_task(task), limit=AT_ONCE)]
        states = list(states_of(session, code, [pile.id for pile in piles]))
    return render(
        "reappraisals",
        rows=[(state, found, shown_as(state, FINAL)) for state in states if (found := objection_to(state))],
        why_listed=_WHY_LISTED,
        effects=_EFFECTS,
        ticked=ticked or [asked],
        chosen=request.form.get("decision"),
    )
