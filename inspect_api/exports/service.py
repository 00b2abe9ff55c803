"""Reads what an export needs, all from one moment of the log."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import IO

from sqlmodel import Session, select

from forms.names import StructureName
from inspect_api.base.photos import preview
from inspect_api.base.problems import Problem
from inspect_api.exports.evidence import evidence_hash
from inspect_api.exports.paper import Pen, Sheet
from inspect_api.exports.record import pile_record
from inspect_api.exports.reports import Survey, label_sheet
from inspect_api.exports.sheets.grading import structure_grading
from inspect_api.exports.spreadsheets import csv_parts, write_ledger, write_structures, write_workbook
from inspect_api.exports.tables import LISTINGS
from inspect_api.exports.typeset import typeset
from inspect_api.log.attachments.service import read_file
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.boreholes.service import boreholes_of
from inspect_api.piles.designs.bridges import bridge_by_bridge, bridges_of, has_bridges, within
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.summaries.copies import compared_state, compared_states

EXPORTS = (
    "export.xlsx",
    "export.csv",
    "ledger.xlsx",
    "structures.xlsx",
    "summary.pdf",
    "structures.pdf",
    "nonconformances.pdf",
    "labels.pdf",
)
_PHOTO_EDGE = 800  # about 230 dots an inch at the printed size
_RESERVED = re.compile(r"^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))", re.I)


def file_name(*parts: str, bridge: str | None = None) -> str:
    """Safe on every system, whatever a pile is called. A bridge's name goes first, in the room that the rest leaves."""
    if bridge:
        rest = file_name(*parts)
        return f"{file_name(bridge)[: 79 - len(rest)]}_{rest}"
    safe = re.sub(r'[<>:"/\\|?*\s\x00-\x1f\x7f]+', "_", "_".join(parts))[:60].strip(".")
    return _RESERVED.sub("_", safe) or "_"


def photos_of(session: Session, code: str, state: PileState) -> dict[str, bytes]:
    """One original is in memory at a time. A file with no preview is listed by name."""
    found = {}
    for entry in state.live("attachment"):
        with suppress(Problem):
            if entry["media_type"].startswith("image/"):
                found[entry["sha256"]] = preview(read_file(session, code, entry["sha256"])[0], _PHOTO_EDGE)
    return found


def record_pdf(session: Session, pen: Pen, pile_id: str) -> tuple[str, bytes]:
    """Its file's name, and its content."""
    code = pen.project.code
    state = compared_state(session, code, pile_id)
    document = pile_record(
        pen, state, evidence_hash(state), photos_of(session, code, state), boreholes_of(session, code)
    )
    name = file_name(state.design.structure, state.design.code, bridge=state.design.bridge)
    return f"{name}.pdf", typeset(pen, document)


@dataclass(frozen=True, slots=True)
class Scope:
    """A project, narrowed to a bridge or a structure if they are given. `advance` is called as each pile is read."""

    session: Session
    pen: Pen
    structure: str | None = None
    advance: Callable[[], object] = lambda: None
    bridge: str | None = None

    @property
    def has_bridges(self) -> bool:
        """Of the whole project, so that all its tables have the same columns."""
        return has_bridges(self.session, self.pen.project.code)

    def piles(self) -> Sequence[Pile]:
        """Bridge by bridge."""
        code = self.pen.project.code
        query = select(Pile).where(Pile.project == code, *within(self.bridge, self.structure))
        found = self.session.exec(bridge_by_bridge(query, code, Pile.bridge, Pile.seq)).all()
        if self.bridge and not found and self.bridge not in bridges_of(self.session, code):
            raise Problem("bridge_not_found")
        if self.structure and not found:
            raise Problem("structure_not_found")
        return found

    def states(self, piles: Sequence[Pile]) -> Iterator[PileState]:
        for state in compared_states(self.session, self.pen.project.code, [pile.id for pile in piles]):
            yield state
            self.advance()

    def by_structure(self) -> Iterator[tuple[list[Pile], list[PileState]]]:
        groups: dict[StructureName, list[Pile]] = {}
        for pile in self.piles():
            groups.setdefault(pile.name.structure_name, []).append(pile)
        return ((piles, list(self.states(piles))) for piles in groups.values())


def _report(scope: Scope, name: str) -> bytes:
    survey, gradings = Survey(scope.pen), list[Sheet]()
    for piles, states in scope.by_structure():
        structures = survey.add(piles, states, map(evidence_hash, states))
        if name == "structures.pdf":
            gradings += [structure_grading(scope.pen, each, states) for each in structures]
    if gradings:
        return typeset(scope.pen, survey.document(gradings))
    return typeset(scope.pen, survey.register() if name == "nonconformances.pdf" else survey.summary())


def write_export(scope: Scope, name: str, out: IO[bytes], table: str = "readings", address: str = "") -> None:
    """`name` is one of EXPORTS. `table` is the CSV file's, and `address` the server's, for the labels."""
    if name == "export.xlsx":
        write_workbook(scope.pen, scope.states(scope.piles()), out, scope.has_bridges)
    elif name == "ledger.xlsx":
        write_ledger(scope.pen, scope.states(scope.piles()), out, scope.has_bridges)
    elif name == "structures.xlsx":
        write_structures(scope.pen, scope.states(scope.piles()), out, scope.has_bridges)
    elif name == "export.csv":
        out.writelines(csv_parts(scope.pen, LISTINGS[table], scope.states(scope.piles()), scope.has_bridges))
    elif name == "labels.pdf":
        out.write(typeset(scope.pen, label_sheet(scope.pen, scope.piles(), address)))
    else:
        out.write(_report(scope, name))
