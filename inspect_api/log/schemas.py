"""The parts of a stamp that may come from a user's file."""

from typing import Any

from marshmallow import EXCLUDE, Schema, fields, validate


class _Written(fields.String):
    """Text from a user's file, as it stands."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        text = super()._deserialize(value, attr, data, **kwargs)
        try:
            text.encode()
        except UnicodeEncodeError:  # half a character, which no entry's hash could cover
            raise self.make_error("invalid_utf8") from None
        return text


class WorkedSchema(Schema):
    zh = _Written(required=True)
    en = _Written(required=True)


class ImportedFromSchema(Schema):
    """The cell that a reading was imported from."""

    class Meta:
        unknown = EXCLUDE

    file = _Written(required=True)
    sheet = _Written(metadata={"description": "Absent for a text file."})
    row = fields.Integer(required=True, strict=True, validate=validate.Range(0, 2**31))
    column = _Written(required=True, metadata={"description": "Its heading."})
    ledger = fields.Boolean(metadata={"description": "True if a later ledger may correct it."})
    worked = fields.Nested(WorkedSchema, metadata={"description": "How the value was worked out, if it was."})
