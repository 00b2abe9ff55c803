"""The lists and counts that the office and the project's reports show. Call `catch_up` first."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement
from sqlmodel import Session, col, func, select

from inspect_api.base.database import in_parts
from inspect_api.log import quarantine
from inspect_api.log.entries import entries_where, held_entries
from inspect_api.piles.designs.bridges import bridge_by_bridge, has_bridges, in_structures, within
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.summaries.models import Summary
from sync.fields import now
from sync.records import QUARANTINE, Entry

Listed = Sequence[tuple[Pile, Summary]]
Where = ColumnElement[bool]

_TO_BATCH = 300


class FirstTimeRate(NamedTuple):
    """Piles that passed first time, piles of which that is known, and open nonconformances."""

    passed: int
    known: int
    still_open: int

    @property
    def percent(self) -> float | None:
        return 100 * self.passed / self.known if self.known else None


def listed(
    session: Session, code: str, *where: Where, offset: int = 0, limit: int | None = None, order: Any = None
) -> Listed:
    """Without an `order`, bridge by bridge in the schedule's."""
    where = (col(Pile.project) == code, col(Summary.project) == code, *where)
    if order is None and has_bridges(session, code):
        # No index gives this order, and only the ids are sorted because summaries are bulky.
        ids = bridge_by_bridge(select(Pile.id).join(Summary).where(*where), code, Pile.bridge, Pile.seq)
        page = session.exec(ids.offset(offset).limit(limit)).all()
        found = {
            pile.id: (pile, summary)
            for part in in_parts(page, 1000)
            for pile, summary in session.exec(select(Pile, Summary).join(Summary).where(col(Pile.id).in_(part)))
        }
        return [found[pile] for pile in page if pile in found]
    query = select(Pile, Summary).join(Summary).where(*where)
    return session.exec(query.order_by(col(Pile.seq) if order is None else order).offset(offset).limit(limit)).all()


def with_task(task: str) -> Where:
    if task == "overdue":  # the one task that comes with time, and so cannot be stored
        return col(Summary.cubes_due) < now()
    return col(Summary.tasks).contains(f" {task} ", autoescape=True)


def named_like(typed: str) -> list[Where]:
    name = func.coalesce(col(Pile.bridge), "") + " " + col(Pile.structure) + " " + col(Pile.code)
    return [name.icontains(word, autoescape=True) for word in typed.split()[:8]]


def matching(typed: str, state: str | None, task: str | None) -> list[Where]:
    where = named_like(typed)
    if state:
        where.append(col(Summary.state) == state)
    if task:
        where.append(with_task(task))
    return where


def with_nonconformances(only_open: bool) -> Where:
    return col(Summary.open_nonconformances if only_open else Summary.nonconformances) > 0


def worked_on() -> list[Where]:
    """The standing piles that have a reading."""
    return [col(Summary.worked_at).is_not(None), ~col(Summary.withdrawn)]


def of_structures(session: Session, code: str, bridge: str | None, structures: Collection[str]) -> Listed:
    """In the schedule's order. Here a `bridge` of None is the piles that name none."""
    return listed(session, code, *in_structures(bridge or "", structures), order=col(Pile.seq))


def free_to_batch(session: Session, code: str, batches: Sequence[Entry], typed: str) -> list[Pile]:
    """Of the piles of such a name that were worked last, those in none of these batches, in the schedule's order."""
    taken = {pile for batch in batches for pile in batch["piles"]}
    last_first = col(Summary.worked_at).desc()
    recent = listed(session, code, *worked_on(), *named_like(typed), limit=_TO_BATCH, order=last_first)
    return sorted((pile for pile, _ in recent if pile.id not in taken), key=lambda pile: pile.seq)


def _of(code: str, bridge: str | None) -> list[Where]:
    """The summaries of a project, or of one of its bridges."""
    on_it = col(Summary.pile).in_(select(Pile.id).where(Pile.project == code, *within(bridge)))
    return [col(Summary.project) == code] if bridge is None else [col(Summary.project) == code, on_it]


def counts(session: Session, code: str, bridge: str | None = None) -> tuple[Counter[str], Counter[str]]:
    """Of piles by state, and by task."""
    overdue = func.count().filter(with_task("overdue"))
    query = select(Summary.state, Summary.tasks, func.count(), overdue).where(*_of(code, bridge))
    states: Counter[str] = Counter()
    tasks: Counter[str] = Counter()
    for state, words, piles, late in session.exec(query.group_by(Summary.state, Summary.tasks)):
        states[state] += piles
        tasks.update(dict.fromkeys(words.split(), piles) | {"overdue": late})
    return states, tasks


def first_time_rate(session: Session, code: str, bridge: str | None = None) -> FirstTimeRate:
    passed, known = func.count().filter(col(Summary.first_time).is_(True)), func.count(col(Summary.first_time))
    still_open = func.coalesce(func.sum(Summary.open_nonconformances), 0)
    found = session.exec(select(passed, known, still_open).where(*_of(code, bridge))).one()
    return FirstTimeRate(found[0], found[1], int(found[2]))


def twin_names(session: Session, code: str) -> Sequence[str | None]:
    """The prints of the names that several standing piles are spellings of."""
    name = col(Summary.name_print)
    query = select(name).where(Summary.project == code, name.is_not(None)).group_by(name).having(func.count() > 1)
    return session.exec(query.order_by(name)).all()


def twin_piles(session: Session, code: str, prints: Collection[str | None]) -> list[Listed]:
    """The twins of each of these names."""
    query = select(Pile, Summary).join(Summary).where(Summary.project == code, col(Summary.name_print).in_(prints))
    sets: dict[str | None, list[tuple[Pile, Summary]]] = {}
    for pile, summary in sorted(session.exec(query), key=lambda row: row[0].seq):
        sets.setdefault(summary.name_print, []).append((pile, summary))
    return [piles for piles in sets.values() if len(piles) > 1]


def twins_of(session: Session, code: str, piles: Collection[str]) -> dict[str, Listed]:
    """For each of these piles that is stored under other spellings too, those others."""
    prints = session.exec(select(Summary.name_print).where(col(Summary.pile).in_(piles))).all()
    sets = twin_piles(session, code, prints)
    return {pile.id: [other for other in alike if other[0] is not pile] for alike in sets for pile, _ in alike}


def in_quarantine(session: Session, code: str) -> list[Entry]:
    held = held_entries(session, code)
    waiting = [
        entry["claimed_id"]
        for entry in held
        if entry["kind"] == QUARANTINE and entry["code"] == quarantine.UNKNOWN_PILE
    ]
    return quarantine.undecided([*held, *entries_where(session, code, "id", waiting)])
