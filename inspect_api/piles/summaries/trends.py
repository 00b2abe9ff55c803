"""How near each item has come to its limit, on the piles that were worked last."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sqlmodel import Session, col, select

from inspect_api.piles.designs.models import Pile
from inspect_api.piles.summaries import queries
from inspect_api.piles.summaries.models import Summary


@dataclass(frozen=True, slots=True)
class Trend:
    """`worst` has, for each pile, when it was worked, and the figure nearest its limit with its bounds."""

    item: str
    unit: str
    worst: list[tuple[str, Sequence[str | None]]] = field(default_factory=list)


def trends_of(session: Session, code: str, last: int) -> list[Trend]:
    """From the summaries: call `catch_up` first."""
    worked = select(Summary.pile).where(Summary.project == code, *queries.worked_on())
    recent = session.exec(worked.order_by(col(Summary.worked_at).desc()).limit(last)).all()
    trends: dict[tuple[str, str], Trend] = {}
    for _, summary in queries.listed(session, code, col(Pile.id).in_(recent)):
        for item, (*figures, unit) in summary.details()["worst"].items():
            trends.setdefault((item, unit), Trend(item, unit)).worst.append((str(summary.worked_at), figures))
    return list(trends.values())
