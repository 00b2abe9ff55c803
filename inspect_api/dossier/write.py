"""Writes a dossier as a stream, from one moment of the log, in memory that does not grow with the photos."""

import json
import mimetypes
import os
from collections import Counter, deque
from collections.abc import Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from sqlalchemy import select
from sqlmodel import Session

from inspect_api.base.database import Database
from inspect_api.base.keys.service import PEM, fingerprint
from inspect_api.base.problems import Problem
from inspect_api.dossier import layout
from inspect_api.dossier.archive import Archive
from inspect_api.dossier.index import Index
from inspect_api.dossier.seal import Seal, server_identity, sign
from inspect_api.exports.evidence import evidence_hash
from inspect_api.exports.paper import Document, Pen
from inspect_api.exports.record import pile_record
from inspect_api.exports.reports import Survey
from inspect_api.exports.service import Scope, file_name, photos_of
from inspect_api.exports.sheets.grading import structure_grading
from inspect_api.exports.typeset import typeset
from inspect_api.log.attachments.service import pieces
from inspect_api.log.entries import LOG, project_entries
from inspect_api.people.projects.models import Project
from inspect_api.piles.boreholes.service import boreholes_of
from inspect_api.piles.designs.bridges import bridges_of
from inspect_api.piles.designs.service import count_piles
from inspect_api.piles.summaries.service import try_catching_up
from sync.canonical import FIRST_HASH, canonical, link
from sync.fields import now
from sync.records import ARRIVAL, DESIGN

_TYPESETTERS = min(os.cpu_count() or 1, 3)  # Typst lets go of the interpreter's lock


@dataclass(frozen=True, slots=True)
class Progress:
    """`part` is the next bytes of the ZIP file. `done` and `total` count records printed and files copied."""

    part: bytes
    done: int
    total: int


class _Dossier:
    def __init__(self, database: Database, session: Session, pen: Pen) -> None:
        self.session, self.pen, self.code = session, pen, pen.project.code
        self.identity, self.seal, self.archive = server_identity(database), Seal(database), Archive()
        self.seal.check()
        self.arrivals = project_entries(session, self.code, ARRIVAL)
        self.done, self.total = 0, count_piles(session, self.code) + len(self.arrivals)
        self.results: dict[str, dict[str, Any]] = {}
        self.index, self.written_at = Index(), now()
        self.standards: set[tuple[str, int]] = set()

    def parts(self) -> Iterator[bytes]:
        add = self.archive.add
        yield from add(layout.LOG, self._log(), huge=True)
        yield from self._printed()
        yield from self._attachments()
        for name, content in layout.data_files(self.standards).items():
            yield from add(name, [content])
        yield from add(layout.INDEX, [self._index()])
        manifest = self._manifest()
        yield from add(layout.MANIFEST, [manifest])
        yield from add(layout.SIGNATURE, [sign(self.identity, manifest)])
        yield from add(layout.SIGNER, [self.identity.certificate.public_bytes(PEM)])
        yield from self.archive.close()

    def _log(self) -> Iterator[bytes]:
        """Checked on the way: a signature must not vouch for a log that was changed in the database."""
        query = select(LOG.c.seq, LOG.c.entry, LOG.c.hash).where(LOG.c.project == self.code).order_by(LOG.c.seq)
        head = FIRST_HASH
        with self.session.connection().execute(query.execution_options(yield_per=1000)) as rows:
            for seq, text, stored in rows:
                if (head := link(head, text)) != stored:
                    raise Problem("log_damaged", seq=seq)
                entry = json.loads(text)
                if entry["kind"] == DESIGN:
                    self.standards.add((entry["design"]["standard"], entry["standard_version"]))
                yield f"{canonical(entry | {'hash': head})}\n".encode()
        if head != self.pen.project.last_hash:
            raise Problem("log_damaged", seq=self.pen.project.last_seq)

    def _documents(self) -> Iterator[tuple[str, Document]]:
        pen, whole, boreholes = self.pen, Survey(self.pen), boreholes_of(self.session, self.code)
        places: Counter[str | None] = Counter()
        # Numbered, since two names may be one to a file system.
        bridges = enumerate(filter(None, bridges_of(self.session, self.code)), 1)
        folders = {bridge: f"records/{number:02}_{file_name(bridge)}" for number, bridge in bridges}
        for piles, states in Scope(self.session, pen).by_structure():
            bridge, structure = piles[0].name.structure_name
            places[bridge] += 1
            folder = f"{folders[bridge] if bridge else 'records'}/{places[bridge]:03}_{file_name(structure)}"
            hashes = list(map(evidence_hash, states))
            for number, (state, evidence) in enumerate(zip(states, hashes, strict=True), 1):
                name = f"{folder}/{number:02}_{file_name(state.design.code)}.pdf"
                self.results[state.id] = layout.result_of(state, evidence) | {
                    "findings": layout.findings_of(state),
                    "record": name,
                }
                self.index.add(state, name)
                yield name, pile_record(pen, state, evidence, photos_of(self.session, self.code, state), boreholes)
                self.done += 1
            survey = Survey(pen)
            if gradings := [structure_grading(pen, each, states) for each in survey.add(piles, states, hashes)]:
                yield f"{folder}/00_structure.pdf", survey.document(gradings)
            whole.include(survey)
        yield "summary.pdf", whole.summary()
        yield "nonconformances.pdf", whole.register()
        if whole.needed:
            yield "documents.pdf", whole.documents()

    def _printed(self) -> Iterator[bytes]:
        waiting: deque[tuple[str, Future[bytes]]] = deque()

        def sealed(document: Document) -> bytes:
            return self.seal.put_on(typeset(self.pen, document))

        def oldest() -> Iterator[bytes]:
            name, pdf = waiting.popleft()
            return self.archive.add(name, [pdf.result()], compress=False)

        with ThreadPoolExecutor(_TYPESETTERS) as pool:
            for name, document in self._documents():
                waiting.append((name, pool.submit(sealed, document)))
                if len(waiting) > _TYPESETTERS:
                    yield from oldest()
            while waiting:
                yield from oldest()

    def _attachments(self) -> Iterator[bytes]:
        for entry in self.arrivals:
            digest = entry["sha256"]
            name = f"{layout.FILES}{digest}{mimetypes.guess_extension(entry['media_type']) or ''}"
            yield from self.archive.add(name, pieces(self.session, self.code, digest), compress=False)
            if self.archive.files[name]["sha256"] != digest:
                raise Problem("log_damaged", seq=entry["seq"])
            self.done += 1

    def _index(self) -> bytes:
        key, seal = fingerprint(self.identity.certificate), self.seal.certificate.subject.rfc4514_string()
        return self.index.page(self.pen, self.written_at, self.archive.files, key, seal)

    def _manifest(self) -> bytes:
        project = self.pen.project
        manifest = {
            "format": layout.FORMAT,
            "written_by": f"Pilebook {version('pilebook')}",
            "written_at": self.written_at,
            "project": project.model_dump(
                include={"code", "name", "contract", "contractor", "supervisor", "time_zone"}
            ),
            "log": {"records": project.last_seq, "hash": project.last_hash},
            "seal": fingerprint(self.seal.certificate),
            "piles": self.results,
            "files": self.archive.files,
        }
        return json.dumps(manifest, ensure_ascii=False, indent=1).encode()


def write_dossier(database: Database, code: str, lang: str = "zh") -> Generator[Progress, None, None]:
    """The first item comes before any work, so a caller can still refuse cleanly. Writers are never locked out."""
    server_identity(database)  # made now, since making it is a write
    try_catching_up(database, code)
    with database.snapshot() as session:
        if (project := session.get(Project, code)) is None:
            raise Problem("project_not_found")
        dossier = _Dossier(database, session, Pen(project, lang))
        yield Progress(b"", 0, dossier.total)
        yield from (Progress(part, dossier.done, dossier.total) for part in dossier.parts())
