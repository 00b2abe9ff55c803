"""The bridge that a page is narrowed to."""

from flask import request

from inspect_api.base.problems import Problem


def asked_bridge() -> str | None:
    """As a filter. A form sends nothing for every bridge, so it sends a space for the piles that name none."""
    asked = request.args.get("bridge", "")
    if "\0" in asked:
        raise Problem("not_found")
    return asked.strip() if asked else None
