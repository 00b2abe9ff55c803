"""The bridge that a page is narrowed to."""

from collections.abc import Iterable

from flask import request

from inspect_api.base.problems import Problem
from inspect_api.piles.designs.models import Pile


def asked_bridge() -> str | None:
    """As a filter. A form sends nothing for every bridge, so it sends a space for the piles that name none."""
    asked = request.args.get("bridge", "")
    if "\0" in asked:
        raise Problem("not_found")
    return asked.strip() if asked else None


def bridge_to_keep() -> str | None:
    """As the form sent it, for a link to another page that is narrowed alike."""
    return request.args.get("bridge") or None


def names_a_bridge(rows: Iterable[tuple[Pile, object]]) -> bool:
    return any(pile.bridge for pile, _ in rows)
