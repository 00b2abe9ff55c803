from typing import Any

from inspect_api.imports.schedule import read_schedule
from inspect_api.imports.schemas import (
    ReadingsFileSchema,
    ReadingsImportedSchema,
    ScheduleFileSchema,
    ScheduleOptionsSchema,
    TrialSchema,
)
from inspect_api.imports.service import import_readings
from inspect_api.piles.schemas import SavedSchema
from inspect_api.piles.service import Saved, save_designs
from inspect_api.projects.service import Member
from inspect_api.web import PROJECT, Routes, database, for_members
from sync.records import ADMIN, WRITERS

routes = Routes("Imports", __name__, url_prefix=PROJECT, description="Schedules and readings, from workbooks or text")


def _parts(options: dict[str, Any]) -> tuple[str, bytes, dict[str, str], bool]:
    upload = options.pop("file")
    return upload.filename or "the file", upload.read(), options.pop("column", {}), options.pop("dry_run", False)


@routes.post("/piles/import")
@for_members(ADMIN)
@routes.arguments(ScheduleOptionsSchema, location="query", unknown="raise")
@routes.arguments(ScheduleFileSchema, location="files", unknown="raise")
@routes.response(200, SavedSchema)
def import_schedule(query: dict[str, Any], form: dict[str, Any], member: Member) -> Saved:
    """Import a schedule (admin)

    With `dry_run`, the reply is the same and nothing is saved.
    """
    name, data, mapping, dry_run = _parts(defaults := query | form)
    schedule = read_schedule(name, data, defaults, mapping)
    with database().write() as session:
        saved = save_designs(session, member, schedule.designs, dry_run)
    saved.notices, saved.unknown_columns = schedule.notices, schedule.unknown
    return saved


@routes.post("/readings/import")
@for_members(*WRITERS)
@routes.arguments(TrialSchema, location="query", unknown="raise")
@routes.arguments(ReadingsFileSchema, location="files", unknown="raise")
@routes.response(200, ReadingsImportedSchema)
def import_file_of_readings(query: dict[str, Any], form: dict[str, Any], member: Member) -> dict[str, Any]:
    """Import readings, under your own name"""
    imported = import_readings(database(), member, *_parts(query | form))
    read = imported.read
    return {
        "read": len(read.records),
        "new": len(imported.new),
        "notices": read.notices,
        "unknown_columns": read.unknown,
    }
