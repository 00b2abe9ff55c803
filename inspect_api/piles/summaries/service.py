from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from importlib.metadata import version
from typing import NamedTuple

from sqlalchemy import bindparam, insert
from sqlalchemy.exc import NoResultFound, OperationalError
from sqlmodel import Session, col, delete, func, select, update

from bilingual.text import Text
from forms.names import StructureName, by_bridge
from forms.quantities import plain, rounded
from forms.quotas import likeness_of
from inspect_api.base.database import Database, in_parts
from inspect_api.log.entries import LOG
from inspect_api.people.projects.models import Project
from inspect_api.people.projects.service import lock_project
from inspect_api.piles.acceptance.service import states_of
from inspect_api.piles.boreholes.service import boreholes_of
from inspect_api.piles.designs.bridges import bridge_by_bridge, in_structures, on_bridge
from inspect_api.piles.designs.models import PILES, Pile
from inspect_api.piles.pile_tests import LIKENESS, RESULTS, results_of
from inspect_api.piles.summaries.models import Structure, Summary
from inspect_api.piles.summaries.structures import pool_pier
from inspect_api.piles.summaries.summarise import summarise
from sync.records import BOREHOLE

_VERSION = version("pilebook")


@dataclass(frozen=True, slots=True)
class _Basis:
    """What summaries rest on beside their piles' own records.

    A pile's mark names all that its summary was made from, so it is behind if its mark is no longer that. The zone
    decides on which day a test was made. Only a load-tested pile's summary reads the boreholes, and its mark ends in
    `ground`.
    """

    code: str
    time_zone: str
    ground: str

    @property
    def prefix(self) -> str:
        return f"{_VERSION}/{self.time_zone}/"

    def marks(self, pile: Pile) -> tuple[str, str]:
        """Without the ground, and with it."""
        return (mark := self.prefix + (pile.changed or "")), mark + self.ground


class _Made(NamedTuple):
    pile: Pile
    summary: Summary
    mark: str


def _basis(session: Session, code: str) -> _Basis:
    boreholes = select(func.count()).where(LOG.c.project == code, LOG.c.pile.is_(None), LOG.c.kind == BOREHOLE)
    query = select(Project.time_zone, boreholes.scalar_subquery()).where(Project.code == code)
    time_zone, records = session.exec(query).one()
    return _Basis(code, time_zone, f"/{records}")


def _make(database: Database, basis: _Basis, piles: Sequence[Pile]) -> list[_Made]:
    made = []
    with database.snapshot() as session:
        boreholes = boreholes_of(session, basis.code)
        for pile, state in zip(piles, states_of(session, basis.code, [pile.id for pile in piles]), strict=True):
            summary, found = summarise(basis.code, state), results_of(state, basis.time_zone, boreholes)
            if not state.withdrawn:
                summary.likeness = LIKENESS.dump_json(likeness_of(state.design, state.checklist)).decode()
                summary.tested = RESULTS.dump_json(found).decode()
            plain_mark, with_ground = basis.marks(pile)
            made.append(_Made(pile, summary, with_ground if found.tested.load_test else plain_mark))
    return made


def _save(database: Database, code: str, made: Sequence[_Made]) -> None:
    """Each pile, and the basis, was read before the entries, so a write in between leaves it marked as behind."""
    with database.write() as session:
        lock_project(session, code)
        connection, ids = session.connection(), [each.pile.id for each in made]
        changed = dict(session.exec(select(Pile.id, Pile.changed).where(col(Pile.id).in_(ids))).all())
        current = [each for each in made if changed.get(each.pile.id, "") == each.pile.changed]
        if not current:
            return
        connection.execute(delete(Summary).where(col(Summary.pile).in_([each.pile.id for each in current])))
        connection.execute(insert(Summary), [each.summary.model_dump() for each in current])
        marks = [{"key": each.pile.id, "summarised": each.mark} for each in current]
        connection.execute(update(PILES).where(PILES.c.id == bindparam("key")), marks)
        _pool_again(session, code, {each.pile.name.structure_name for each in current})


def _pool_again(session: Session, code: str, structures: set[StructureName]) -> None:
    for bridge, own in by_bridge(structures, lambda each: each.bridge).items():
        _pool_on_bridge(session, code, bridge or "", [each.structure for each in own])


def _pool_on_bridge(session: Session, code: str, bridge: str, names: Sequence[str]) -> None:
    query = select(Pile, Summary).join(Summary).where(Pile.project == code, *in_structures(bridge, names))
    piers: dict[str, list[tuple[Pile, Summary]]] = {}
    for pile, summary in sorted(session.exec(query), key=lambda row: row[0].seq):
        piers.setdefault(pile.structure, []).append((pile, summary))
    session.connection().execute(
        delete(Structure).where(
            col(Structure.project) == code, col(Structure.name).in_(names), *on_bridge(Structure.bridge, bridge)
        )
    )
    if structures := [structure.model_dump() for piles in piers.values() for structure in pool_pier(piles)]:
        session.connection().execute(insert(Structure), structures)


def catch_up(database: Database, code: str, most: int | None = None) -> bool:
    """Makes the summaries that are behind the log. True if that was all of them."""
    with database.read() as session:
        basis = _basis(session, code)
        mark = basis.prefix + func.coalesce(col(Pile.changed), "")
        behind = func.coalesce(Pile.summarised, "").not_in([mark, mark + basis.ground])
        piles = session.exec(select(Pile).where(Pile.project == code, behind).order_by(col(Pile.seq)).limit(most)).all()
    for part in in_parts(piles, 200):
        _save(database, code, _make(database, basis, part))
    return most is None or len(piles) < most


def try_catching_up(database: Database, code: str, most: int | None = None) -> None:
    """For what comes from the log, and only looks for copies in the summaries: a full disk must not hide it."""
    with suppress(OperationalError, NoResultFound):  # the caller says that there is no such project
        catch_up(database, code, most)


def summaries_of(database: Database, code: str, piles: Sequence[Pile]) -> list[Summary]:
    with database.read() as session:
        basis = _basis(session, code)
    found: dict[str, Summary] = {}
    for part in in_parts([pile for pile in piles if pile.summarised not in basis.marks(pile)], 200):
        made = _make(database, basis, part)
        found |= {each.pile.id: each.summary for each in made}
        with suppress(OperationalError):  # a full disk must not hide the verdicts
            _save(database, code, made)
    with database.read() as session:
        kept = select(Summary).where(col(Summary.pile).in_([pile.id for pile in piles if pile.id not in found]))
        found |= {summary.pile: summary for summary in session.exec(kept)}
    return [found[pile.id] for pile in piles]


def structures_of(
    session: Session, code: str, offset: int = 0, limit: int | None = None, bridge: str | None = None
) -> Sequence[Structure]:
    query = select(Structure).where(Structure.project == code, *on_bridge(Structure.bridge, bridge))
    query = bridge_by_bridge(query, code, Structure.bridge, Structure.seq)
    return session.exec(query.offset(offset).limit(limit)).all()


def structures_named(session: Session, code: str, name: StructureName) -> Sequence[Structure]:
    """A pier is graded once for each standard that its piles follow."""
    named = (Structure.project == code, Structure.name == name.structure, Structure.bridge == name.bridge)
    return session.exec(select(Structure).where(*named).order_by(col(Structure.standard))).all()


def owed_for(session: Session, code: str, structure: StructureName | None = None) -> list[tuple[Pile, Text]]:
    """The failed piles whose withdrawals still lack a successor or the designer's reference, and what to do."""
    withdrawn = select(Pile).join(Summary).where(Summary.project == code, Summary.state == "withdrawn")
    query = select(Structure).where(Structure.project == code)
    if structure:
        query = query.where(Structure.name == structure.structure, Structure.bridge == structure.bridge)
    structures = session.exec(query.where(col(Structure.name).in_(withdrawn.with_only_columns(col(Pile.structure)))))
    owed = {pile: words for each in structures for pile, words in each.graded.owed.items()}
    piles = sorted(session.exec(withdrawn), key=lambda pile: pile.seq) if owed else []
    return [(pile, owed[pile.id]) for pile in piles if pile.id in owed]


def roll_up(session: Session, code: str, bridge: str | None = None) -> str | None:
    query = select(Structure.counted).where(Structure.project == code, *on_bridge(Structure.bridge, bridge))
    return mean_score(session.exec(query).all())


def mean_score(scores: Sequence[str | None]) -> str | None:
    """The mean of the structures' scores, once each has one."""
    counted = [Decimal(score) for score in scores if score is not None]
    if not scores or len(counted) < len(scores):
        return None
    return plain(rounded(sum(counted, Decimal(0)) / len(counted), 1))
