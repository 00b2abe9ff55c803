"""Turns whatever goes wrong in a request into a JSON error with a stable code."""

import errno
from collections.abc import Callable
from functools import partial

from flask import Flask, Response, current_app, jsonify, make_response, request
from marshmallow import Schema, fields
from sqlalchemy.exc import OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from bilingual.text import Text
from inspect_api.base.database import cause, is_out_of_room
from inspect_api.base.error_codes import CATALOGUE
from inspect_api.base.problems import Problem, invalid
from inspect_api.web.language import api_language
from inspect_api.web.transfer import BODY


class ErrorSchema(Schema):
    code = fields.String(required=True, metadata={"description": f"One of: {', '.join(CATALOGUE)}."})
    message = fields.String(
        required=True, metadata={"description": "In English, unless Accept-Language asks for Chinese."}
    )
    faults = fields.Dict(
        fields.String(),
        fields.List(fields.String()),
        data_key="fields",
        metadata={"description": "Each field at fault, as a dotted path, with what is wrong."},
    )


def _from_http(error: HTTPException) -> Problem:
    if messages := getattr(error, "data", {}).get("messages"):
        # webargs files its messages under their place in the request.
        return invalid(list(messages.values()))
    if isinstance(error, MethodNotAllowed):
        return Problem("method_not_allowed", allowed=", ".join(sorted(error.valid_methods or ())))
    if error.code == 404:
        return Problem("not_found")
    if error.code == 413:
        return Problem("too_large", what=BODY, limit=f"{(request.max_content_length or 0) // 2**20} MiB")
    return Problem("bad_request", why=error.description)


def _as_problem(error: Exception) -> Problem:
    if isinstance(error, Problem):
        return error
    if isinstance(error, HTTPException):
        return _from_http(error)
    if isinstance(error, RecursionError):
        return Problem(
            "bad_request",
            why=Text("JSON 的嵌套超过约 900 层的限制。", "its JSON is nested over the limit of about 900 levels."),
        )
    if isinstance(error, OperationalError | PoolTimeout):
        # The cause may name hosts and files, so it goes to the log alone.
        current_app.logger.error(
            "The database failed: %s", cause(error) if isinstance(error, OperationalError) else error
        )
        if isinstance(error, OperationalError) and is_out_of_room(error):
            return Problem("storage_full", retry_after=30)
        return Problem("database_unavailable", why=Text("原因见服务器日志", "the server's log says why"), retry_after=5)
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EFBIG):
        return Problem("storage_full", retry_after=30)
    current_app.logger.error("A request failed", exc_info=error)
    return Problem("internal_error")


def _as_json(problem: Problem, lang: str) -> dict[str, object]:
    reply: dict[str, object] = {"code": problem.code, "message": problem.text.say(lang)}
    if problem.fields:
        reply["fields"] = {field: [fault.say(lang) for fault in found] for field, found in problem.fields.items()}
    return reply


def _reply(problem_page: Callable[[Problem], Response], error: Exception) -> Response:
    problem = _as_problem(error)
    if not request.path.startswith(("/api/", "/healthz", "/metrics")):
        response = make_response(problem_page(problem))
    else:
        response = jsonify(_as_json(problem, api_language()))
    response.status_code = problem.status
    if problem.status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    if problem.retry_after:
        response.headers["Retry-After"] = str(problem.retry_after)
    if isinstance(error, MethodNotAllowed):
        response.allow.update(error.valid_methods or ())
    return response


def install(app: Flask, problem_page: Callable[[Problem], Response]) -> None:
    """`problem_page` tells a person what the API would tell a program."""
    app.register_error_handler(HTTPException, partial(_reply, problem_page))
    app.register_error_handler(Exception, partial(_reply, problem_page))
