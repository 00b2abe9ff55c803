"""Importing into a project. Each import is all or nothing, and the same file again changes nothing."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

from sqlmodel import Session, select

from bilingual.message import text_of
from bilingual.text import Text
from forms import Design
from forms.names import PileName
from inspect_api.base.database import Database, in_parts
from inspect_api.base.problems import Problem, invalid
from inspect_api.imports.piles.columns import name_of
from inspect_api.imports.piles.ledger import Ledger, layout_of, open_file, read_ledger
from inspect_api.imports.piles.setting import Reading, Setting
from inspect_api.imports.piles.sides import Takes
from inspect_api.imports.tables.places import AT, Place
from inspect_api.imports.tables.vocabulary import squashed
from inspect_api.log.admission import admit, arrive
from inspect_api.log.entries import LOG, entries_by_pile, project_entries, writing
from inspect_api.log.push import stamp_for
from inspect_api.people.projects.models import Project
from inspect_api.people.projects.service import Member, lock_project
from inspect_api.piles.acceptance.derive import PileState, derive
from inspect_api.piles.acceptance.service import batches_and_files_of
from inspect_api.piles.designs.revisions import read_revision, revise
from inspect_api.piles.designs.service import Saved, names_in, revisions_of, roster_of, save_designs
from inspect_api.piles.importing.answers import Answers, recall, remember
from inspect_api.piles.importing.changes import Change, Effect, Slots
from sync.canonical import pile_id
from sync.records import DESIGN, Entry

PREVIEWED = 200

_CLEARED = Text(
    "单元格已清空。原读数仍然有效，如要取消请将其作废。", "The cell is empty now. Its reading stays until it is voided."
)


@dataclass(frozen=True, slots=True)
class Upload:
    name: str
    data: bytes
    answers: Answers = field(default_factory=Answers)


@dataclass(slots=True)
class Imported:
    """What an import did, or would do.

    `changes` has each one that touches a stored reading, and the first of those that are only new. `stale` has the
    piles that lose a sign-off. `shown` stands for all of it. `states` are the first piles as a trial would leave them.
    """

    read: Ledger
    saved: Saved
    recalled: Answers
    counts: Counter[Effect] = field(default_factory=Counter)
    changes: list[Change] = field(default_factory=list)
    stale: list[str] = field(default_factory=list)
    names: dict[str, PileName] = field(default_factory=dict)
    states: list[PileState] = field(default_factory=list)
    notices: list[Text] = field(default_factory=list)
    shown: str = ""

    @property
    def new(self) -> int:
        return self.counts.total() - self.counts[Effect.OVERTAKEN]

    def of(self, effect: Effect) -> list[Change]:
        return [change for change in self.changes if change.effect is effect]


class _Stored(Mapping[PileName, Sequence[Design]]):
    """A project's piles. A design is fetched only if the file names its pile."""

    def __init__(self, session: Session, code: str) -> None:
        self.session, self.code, self.ids = session, code, names_in(session, code)
        self.fetched: dict[PileName, list[Design]] = {}

    def __getitem__(self, name: PileName) -> Sequence[Design]:
        if name not in self.fetched:
            revisions = revisions_of(self.session, self.code, [self.ids[name]])[self.ids[name]]
            self.fetched[name] = [revision.design for revision in revisions]
        return self.fetched[name]

    def __contains__(self, name: object) -> bool:
        return name in self.ids

    def __iter__(self) -> Iterator[PileName]:
        return iter(self.ids)

    def __len__(self) -> int:
        return len(self.ids)


def import_file(
    database: Database, member: Member, upload: Upload, takes: Takes, dry_run: bool = False, shown: str | None = None
) -> Imported:
    """With `shown`, from a dry run, it is refused unless it would still do just what that showed."""
    code, given = member.code, upload.answers
    name = upload.name.encode(errors="replace").decode()[-255:]
    layout = layout_of(sheets := open_file(name, upload.data, takes))
    with database.snapshot() as session:
        read_at = session.exec(select(Project.last_seq).where(Project.code == code)).one()
        piles, recalled = _Stored(session, code), recall(session, member, layout)
        setting = Setting(
            project=code,
            piles=piles,
            roster=roster_of(session, code),
            zone=ZoneInfo(member.project.time_zone),
            mapping=given.mapping_over(recalled),
            defaults=given.defaults,
            remembered=recalled.defaults,
        )
        read = read_ledger(name, sheets, setting, takes)
    names, rested_on_stored = {pile: name for name, pile in piles.ids.items()}, bool(piles.fetched and read.designs)
    del sheets, piles, setting  # a large ledger's cells are not needed while it is written
    with database.write() as session:
        head = lock_project(session, code).last_seq
        if rested_on_stored and _revised_since(session, code, read_at):
            raise Problem("import_changed")
        saved = save_designs(session, member, read.designs, dry_run) if read.designs else Saved([])
        names |= {pile["id"]: PileName.given_in(pile) for pile in saved.piles}
        imported = Imported(read, saved, recalled, names=names, notices=[*read.notices, *saved.notices])
        _Changing(session, member, imported, head, dry_run).run()
        if shown not in (None, imported.shown):
            raise Problem("import_changed")
        if not dry_run:
            remember(session, member, layout, given, {squashed(heading) for heading in read.columns})
    return imported


def _revised_since(session: Session, code: str, seq: int) -> bool:
    query = select(LOG.c.seq).where(LOG.c.project == code, LOG.c.seq > seq, LOG.c.kind == DESIGN)
    return session.exec(query.limit(1)).first() is not None


class _Changing:
    """Sets a file's readings against the log, some piles at a time. The designs are written already, unless `trial`."""

    def __init__(self, session: Session, member: Member, imported: Imported, head: int, trial: bool) -> None:
        self.session, self.member, self.imported, self.head, self.trial = session, member, imported, head, trial
        self.stamp, self.digest = stamp_for(member, "import"), hashlib.sha256()
        self.batches = project_entries(session, member.code, "batch")
        self.due = {pile_id(member.code, d.structure, d.code, d.bridge): d for d in imported.saved.designs}

    def run(self) -> None:
        imported, saved = self.imported, self.imported.saved
        by_pile: dict[str, list[Reading]] = {pile: [] for pile in (*saved.revised, *saved.created)}
        for reading in imported.read.readings:
            by_pile.setdefault(reading.pile, []).append(reading)
        for part in in_parts(list(by_pile), 200):
            logs = entries_by_pile(self.session, self.member.code, part)
            added = {pile: self._added(pile, logs[pile], by_pile[pile]) for pile in part}
            self._weigh(logs, added)
            if not self.trial:
                self._write([change for changes in added.values() for change in changes])
        imported.shown = hashlib.sha256(f"{self.digest.hexdigest()} {imported.stale}".encode()).hexdigest()[:32]

    def _added(self, pile: str, log: Sequence[Entry], readings: Sequence[Reading]) -> list[Change]:
        imported, slots = self.imported, Slots(log, self.stamp)
        changes = list(slots.changes(readings))
        for change in changes:
            imported.counts[change.effect] += 1
            if change.effect is not Effect.NEW or imported.counts[Effect.NEW] <= PREVIEWED:
                imported.changes.append(change)
        for entry in slots.cleared(imported.read.columns) if len(imported.notices) < 3 * PREVIEWED else ():
            place = Place(column=entry["imported_from"]["column"]).words(repr(str(imported.names[pile])), name_of)
            imported.notices.append(AT.fill(place=place, text=_CLEARED))
        added = [change for change in changes if change.record]
        revised = [e["id"] for e in log if e["kind"] == DESIGN and e["seq"] <= self.head] if pile in self.due else None
        if added or revised is not None:
            records = [(change.record["id"], change.effect.value) for change in added if change.record]
            self.digest.update(ascii((pile, revised, records)).encode())
        return added

    def _weigh(self, logs: Mapping[str, list[Entry]], added: Mapping[str, list[Change]]) -> None:
        """Finds the sign-offs that would no longer hold, and the first piles' verdicts."""
        imported, code = self.imported, self.member.code
        changed = [pile for pile in logs if added[pile] or pile in self.due]
        signed = [pile for pile in changed if any(entry["kind"] == "signoff" for entry in logs[pile])]
        previewed = changed[: PREVIEWED - len(imported.states)] if self.trial else []
        before = {pile: [entry for entry in logs[pile] if entry["seq"] <= self.head] for pile in signed}
        after = {pile: self._after(pile, logs[pile], added[pile]) for pile in {*signed, *previewed}}
        if not after:
            return
        old, new = (batches_and_files_of(self.session, code, each, self.batches) for each in (before, after))
        states = {pile: derive(log, new) for pile, log in after.items()}
        imported.states += [states[pile] for pile in previewed]
        imported.stale += [p for p in signed if _holding(derive(before[p], old)) - _holding(states[p])]

    def _after(self, pile: str, log: list[Entry], added: Sequence[Change]) -> list[Entry]:
        records = [change.record for change in added if change.record]
        if self.trial and pile in self.due:
            earlier = [read_revision(entry) for entry in log if entry["kind"] == DESIGN]
            due = revise(pile, self.due[pile], earlier, self.member.project.grading)
            records[:0] = [due.record] if due else []
        return [*log, *(record | self.stamp | {"seq": 2**62 + n} for n, record in enumerate(records))]

    def _write(self, changes: Sequence[Change]) -> None:
        # The time of import stands in for a missing one. It is no part of the id, so a second import adds nothing.
        arrivals = [
            arrive(
                record | {"taken_at": record["taken_at"] or self.stamp["received_at"]},
                self.stamp | {"imported_from": change.reading.origin()},
            )
            for change in changes
            if (record := change.record)
        ]
        with writing(self.session, self.member.code) as writer:
            refused = [outcome for outcome in admit(writer, arrivals) if outcome["status"] != "stored"]
        if refused:
            raise invalid({"file": [text_of(outcome.get("message")) for outcome in refused[:5]]})


def _holding(state: PileState) -> set[str]:
    return {entry["id"] for entry in (*state.holding(), *state.holding(deciding=False))}
