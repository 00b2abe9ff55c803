import hashlib
from collections.abc import Sequence
from typing import Any

import zxingcpp
from sqlmodel import Session

from forms.quantities import plain
from inspect_api.accounts.invitations import ENROL, invite, redeem
from inspect_api.accounts.service import find_user, issue_token, note_event
from inspect_api.attachments.preview import upright
from inspect_api.boreholes.service import boreholes_of
from inspect_api.capacity.study import at_the_hole
from inspect_api.piles.revisions import governing
from inspect_api.piles.schemas import checklist_view
from inspect_api.piles.service import revisions_of
from inspect_api.problems import Problem, invalid
from inspect_api.projects.service import Member, member_of
from inspect_api.tablet.schemas import CarriedChecklistSchema
from sync.canonical import canonical
from sync.records import ADMIN


def invite_tablet(session: Session, member: Member, name: str, address: str) -> dict[str, str]:
    """For oneself; an admin may do it for any member."""
    if name != member.name and not member.admin:
        raise Problem("forbidden", needed=ADMIN)
    user = find_user(session, name)
    try:
        member_of(session, member.code, user)
    except Problem:
        raise invalid({"name": f"Give {name} a role in this project first."}) from None
    code, expires_at = invite(session, ENROL, user.name, member.code)
    note_event(session, member.name, "enrolment_made", user.name, member.code)
    return {"code": code, "link": f"{address}/app/#/enrol/{code}", "expires_at": expires_at}


def enrol(session: Session, code: str, label: str | None = None) -> dict[str, Any]:
    invitation = redeem(session, ENROL, code)
    name = str(invitation.user_name)
    return {"token": issue_token(session, name, label, name)[1], "name": name, "project": invitation.project}


def read_qr(photo: bytes) -> str | None:
    """Safari cannot read a QR code for a web app, and the camera app would open it outside the installed one."""
    found = zxingcpp.read_barcodes(upright(photo, 1600), formats=zxingcpp.BarcodeFormats(zxingcpp.BarcodeFormat.QRCode))
    return str(found[0].text) if found else None


def checklists_of(session: Session, code: str, piles: Sequence[str]) -> dict[str, Any]:
    """Piles that are alike share one checklist, which is sent once."""
    listed, checklists, keys = [], {}, {}
    boreholes = boreholes_of(session, code)
    for pile, revisions in revisions_of(session, code, piles).items():
        if not revisions:
            continue
        checklist = revisions[-1].checklist
        if (like := id(checklist.items)) not in keys:
            remedies = {"remedies": {item.key: item.remedies for item in checklist.items if item.remedies}}
            view = CarriedChecklistSchema(exclude=["stages.design", "facts"]).dump(checklist_view(revisions) | remedies)
            key = hashlib.sha256(canonical(view).encode()).hexdigest()[:32]
            keys[like], checklists[key] = (key, checklist), view  # held, so that its id is not reused
        facts = {name: plain(fact) for name, fact in checklist.facts.items()}
        rests_on = {stage: governing(revisions, stage).id for stage in checklist.stages}
        about = {"id": pile, "place": revisions[0].record["seq"], "design": revisions[-1].record["design"]}
        about |= at_the_hole(revisions[-1].design, boreholes)
        listed.append(about | {"checklist": keys[like][0], "rests_on": rests_on, "facts": facts})
    return {"piles": listed, "checklists": checklists}
