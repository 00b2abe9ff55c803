from collections.abc import Sequence
from dataclasses import dataclass

from sqlmodel import Session

from bilingual.text import Text
from forms.design import Borehole
from forms.design_schema import BoreholeSchema
from inspect_api.base.problems import invalid
from inspect_api.imports.boreholes.reader import Logs
from inspect_api.log.entries import project_entries
from inspect_api.piles.boreholes.logs import Agreed, Boreholes, read_borehole, versions_in
from inspect_api.piles.boreholes.proposals import Naming, confirmed
from inspect_api.piles.boreholes.reimport import with_additions
from sync.records import BOREHOLE, Entry, Record

_SAME_NAME = Text("有两个同名的勘探孔，请只保留一个。", "Two boreholes have the same name. Keep one of them.")
_KEPT = Text(
    "此前录入或确认、而本文件没有的土名和数值，均已保留。",
    "Names and values that were entered earlier, and that this file lacks, were kept.",
)


def boreholes_of(session: Session, code: str) -> Boreholes:
    return Agreed(versions_of(session, code))


def versions_of(session: Session, code: str) -> dict[str, list[Entry]]:
    return versions_in(project_entries(session, code, BOREHOLE))


def drafts(session: Session, code: str, boreholes: Sequence[Borehole]) -> list[Record]:
    """A record for each borehole that is new or changed. It replaces every live version."""
    if len({borehole.name for borehole in boreholes}) < len(boreholes):
        raise invalid({"boreholes": _SAME_NAME})
    held = versions_of(session, code)
    return [
        BoreholeSchema().dump(new) | {"kind": BOREHOLE, "replaces": [old["id"] for old in held.get(new.name, ())]}
        for new in boreholes
        if {read_borehole(old) for old in held.get(new.name, ())} != {new}
    ]


@dataclass(frozen=True, slots=True)
class Imported:
    """A file's boreholes, as they would be stored."""

    boreholes: list[Borehole]
    notices: list[Text]


def imported(session: Session, code: str, logs: Logs, namings: Sequence[Naming] = ()) -> Imported:
    held = boreholes_of(session, code)
    merged = {
        new.name: with_additions(new, old, logs.columns[new.name]) if (old := held.get(new.name)) else new
        for new in logs.boreholes
    }
    kept = any(merged[new.name] != new for new in logs.boreholes)
    said = [_KEPT] if kept else []
    return Imported(list((merged | confirmed(merged, namings)).values()), [*logs.notices, *said])


def confirmations(session: Session, code: str, namings: Sequence[Naming]) -> list[Record]:
    return drafts(session, code, list(confirmed(boreholes_of(session, code), namings).values()))
