"""What stands in the way of final acceptance, whatever the verdict."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from bilingual.text import Text
from forms.checklist import STAGES
from inspect_api.log import quarantine
from sync.records import ENGINEER, Entry

_MESSAGES = {
    "withdrawal": Text("{author} 已将此桩作废：{comment}", "{author} withdrew this pile: {comment}"),
    "rejection": Text(
        "{author} 对“{stage}”不予验收，须由监理工程师撤换。",
        "{author} rejected “{stage}”. An engineer must replace that.",
    ),
    "quarantine": Text(
        "{author} 的一条记录无法识别，可能是不合格读数，须由监理工程师核销。",
        "A record by {author} is in quarantine and may be a failure. An engineer must dismiss it.",
    ),
    "attachment": Text(
        "附件“{name}”尚未传到，请 {author} 同步。", "The file “{name}” has not arrived. Ask {author} to sync."
    ),
}


@dataclass(frozen=True, slots=True)
class Blocker:
    """`record` is the id of the entry that causes it."""

    code: str
    record: str
    message: Text


def is_rejection(entry: Entry) -> bool:
    return bool(entry["kind"] == "signoff" and entry["role"] == ENGINEER and entry["decision"] == "reject")


def _causes(
    entries: Sequence[Entry], in_force: Sequence[Entry], arrived: Collection[str]
) -> Iterator[tuple[str, Entry]]:
    for entry in in_force:
        if is_rejection(entry):
            yield "rejection", entry
        elif entry["kind"] == "withdrawal" or (entry["kind"] == "attachment" and entry["sha256"] not in arrived):
            yield entry["kind"], entry
    yield from (("quarantine", entry) for entry in quarantine.undecided(entries) if entry["blocks"])


def find_blockers(entries: Sequence[Entry], in_force: Sequence[Entry], arrived: Collection[str]) -> list[Blocker]:
    found = []
    for code, entry in _causes(entries, in_force, arrived):
        stage = STAGES[entry["stage"]] if code == "rejection" else None
        said = {name: entry.get(name) for name in ("author", "comment", "name")}
        found.append(Blocker(code, entry["id"], _MESSAGES[code].fill(stage=stage, **said)))
    return sorted(found, key=lambda blocker: (blocker.code, blocker.record))
