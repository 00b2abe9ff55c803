"""A project remembers what it was asked about a layout of sheet."""

from collections.abc import Container, Mapping
from typing import NamedTuple

from sqlmodel import Session, col, select

from forms.design_schema import USUALLY_REQUIRED
from inspect_api.imports.piles.columns import NAMES, PILE_FIELDS
from inspect_api.imports.piles.naming import EACH_SHEET, UNNAMED_BRIDGE
from inspect_api.imports.tables.vocabulary import squashed
from inspect_api.people.projects.service import Member
from inspect_api.piles.importing.models import Answer

# What a sheet must have. A limit that was given for one file is not the next one's, and nor is a name.
_ASKED = {*USUALLY_REQUIRED, *(key for key, field in PILE_FIELDS.items() if field.required)} - {*NAMES}
_EVERY_LAYOUT = ""


class Answers(NamedTuple):
    mapping: Mapping[str, str] = {}
    defaults: Mapping[str, str] = {}

    def mapping_over(self, earlier: "Answers") -> dict[str, str]:
        again = {squashed(heading) for heading in self.mapping}
        return {**{name: to for name, to in earlier.mapping.items() if squashed(name) not in again}, **self.mapping}


def _whose(member: Member) -> str:
    """An inspector's answer must not change what an admin's import takes for a limit."""
    return "" if member.admin else member.name


def recall(session: Session, member: Member, layout: str) -> Answers:
    query = select(Answer).where(
        Answer.project == member.code,
        col(Answer.layout).in_((layout, _EVERY_LAYOUT)),
        col(Answer.whose).in_(("", _whose(member))),
    )
    found = sorted(session.exec(query), key=lambda each: each.whose)
    return Answers(*({a.subject: a.answer for a in found if a.about == about} for about in ("column", "default")))


def remember(session: Session, member: Member, layout: str, given: Answers, headings: Container[str]) -> None:
    """`headings` are the file's, squashed. Call it under the log's lock."""
    kept = [(layout, "column", squashed(name), to) for name, to in given.mapping.items() if squashed(name) in headings]
    for key, value in given.defaults.items():
        if key in _ASKED or (key, value) == ("bridge", EACH_SHEET):
            kept.append((layout, "default", key, value))
        elif key == UNNAMED_BRIDGE:
            kept.append((_EVERY_LAYOUT, "default", key, value))
    for of, about, subject, answer in kept:
        if "\0" not in subject + answer and len(answer) <= 200:  # PostgreSQL's text holds no NUL
            said = {"about": about, "subject": subject, "answer": answer}
            session.merge(Answer(project=member.code, layout=of, whose=_whose(member), **said))
