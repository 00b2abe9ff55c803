"""Matches what a file says against what people call things."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from bilingual.text import Text
from forms.quantities import UNITS

_NUMERALS = str.maketrans("一二三四五六七八九", "123456789")


@cache
def words() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text("utf-8"))


def folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


@lru_cache(maxsize=4096)
def squashed(text: str) -> str:
    return re.sub(r"[\s_\-–—.,:;/()\[\]'\"*△、。]", "", folded(text))


def index(synonyms: Mapping[str, Iterable[str]]) -> dict[str, str]:
    return {squashed(name): key for key, names in synonyms.items() for name in (key, *names)}


@cache
def _units() -> dict[str, str]:
    named = dict.fromkeys(UNITS, ()) | words()["units"]
    return {folded(name): unit for unit, names in named.items() for name in (unit, *names)}


def unit_named(text: str) -> str | None:
    """Also with a stop, as in mm. or (mm). But 1. is a number, and not the unit of a ratio."""
    name = folded(text).strip("()[] ")
    stopped = name.rstrip(")] .。")
    return _units().get(name) or (None if stopped.isdigit() else _units().get(stopped))


@cache
def _ending() -> re.Pattern[str]:
    names = sorted(_units().keys() - {"1", "text", "time"}, key=len, reverse=True)
    return re.compile(
        rf"(.*?)[\s(\[/_,-]*(?:单位:?\s*|in )?(?<![a-z])({'|'.join(map(re.escape, names))})[\s.。]*[)\]]?[.。]?",
        re.DOTALL,
    )


@lru_cache(maxsize=4096)
def split_unit(text: str) -> tuple[str, str | None]:
    """设计桩径（cm）→ (设计桩径, cm). The unit may also stand in brackets in the middle."""
    text = folded(text).strip()
    for inner in re.finditer(r"[(\[]([^()\[\]]+)[)\]]", text):
        if (unit := unit_named(inner[1].removeprefix("单位:"))) and not inner[1].isdigit():
            return text.replace(inner[0], " "), unit
    return (found[1], _units()[found[2]]) if (found := _ending().fullmatch(text)) else (text, None)


def split_value(cell: str) -> tuple[str, str | None]:
    """150 cm → (150, cm). The number is left as typed, for the number parser to judge."""
    # In 10¹ and 5(1), the 1 is not the unit of a ratio.
    found = re.fullmatch(r"([^0-9０-９]{0,3}[0-9０-９][0-9０-９.,． ]*+(?:[eE][-+]?[0-9]++)?+)(.+)", cell)
    return (
        (found[1], unit)
        if found and (unit := unit_named(found[2])) and not folded(found[2]).strip("()[] ").isdigit()
        else (cell, None)
    )


def numbers_in(text: str) -> tuple[str, list[str]]:
    """第2盘深度 → (盘深度, [2])."""
    text = folded(text).translate(_NUMERALS)
    return re.sub(r"第|[0-9]+\s*[#号]?|#|\bno\b", " ", text), [str(int(n)) for n in re.findall("[0-9]{1,6}", text)]


def choice(field: str, cell: str) -> str:
    """The key that a cell names, or the cell itself for the design's own check to refuse."""
    return _choices(field).get(squashed(cell), cell)


def name_in(key: str, *sections: Mapping[str, list[str]]) -> Text:
    """In a message, a key is itself in English. In Chinese it is its first name, which a file may use."""
    return Text(next((section[key][0] for section in sections if section.get(key)), key), key)


def choice_name(field: str, key: str) -> Text:
    return name_in(key, words()["choices"].get(field, {}))


@cache
def _choices(field: str) -> dict[str, str]:
    return index(words()["choices"].get(field, {}))
