"""Withdrawing a pile, and naming the one that takes its place."""

from sqlmodel import Session

from bilingual.text import Text
from forms.names import Ambiguous, PileName
from inspect_api.base.problems import invalid
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.actions.drafts import draft, given, ids_of
from inspect_api.piles.actions.roles import Action, demand
from inspect_api.piles.designs.service import roster_of
from sync.canonical import pile_id
from sync.records import Record

_NO_SUCH_PILE = Text("桩基表的 {structure} 中没有 {pile}。", "The schedule has no pile {pile} in {structure}.")
_ITSELF = Text("替代桩不能是此桩本身。", "A pile cannot take its own place.")


def _successor_id(session: Session, code: str, state: PileState, asked: PileName) -> str:
    try:
        name = roster_of(session, code).find(asked)
    except Ambiguous as error:
        raise invalid({"successor": error.text}) from None
    if name is None:
        raise invalid({"successor": _NO_SUCH_PILE.fill(pile=asked.code, structure=asked.structure_name)})
    if name == state.design.name:
        raise invalid({"successor": _ITSELF})
    return pile_id(code, name.structure, name.code, name.bridge)


def withdraw(
    session: Session,
    state: PileState,
    member: Member,
    comment: str,
    *,
    successor: PileName | None = None,
    reference: str = "",
) -> Record:
    """Made again, to add what is owed, it takes the place of the first."""
    demand(member, Action.WITHDRAW)
    named = _successor_id(session, member.code, state, successor) if successor else None
    earlier = ids_of(state.live("withdrawal"))
    replaces = {"replaces": earlier, "reason": "correction"} if earlier else {}
    return draft("withdrawal", state, **given(comment=comment, reference=reference, successor=named), **replaces)
