"""Adding a note or a file to a pile."""

from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.actions.drafts import draft, given
from inspect_api.piles.actions.roles import Action, demand
from sync.records import Record


def add_note(state: PileState, member: Member, comment: str) -> Record:
    demand(member, Action.NOTE)
    return draft("note", state, **given(comment=comment))


def add_file(state: PileState, member: Member, stored: Record, item: str = "", comment: str = "") -> Record:
    """`stored` is what `attachments.service.attach` gave."""
    demand(member, Action.ATTACH)
    return stored | draft("attachment", state, **given(item=item, comment=comment))
