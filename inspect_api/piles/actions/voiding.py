"""Taking a record out of force. It stays in the history."""

from bilingual.text import Text
from inspect_api.base.problems import invalid
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.decisions import void_of
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.actions.roles import Action, demand, demand_to_replace
from sync.records import VOID, Entry, Record

NOT_IN_FORCE = Text("该记录已不再有效。", "That record is no longer in force.")


def _unreplaced(state: PileState) -> dict[str, Entry]:
    """A sign-off has no void: it can only be replaced by another."""
    return {entry["id"]: entry for entry in state.merged.live if entry["kind"] != "signoff"}


def voidable(state: PileState) -> list[Entry]:
    """In the order of the log. To void a void would change nothing."""
    unreplaced = _unreplaced(state)
    return [entry for entry in state.entries if entry["id"] in unreplaced and entry.get("reason") != VOID]


def void(state: PileState, member: Member, entry_id: str, comment: str) -> Record:
    demand(member, Action.VOID)
    if (entry := _unreplaced(state).get(entry_id)) is None:
        raise invalid({"entry": NOT_IN_FORCE})
    demand_to_replace(member, entry)
    return void_of(entry, comment)
