import base64
import binascii
from typing import Any

from marshmallow import EXCLUDE, Schema, ValidationError, fields, pre_load, validate

from forms.design_schema import Name
from inspect_api.api.schemas.attachments import PlaceSchema
from inspect_api.api.schemas.fields import many, strings
from inspect_api.api.schemas.sync import ImportedFromSchema
from inspect_api.api.schemas.uploads import SentFile
from sync.records import SHA256, WRITERS


class RecordLineSchema(Schema):
    class Meta:
        unknown = EXCLUDE

    record = fields.Raw(required=True, allow_none=True)
    author = Name(64, required=True)
    role = fields.String(load_default=None, validate=validate.OneOf(WRITERS))
    device = Name(200, required=True)
    imported_from = fields.Nested(ImportedFromSchema)

    @pre_load
    def _find_source(self, line: dict[str, Any], **_: Any) -> dict[str, Any]:
        """Only an import names a file. A device of version 0.1.0 takes the name for part of the record."""
        if line.get("device") != "import":
            return {name: value for name, value in line.items() if name != "imported_from"}
        record = line.get("record")
        if isinstance(record, dict) and "imported_from" in record:
            return {"imported_from": record["imported_from"]} | line
        return line


def _base64(text: Any) -> bytes:
    try:
        return base64.b64decode(text, validate=True)
    except (binascii.Error, TypeError, ValueError):
        raise ValidationError("Must be base64.") from None


class FileLineSchema(PlaceSchema):
    class Meta:
        unknown = EXCLUDE

    file = fields.String(required=True, validate=validate.Regexp(rf"{SHA256}\Z"))
    author = Name(64, required=True)
    data = fields.Function(deserialize=_base64, required=True)


class RescueUploadSchema(Schema):
    file = SentFile(required=True)
    dry_run = fields.Boolean(load_default=False)


class ShareSchema(Schema):
    author = fields.String(required=True)
    kind = fields.String(required=True)
    count = fields.Integer(required=True)


class RescuedSchema(Schema):
    contents = many(ShareSchema)
    stored = fields.Integer(required=True)
    duplicates = fields.Integer(required=True)
    quarantined = fields.Integer(required=True)
    files = fields.Integer(required=True)
    left_out = strings(metadata={"description": "What was not imported, and why. Put it right and import again."})
