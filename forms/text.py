"""Words that site staff read, always in both languages."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Text:
    zh: str
    en: str

    def fill(self, **parts: object) -> "Text":
        """Format both languages; a part that is itself a Text goes in by language."""
        return Text(
            self.zh.format(**{k: v.zh if isinstance(v, Text) else v for k, v in parts.items()}),
            self.en.format(**{k: v.en if isinstance(v, Text) else v for k, v in parts.items()}),
        )

    def join(self, parts: Iterable["Text"]) -> "Text":
        listed = list(parts)
        return Text(self.zh.join(part.zh for part in listed), self.en.join(part.en for part in listed))


def same(words: str) -> Text:
    """What reads alike in both languages, such as a figure."""
    return Text(words, words)


AND = Text("、", ", ")
COMMA = Text("，", ", ")
SEMICOLON = Text("；", "; ")


def cite(clause: str) -> Text:
    return Text(
        clause.replace("Table ", "表").replace("Appendix ", "附录").replace("Double-tube draft", "双管桩草案"), clause
    )
