"""A rescue file carries no credential. The admin who imports it vouches for it, and is named on each record."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import IO, Any

from marshmallow import ValidationError
from sqlmodel import Session

from bilingual.text import Text
from forms import load_design
from forms.compiler import GRADINGS
from forms.design import number_bulbs
from forms.standard import versions
from inspect_api.base.database import Database, in_parts
from inspect_api.base.problems import Problem, invalid
from inspect_api.log import quarantine
from inspect_api.log.admission import Arrival, admit, arrive
from inspect_api.log.attachments.service import add_chunk
from inspect_api.log.entries import Stamp, Writer, writing
from inspect_api.log.push import SERVER, own_stamp, stamp_for
from inspect_api.log.schemas import WorkedSchema
from inspect_api.operations.rescue.schemas import FileLineSchema, RecordLineSchema
from inspect_api.people.accounts.service import find_user
from inspect_api.people.projects.service import Member, member_of
from inspect_api.piles.acceptance.moves import move_rescued, upgrade_piles
from inspect_api.piles.designs.revisions import WHY, Revision, design_record
from inspect_api.piles.designs.service import append_revisions, revisions_of
from sync.canonical import pile_id
from sync.records import DESIGN, QUARANTINE, ROLES, SCHEMAS, BadRecord, Record
from sync.rescue import BadRescue, Line, read_rescue, source_stamp

_RECORD, _FILE = RecordLineSchema(), FileLineSchema()

_AT_LINE = Text("第 {number} 行：{why}", "Line {number}: {why}")
_OTHER_PROJECT = Text("此文件属于项目 {found!r}，不是 {code}。", "The file is from the project {found!r}, not {code}.")
_NO_MEMBER = Text(
    "{name} 的 {count} 条记录：请先把 {name} 加入项目，并分配{needed}。",
    "{count} records by {name}: add {name} to the project with {needed}.",
)
_THE_ROLE, _THEIR_ROLE = Text("{role}角色", "the role {role}"), Text("其原有角色", "their role")
_OF_FILE = Text("{author} 的文件 {file}：{why}", "The file {file} from {author}: {why}")


@dataclass(slots=True)
class Rescued:
    contents: list[dict[str, Any]]
    stored: int = 0
    duplicates: int = 0
    quarantined: int = 0
    files: int = 0
    left_out: list[Text] = field(default_factory=list)

    def count(self, statuses: Sequence[object]) -> None:
        self.stored += statuses.count("stored")
        self.duplicates += statuses.count("duplicate")
        self.quarantined += statuses.count("quarantined")


def project_of(file: IO[bytes]) -> str:
    try:
        return str(next(read_rescue(file)).get("project"))
    except BadRescue as error:
        raise Problem("bad_rescue", why=error.text) from None


def _lines(file: IO[bytes]) -> Iterator[Line]:
    number = 1
    try:
        for number, line in enumerate(islice(read_rescue(file), 1, None), 2):  # noqa: B007 (named in the error)
            yield (_FILE if "file" in line else _RECORD).load(line)
    except BadRescue as error:
        raise Problem("bad_rescue", why=error.text) from None
    except ValidationError as error:
        raise Problem("bad_rescue", why=_AT_LINE.fill(number=number, why=invalid(error.messages).text)) from None


def _kind(record: object) -> str:
    kind = record.get("kind") if isinstance(record, dict) else None
    return kind if isinstance(kind, str) and kind in (*SCHEMAS, DESIGN) else "unreadable"


def _as_sent(record: Any) -> object:
    """What was in quarantine is offered again as it first came."""
    with suppress(KeyError, TypeError, ValueError, RecursionError):
        if record["kind"] == QUARANTINE:
            return quarantine.unwrap(record)
    return record


def import_rescue(database: Database, admin: Member, file: IO[bytes], dry_run: bool = False) -> Rescued:
    """Importing a file again adds only what is still missing."""
    code = admin.code
    if (found := project_of(file)) != code:
        raise Problem("bad_rescue", why=_OTHER_PROJECT.fill(found=found, code=code))
    lines = [line for line in _lines(file) if "record" in line]
    shares = Counter((line["author"], _kind(_as_sent(line["record"]))) for line in lines)
    rescued = Rescued([{"author": author, "kind": kind, "count": n} for (author, kind), n in sorted(shares.items())])
    with database.read() as session:
        stamped = _stamp(session, admin, lines, rescued)
    if dry_run:
        return rescued
    upgrade_piles(database)  # the command may run before any server has
    # A design that was pushed, and so quarantined, stays there: only one that the log held can come back.
    for raw, stamp in [each for each in stamped if _kind(each[0]) == DESIGN]:
        with database.write() as session, writing(session, code) as writer:
            rescued.count([_restore_design(writer, raw, stamp)])
    for part in in_parts([arrive(_as_sent(raw), stamp) for raw, stamp in stamped if _kind(raw) != DESIGN], 500):
        with database.write() as session, writing(session, code) as writer:
            rescued.count([outcome["status"] for outcome in admit(writer, part)])
    _restore_files(database, admin, file, rescued)
    return rescued


def _stamp(session: Session, admin: Member, lines: Sequence[Line], rescued: Rescued) -> list[tuple[Any, Stamp]]:
    """A file can claim no role that its author does not hold now."""
    authors = {}
    for (name, role), count in Counter((line["author"], line["role"]) for line in lines if not _is_move(line)).items():
        try:
            authors[name, role] = member_of(session, admin.code, find_user(session, name)).acting_as(role)
        except Problem:
            needed = _THE_ROLE.fill(role=ROLES[role]) if role else _THEIR_ROLE
            rescued.left_out.append(_NO_MEMBER.fill(count=count, name=name, needed=needed))
    stamped, vouched = [], {"imported_by": admin.name}
    for line in lines:
        if _is_move(line):
            stamped.append((line["record"], own_stamp() | vouched))
        elif author := authors.get((line["author"], line["role"])):
            stamped.append((line["record"], stamp_for(author, line["device"]) | vouched | source_stamp(line)))
    return stamped


def _is_move(line: Line) -> bool:
    return bool(line["author"] == SERVER and _kind(line["record"]) == DESIGN)


def _restore_design(writer: Writer, raw: dict[str, Any], stamp: Stamp) -> object:
    """Only on top of the revision that it was made from. Otherwise it is kept in quarantine."""
    code = writer.project.code
    with suppress(KeyError, TypeError, ValueError, ValidationError):
        design, version, grading = load_design(raw["design"]), raw["standard_version"], raw["grading"]
        pile = pile_id(code, design.structure, design.code, design.bridge)
        earlier = revisions_of(writer.session, code, [pile])[pile]
        if raw["id"] in [revision.id for revision in earlier]:
            return "duplicate"
        # The restore itself may have moved the pile, from the very revision that this one follows.
        if earlier and WHY in earlier[-1].record and earlier[-1].record["previous"] == raw["previous"]:
            earlier = earlier[:-1]
        design = number_bulbs(design, [revision.design for revision in earlier])
        record = design_record(pile, earlier[-1].id if earlier else None, design, version, grading)
        if stamp["author"] == SERVER:
            record = _as_moved(earlier, raw)
        if record == raw and type(version) is int and version in versions()[design.standard] and grading in GRADINGS:
            append_revisions(writer, [(revision := Revision(record, design), stamp)])
            move_rescued(writer, revision)
            return "stored"
    fault = BadRecord(quarantine.DESIGN_DIVERGED, quarantine.CAUSES[quarantine.DESIGN_DIVERGED])
    return admit(writer, [Arrival(raw, fault, stamp)])[0]["status"]


def _as_moved(earlier: Sequence[Revision], raw: Record) -> Record:
    """In the server's name a file can bring nothing but the same design under a newer version."""
    if not earlier or raw["standard_version"] <= (last := earlier[-1]).version:
        raise ValueError("It is no move.")
    record = design_record(last.record["pile"], last.id, last.design, raw["standard_version"], last.record["grading"])
    return record | {WHY: WorkedSchema().load(raw[WHY])}


def _restore_files(database: Database, admin: Member, file: IO[bytes], rescued: Rescued) -> None:
    """The hash vouches for a file, whoever sends it."""
    whole: set[str] = set()
    for line in _lines(file):
        if "file" in line and line["file"] not in whole:
            try:
                place = (line["file"], line["data"], line["size"], line["offset"])
                if add_chunk(database, admin.code, stamp_for(admin), *place).receipt:
                    whole.add(line["file"])
            except Problem as problem:
                rescued.left_out.append(_OF_FILE.fill(file=line["file"], author=line["author"], why=problem.text))
    rescued.files = len(whole)
