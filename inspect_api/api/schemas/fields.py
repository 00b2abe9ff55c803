"""The JSON shapes that several replies share."""

from collections.abc import Callable
from decimal import Decimal
from functools import cached_property
from typing import Any

from marshmallow import Schema, fields

from bilingual.text import Text
from forms.quantities import Range, plain
from inspect_api.base.dataclass_parts import parts


class Exact(fields.String):
    """A decimal, as a string."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_none=True, **options)

    def _serialize(self, value: Any, attr: str | None, obj: Any, **kwargs: Any) -> Any:
        return plain(value) if isinstance(value, Decimal) else value


class Reply(Schema):
    """Dumps a dict by its fields, without marshmallow's search for each value, which took most of the time."""

    def dump(self, obj: Any, *, many: bool | None = None) -> Any:
        if type(obj) is not dict or many or self.many:
            return super().dump(obj, many=many)
        return {key: dump(obj[name], name, obj) for key, name, dump in self._steps if name in obj}

    @cached_property
    def _steps(self) -> list[tuple[str, str, Callable[..., Any]]]:
        return [(it.data_key or name, it.attribute or name, it._serialize) for name, it in self.dump_fields.items()]


class TextSchema(Schema):
    zh = fields.String(required=True)
    en = fields.String(required=True)


class RangeSchema(Schema):
    """`above` and `below` are strict. A bound that does not apply is left out."""

    at_least = Exact()
    above = Exact()
    at_most = Exact()
    below = Exact()


class Dumped(fields.Nested):
    """For what a reply holds by the hundred: a plain function dumps it, and the nested schema only documents it."""

    def __init__(self, schema: type[Schema], by: Callable[[Any], Any] = lambda dumped: dumped, **options: Any) -> None:
        super().__init__(schema, **options)
        self._by = by

    def _serialize(self, value: Any, *_: Any, **__: Any) -> Any:  # type: ignore[override]
        return None if value is None else self._by(value)


def _words(text: Text) -> dict[str, str]:
    return {"zh": text.zh, "en": text.en}


def _bounds(limit: Range) -> dict[str, str]:
    return {name: plain(bound) for name, bound in parts(limit).items() if bound is not None}


def words(**options: Any) -> fields.Nested:
    return Dumped(TextSchema, _words, **options)


def bridge_name() -> fields.String:
    return fields.String(allow_none=True, metadata={"description": "Null where the design names none."})


def bounds() -> fields.Nested:
    return Dumped(RangeSchema, _bounds, allow_none=True)


def many(schema: type[Schema]) -> fields.List[Any]:
    return fields.List(fields.Nested(schema), required=True)


class _Strings(fields.List[str]):
    def _serialize(self, value: Any, attr: str | None, obj: Any, **kwargs: Any) -> Any:
        return list(value)


def strings(**options: Any) -> fields.List[str]:
    return _Strings(fields.String(), required=True, **options)
