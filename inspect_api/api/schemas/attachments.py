from marshmallow import Schema, fields, validate

from sync.records import MAX_ATTACHMENT_BYTES


class PlaceSchema(Schema):
    size = fields.Integer(required=True, validate=validate.Range(1, MAX_ATTACHMENT_BYTES))
    offset = fields.Integer(load_default=0, validate=validate.Range(0, MAX_ATTACHMENT_BYTES))
    receipt = fields.String()


class UploadSchema(Schema):
    sha256 = fields.String(required=True)
    received = fields.Integer(required=True, metadata={"description": "The offset of the next chunk."})
    receipt = fields.String(required=True, allow_none=True, metadata={"description": "Given once the file is whole."})
