from marshmallow import Schema, fields


class UploadSchema(Schema):
    sha256 = fields.String(required=True)
    received = fields.Integer(required=True, metadata={"description": "The offset of the next chunk."})
    receipt = fields.String(required=True, allow_none=True, metadata={"description": "Given once the file is whole."})
