"""Forms that are laid out from a schema, and read back by it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

from flask import request
from marshmallow import Schema, fields, validate

from forms.design_schema import Quantity
from inspect_api.base.problems import invalid
from inspect_api.imports.tables.numbers import Unreadable, read_number
from inspect_api.office.frame.language import say
from inspect_api.piles.wording import word_for


class Described(TypedDict):
    """With no `options`, its value is typed."""

    name: str
    unit: str
    options: list[str]
    required: bool


@dataclass(frozen=True, slots=True)
class Input:
    """A field in a form, with its label in the page's language."""

    name: str
    label: str
    value: object
    options: Collection[str] = ()  # keys, or words by key
    required: bool = False
    suggested: Sequence[str | None] = ()


def _options(field: fields.Field[Any]) -> list[str]:
    if isinstance(field, fields.Boolean):
        return ["true", "false"]
    return [str(choice) for rule in field.validators if isinstance(rule, validate.OneOf) for choice in rule.choices]


def described(schema: Schema) -> list[Described]:
    """A schema's plain fields, as a form shows them."""
    return [
        Described(
            name=name,
            unit=field.unit if isinstance(field, Quantity) else "",
            options=_options(field),
            required=field.required,
        )
        for name, field in schema.fields.items()
        if not isinstance(field, fields.List)
    ]


def headings(columns: Iterable[Described]) -> list[str]:
    return [f"{say(word_for(column['name']))} {column['unit']}" for column in columns]


def from_form(schema: Schema, prefix: str = "", given: Mapping[str, str] | None = None) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for name, field in schema.fields.items():
        if text := (request.form if given is None else given).get(prefix + name, "").strip():
            try:
                number = read_number(text) if isinstance(field, Quantity | fields.Integer) else text
            except Unreadable as error:
                raise invalid({prefix + name: error.text}) from None
            data[name] = int(number) if isinstance(field, fields.Integer) and number and number.isdigit() else number
    return data


def rows_from_form(schema: Schema, name: str, most: int) -> list[dict[str, Any]]:
    """The rows of a grid that are not empty."""
    return [row for place in range(most) if (row := from_form(schema, f"{name}.{place}."))]
