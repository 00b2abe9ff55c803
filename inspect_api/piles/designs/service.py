from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlmodel import Session, col, func, select, update

from bilingual.text import Text
from forms import Design
from forms.design import Renumbered
from forms.names import PileName, Roster
from inspect_api.base.database import in_parts
from inspect_api.base.problems import Problem, invalid
from inspect_api.log.admission import release
from inspect_api.log.entries import Stamp, Writer, entries_by_pile, entries_where, writing
from inspect_api.log.push import stamp_for
from inspect_api.people.projects.service import Member
from inspect_api.piles.boreholes.logs import Boreholes
from inspect_api.piles.boreholes.service import boreholes_of
from inspect_api.piles.designs.bridges import within
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.designs.revisions import Revision, read_revision, revise
from inspect_api.piles.designs.spellings import respell
from inspect_api.piles.designs.warnings import Warned, warnings_of
from sync.canonical import pile_id
from sync.fields import as_id
from sync.merge import merge
from sync.records import DESIGN, VOID

_AT_ONCE = 500  # designs, so that a large schedule's records are not all in memory together

_GIVEN_TWICE = Text("桩 {name} 出现两次，且设计不同。", "Pile {name} is given twice, with different designs.")
_OF_PILE = Text("桩 {name}：{why}", "Pile {name}: {why}")


@dataclass(slots=True)
class Saved:
    """`piles` has each design's id and stored name. `created` and `revised` are ids; the other piles were unchanged."""

    piles: list[dict[str, Any]]
    created: list[str] = field(default_factory=list)
    revised: list[str] = field(default_factory=list)
    notices: list[Text] = field(default_factory=list)
    unknown_columns: list[str] = field(default_factory=list)
    designs: Sequence[Design] = ()
    boreholes: Boreholes = field(default_factory=dict)

    @property
    def warnings(self) -> list[Warned]:
        """Of the new and revised designs. Worked when asked for, so never under the log's lock."""
        return warnings_of(self.designs, self.boreholes)


def revisions_of(session: Session, code: str, piles: Collection[str]) -> dict[str, list[Revision]]:
    found = entries_by_pile(session, code, piles, DESIGN)
    return {pile: [read_revision(entry) for entry in entries] for pile, entries in found.items()}


def names_in(session: Session, code: str) -> dict[PileName, str]:
    """Every pile's id by its name, in the schedule's order."""
    query = select(Pile.bridge, Pile.structure, Pile.code, Pile.id).where(Pile.project == code).order_by(col(Pile.seq))
    return {PileName(bridge, structure, pile): id_ for bridge, structure, pile, id_ in session.exec(query)}


def roster_of(session: Session, code: str) -> Roster:
    """From the log and not from the summaries, so that under the log's lock it is true."""
    ids = names_in(session, code)
    roster = Roster(ids)
    twins = {ids[name]: name for alike in roster.twins() for name in alike}
    withdrawals = merge(entries_where(session, code, "pile", twins.keys(), "withdrawal")).live
    withdrawn = [twins[entry["pile"]] for entry in withdrawals if entry.get("reason") != VOID]
    return Roster(ids, withdrawn) if withdrawn else roster


def save_designs(session: Session, member: Member, designs: Sequence[Design], dry_run: bool = False) -> Saved:
    """All or nothing. Spellings are matched under the log's lock, or two saves at once could each make a twin."""
    code = member.code
    with writing(session, code) as writer:
        designs, notices = respell(roster_of(session, code), designs)
        ids = [pile_id(code, design.structure, design.code, design.bridge) for design in designs]
        saved = Saved([{"id": id_, **d.name._asdict()} for id_, d in zip(ids, designs, strict=True)], notices=notices)
        due = _due(ids, designs, _each_ones_revisions(session, code, ids), writer.project.grading)
        for revision in due:
            (saved.revised if revision.record["previous"] else saved.created).append(revision.record["pile"])
        saved.designs, saved.boreholes = [revision.design for revision in due], boreholes_of(session, code)
        stamp = stamp_for(member)
        for part in () if dry_run else in_parts(due, _AT_ONCE):
            append_revisions(writer, [(revision, stamp) for revision in part])
            writer.flush()
    return saved


def _each_ones_revisions(session: Session, code: str, piles: Sequence[str]) -> Iterator[list[Revision]]:
    for part in in_parts(piles, _AT_ONCE):
        yield from map(revisions_of(session, code, part).__getitem__, part)


def _due(
    ids: Sequence[str], designs: Sequence[Design], known: Iterable[list[Revision]], grading: str
) -> list[Revision]:
    due: list[Revision | None] = []
    seen: dict[str, Design] = {}
    faults: dict[int, dict[str, Text]] = {}
    for index, (pile, design, earlier) in enumerate(zip(ids, designs, known, strict=True)):
        name = design.full_name
        try:
            if pile not in seen:
                due.append(revise(pile, design, earlier, grading))
            elif seen[pile] != design:
                faults[index] = {"code": _GIVEN_TWICE.fill(name=name)}
        except Renumbered as error:
            faults[index] = {"bulbs": _OF_PILE.fill(why=error.text, name=name)}
        seen.setdefault(pile, design)
    if faults:
        raise invalid({"piles": faults})
    return [revision for revision in due if revision]


def append_revisions(writer: Writer, stamped: Sequence[tuple[Revision, Stamp]]) -> None:
    """Write design records, keep the index of piles in step, and release what waited for a new pile."""
    created = []
    for revision, stamp in stamped:
        entry, design = writer.append(revision.record, stamp), revision.design
        if entry["previous"] is None:
            names = design.name._asdict() | {"standard": design.standard}
            writer.session.add(Pile(id=entry["pile"], project=writer.project.code, seq=entry["seq"], **names))
            created.append(entry["pile"])
        else:
            writer.session.exec(update(Pile).where(col(Pile.id) == entry["pile"]).values(standard=design.standard))
    release(writer, created)


def find_pile(session: Session, code: str, text: str) -> Pile:
    pile = session.get(Pile, found) if (found := as_id(text)) else None
    if pile is None or pile.project != code:
        raise Problem("pile_not_found")
    return pile


def count_piles(session: Session, code: str) -> int:
    return session.exec(select(func.count()).where(Pile.project == code)).one()


def page_of_piles(
    session: Session, code: str, limit: int, cursor: int = 0, structure: str | None = None, bridge: str | None = None
) -> tuple[Sequence[Pile], str | None]:
    """The piles after a cursor, and the next cursor if there are more."""
    query = select(Pile).where(Pile.project == code, Pile.seq > cursor).order_by(col(Pile.seq)).limit(limit + 1)
    piles = session.exec(query.where(*within(bridge, structure))).all()
    return piles[:limit], str(piles[limit - 1].seq) if len(piles) > limit else None
