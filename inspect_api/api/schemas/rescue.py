from marshmallow import Schema, fields

from inspect_api.api.schemas.fields import many, strings
from inspect_api.api.schemas.uploads import SentFile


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
