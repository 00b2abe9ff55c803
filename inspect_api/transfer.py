"""Bodies on their way in and out: size, JSON and headers."""

import json
from typing import Any

from flask import Flask, Request, Response
from flask.json.provider import DefaultJSONProvider
from marshmallow import Schema
from webargs.flaskparser import FlaskParser
from webargs.multidictproxy import MultiDictProxy
from werkzeug.datastructures import CombinedMultiDict

from inspect_api.problems import Problem

MAX_BODY_BYTES = 16 * 2**20


def json_body(request: Request) -> Any:
    """Whatever its Content-Type says: a bearer token, unlike a cookie, cannot be forged by another site."""
    try:
        return json.loads(request.get_data())
    except ValueError as error:
        raise Problem("bad_request", why=f"the body is not whole, valid JSON ({error}).") from None


class Parser(FlaskParser):
    def _raw_load_json(self, req: Request) -> Any:
        return json_body(req)

    def load_files(self, req: Request, schema: Schema) -> Any:
        """A multipart body is one thing: its files and its fields together."""
        return MultiDictProxy(CombinedMultiDict([req.files, req.form]), schema)


class _Json(DefaultJSONProvider):
    ensure_ascii = False
    sort_keys = False

    def dumps(self, obj: Any, **options: Any) -> str:
        # An error may echo half a character, which UTF-8 cannot carry but a JSON escape can.
        return super().dumps(obj, **options).encode(errors="backslashreplace").decode()


def _finish(response: Response) -> Response:
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers.setdefault("Cache-Control", "no-store")
    return response


def install(app: Flask) -> None:
    app.config["MAX_CONTENT_LENGTH"] = MAX_BODY_BYTES
    app.json = _Json(app)
    app.after_request(_finish)
