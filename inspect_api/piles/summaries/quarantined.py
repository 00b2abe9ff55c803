"""The records that wait in quarantine for an engineer: why each is held, and its dismissal."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sqlmodel import Session, col, select

from bilingual.text import Text
from inspect_api.log.in_force import still_in_force
from inspect_api.piles.checks import why_held
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.summaries.queries import in_quarantine
from sync.records import Entry, Record


@dataclass(frozen=True, slots=True)
class Held:
    """`pile` is None if the record names none that the project has."""

    entry: Entry
    pile: Pile | None

    @property
    def cause(self) -> Text:
        return why_held(self.entry, self.pile.standard if self.pile else None)


def with_piles(session: Session, code: str, entries: Sequence[Entry]) -> list[Held]:
    named = {entry["pile"] for entry in entries} - {None}
    known = {pile.id: pile for pile in session.exec(select(Pile).where(Pile.project == code, col(Pile.id).in_(named)))}
    return [Held(entry, known.get(entry["pile"])) for entry in entries]


def dismissal(session: Session, code: str, entry_id: str | None, said: Mapping[str, str]) -> Record:
    (held,) = with_piles(session, code, [still_in_force(in_quarantine(session, code), entry_id)])
    return {"kind": "dismissal", "pile": held.pile.id if held.pile else None, "quarantine": held.entry["id"], **said}
