from collections.abc import Iterator, Sequence

from sqlmodel import Session

from inspect_api.acceptance.derive import PileState, derive
from inspect_api.attachments.service import arrivals
from inspect_api.database import in_parts
from inspect_api.ledger.log import entries_by_pile
from inspect_api.piles.models import Pile
from inspect_api.piles.service import find_pile
from sync.records import Entry


def states_of(session: Session, code: str, piles: Sequence[Pile]) -> Iterator[PileState]:
    for part in in_parts(piles, 250):
        logs = entries_by_pile(session, code, [pile.id for pile in part]).values()
        arrived = arrivals(session, code, {sha256 for log in logs for sha256 in _files(log)})
        yield from (derive(log + [arrived[sha256] for sha256 in _files(log) if sha256 in arrived]) for log in logs)


def _files(log: Sequence[Entry]) -> list[str]:
    return list(dict.fromkeys(entry["sha256"] for entry in log if entry["kind"] == "attachment"))


def state_of(session: Session, code: str, pile_id: str) -> PileState:
    return next(states_of(session, code, [find_pile(session, code, pile_id)]))
