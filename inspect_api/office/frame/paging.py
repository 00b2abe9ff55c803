"""Showing a long list a page at a time."""

from collections.abc import Sequence
from typing import TypeVar
from urllib.parse import urlencode

from flask import request

from bilingual.text import Text

T = TypeVar("T")

PAGE_SIZE = 60


def page_number() -> int:
    return min(max(request.args.get("page", 1, type=int), 1), 10**6)


def paged() -> dict[str, int]:
    """One more than a page, to learn whether another follows."""
    return {"offset": (page_number() - 1) * PAGE_SIZE, "limit": PAGE_SIZE + 1}


def page_of(rows: Sequence[T]) -> Sequence[T]:
    """As `paged`, of rows that are in memory already."""
    window = paged()
    return rows[window["offset"] :][: window["limit"]]


def page_links(rows: Sequence[object]) -> list[tuple[Text, str]]:
    """The words and the address of the page before these `paged` rows, and of the one after."""
    number, steps = page_number(), []
    if number > 1:
        steps.append((Text("上一页", "Previous"), number - 1))
    if len(rows) > PAGE_SIZE:
        steps.append((Text("下一页", "Next"), number + 1))
    return [(words, "?" + urlencode(request.args.to_dict() | {"page": other})) for words, other in steps]
