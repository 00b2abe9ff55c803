"""Reads what an export needs, all from one moment of the log."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import IO

from sqlmodel import Session, col, select

from inspect_api.acceptance.derive import PileState
from inspect_api.acceptance.service import state_of, states_of
from inspect_api.attachments.preview import preview
from inspect_api.attachments.service import read_file
from inspect_api.boreholes.service import boreholes_of
from inspect_api.exports.evidence import evidence_hash
from inspect_api.exports.paper import Pen, Sheet
from inspect_api.exports.record import pile_record
from inspect_api.exports.reports import Survey, label_sheet
from inspect_api.exports.sheets.grading import structure_grading
from inspect_api.exports.spreadsheets import csv_parts, write_workbook
from inspect_api.exports.tables import LISTINGS
from inspect_api.exports.typeset import typeset
from inspect_api.piles.models import Pile
from inspect_api.problems import Problem

EXPORTS = ("export.xlsx", "export.csv", "summary.pdf", "structures.pdf", "nonconformances.pdf", "labels.pdf")
_PHOTO_EDGE = 800  # about 230 dots an inch at the printed size
_RESERVED = re.compile(r"^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))", re.I)


def file_name(*parts: str) -> str:
    """Safe on every system, whatever a pile is called."""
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
    state = state_of(session, code, pile_id)
    document = pile_record(
        pen, state, evidence_hash(state), photos_of(session, code, state), boreholes_of(session, code)
    )
    return f"{file_name(state.design.structure, state.design.code)}.pdf", typeset(pen, document)


@dataclass(frozen=True, slots=True)
class Scope:
    """A project or one of its structures. `advance` is called as each pile is read."""

    session: Session
    pen: Pen
    structure: str | None = None
    advance: Callable[[], object] = lambda: None

    def piles(self) -> Sequence[Pile]:
        query = select(Pile).where(Pile.project == self.pen.project.code).order_by(col(Pile.seq))
        found = self.session.exec(query.where(Pile.structure == self.structure) if self.structure else query).all()
        if self.structure and not found:
            raise Problem("structure_not_found")
        return found

    def states(self, piles: Sequence[Pile]) -> Iterator[PileState]:
        for state in states_of(self.session, self.pen.project.code, [pile.id for pile in piles]):
            yield state
            self.advance()

    def by_structure(self) -> Iterator[tuple[list[Pile], list[PileState]]]:
        groups: dict[str, list[Pile]] = {}
        for pile in self.piles():
            groups.setdefault(pile.structure, []).append(pile)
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
        write_workbook(scope.pen, scope.states(scope.piles()), out)
    elif name == "export.csv":
        out.writelines(csv_parts(scope.pen, LISTINGS[table], scope.states(scope.piles())))
    elif name == "labels.pdf":
        out.write(typeset(scope.pen, label_sheet(scope.pen, scope.piles(), address)))
    else:
        out.write(_report(scope, name))
