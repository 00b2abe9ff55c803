from typing import Any

from flask_smorest.fields import Upload
from marshmallow import Schema, fields, post_load

from inspect_api.imports.schedule import COLUMNS
from inspect_api.imports.table import pairs
from inspect_api.shapes import strings


class TrialSchema(Schema):
    dry_run = fields.Boolean()
    column = fields.List(fields.String(), metadata={"description": "HEADING=COLUMN, to say what a heading means."})

    @post_load
    def _pair(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        return data | {"column": pairs(data["column"], "column")} if "column" in data else data


class ScheduleOptionsSchema(TrialSchema):
    """Each column's name is an option too: the value for a schedule that lacks the column."""

    class Meta:
        include = {column: fields.String() for column in COLUMNS if column != "code"}  # noqa: RUF012


class ScheduleFileSchema(ScheduleOptionsSchema):
    file = Upload(required=True)


class ReadingsFileSchema(TrialSchema):
    file = Upload(required=True)


class ReadingsImportedSchema(Schema):
    read = fields.Integer(required=True)
    new = fields.Integer(required=True)
    notices = strings()
    unknown_columns = strings()
