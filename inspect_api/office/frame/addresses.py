"""The addresses of pages: making them, and reading what one asks for."""

from typing import Any
from urllib.parse import urlsplit

from flask import Response, current_app, g, make_response, redirect, request, url_for


def to(endpoint: str, **values: Any) -> str:
    """The address of a page, in the present project if it needs one."""
    if "member" in g and current_app.url_map.is_endpoint_expecting(f"office.{endpoint}", "code"):
        values = {"code": g.member.code} | values
    return url_for(f"office.{endpoint}", **values)


def done(endpoint: str, **values: Any) -> Response:
    return make_response(redirect(to(endpoint, done=1, **values), 303))


def local_address(asked: str | None) -> str:
    """Never another site's, whatever the link said."""
    safe = (
        asked
        and asked.isprintable()
        and asked[:1] == "/"
        and asked[1:2] not in ("/", "\\")
        and not urlsplit(asked).netloc
    )
    return asked if asked and safe else "/"


def asked(name: str) -> str:
    """A word of the address to search by. One with control characters, which no name holds, narrows nothing."""
    value = request.args.get(name, "")
    return value if value.isprintable() else ""
