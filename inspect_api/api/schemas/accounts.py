from marshmallow import Schema, fields


class TokenSchema(Schema):
    id = fields.String(required=True)
    user = fields.String(required=True, attribute="user_name")
    label = fields.String(allow_none=True)
    created_at = fields.String(required=True)
    revoked_at = fields.String(allow_none=True)
    synced_at = fields.String(allow_none=True)


class NewTokenSchema(Schema):
    id = fields.String(required=True)
    token = fields.String(required=True, metadata={"description": "Shown this once; only its hash is kept."})


class TokensSchema(Schema):
    tokens = fields.List(fields.Nested(TokenSchema), required=True)
