from typing import Any

from inspect_api.api.routes import PROJECT, Routes
from inspect_api.api.schemas.imports import (
    ImportedSchema,
    ReadingsFileSchema,
    ReadingsImportedSchema,
    ScheduleFileSchema,
    ScheduleOptionsSchema,
    TrialSchema,
    imported_view,
)
from inspect_api.imports.piles.sides import Takes
from inspect_api.people.projects.service import Member
from inspect_api.piles.importing.answers import Answers
from inspect_api.piles.importing.service import Upload, import_file
from inspect_api.web.access import for_members
from inspect_api.web.site import database
from sync.records import ADMIN, WRITERS

routes = Routes("Imports", __name__, url_prefix=PROJECT, description="Ledgers, schedules and readings, from tables")


def _imported(member: Member, takes: Takes, options: dict[str, Any]) -> dict[str, Any]:
    file, dry_run, shown = options.pop("file"), options.pop("dry_run", False), options.pop("shown", None)
    upload = Upload(file.filename or "the file", file.read(), Answers(options.pop("column", {}), options))
    return imported_view(import_file(database(), member, upload, takes, dry_run, shown))


@routes.post("/piles/import")
@for_members(ADMIN)
@routes.arguments(ScheduleOptionsSchema, location="query", unknown="raise")
@routes.arguments(ScheduleFileSchema, location="files", unknown="raise")
@routes.response(200, ImportedSchema)
def import_schedule(query: dict[str, Any], form: dict[str, Any], member: Member) -> dict[str, Any]:
    """Import a schedule, or a ledger's designs and readings together (admin)

    With `dry_run`, the reply is the same and nothing is saved.
    """
    return _imported(member, Takes.SCHEDULE, query | form)


@routes.post("/readings/import")
@for_members(*WRITERS)
@routes.arguments(TrialSchema, location="query", unknown="raise")
@routes.arguments(ReadingsFileSchema, location="files", unknown="raise")
@routes.response(200, ReadingsImportedSchema)
def import_file_of_readings(query: dict[str, Any], form: dict[str, Any], member: Member) -> dict[str, Any]:
    """Import readings, or those of a ledger, under your own name"""
    return _imported(member, Takes.READINGS, query | form)
