from typing import Any

from marshmallow import Schema, fields, post_load

from inspect_api.api.schemas.fields import many, strings
from inspect_api.api.schemas.piles import Notices, SavedSchema
from inspect_api.api.schemas.uploads import SentFile
from inspect_api.imports.piles.columns import COLUMNS
from inspect_api.imports.piles.naming import UNNAMED_BRIDGE
from inspect_api.imports.tables.table import pairs
from inspect_api.piles.importing.changes import Change, Effect
from inspect_api.piles.importing.service import Imported


class TrialSchema(Schema):
    dry_run = fields.Boolean()
    shown = fields.String(metadata={"description": "A dry run's. The import is refused if it would now do otherwise."})
    column = fields.List(fields.String(), metadata={"description": "HEADING=COLUMN, to say what a heading means."})

    class Meta:
        include = {name: fields.String() for name in ("bridge", UNNAMED_BRIDGE)}  # noqa: RUF012

    @post_load
    def _pair(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        return data | {"column": pairs(data["column"], "column")} if "column" in data else data


class ScheduleOptionsSchema(TrialSchema):
    """Each column's name is an option too: the value for a schedule that lacks the column."""

    class Meta:
        include = {name: fields.String() for name in (*COLUMNS, UNNAMED_BRIDGE) if name != "code"}  # noqa: RUF012


class ScheduleFileSchema(ScheduleOptionsSchema):
    file = SentFile(required=True)


class ReadingsFileSchema(TrialSchema):
    file = SentFile(required=True)


class StoredValueSchema(Schema):
    id = fields.String(required=True)
    value = fields.String(required=True)
    unit = fields.String(required=True)
    author = fields.String(required=True)


class ChangeSchema(Schema):
    pile = fields.String(required=True)
    name = fields.String(required=True, metadata={"description": "The pile's."})
    item = fields.String(required=True)
    point = fields.String(required=True)
    value = fields.String(required=True)
    unit = fields.String(required=True)
    sheet = fields.String()
    row = fields.Integer(required=True)
    column = fields.String(required=True)
    stored = many(StoredValueSchema)


class ColumnSchema(Schema):
    heading = fields.String(required=True)
    read_as = fields.String(required=True, allow_none=True, metadata={"description": "Null if it is not known."})


class ReadingsImportedSchema(Schema):
    read = fields.Integer(required=True)
    new = fields.Integer(required=True, metadata={"description": "With the corrections and the conflicts."})
    notices = Notices()
    unknown_columns = strings()
    columns = many(ColumnSchema)
    corrections = many(ChangeSchema)
    conflicts = many(ChangeSchema)
    overtaken = many(ChangeSchema)
    stale = strings(metadata={"description": "The piles that lose a sign-off."})
    shown = fields.String(required=True)


class ImportedSchema(SavedSchema, ReadingsImportedSchema):
    pass


def _change_view(imported: Imported, change: Change) -> dict[str, Any]:
    reading = change.reading
    return reading._asdict() | reading.origin() | {"name": str(imported.names[reading.pile]), "stored": change.others}


def imported_view(imported: Imported) -> dict[str, Any]:
    read, saved = imported.read, imported.saved
    listed = {"corrections": Effect.CORRECTION, "conflicts": Effect.CONFLICT, "overtaken": Effect.OVERTAKEN}
    return {
        **{name: getattr(saved, name) for name in ("piles", "warnings", "created", "revised")},
        **{name: [_change_view(imported, change) for change in imported.of(effect)] for name, effect in listed.items()},
        "read": len(read.readings),
        "new": imported.new,
        "notices": imported.notices,
        "unknown_columns": read.unknown,
        "columns": [{"heading": name, "read_as": meaning and meaning.key} for name, meaning in read.columns.items()],
        "stale": imported.stale,
        "shown": imported.shown,
    }
