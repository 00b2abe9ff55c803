"""Signing a member in on a tablet, by a single-use code."""

from typing import Any

import zxingcpp
from sqlmodel import Session

from bilingual.text import Text
from inspect_api.base.photos import upright
from inspect_api.base.problems import Problem, forbidden, invalid
from inspect_api.people.accounts.invitations import ENROL, invite, redeem
from inspect_api.people.accounts.service import find_user, issue_token, note_event
from inspect_api.people.projects.service import Member, list_members, member_of
from sync.records import ADMIN


def whom_to_enrol(session: Session, member: Member) -> list[str]:
    """The names that this member may make a code for."""
    return [each.user_name for each in list_members(session, member.project)] if member.admin else [member.name]


def invite_tablet(session: Session, member: Member, name: str, address: str) -> dict[str, str]:
    """For oneself; an admin may do it for any member."""
    if name != member.name and not member.admin:
        raise forbidden(ADMIN)
    user = find_user(session, name)
    try:
        member_of(session, member.code, user)
    except Problem:
        raise invalid(
            {
                "name": Text("请先为 {name} 分配本项目的角色。", "Give {name} a role in this project first.").fill(
                    name=name
                )
            }
        ) from None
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
