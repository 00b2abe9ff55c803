"""Taking a record out of force. It stays in the history."""

from inspect_api.log.in_force import still_in_force
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.actions.roles import Action, demand, demand_to_replace
from sync.records import VOID, Entry, Record, unstamped


def _unreplaced(state: PileState) -> dict[str, Entry]:
    """A sign-off has no void: it can only be replaced by another."""
    return {entry["id"]: entry for entry in state.merged.live if entry["kind"] != "signoff"}


def voidable(state: PileState) -> list[Entry]:
    """In the order of the log. To void a void would change nothing."""
    unreplaced = _unreplaced(state)
    return [entry for entry in state.entries if entry["id"] in unreplaced and entry.get("reason") != VOID]


def void(state: PileState, member: Member, entry_id: str, comment: str) -> Record:
    demand(member, Action.VOID)
    entry = still_in_force(_unreplaced(state).values(), entry_id)
    demand_to_replace(member, entry)
    return void_of(entry, comment)


def void_of(entry: Entry, comment: str) -> Record:
    kept = {key: value for key, value in unstamped(entry).items() if key not in ("taken_at", "gauge")}
    emptied = {"value": None} if "value" in entry else {}
    return kept | emptied | {"reason": VOID, "replaces": [entry["id"]], "comment": comment}
