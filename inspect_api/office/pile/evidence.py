"""What a pile's page and its signing page both show."""

from collections.abc import Iterable
from dataclasses import dataclass

from sqlmodel import Session

from inspect_api.log.entries import entries_where
from inspect_api.office.pile.descriptions import Described, describe
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.derive import PileState, Stage
from inspect_api.piles.acceptance.reappraisal import Objection, objection_to
from inspect_api.piles.acceptance.signoffs import Acceptance, Standing
from inspect_api.piles.designs.service import find_pile
from inspect_api.piles.summaries.queries import Listed, twins_of
from inspect_api.piles.summaries.service import summaries_of, try_catching_up
from inspect_api.web.site import database
from sync.records import Entry


@dataclass(frozen=True, slots=True)
class Changes:
    """Since a sign-off. In `removed`, None is a record that was signed for and has not arrived."""

    signoff: Entry
    added: list[Described]
    removed: list[Described | None]


@dataclass(frozen=True, slots=True)
class Photo:
    """Or another file."""

    entry: Entry
    arrived: bool
    is_image: bool


@dataclass(frozen=True, slots=True)
class Evidence:
    """`entries` are by id: the pile's own, and those of its batch that have changed under a sign-off."""

    state: PileState
    entries: dict[str, Entry]
    twins: Listed
    objection: Objection | None

    def describe(self, entries: Iterable[Entry]) -> list[Described]:
        return [describe(self.state, entry) for entry in entries]

    def changes(self, stage: Stage) -> Changes | None:
        """Of a stale stage, since an engineer last signed it."""
        if stage.acceptance is not Acceptance.STALE:
            return None
        stale = (each for each in self.state.signoffs if each.decides and each.standing is Standing.STALE)
        *_, last = (each for each in stale if each.entry["stage"] == stage.key)
        removed = [describe(self.state, self.entries[key]) if key in self.entries else None for key in last.removed]
        return Changes(last.entry, self.describe(self.entries[key] for key in last.added), removed)

    def beside_the_values(self, stage: Stage) -> list[Described]:
        """What is signed for and has no row in the table: deductions, marks, and readings that have no point."""
        unplaced = [value.item for value in self.state.assessment.unplaced]
        own = (self.entries[key] for key in stage.evidence if key in self.entries)
        return self.describe(
            entry for entry in own if entry["kind"] in ("deduction", "not_applicable") or entry.get("item") in unplaced
        )

    def photos(self, stage: str) -> list[Photo]:
        own, awaited = self.state.stages[stage].evidence, {blocker.record for blocker in self.state.blockers}
        return [
            Photo(entry, arrived=entry["id"] not in awaited, is_image=entry["media_type"].startswith("image/"))
            for entry in self.state.live("attachment")
            if entry["id"] in own
        ]


def bring_up_to_date(member: Member, pile_id: str) -> None:
    """The summaries by which its twins and copies are found: its own, and others' as far as that is quick."""
    try_catching_up(database(), member.code, most=100)
    with database().read() as session:
        pile = find_pile(session, member.code, pile_id)
    summaries_of(database(), member.code, [pile])


def evidence_of(session: Session, code: str, state: PileState) -> Evidence:
    entries = {entry["id"]: entry for entry in state.entries}
    changed = {key for signoff in state.signoffs for key in (*signoff.added, *signoff.removed)} - entries.keys()
    entries |= {entry["id"]: entry for entry in entries_where(session, code, "id", changed)}
    twins = twins_of(session, code, [state.id]).get(state.id, [])
    return Evidence(state, entries, twins, objection_to(state))
