from marshmallow import Schema, fields, validate

from sync.records import MAX_ATTACHMENT_BYTES


class PlaceSchema(Schema):
    size = fields.Integer(required=True, validate=validate.Range(1, MAX_ATTACHMENT_BYTES))
    offset = fields.Integer(load_default=0, validate=validate.Range(0, MAX_ATTACHMENT_BYTES))
    receipt = fields.String()
