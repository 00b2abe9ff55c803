"""The language that a command speaks: that of `--lang`, or else the system's."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise, takewhile

import click

from bilingual.text import Text

FLAG, LANGUAGES = "--lang", ("en", "zh")
_WINDOWS_CHINESE = 0x04  # the low ten bits of a language's id, whatever its region

_asked: ContextVar[str | None] = ContextVar("asked", default=None)


def _of_locale(name: str) -> str:
    return re.split("[-_.@]", name)[0].lower()


def _of_windows() -> str:
    if sys.platform == "win32":
        import ctypes

        if ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF == _WINDOWS_CHINESE:
            return "zh"
    return "en"


def of_system() -> str:
    """As gettext has it: LANGUAGE lists what is preferred to the locale's own, unless the locale is C."""
    locale = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), None)
    if locale is None:
        return _of_windows()
    if _of_locale(locale) in ("c", "posix"):
        return "en"
    preferred = map(_of_locale, [*os.environ.get("LANGUAGE", "").split(":"), locale])
    return next((lang for lang in preferred if lang in LANGUAGES), "en")


@contextmanager
def as_asked_in(arguments: Sequence[str]) -> Iterator[None]:
    """Read ahead of click, which may refuse the line, or print its help, before it comes to the flag."""
    options = takewhile(lambda each: each != "--", arguments)
    words = (word for each in options for word in each.split("=", 1))
    given = [value for flag, value in pairwise(words) if flag == FLAG and value in LANGUAGES]
    before = _asked.set(given[-1] if given else None)
    try:
        yield
    finally:
        _asked.reset(before)


def asked() -> str | None:
    return _asked.get()


def spoken() -> str:
    return asked() or of_system()


def say(text: Text) -> str:
    return text.say(spoken())


def echo(text: Text, err: bool = False) -> None:
    click.echo(say(text), err=err)
