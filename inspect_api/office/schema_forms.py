"""Forms that are laid out from a schema, and read back by it."""

from collections.abc import Mapping
from typing import Any

from flask import request
from marshmallow import Schema, ValidationError, fields, validate

from forms.design_schema import Quantity
from inspect_api.imports.tables.numbers import Unreadable, read_number


def described(schema: Schema) -> list[dict[str, Any]]:
    """A schema's plain fields, as a form shows them."""
    found = []
    for name, field in schema.fields.items():
        choices = next((rule.choices for rule in field.validators if isinstance(rule, validate.OneOf)), None)
        options = ("true", "false") if isinstance(field, fields.Boolean) else choices
        if not isinstance(field, fields.List):
            unit = field.unit if isinstance(field, Quantity) else ""
            found.append(
                {"name": name, "unit": unit, "options": options and [*map(str, options)], "required": field.required}
            )
    return found


def from_form(schema: Schema, prefix: str = "", given: Mapping[str, str] | None = None) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for name, field in schema.fields.items():
        if text := (request.form if given is None else given).get(prefix + name, "").strip():
            try:
                number = read_number(text) if isinstance(field, Quantity | fields.Integer) else text
            except Unreadable as error:
                raise ValidationError({prefix + name: [str(error)]}) from None
            data[name] = int(number) if isinstance(field, fields.Integer) and number and number.isdigit() else number
    return data


def rows_from_form(schema: Schema, name: str, most: int) -> list[dict[str, Any]]:
    """The rows of a grid that are not empty."""
    return [row for place in range(most) if (row := from_form(schema, f"{name}.{place}."))]
