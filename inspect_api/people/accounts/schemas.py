import re

from marshmallow import Schema, fields, validate

from bilingual.text import Text
from bilingual.validation import Invalid
from forms.design_schema import Name

NAME = re.compile(r"\w([\w .@·-]{0,62}\w)?")


def _user_name(name: str) -> None:
    if not NAME.fullmatch(name):
        raise Invalid(
            Text(
                "最多 64 个汉字、字母或数字，中间可有空格和 . @ · - _。",
                "Use up to 64 letters or digits, with spaces and . @ · - _ between them.",
            )
        )


class UserSchema(Schema):
    name = Name(64, required=True, validate=_user_name)
    admin = fields.Boolean(load_default=False)
    password = fields.String(load_only=True, validate=validate.Length(10, 200))
    created_at = fields.String(dump_only=True)


class SignInSchema(Schema):
    name = Name(64, required=True)
    password = fields.String(required=True, validate=validate.Length(max=200))
    label = Name(metadata={"description": "What the token is for, such as a tablet's name."})
