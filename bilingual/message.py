"""Carries a Text through what only takes a string: marshmallow, and the errors that programs already catch."""

from typing import Self

from bilingual.text import Text, same


class Message(str):
    """To a program it is the English sentence. `text_of` gets both languages back."""

    text: Text

    def __new__(cls, text: Text) -> Self:
        message = super().__new__(cls, text.en)
        message.text = text
        return message

    def __getnewargs__(self) -> tuple[Text]:  # type: ignore[override]
        return (self.text,)

    def format(self, **parts: object) -> "Message":  # type: ignore[override]
        """marshmallow fills in its messages with this."""
        return Message(
            self.text.fill(**{name: it.text if isinstance(it, Message) else it for name, it in parts.items()})
        )


class Explained(Exception):
    """An error that says what is wrong in both languages. As a string it is the English."""

    def __init__(self, text: Text) -> None:
        super().__init__(text.en)
        self.text = text


def text_of(said: object) -> Text:
    """What another program said, such as the system of a full disk, stays in its own words."""
    if isinstance(said, Text):
        return said
    if isinstance(said, Message | Explained):
        return said.text
    return same(str(said))
