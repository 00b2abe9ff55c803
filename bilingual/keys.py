"""Pilebook's own keys inside a sentence."""

from collections.abc import Mapping

from bilingual.text import Text


def in_words(key: object, words: Mapping[str, Text]) -> Text:
    """A key reads well enough as English. In Chinese it is its word, if it has one."""
    name = str(key)
    return Text(words[name].zh if name in words else name, name)
