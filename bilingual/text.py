"""Words that site staff read, always in both languages."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Text:
    zh: str
    en: str

    def say(self, lang: str) -> str:
        return self.zh if lang == "zh" else self.en

    def fill(self, **parts: object) -> "Text":
        """Format both languages; a part that is itself a Text goes in by language."""
        zh, en = dict(parts), parts
        for name, part in zh.items():
            if isinstance(part, Text):
                zh[name], en[name] = part.zh, part.en
        return Text(self.zh.format_map(zh), self.en.format_map(en))

    def join(self, parts: Iterable["Text"]) -> "Text":
        listed = list(parts)
        return Text(self.zh.join(part.zh for part in listed), self.en.join(part.en for part in listed))


def same(words: str) -> Text:
    """What reads alike in both languages, such as a figure."""
    return Text(words, words)


AND = Text("、", ", ")
COMMA = Text("，", ", ")
SEMICOLON = Text("；", "; ")
OR = Text("或", " or ")
SENTENCES = Text("", " ")
LINES = same("\n")
