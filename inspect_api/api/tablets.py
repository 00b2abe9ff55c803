from typing import Any

from flask import Response, jsonify

from inspect_api.api.routes import API, BINARY, Routes
from inspect_api.api.schemas.carried import checklists_of
from inspect_api.api.schemas.tablets import (
    ChecklistsSchema,
    EnrolledSchema,
    EnrolmentSchema,
    EnrolSchema,
    InviteSchema,
    ScannedSchema,
    WantedSchema,
)
from inspect_api.people.projects import enrolment
from inspect_api.people.projects.service import Member
from inspect_api.web.access import allow_bytes, for_members
from inspect_api.web.site import database, tablet_address
from inspect_api.web.transfer import body

routes = Routes("Tablets", __name__, url_prefix=API, description="Getting a tablet ready")


@routes.post("/projects/<code>/enrolments")
@for_members()
@routes.arguments(InviteSchema)
@routes.response(201, EnrolmentSchema)
def invite_tablet(given: dict[str, str], member: Member) -> dict[str, str]:
    """Make a single-use code that signs a member in on a tablet

    For yourself, or for anyone as an admin. It lasts 15 minutes.
    """
    with database().write() as session:
        return enrolment.invite_tablet(session, member, given["name"], tablet_address())


@routes.post("/enrol")
@routes.doc(security=[])
@routes.arguments(EnrolSchema)
@routes.response(201, EnrolledSchema)
def enrol(given: dict[str, str]) -> dict[str, Any]:
    """Exchange an enrolment code for a token"""
    with database().write() as session:
        return enrolment.enrol(session, **given)


@routes.post("/scan")
@allow_bytes(2**20)
@routes.doc(security=[], requestBody={"content": {"application/octet-stream": {"schema": BINARY}}})
@routes.response(200, ScannedSchema)
def scan() -> dict[str, str | None]:
    """Read the QR code in a photo of up to 1 MiB"""
    return {"text": enrolment.read_qr(body())}


@routes.get("/projects/<code>/checklists")
@for_members()
@routes.arguments(WantedSchema, location="query")
@routes.response(200, ChecklistsSchema)
def list_checklists(query: dict[str, list[str]], member: Member) -> Response:
    """The checklists of up to 200 piles"""
    with database().read() as session:
        return jsonify(checklists_of(session, member.code, query["pile"]))
