"""Checks each project's chain, its list of piles and its files, and names the first fault."""

from dataclasses import dataclass

from sqlalchemy import select
from sqlmodel import Session, col

from bilingual.keys import in_words
from bilingual.text import Text, same
from forms.names import PileName
from inspect_api.log.attachments.service import is_intact
from inspect_api.log.chain import Changed, Removed, walk
from inspect_api.log.entries import LOG, Position
from inspect_api.people.projects.models import Project
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.wording import KINDS
from sync.records import ARRIVAL, DESIGN, Entry

_OF_PROJECT = Text("{project}：{found}", "{project}: {found}")
_OF_PILE, _OF_NO_PILE = Text("，桩 {name}", ", pile {name}"), same("")
_INTACT = Text("{count} 条记录，完好，末条哈希为 {hash}。", "{count} records, intact, ending in {hash}.")
_ORPHANED = Text("项目已被删除，其日志仍在。", "the project was removed, and its log left behind.")
_REMOVED = Text("第 {seq} 条记录被删除。", "record {seq} was removed.")
_CHANGED = Text("第 {seq} 条记录（{kind} {id}{pile}）被改动。", "record {seq} ({kind} {id}{pile}) was changed.")
_CUT_OFF = Text("第 {seq} 条及其后的记录被删除。", "record {seq} was removed, with any that followed it.")
_OTHER_END = Text(
    "日志的结尾与所记的第 {seq} 条不符：有人追加或重写过。",
    "the log does not end as recorded, at record {seq}: it was added to or rewritten.",
)
_OTHER_PILES = Text("桩的清单与日志不符：{id}{pile}。", "the list of piles disagrees with the log, at {id}{pile}.")
_FILE_CHANGED = Text(
    "第 {seq} 条记录的文件（{sha256}）被改动或删除。", "the file of record {seq} ({sha256}) was changed or removed."
)


@dataclass(frozen=True, slots=True)
class Audit:
    """`head` is as far as the chain is sound."""

    project: str
    head: Position
    fault: Text | None = None

    @property
    def text(self) -> Text:
        found = self.fault or _INTACT.fill(count=self.head.seq, hash=self.head.hash)
        return _OF_PROJECT.fill(project=self.project, found=found)

    def __str__(self) -> str:
        return self.text.en


def audit(session: Session) -> list[Audit]:
    """Reads only columns that the first schema has, so that it can check a backup of any age."""
    heads = select(col(Project.code), col(Project.last_seq), col(Project.last_hash)).order_by(col(Project.code))
    ends = {code: Position(seq, last) for code, seq, last in session.connection().execute(heads)}
    orphans = set(session.connection().scalars(select(LOG.c.project).distinct())) - ends.keys()
    removed = [Audit(code, Position(), _ORPHANED) for code in sorted(orphans)]
    return [*(_audit_project(session, code, end) for code, end in ends.items()), *removed]


def _audit_project(session: Session, code: str, end: Position) -> Audit:
    head, files = Position(), []
    piles: dict[str, Text] = {}
    try:
        for head, entry in walk(session, code):  # noqa: B007 (the last sound one is reported)
            if entry["kind"] == ARRIVAL:
                files.append(entry)
            elif entry["kind"] == DESIGN:
                piles[entry["pile"]] = _OF_PILE.fill(name=PileName.given_in(entry["design"]))
    except Removed:
        return Audit(code, head, _REMOVED.fill(seq=head.seq + 1))
    except Changed as changed:
        row, pile = changed.row, piles.get(changed.row["pile"], _OF_NO_PILE)
        return Audit(
            code,
            head,
            _CHANGED.fill(seq=row["seq"], kind=in_words(row["kind"], KINDS), id=row["id"], pile=pile),
        )
    if head.seq < end.seq:
        return Audit(code, head, _CUT_OFF.fill(seq=head.seq + 1))
    if head != end:
        return Audit(code, head, _OTHER_END.fill(seq=end.seq))
    return Audit(code, head, _fault_beside_the_log(session, code, piles, files))


def _fault_beside_the_log(session: Session, code: str, piles: dict[str, Text], files: list[Entry]) -> Text | None:
    listed = set(session.connection().scalars(select(col(Pile.id)).where(col(Pile.project) == code)))
    if odd := sorted(listed ^ piles.keys()):
        return _OTHER_PILES.fill(id=odd[0], pile=piles.get(odd[0], _OF_NO_PILE))
    for entry in files:
        if not is_intact(session, code, entry["sha256"]):
            return _FILE_CHANGED.fill(seq=entry["seq"], sha256=entry["sha256"])
    return None
