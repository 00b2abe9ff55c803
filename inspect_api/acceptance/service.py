from collections.abc import Iterator, Sequence

from sqlmodel import Session

from inspect_api.acceptance.derive import PileState, derive
from inspect_api.database import in_parts
from inspect_api.ledger.log import entries_by_pile
from inspect_api.piles.models import Pile
from inspect_api.piles.service import find_pile


def states_of(session: Session, code: str, piles: Sequence[Pile]) -> Iterator[PileState]:
    for part in in_parts(piles, 250):
        yield from map(derive, entries_by_pile(session, code, [pile.id for pile in part]).values())


def state_of(session: Session, code: str, pile_id: str) -> PileState:
    return next(states_of(session, code, [find_pile(session, code, pile_id)]))
