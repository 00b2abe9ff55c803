"""The lists and counts that the office and the project's reports show. Call `catch_up` first."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement
from sqlmodel import Session, col, func, select

from forms.text import Text
from inspect_api.acceptance.second_look import TWINS
from inspect_api.ledger import quarantine
from inspect_api.ledger.log import entries_where, held_entries
from inspect_api.piles.models import Pile
from inspect_api.summaries.models import Summary
from sync.fields import now
from sync.records import QUARANTINE, Entry

Listed = Sequence[tuple[Pile, Summary]]
Where = ColumnElement[bool]


def listed(
    session: Session, code: str, *where: Where, offset: int = 0, limit: int | None = None, order: Any = None
) -> Listed:
    query = select(Pile, Summary).join(Summary).where(Pile.project == code, Summary.project == code, *where)
    return session.exec(query.order_by(col(Pile.seq) if order is None else order).offset(offset).limit(limit)).all()


def with_task(task: str) -> Where:
    if task == "overdue":  # the one task that comes with time, and so cannot be stored
        return col(Summary.cubes_due) < now()
    return col(Summary.tasks).contains(f" {task} ", autoescape=True)


def named_like(typed: str) -> list[Where]:
    name = col(Pile.structure) + " " + col(Pile.code)
    return [name.icontains(word, autoescape=True) for word in typed.split()[:8]]


def counts(session: Session, code: str) -> tuple[Counter[str], Counter[str]]:
    """Of piles by state, and by task."""
    overdue = func.count().filter(with_task("overdue"))
    query = select(Summary.state, Summary.tasks, func.count(), overdue).where(Summary.project == code)
    states: Counter[str] = Counter()
    tasks: Counter[str] = Counter()
    for state, words, piles, late in session.exec(query.group_by(Summary.state, Summary.tasks)):
        states[state] += piles
        tasks.update(dict.fromkeys(words.split(), piles) | {"overdue": late})
    return states, tasks


def first_time_rate(session: Session, code: str) -> tuple[int, int, int]:
    """Piles that passed first time, piles of which that is known, and open nonconformances."""
    passed, known = func.count().filter(col(Summary.first_time).is_(True)), func.count(col(Summary.first_time))
    still_open = func.coalesce(func.sum(Summary.open_nonconformances), 0)
    found = session.exec(select(passed, known, still_open).where(Summary.project == code)).one()
    return found[0], found[1], int(found[2])


def twins(session: Session, code: str, among: set[str] | None = None) -> dict[str, list[str]]:
    """For each pile with a set of values that others have too, those others."""
    groups: dict[str, list[str]] = {}
    query = select(Summary.pile, Summary.cube_print, Summary.hole_print).where(Summary.project == code)
    if among is not None:
        query = query.where(col(Summary.cube_print).in_(among) | col(Summary.hole_print).in_(among))
    else:
        shared = [
            each.in_(
                select(each).where(Summary.project == code).group_by(each).having(func.count() > 1).correlate(None)
            )
            for each in (col(Summary.cube_print), col(Summary.hole_print))
        ]
        query = query.where(shared[0] | shared[1])
    for pile, *prints in session.exec(query):
        for each in filter(None, prints):
            groups.setdefault(each, []).append(pile)
    return {
        pile: [other for other in group[:4] if other != pile]
        for group in groups.values()
        if group[1:]
        for pile in group
    }


def in_quarantine(session: Session, code: str) -> list[Entry]:
    held = held_entries(session, code)
    waiting = [
        entry["claimed_id"]
        for entry in held
        if entry["kind"] == QUARANTINE and entry["code"] == quarantine.UNKNOWN_PILE
    ]
    return quarantine.undecided([*held, *entries_where(session, code, "id", waiting)])


def flags_of(session: Session, code: str, piles: Listed) -> dict[str, list[Text]]:
    """What makes each pile worth a second look: its own flags, and values that other piles have too."""
    prints = {each for _, summary in piles for each in (summary.cube_print, summary.hole_print) if each}
    alike = twins(session, code, prints)
    others = select(Pile).where(col(Pile.id).in_({other for pile, _ in piles for other in alike.get(pile.id, ())}))
    names = {pile.id: f"{pile.structure} {pile.code}" for pile in session.exec(others)}
    found = {pile.id: [Text(*flag) for flag in summary.details()["flags"]] for pile, summary in piles}
    for pile in found.keys() & alike.keys():
        found[pile].append(TWINS.fill(piles=", ".join(names[other] for other in alike[pile])))
    return found
