"""Finds the piles that share a set of values, by the prints in their summaries."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from sqlalchemy import ColumnElement, Integer, bindparam, or_
from sqlmodel import Session, col, func, select

from forms.names import PileName
from inspect_api.base.database import in_parts
from inspect_api.base.statements import Statement, among
from inspect_api.piles.acceptance.copies import Prints, prints_of
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.service import state_of, states_of
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.summaries.models import Summary

_NAMED = 3  # of a pile's copies
_COLUMNS = col(Summary.cube_print), col(Summary.hole_print)
_BEARERS = [
    Statement(
        select(column, Pile.id, Pile.bridge, Pile.structure)
        .add_columns(col(Pile.code))
        .join(Pile)
        .where(col(Summary.project) == bindparam("code"), among(column, "prints"))
        .order_by(column, col(Summary.pile))
        .limit(bindparam("most", type_=Integer))
    )
    for column in _COLUMNS
]


def is_copied(code: str) -> ColumnElement[bool]:
    shared = (select(each).where(Summary.project == code).group_by(each).having(func.count() > 1) for each in _COLUMNS)
    return or_(*(column.in_(prints.correlate(None)) for column, prints in zip(_COLUMNS, shared, strict=True)))


def copies_of(session: Session, code: str, piles: Mapping[str, Prints]) -> dict[str, list[PileName]]:
    """For each pile, a few of the others that have one of its prints."""
    bearers: dict[str | None, list[tuple[str, PileName]]] = {}
    for kind, statement in enumerate(_BEARERS):
        if prints := {found for own in piles.values() if (found := own[kind])}:
            # One pile's assessment must cost no more in a project that is all copies.
            most = _NAMED + 1 if len(prints) == 1 else 2**31 - 1
            for found, pile, *name in statement.rows(session, code=code, prints=prints, most=most):
                bearers.setdefault(found, []).append((pile, PileName(*name)))

    def others(pile: str) -> list[PileName]:
        alike = (name for each in piles[pile] for other, name in bearers.get(each, [])[: _NAMED + 1] if other != pile)
        return list(dict.fromkeys(alike))[:_NAMED]

    return {pile: others(pile) for pile in piles}


def _compared(session: Session, code: str, states: Sequence[PileState]) -> list[PileState]:
    copies = copies_of(session, code, {state.id: prints_of(state) for state in states})
    return [replace(state, copies=copies[state.id]) if copies[state.id] else state for state in states]


def compared_state(session: Session, code: str, pile: str) -> PileState:
    """With its `copies`, among the piles whose summaries are made."""
    return _compared(session, code, [state_of(session, code, pile)])[0]


def compared_states(session: Session, code: str, piles: Sequence[str]) -> Iterator[PileState]:
    for part in in_parts(piles, 250):
        yield from _compared(session, code, list(states_of(session, code, part)))
