"""What a pile's page and its signing page both show."""

from typing import Any

from sqlmodel import Session

from forms.sentences import figure_words, limit_words
from inspect_api.log.entries import entries_where
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.batches_and_files import name_in_batch
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.reappraisal import objection_to
from inspect_api.piles.acceptance.sources import brief_sources, source_of
from inspect_api.piles.designs.revisions import changes
from inspect_api.piles.designs.service import find_pile
from inspect_api.piles.summaries.queries import twins_of
from inspect_api.piles.summaries.service import summaries_of, try_catching_up
from inspect_api.piles.summaries.summarise import state_name
from inspect_api.web.site import database
from sync.records import Record


def bring_up_to_date(member: Member, pile_id: str) -> None:
    """The summaries by which its twins and copies are found: its own, and others' as far as that is quick."""
    try_catching_up(database(), member.code, most=100)
    with database().read() as session:
        pile = find_pile(session, member.code, pile_id)
    summaries_of(database(), member.code, [pile])


def _behind(state: PileState) -> dict[tuple[str, str], list[Record]]:
    """The readings behind each judged point. In a batch, a group of cubes is named after its pile."""
    behind: dict[tuple[str, str], list[Record]] = {}
    pooled_as = name_in_batch(state.design.name)
    for entry in state.live("reading"):
        if item := state.checklist.item(entry["item"]):
            own = f"{pooled_as}:" if state.batches and item.strength else ""
            behind.setdefault((item.key, own + item.judged_point(entry["point"])), []).append(entry)
    return behind


def looking_at(session: Session, member: Member, state: PileState) -> dict[str, Any]:
    """The values that evidence.html needs."""
    entries = {entry["id"]: entry for entry in state.entries}
    changed = {key for signoff in state.signoffs for key in (*signoff.added, *signoff.removed)} - entries.keys()
    entries |= {entry["id"]: entry for entry in entries_where(session, member.code, "id", changed)}
    revised = {
        each.id: changes(state.revisions[:place], each.design) for place, each in enumerate(state.revisions) if place
    }
    words = {"limit_words": limit_words, "figure_words": figure_words, "design_changes": revised}
    words |= {"source_of": source_of, "brief_sources": brief_sources}
    twins = twins_of(session, member.code, [state.id]).get(state.id, [])
    return {
        "state": state,
        "name": state_name(state),
        "twins": twins,
        "objection": objection_to(state),
        "entries": entries,
        "behind": _behind(state),
        **words,
    }
