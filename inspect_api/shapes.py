"""The JSON shapes that several replies share."""

import dataclasses
from decimal import Decimal
from typing import Any

from marshmallow import Schema, fields, post_dump

from forms.quantities import plain


class Exact(fields.String):
    """A decimal, as a string."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_none=True, **options)

    def _serialize(self, value: Any, attr: str | None, obj: Any, **kwargs: Any) -> Any:
        return plain(value) if isinstance(value, Decimal) else value


class TextSchema(Schema):
    zh = fields.String(required=True)
    en = fields.String(required=True)


class RangeSchema(Schema):
    """`above` and `below` are strict. A bound that does not apply is left out."""

    at_least = Exact()
    above = Exact()
    at_most = Exact()
    below = Exact()

    @post_dump
    def _drop_unset(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        return {key: value for key, value in data.items() if value is not None}


def words(**options: Any) -> fields.Nested:
    return fields.Nested(TextSchema, **options)


def bounds() -> fields.Nested:
    return fields.Nested(RangeSchema, allow_none=True)


def many(schema: type[Schema]) -> fields.List[Any]:
    return fields.List(fields.Nested(schema), required=True)


def strings(**options: Any) -> fields.List[str]:
    return fields.List(fields.String(), required=True, **options)


def parts(instance: Any) -> dict[str, Any]:
    """A dataclass's fields, one level deep."""
    return {field.name: getattr(instance, field.name) for field in dataclasses.fields(instance)}
