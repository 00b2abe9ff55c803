"""A record that cannot be understood is kept whole, as text, inside an entry of the kind `quarantine`."""

import json
from collections.abc import Iterable
from typing import Any

from sync.canonical import derived_id
from sync.fields import as_id
from sync.records import DESIGN, ENGINEER, QUARANTINE, SCHEMAS, BadRecord, Entry, Record, unstamped

UNKNOWN_PILE = "unknown_pile"


def _text(raw: object) -> str:
    # ASCII, since it may hold anything: half a character, NUL, NaN.
    return json.dumps(unstamped(raw) if isinstance(raw, dict) else raw, sort_keys=True, separators=(",", ":"))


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
        "message": fault.message.encode(errors="backslashreplace").decode(),
        "blocks": _may_hide_failure(fields, role),
        "text": _text(raw),
    }


def unwrap(entry: Entry) -> Any:
    return json.loads(entry["text"])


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
