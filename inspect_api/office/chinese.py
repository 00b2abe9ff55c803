"""Refusals in Chinese. The API's messages are English; chinese.toml gives each sentence's Chinese."""

import re
import tomllib
from functools import cache
from pathlib import Path

from inspect_api.office.names import name_of

_PLACES = {"sheet ": "工作表 ", "row ": "行 ", "column ": "列 "}
_AGS_PLACE = re.compile(", group ([A-Z]{4}), line ([0-9]+)(, heading )?")


class _Gap(str):
    __slots__ = ()

    def __format__(self, spec: str) -> str:
        if spec != "keys":
            return str(self)
        keys = re.split(", | or ", self)
        return ("或" if " or " in self else "、").join(name.zh if (name := name_of(key)) else key for key in keys)


def _column(found: re.Match[str]) -> str:
    """A column that the file lacks is known by its key. So may one that it has be, and the key is kept for that."""
    return f", column {name.zh}（{found[1]}）:" if (name := name_of(found[1])) else found[0]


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
        message = pattern.sub(lambda found, chinese=chinese: chinese.format(*map(_Gap, found.groups())), message)  # type: ignore[misc]
    message = _AGS_PLACE.sub(lambda at: f"，数据组 {at[1]}，第 {at[2]} 行" + ("，字段 " if at[3] else ""), message)
    message = re.sub(", column ([a-z_0-9]+):", _column, message)
    return re.sub(", (sheet |row |column )", lambda found: f"，{_PLACES[found[1]]}", message)
