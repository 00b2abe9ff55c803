"""A record that cannot be understood is kept whole, as text, inside an entry of the kind `quarantine`."""

import json
from collections.abc import Iterable
from typing import Any

from bilingual.text import Text
from sync.canonical import derived_id
from sync.fields import as_id
from sync.records import DESIGN, ENGINEER, QUARANTINE, SCHEMAS, BadRecord, Entry, Record, unstamped

UNKNOWN_PILE, ID_REUSED, DESIGN_DIVERGED = "unknown_pile", "id_reused", "design_diverged"

# The causes that lie in the log as it then was, and not in the record.
CAUSES = {
    UNKNOWN_PILE: Text(
        "项目中没有这根桩；补录该桩后，记录会自动入库。",
        "The project has no such pile. The record is kept until it has.",
    ),
    ID_REUSED: Text(
        "已有另一条记录使用此编号。记录不能改动，请发送一条新记录来替换它。",
        "Another record has this id. Records never change: send a new one that replaces it.",
    ),
    DESIGN_DIVERGED: Text(
        "这次设计变更不是在此桩现行设计上作出的，不生效。",
        "This revision does not follow the pile's present design, and is not in force.",
    ),
}
_AS_STORED = Text("无法识别此记录。当时记下的原因：{message}", "{message}")


def _text(raw: object) -> str:
    # ASCII, since it may hold anything: half a character, NUL, NaN.
    return json.dumps(unstamped(raw) if isinstance(raw, dict) else raw, sort_keys=True, separators=(",", ":"))


def _storable(message: str) -> str:
    return message.encode(errors="backslashreplace").decode()


def id_for(raw: object) -> str:
    """The same content gets the same id, so sending it again adds nothing, and a dismissal outlives a restore."""
    return derived_id(QUARANTINE, _text(raw))


def wrap(raw: object, fault: BadRecord, role: str) -> Record:
    fields = raw if isinstance(raw, dict) else {}
    return {
        "id": id_for(raw),
        "kind": QUARANTINE,
        "pile": as_id(fields.get("pile")),
        "claimed_id": as_id(fields.get("id")),
        "code": fault.code,
        "message": _storable(fault.message),
        "blocks": _may_hide_failure(fields, role),
        "text": _text(raw),
    }


def unwrap(entry: Entry) -> Any:
    return json.loads(entry["text"])


def cause_of(entry: Entry, fault: BadRecord | None) -> Text:
    """An entry stores only the English. `fault` is what is wrong with its record now, which may be something else."""
    if entry["code"] in CAUSES:
        return Text(CAUSES[entry["code"]].zh, entry["message"])
    if fault and _storable(fault.message) == entry["message"]:
        return Text(_storable(fault.text.zh), entry["message"])
    return _AS_STORED.fill(message=entry["message"])


def undecided(entries: Iterable[Entry]) -> list[Entry]:
    """Of a pile's entries, the quarantined ones that were neither released nor dismissed."""
    listed = list(entries)
    by_id = {entry["id"]: entry for entry in listed}
    dismissed = {entry["quarantine"] for entry in listed if entry["kind"] == "dismissal"}
    return [
        entry
        for entry in listed
        if entry["kind"] == QUARANTINE
        and entry["id"] not in dismissed
        and not (entry["code"] == UNKNOWN_PILE and entry["claimed_id"] in by_id)
    ]


def _may_hide_failure(fields: Record, role: str) -> bool:
    """True of a reading, of what may be one, and of an engineer's rejection or deduction."""
    kind = fields.get("kind")
    if kind == "signoff":
        return role == ENGINEER and fields.get("decision") not in ("accept", "concession")
    return kind == "reading" or (kind == "deduction" and role == ENGINEER) or kind not in (*SCHEMAS, DESIGN)
