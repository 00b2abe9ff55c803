"""What a well-formed record must also be, if it is to count: allowed, and known to its pile's standard."""

from collections.abc import Sequence

from marshmallow import ValidationError
from sqlalchemy import select

from bilingual.text import Text
from bilingual.validation import one_of
from forms.checklist import STAGES
from forms.points import item_rows, misfit
from inspect_api.base.problems import any_of
from inspect_api.base.statements import Statement
from inspect_api.log import quarantine
from inspect_api.log.entries import Check, Writer
from inspect_api.piles.boreholes.logs import read_borehole
from inspect_api.piles.designs.models import NAMED_PILES, PILES
from sync.records import (
    ADMIN,
    BOREHOLE,
    ENGINEER,
    INSPECTOR,
    REAPPRAISAL,
    BadRecord,
    Entry,
    Record,
    bad_fields,
    read_record,
)

_STANDARDS = Statement(select(PILES.c.id, PILES.c.standard).where(NAMED_PILES))

# The kinds that not every writer may make.
ROLES_BY_KIND: dict[str, tuple[str, ...]] = {
    "signoff": (ENGINEER, INSPECTOR),
    "not_applicable": (ENGINEER,),
    "deduction": (ENGINEER,),
    "dismissal": (ENGINEER,),
    "batch": (ENGINEER,),
    REAPPRAISAL: (ENGINEER,),
    "withdrawal": (ENGINEER, ADMIN),
    BOREHOLE: (ENGINEER, ADMIN),
}


def check_for(writer: Writer, records: Sequence[Record]) -> Check:
    """One query serves a whole batch."""
    piles = {record["pile"] for record in records} - {None}
    standards: dict[str, str] = dict(_STANDARDS.rows(writer.session, code=writer.project.code, ids=piles))
    return lambda record, role: _fault(record, role, standards.get(record["pile"]))


def why_held(entry: Entry, standard: str | None) -> Text:
    """Of a quarantine entry, in both languages. `standard` is that of its pile."""
    try:
        fault = _fault(read_record(quarantine.unwrap(entry)), entry["role"], standard)
    except BadRecord as unreadable:
        fault = unreadable
    except RecursionError:  # it was only just shallow enough to be taken in
        fault = None
    return quarantine.cause_of(entry, fault)


def _fault(record: Record, role: str, standard: str | None) -> BadRecord | None:
    kind = record["kind"]
    if role not in ROLES_BY_KIND.get(kind, (role,)):
        return BadRecord(
            "not_allowed",
            Text("{kind} 类记录需要{roles}角色。", "A record of the kind {kind} needs the role {roles}.").fill(
                roles=any_of(ROLES_BY_KIND[kind]), kind=kind
            ),
        )
    if kind == "reading":
        unit = None if record["value"] is None else record["unit"]
        if found := misfit(record["item"], record["point"], unit, standard):
            return BadRecord(f"unknown_{found[0]}", found[1])
    if kind in ("signoff", "attachment", "note") and record.get("stage") not in (*STAGES, None):
        return bad_fields({"stage": one_of(STAGES)}, "unknown_stage")
    if kind == "not_applicable" and record["item"] not in item_rows():
        return bad_fields(
            {"item": Text("请用此桩检查表中的项目代号。", "Use a key from the pile's checklist.")}, "unknown_item"
        )
    if kind == BOREHOLE:
        return _borehole_fault(record)
    # Last, so that what is held for its pile has passed every other check.
    if standard is None and record["pile"] is not None:
        return BadRecord(quarantine.UNKNOWN_PILE, quarantine.CAUSES[quarantine.UNKNOWN_PILE])
    return None


def _borehole_fault(record: Record) -> BadRecord | None:
    try:
        read_borehole(record)
    except ValidationError as error:
        return bad_fields(error.messages)
    return None
