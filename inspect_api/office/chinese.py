"""Refusals in Chinese. The API's messages are English; chinese.toml gives each sentence's Chinese."""

import re
import tomllib
from functools import cache
from pathlib import Path

_PLACES = {"sheet ": "工作表 ", "row ": "行 ", "column ": "列 "}


@cache
def _sentences() -> list[tuple[re.Pattern[str], str]]:
    table = tomllib.loads(Path(__file__).with_name("chinese.toml").read_text("utf-8"))
    patterns = []
    for english in sorted(table, key=len, reverse=True):
        # A gap at the start takes one word or one quotation, and never the sentence before.
        opening = r"""('[^']{0,200}'|"[^"]{0,200}"|[^\s:]{1,200})""" if english.startswith("{}") else ""
        rest = re.escape(english.removeprefix("{}")).replace(r"\{\}", "(.{1,300}?)")
        patterns.append((re.compile(opening + rest), table[english]))
    return patterns


def in_chinese(message: str) -> str:
    for pattern, chinese in _sentences():
        message = pattern.sub(lambda found, chinese=chinese: chinese.format(*found.groups()), message)  # type: ignore[misc]
    return re.sub(", (sheet |row |column )", lambda found: f"，{_PLACES[found[1]]}", message)
