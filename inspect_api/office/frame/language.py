"""Saying things in the reader's language, and times in the project's zone."""

from collections.abc import Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

from flask import g, request

from bilingual.text import Text
from forms.quantities import with_unit
from inspect_api.office.frame.cookies import LANGUAGE
from inspect_api.piles.wording import word_for
from inspect_api.web.language import asked_language


def language() -> str:
    """Worked out once, since a page asks for each of its sentences."""
    if "language" not in g:
        g.language = _chosen_language()
    return str(g.language)


def _chosen_language() -> str:
    if chosen := request.cookies.get(LANGUAGE):
        return "zh" if chosen == "zh" else "en"
    return asked_language(otherwise="zh")


def say(words: Text | Sequence[str]) -> str:
    """A stored summary keeps a Text as its two sentences."""
    return (words if isinstance(words, Text) else Text(*words)).say(language())


def word(key: str) -> str:
    return say(word_for(key))


def when(moment: str | None) -> str:
    zone = ZoneInfo(g.member.project.time_zone) if "member" in g else None
    shown = "%Y-%m-%d %H:%M" if zone else "%Y-%m-%d %H:%M UTC%z"  # outside a project, it is the server's own zone
    return datetime.fromisoformat(moment).astimezone(zone).strftime(shown) if moment else "—"


def shown_value(value: str, unit: str) -> str:
    if unit == "time":
        return when(value)
    return value if unit == "text" else with_unit(value, unit)
