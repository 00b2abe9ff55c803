"""The one kind of error that a request or a command ends in."""

from collections.abc import Iterable

from bilingual.message import Explained, text_of
from bilingual.text import OR, SENTENCES, Text
from bilingual.validation import faults, listed
from inspect_api.base.error_codes import CATALOGUE
from sync.records import ROLES

AND_MORE = Text("另有 {count} 处。", "And {count} more.")
_TOLD = 5


class Problem(Explained):
    """`fields` maps each field at fault to what is wrong with it. A part that is a sentence must be a Text."""

    def __init__(
        self, code: str, *, fields: dict[str, list[Text]] | None = None, retry_after: int | None = None, **parts: object
    ) -> None:
        self.status, template = CATALOGUE[code]
        super().__init__(template.fill(**parts))
        self.code, self.message, self.fields, self.retry_after = code, self.text.en, fields, retry_after


def by_field(found: Iterable[tuple[str, object]]) -> dict[str, list[Text]]:
    fields: dict[str, list[Text]] = {}
    for field, fault in found:
        fields.setdefault(field, []).append(text_of(fault))
    return fields


def invalid(messages: object) -> Problem:
    """From marshmallow's nested messages, or from a Text for each field."""
    found = list(faults(messages))
    why = [listed((field or "body", fault) for field, fault in found[:_TOLD])]
    if untold := len(found[_TOLD:]):
        why.append(AND_MORE.fill(count=untold))
    return Problem("invalid", fields=by_field(found), why=SENTENCES.join(why))


def any_of(roles: Iterable[str]) -> Text:
    return OR.join(ROLES[role] for role in roles)


def forbidden(*needed: str) -> Problem:
    """Any of these roles would do."""
    return Problem("forbidden", needed=any_of(needed))
