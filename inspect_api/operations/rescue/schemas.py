"""The lines of a rescue file."""

import base64
import binascii
from typing import Any

from marshmallow import EXCLUDE, Schema, fields, pre_load, validate

from bilingual.text import Text
from bilingual.validation import Invalid
from forms.design_schema import Name
from inspect_api.log.attachments.schemas import PlaceSchema
from inspect_api.log.schemas import ImportedFromSchema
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
        raise Invalid(Text("须为 base64 编码。", "Must be base64.")) from None


class FileLineSchema(PlaceSchema):
    class Meta:
        unknown = EXCLUDE

    file = fields.String(required=True, validate=validate.Regexp(rf"{SHA256}\Z"))
    author = Name(64, required=True)
    data = fields.Function(deserialize=_base64, required=True)
