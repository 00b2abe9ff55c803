from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from importlib.metadata import version

from sqlalchemy import bindparam, insert
from sqlalchemy.exc import OperationalError
from sqlmodel import Session, col, delete, func, select, update

from forms.quantities import plain, rounded
from inspect_api.acceptance.service import states_of
from inspect_api.database import Database, in_parts
from inspect_api.ledger.log import PILES
from inspect_api.piles.models import Pile
from inspect_api.projects.models import Project
from inspect_api.projects.service import lock_project
from inspect_api.summaries.models import Structure, Summary
from inspect_api.summaries.summarise import pool_structure, summarise

_VERSION = version("pilebook")


def _basis(project: Project) -> str:
    """What a summary rests on beside the log. The zone decides on which day a test was made."""
    return f"{_VERSION} {project.time_zone} "


def _mark(project: Project, pile: Pile) -> str:
    return _basis(project) + (pile.changed or "")


def _make(database: Database, project: Project, piles: Sequence[Pile]) -> list[Summary]:
    with database.snapshot() as session:
        return [summarise(project, state) for state in states_of(session, project.code, [pile.id for pile in piles])]


def _save(database: Database, project: Project, piles: Sequence[Pile], made: Sequence[Summary]) -> None:
    """Each pile was read before its entries, so a write in between leaves it marked as behind."""
    with database.write() as session:
        lock_project(session, project.code)
        connection, ids = session.connection(), [pile.id for pile in piles]
        now = dict(session.exec(select(Pile.id, Pile.changed).where(col(Pile.id).in_(ids))).all())
        current = [(pile, each) for pile, each in zip(piles, made, strict=True) if now.get(pile.id, "") == pile.changed]
        if not current:
            return
        connection.execute(delete(Summary).where(col(Summary.pile).in_([pile.id for pile, _ in current])))
        connection.execute(insert(Summary), [summary.model_dump() for _, summary in current])
        marks = [{"key": pile.id, "summarised": _mark(project, pile)} for pile, _ in current]
        connection.execute(update(PILES).where(PILES.c.id == bindparam("key")), marks)
        _pool_again(session, project.code, {pile.structure for pile, _ in current})


def _pool_again(session: Session, code: str, names: set[str]) -> None:
    query = select(Pile, Summary).join(Summary).where(Pile.project == code, col(Pile.structure).in_(names))
    groups: dict[tuple[str, str], list[tuple[Pile, Summary]]] = {}
    for pile, summary in sorted(session.exec(query), key=lambda row: row[0].seq):
        groups.setdefault((pile.structure, pile.standard), []).append((pile, summary))
    session.connection().execute(
        delete(Structure).where(col(Structure.project) == code, col(Structure.name).in_(names))
    )
    standing = [group for group in groups.values() if not all(summary.withdrawn for _, summary in group)]
    if standing:
        session.connection().execute(insert(Structure), [pool_structure(group).model_dump() for group in standing])


def catch_up(database: Database, code: str, most: int | None = None) -> bool:
    """Makes the summaries that are behind the log. True if that was all of them."""
    with database.read() as session:
        project = session.get_one(Project, code)
        behind = func.coalesce(Pile.summarised, "") != _basis(project) + func.coalesce(col(Pile.changed), "")
        piles = session.exec(select(Pile).where(Pile.project == code, behind).order_by(col(Pile.seq)).limit(most)).all()
    for part in in_parts(piles, 200):
        _save(database, project, part, _make(database, project, part))
    return most is None or len(piles) < most


def summaries_of(database: Database, code: str, piles: Sequence[Pile]) -> list[Summary]:
    with database.read() as session:
        project = session.get_one(Project, code)
    found: dict[str, Summary] = {}
    for part in in_parts([pile for pile in piles if pile.summarised != _mark(project, pile)], 200):
        made = _make(database, project, part)
        found |= {summary.pile: summary for summary in made}
        with suppress(OperationalError):  # a full disk must not hide the verdicts
            _save(database, project, part, made)
    with database.read() as session:
        kept = select(Summary).where(col(Summary.pile).in_([pile.id for pile in piles if pile.id not in found]))
        found |= {summary.pile: summary for summary in session.exec(kept)}
    return [found[pile.id] for pile in piles]


def structures_of(session: Session, code: str, offset: int = 0, limit: int | None = None) -> Sequence[Structure]:
    query = select(Structure).where(Structure.project == code).order_by(col(Structure.seq))
    return session.exec(query.offset(offset).limit(limit)).all()


def roll_up(session: Session, code: str) -> str | None:
    return mean_score(session.exec(select(Structure.counted).where(Structure.project == code)).all())


def mean_score(scores: Sequence[str | None]) -> str | None:
    """The mean of the structures' scores, once each has one."""
    counted = [Decimal(score) for score in scores if score is not None]
    return (
        plain(rounded(sum(counted, Decimal(0)) / len(counted), 1)) if scores and len(counted) == len(scores) else None
    )
