"""Bodies on their way in and out: size, gzip, JSON and headers."""

import gzip
import io
import json
import zlib
from typing import Any

import orjson
from flask import Flask, Request, Response, request
from flask.json.provider import DefaultJSONProvider
from marshmallow import Schema
from webargs.flaskparser import FlaskParser
from webargs.multidictproxy import MultiDictProxy
from werkzeug.datastructures import CombinedMultiDict
from werkzeug.exceptions import RequestEntityTooLarge

from bilingual.text import Text
from inspect_api.base import limits
from inspect_api.base.problems import Problem

BODY = Text("上传内容", "The body")

_PACKED = ("application/json", "text/html", "text/css", "text/javascript")
_UNCACHED = {"Cache-Control": "no-store"}
_ANY_ORIGIN = {"Access-Control-Allow-Origin": "*", "Access-Control-Expose-Headers": "Retry-After"}
_PREFLIGHT = {
    "Access-Control-Allow-Methods": "GET, POST, PUT",
    "Access-Control-Allow-Headers": "Authorization, Content-Type, Content-Encoding",
    "Access-Control-Allow-Private-Network": "true",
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
        raise Problem(
            "unsupported_media_type",
            why=Text(
                "请原样发送内容，或使用 Content-Encoding: gzip。",
                "Send the body as it is, or with Content-Encoding: gzip.",
            ),
        )
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as packed:
            unpacked = packed.read(limits.BODY_BYTES + 1)
    except (EOFError, OSError, zlib.error):
        raise Problem(
            "bad_request", why=Text("gzip 内容不完整或已损坏。", "its gzip is cut short or damaged.")
        ) from None
    if len(unpacked) > limits.BODY_BYTES:
        raise Problem(
            "too_large", what=Text("解压后的内容", "The unpacked body"), limit=f"{limits.BODY_BYTES // 2**20} MiB"
        )
    return unpacked


def _json_body() -> Any:
    """Whatever its Content-Type says: a bearer token, unlike a cookie, cannot be forged by another site."""
    # Counted before it is parsed: five million empty lists fit in the body, but not in memory.
    if len(data := body()) > limits.JSON_VALUES and sum(map(data.count, b",[{")) > limits.JSON_VALUES:
        raise Problem(
            "too_large", what=BODY, limit=Text("{most} 个 JSON 值", "{most} JSON values").fill(most=limits.JSON_VALUES)
        )
    try:
        return json.loads(data)
    except ValueError as error:
        raise Problem(
            "bad_request",
            why=Text("内容不是完整有效的 JSON（{error}）。", "the body is not whole, valid JSON ({error}).").fill(
                error=error
            ),
        ) from None


class Parser(FlaskParser):
    def _raw_load_json(self, req: Request) -> Any:
        return _json_body()

    def load_files(self, req: Request, schema: Schema) -> Any:
        """A multipart body is one thing: its files and its fields together."""
        return MultiDictProxy(CombinedMultiDict([req.files, req.form]), schema)


class _Json(DefaultJSONProvider):
    ensure_ascii = False
    sort_keys = False

    def response(self, *args: Any, **kwargs: Any) -> Response:
        value = self._prepare_response_obj(args, kwargs)
        try:
            content = orjson.dumps(value, default=self.default)
        except orjson.JSONEncodeError:
            # An error may echo half a character, which UTF-8 cannot carry but a JSON escape can.
            content = self.dumps(value).encode(errors="backslashreplace")
        return Response(content, content_type="application/json")


def _finish(response: Response) -> Response:
    headers = response.headers
    added = {"X-Content-Type-Options": "nosniff"} | ({} if "Cache-Control" in headers else _UNCACHED)
    if request.path.startswith("/api/"):
        # An installed app keeps its old origin when the server's address changes. The API takes no cookie,
        # so another site gains nothing by being let in.
        added |= _ANY_ORIGIN | (_PREFLIGHT if request.method == "OPTIONS" else {})
    if response.mimetype in _PACKED and not response.direct_passthrough and not response.is_streamed:
        added["Vary"] = "Accept-Encoding"
        if len(data := response.get_data()) > 1024 and request.accept_encodings["gzip"]:
            response.set_data(gzip.compress(data, compresslevel=1))
            added["Content-Encoding"] = "gzip"
    headers.extend(added)
    # granian sends a list in one step, but passes an iterator's parts from thread to thread.
    # A reply that is passed through is never closed, so only a stream may rely on `call_on_close`.
    response.direct_passthrough |= response.is_sequence
    return response


def install(app: Flask) -> None:
    app.config["MAX_CONTENT_LENGTH"] = limits.BODY_BYTES
    app.json = _Json(app)
    app.after_request(_finish)
