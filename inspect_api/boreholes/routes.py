import secrets
from collections.abc import Sequence
from typing import Any

from sqlmodel import Session

from forms.design import Borehole
from inspect_api.boreholes.reader import read_boreholes
from inspect_api.boreholes.schemas import BoreholesFileSchema, BoreholesSavedSchema, BoreholesSchema
from inspect_api.boreholes.service import boreholes_of, drafts
from inspect_api.imports.schemas import TrialSchema
from inspect_api.ledger.desk import Desk
from inspect_api.projects.service import Member
from inspect_api.web import PROJECT, Routes, database, for_members
from sync.records import ADMIN, ENGINEER, Record

routes = Routes("Boreholes", __name__, url_prefix=PROJECT, description="Soil layers that piles share")


def _save(member: Member, boreholes: Sequence[Borehole], dry_run: bool = False) -> dict[str, Any]:
    due: list[Record] = []

    def draft(session: Session) -> list[Record]:
        due.extend(drafts(session, member.code, boreholes))
        return [] if dry_run else due

    Desk(database(), member, secrets.token_hex()).record(draft)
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
    return _save(member, body["boreholes"])


@routes.post("/boreholes/import")
@for_members(ADMIN, ENGINEER)
@routes.arguments(TrialSchema, location="query", unknown="raise")
@routes.arguments(BoreholesFileSchema, location="files", unknown="raise")
@routes.response(200, BoreholesSavedSchema)
def import_boreholes(query: dict[str, Any], form: dict[str, Any], member: Member) -> dict[str, Any]:
    """Import boreholes from a table of layers (admin or engineer)"""
    options, upload = query | form, form["file"]
    logs = read_boreholes(upload.filename or "the file", upload.read(), options.get("column"))
    saved = _save(member, logs.boreholes, options.get("dry_run", False))
    return saved | {"notices": logs.notices, "unknown_columns": logs.unknown}
