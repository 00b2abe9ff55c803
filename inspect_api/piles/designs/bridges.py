"""Narrowing a list to a bridge, and grouping it by bridge.

As a filter, None is every bridge, and "" is the piles that name none.
"""

from collections.abc import Collection, Sequence
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Select, String, bindparam
from sqlmodel import Session, col, func, select

from forms.names import StructureName
from inspect_api.base.statements import Statement, among
from inspect_api.piles.designs.models import PILES, Pile

_Query = TypeVar("_Query", bound="Select[*tuple[Any, ...]]")

_PILES = select(PILES.c.id, PILES.c.bridge).where(PILES.c.project == bindparam("code", type_=String))
_EVERY_PILE, _OF_STRUCTURES = Statement(_PILES), Statement(_PILES.where(among(PILES.c.structure, "names")))


def within(bridge: str | None, structure: str | None = None) -> list[ColumnElement[bool]]:
    """A structure's name alone means that structure on every bridge."""
    where = on_bridge(Pile.bridge, bridge)
    return [*where, col(Pile.structure) == structure] if structure else where


def in_structures(bridge: str, names: Collection[str]) -> list[ColumnElement[bool]]:
    # With coalesce, `bridge` can use no index, which leaves the structures' own: a bridge may hold every pile.
    return [col(Pile.structure).in_(names), func.coalesce(Pile.bridge, "") == bridge]


def on_bridge(column: str | None, bridge: str | None) -> list[ColumnElement[bool]]:
    return [] if bridge is None else [col(column) == (bridge or None)]


def has_bridges(session: Session, code: str) -> bool:
    return (
        session.exec(select(Pile.seq).where(Pile.project == code, col(Pile.bridge) > "").limit(1)).first() is not None
    )


def bridges_of(session: Session, code: str) -> list[str | None]:
    """In the order of their first piles, with None for the piles that name none. Empty if no pile names one."""
    if not has_bridges(session, code):
        return []
    query = select(Pile.bridge).where(Pile.project == code).group_by(col(Pile.bridge))
    return list(session.exec(query.order_by(func.min(Pile.seq))))


def structure_names(session: Session, code: str) -> list[StructureName]:
    """In the order of their first piles."""
    query = select(Pile.bridge, Pile.structure).where(Pile.project == code)
    found = session.exec(query.group_by(col(Pile.bridge), col(Pile.structure)).order_by(func.min(Pile.seq)))
    return [StructureName(*names) for names in found]


def bridge_by_bridge(query: _Query, code: str, bridge: str | None, seq: int) -> _Query:
    """Orders by two columns: each bridge's rows together, and the bridges in the order of their first piles."""
    firsts = (
        select(func.coalesce(Pile.bridge, "").label("bridge"), func.min(Pile.seq).label("seq"))
        .where(Pile.project == code)
        .group_by(col(Pile.bridge))
        .subquery()
    )
    return query.join(firsts, firsts.c.bridge == func.coalesce(bridge, "")).order_by(firsts.c.seq, col(seq))


def ids_within(session: Session, code: str, structures: Sequence[str], bridges: Sequence[str]) -> list[str]:
    """For a pull. An empty list narrows nothing."""
    wanted = set(bridges)
    rows = (
        _OF_STRUCTURES.rows(session, code=code, names=structures)
        if structures
        else _EVERY_PILE.rows(session, code=code)
    )
    return [pile for pile, bridge in rows if not wanted or (bridge or "") in wanted]
