import secrets
from collections.abc import Callable
from typing import Any

from sqlmodel import Session

from inspect_api.api.routes import PROJECT, Routes
from inspect_api.api.schemas.boreholes import (
    BoreholesFileSchema,
    BoreholesImportedSchema,
    BoreholesSavedSchema,
    BoreholesSchema,
    NamingsSchema,
)
from inspect_api.api.schemas.imports import TrialSchema
from inspect_api.imports.boreholes.reader import read_boreholes
from inspect_api.log.desk import Desk
from inspect_api.people.projects.service import Member
from inspect_api.piles.boreholes.proposals import proposals_for
from inspect_api.piles.boreholes.service import boreholes_of, confirmations, drafts, imported
from inspect_api.web.access import for_members
from inspect_api.web.site import database
from sync.records import ADMIN, ENGINEER, Record

routes = Routes("Boreholes", __name__, url_prefix=PROJECT, description="Soil layers that piles share")


def _save(member: Member, draft: Callable[[Session], list[Record]], dry_run: bool = False) -> dict[str, Any]:
    due: list[Record] = []

    def noted(session: Session) -> list[Record]:
        due.extend(draft(session))
        return [] if dry_run else due

    Desk(database(), member, secrets.token_hex()).record(noted)
    return {"changed": [record["name"] for record in due], "notices": [], "unknown_columns": []}


@routes.get("/boreholes")
@for_members()
@routes.response(200, BoreholesSchema)
def list_boreholes(member: Member) -> dict[str, Any]:
    """The project's boreholes, with their layers"""
    with database().read() as session:
        return {"boreholes": list(boreholes_of(session, member.code).values())}


@routes.post("/boreholes")
@for_members(ADMIN, ENGINEER)
@routes.arguments(BoreholesSchema)
@routes.response(200, BoreholesSavedSchema)
def save_boreholes(body: dict[str, Any], member: Member) -> dict[str, Any]:
    """Add boreholes, or replace their layers (admin or engineer)"""
    return _save(member, lambda session: drafts(session, member.code, body["boreholes"]))


@routes.post("/boreholes/import")
@for_members(ADMIN, ENGINEER)
@routes.arguments(TrialSchema, location="query", unknown="raise")
@routes.arguments(BoreholesFileSchema, location="files", unknown="raise")
@routes.response(200, BoreholesImportedSchema)
def import_boreholes(query: dict[str, Any], form: dict[str, Any], member: Member) -> dict[str, Any]:
    """Import boreholes from AGS4 or a table of layers (admin or engineer)"""
    options, upload = query | form, form["file"]
    logs = read_boreholes(upload.filename or "the file", upload.read(), options.get("column"))
    reply: dict[str, Any] = {"unknown_columns": logs.unknown}

    def draft(session: Session) -> list[Record]:
        found = imported(session, member.code, logs)
        reply.update(notices=found.notices, proposals=proposals_for(found.boreholes))
        return drafts(session, member.code, found.boreholes)

    return _save(member, draft, options.get("dry_run", False)) | reply


@routes.get("/boreholes/proposals")
@for_members()
@routes.response(200, NamingsSchema)
def list_proposals(member: Member) -> dict[str, Any]:
    """The names and states that layers' descriptions suggest, which no estimate uses until they are confirmed"""
    with database().read() as session:
        return {"layers": proposals_for(boreholes_of(session, member.code).values())}


@routes.post("/boreholes/confirmations")
@for_members(ADMIN, ENGINEER)
@routes.arguments(NamingsSchema)
@routes.response(200, BoreholesSavedSchema)
def confirm_names(body: dict[str, Any], member: Member) -> dict[str, Any]:
    """Confirm proposals, as they are or corrected (admin or engineer)"""
    return _save(member, lambda session: confirmations(session, member.code, body["layers"]))
