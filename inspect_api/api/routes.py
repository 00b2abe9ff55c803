"""The blueprint of a resource, and the addresses that they all stand under."""

from collections.abc import Callable
from typing import Any

from flask_smorest import Blueprint
from marshmallow import Schema

from inspect_api.web.access import View
from inspect_api.web.transfer import Parser

API = "/api/v1"
PROJECT = f"{API}/projects/<code>"
BINARY = {"type": "string", "format": "binary"}

Decorator = Callable[..., Callable[[View], View]]


class Routes(Blueprint):  # type: ignore[misc]
    ARGUMENTS_PARSER = Parser()

    # flask-smorest ships no types.
    get: Decorator
    post: Decorator
    put: Decorator
    delete: Decorator
    response: Decorator
    doc: Decorator

    def arguments(self, schema: Schema | type[Schema], **options: Any) -> Callable[[View], View]:
        # Given a class, webargs would build the schema again for each request.
        parse: Callable[[View], View] = super().arguments(schema() if callable(schema) else schema, **options)
        return parse
