"""Enrolling a tablet."""

from typing import Any

import segno
from flask import request
from markupsafe import Markup

from inspect_api.office.frame.pages import page
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt
from inspect_api.people.projects.enrolment import invite_tablet, whom_to_enrol
from inspect_api.people.projects.service import Member
from inspect_api.web.site import database, tablet_address
from sync.records import WRITERS


def _qr(text: str) -> Markup:
    return Markup(segno.make_qr(text).svg_inline(scale=6, light="#fff", title=text))  # noqa: S704 (segno escapes it)


@page("/p/<code>/tablets", *WRITERS, post=True)
def tablets(member: Member) -> Any:
    address, enrolment = tablet_address(), None
    if request.method == "POST":
        with attempt(), database().write() as session:
            name = request.form.get("user", "") if member.admin else member.name
            enrolment = invite_tablet(session, member, name, address)
    with database().read() as session:
        names = whom_to_enrol(session, member)
    return render(
        "tablets",
        secure=address.startswith("https"),
        trust_address=f"{address}/trust/",
        names=names,
        chosen=request.form.get("user", names[0] if len(names) == 1 else ""),
        enrolment=enrolment,
        devices_page="people" if member.admin else "account",
        qr=_qr,
    )
