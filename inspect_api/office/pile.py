"""A pile's page, and the files that it shows."""

from typing import Any

from flask import Response, request

from inspect_api.base.photos import preview
from inspect_api.exports.figures import pile as figures
from inspect_api.log.attachments.service import read_file
from inspect_api.office.evidence import bring_up_to_date, looking_at
from inspect_api.office.pages import attempt, done, page, render, say
from inspect_api.office.pile_forms import act
from inspect_api.office.withdrawals import withdrawal_view
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.decisions import markable
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.nonconformances import STATES as CLOSURES
from inspect_api.piles.acceptance.nonconformances import nonconformances
from inspect_api.piles.acceptance.outliers import awaiting_confirmation
from inspect_api.piles.designs.bridges import bridges_of
from inspect_api.piles.summaries.copies import compared_state
from inspect_api.piles.summaries.summarise import register_line
from inspect_api.web.downloads import as_download
from inspect_api.web.site import database
from sync.records import MAX_ATTACHMENT_BYTES, Record


def _conflicts(state: PileState) -> list[list[Record]]:
    """The rival readings of each point in dispute."""
    disputed = {r.item.key for r in (*state.assessment.items, *state.assessment.fields) if r.status == "conflict"}
    slots: dict[tuple[str, str], list[Record]] = {}
    for entry in state.live("reading"):
        if entry["item"] in disputed:
            slots.setdefault((entry["item"], entry["point"]), []).append(entry)
    return [rivals for rivals in slots.values() if len({(each["value"], each["unit"]) for each in rivals}) > 1]


@page("/p/<code>/piles/<uuid:pile_id>", post=True, body_limit=MAX_ATTACHMENT_BYTES + 2**20)
def pile(member: Member, pile_id: object) -> Any:
    if request.method == "POST":
        with attempt():
            act(member, str(pile_id))
            return done("pile", pile_id=pile_id)
    bring_up_to_date(member, str(pile_id))
    with database().read() as session:
        state = compared_state(session, member.code, str(pile_id))
        shown = looking_at(session, member, state)
        bridges = bridges_of(session, member.code)
        withdrawal = withdrawal_view(session, member.code, state)
    return render(
        "pile",
        **shown,
        bridges=bridges,
        conflicts=_conflicts(state),
        withdrawal=withdrawal,
        register=[register_line(each) for each in nonconformances(state)],
        outliers=awaiting_confirmation(state),
        markable={item.key: say(item.label) for item in markable(state)},
        section=figures.section(state, say),
        pressures=figures.pressures(state, say),
        CLOSURES=CLOSURES,
    )


@page("/p/<code>/files/<sha256>")
def attachment(member: Member, sha256: str) -> Response:
    with database().read() as session:
        content, media_type = read_file(session, member.code, sha256)
    return (
        Response(preview(content), mimetype="image/jpeg")
        if "preview" in request.args
        else as_download(content, media_type)
    )
