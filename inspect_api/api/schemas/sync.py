from typing import Any

from marshmallow import EXCLUDE, INCLUDE, Schema, fields, validate

from forms.design_schema import Name
from inspect_api.log.schemas import ImportedFromSchema
from inspect_api.piles.designs.schemas import BridgeFilter
from sync.fields import Id, Moment
from sync.records import SCHEMAS, WRITERS

MAX_PAGE = 1000


class _Records(fields.List[Any]):
    """Any list will do, since each record is checked on its own."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> list[Any]:
        if not isinstance(value, list):
            raise self.make_error("invalid")
        return value


class PushSchema(Schema):
    class Meta:
        unknown = EXCLUDE  # a newer client's extra field must not hold up its readings

    device = Name(200, required=True)
    sent_at = Moment(required=True)
    receipt = fields.String(allow_none=True)
    captured_by = Name(64, allow_none=True, metadata={"description": "Refuse the batch unless the token is theirs."})
    captured_as = fields.String(
        allow_none=True,
        validate=validate.OneOf(WRITERS),
        metadata={"description": "The role at the time of capture. It can lower the token's role, never raise it."},
    )
    records = _Records(
        fields.Raw(allow_none=True),
        required=True,
        metadata={
            "description": f"Each has a `kind`, and the schema of that name: {', '.join(SCHEMAS)}. "
            "Anything else is kept in quarantine."
        },
    )


class ResultSchema(Schema):
    id = fields.String(required=True, allow_none=True)
    status = fields.String(required=True, validate=validate.OneOf(("stored", "duplicate", "quarantined")))
    code = fields.String()
    message = fields.String()


class PushedSchema(Schema):
    results = fields.List(fields.Nested(ResultSchema), required=True)
    receipt = fields.String(required=True)
    role = fields.String(required=True, metadata={"description": "The role that new records were stamped with."})


class PullSchema(Schema):
    cursor = fields.String()
    receipt = fields.String()
    structure = fields.List(Name(), metadata={"description": "Only these structures' records, and the project's own."})
    bridge = fields.List(BridgeFilter(), metadata={"description": "Only these bridges'. It narrows `structure` too."})
    limit = fields.Integer(load_default=MAX_PAGE, validate=validate.Range(1, MAX_PAGE))


class EntrySchema(Schema):
    """A record's own fields, and these."""

    class Meta:
        unknown = INCLUDE

    id = Id(required=True)
    kind = fields.String(required=True)
    pile = Id(required=True, allow_none=True)
    seq = fields.Integer(required=True)
    author = fields.String(required=True)
    role = fields.String(required=True)
    device = fields.String(required=True)
    received_at = Moment(required=True)
    clock_skew_s = fields.Integer(metadata={"description": "How far ahead the device's clock was, if over 5 minutes."})
    imported_by = fields.String(metadata={"description": "The admin who imported it from a rescue file."})
    imported_from = fields.Nested(ImportedFromSchema)
    hash = fields.String(required=True)


class PulledSchema(Schema):
    records = fields.List(fields.Nested(EntrySchema), required=True)
    cursor = fields.String(required=True)
    more = fields.Boolean(required=True)
    total = fields.Integer(metadata={"description": "The last `seq` in the log, for showing progress."})
    roles = fields.Dict(fields.String(), fields.String(), metadata={"description": "Each member's role now."})
