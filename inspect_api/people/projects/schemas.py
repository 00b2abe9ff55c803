import re
from functools import cache
from zoneinfo import available_timezones

from marshmallow import Schema, fields, validate

from bilingual.text import Text
from bilingual.validation import Invalid
from forms.compiler import GRADINGS
from forms.design_schema import Name
from inspect_api.base.time_zones import DEFAULT_ZONE
from sync.records import ENGINEER, INSPECTOR, VIEWER

CODE = re.compile(r"\w[\w.-]{0,63}")
MEMBER_ROLES = (INSPECTOR, ENGINEER, VIEWER)

_zones = cache(available_timezones)


def _code(code: str) -> None:
    if not CODE.fullmatch(code):
        raise Invalid(
            Text(
                "最多 64 个字母、数字和 . - _，不能有空格。", "Use up to 64 letters, digits and . - _, with no spaces."
            )
        )


def _zone(name: str) -> None:
    if name not in _zones():
        raise Invalid(Text("须为 {zone} 这样的时区名。", "Must be a time zone such as {zone}.").fill(zone=DEFAULT_ZONE))


class ProjectSchema(Schema):
    code = Name(64, required=True, validate=_code)
    name = Name(200, required=True)
    grading = fields.String(load_default=GRADINGS[0], validate=validate.OneOf(GRADINGS))
    time_zone = fields.String(load_default=DEFAULT_ZONE, validate=_zone)
    contract = Name(200, allow_none=True)
    contractor = Name(200, allow_none=True)
    supervisor = Name(200, allow_none=True)


class MemberSchema(Schema):
    name = fields.String(dump_only=True, attribute="user_name")
    role = fields.String(required=True, validate=validate.OneOf(MEMBER_ROLES))
