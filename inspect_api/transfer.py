"""Bodies on their way in and out: size, gzip, JSON and headers."""

import gzip
import io
import json
import zlib
from typing import Any

from flask import Flask, Request, Response, request
from flask.json.provider import DefaultJSONProvider
from marshmallow import Schema
from webargs.flaskparser import FlaskParser
from webargs.multidictproxy import MultiDictProxy
from werkzeug.datastructures import CombinedMultiDict
from werkzeug.exceptions import RequestEntityTooLarge

from inspect_api import limits
from inspect_api.problems import Problem

_PACKED = ("application/json", "text/html", "text/css", "text/javascript")
_ANY_ORIGIN = {
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Allow-Methods": "GET, POST, PUT",
    "Access-Control-Allow-Headers": "Authorization, Content-Type, Content-Encoding",
    "Access-Control-Allow-Private-Network": "true",
    "Access-Control-Expose-Headers": "Retry-After",
    "Access-Control-Max-Age": "7200",
}


def body() -> bytes:
    """Unpacked, and held to the limit both before and after."""
    data = request.get_data()
    if len(data) == request.max_content_length and request.content_length is None:
        raise RequestEntityTooLarge  # a body of unstated length is cut off at the limit, not refused
    if (encoding := (request.content_encoding or "identity").lower()) == "identity":
        return data
    if encoding != "gzip":
        raise Problem("unsupported_media_type", why="Send the body as it is, or with Content-Encoding: gzip.")
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as packed:
            unpacked = packed.read(limits.BODY_BYTES + 1)
    except (EOFError, OSError, zlib.error):
        raise Problem("bad_request", why="its gzip is cut short or damaged.") from None
    if len(unpacked) > limits.BODY_BYTES:
        raise Problem("too_large", what="The unpacked body", limit=f"{limits.BODY_BYTES // 2**20} MiB")
    return unpacked


def _json_body() -> Any:
    """Whatever its Content-Type says: a bearer token, unlike a cookie, cannot be forged by another site."""
    # Counted before it is parsed: five million empty lists fit in the body, but not in memory.
    if len(data := body()) > limits.JSON_VALUES and sum(map(data.count, b",[{")) > limits.JSON_VALUES:
        raise Problem("too_large", what="The body", limit=f"{limits.JSON_VALUES} JSON values")
    try:
        return json.loads(data)
    except ValueError as error:
        raise Problem("bad_request", why=f"the body is not whole, valid JSON ({error}).") from None


class Parser(FlaskParser):
    def _raw_load_json(self, req: Request) -> Any:
        return _json_body()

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
    if request.path.startswith("/api/"):
        # An installed app keeps its old origin when the server's address changes. The API takes no cookie,
        # so another site gains nothing by being let in.
        response.headers.update(_ANY_ORIGIN)
    if response.mimetype in _PACKED and not response.direct_passthrough and not response.is_streamed:
        response.vary.add("Accept-Encoding")
        if (response.content_length or 0) > 1024 and request.accept_encodings["gzip"]:
            response.set_data(gzip.compress(response.get_data(), compresslevel=1))
            response.content_encoding = "gzip"
    return response


def install(app: Flask) -> None:
    app.config["MAX_CONTENT_LENGTH"] = limits.BODY_BYTES
    app.json = _Json(app)
    app.after_request(_finish)
