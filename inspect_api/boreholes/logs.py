"""Borehole records, read back. No database."""

from collections.abc import Iterable, Mapping
from typing import Any

from forms.capacity.ground import Ground, ground_of
from forms.design import Borehole, Design
from forms.design_schema import BoreholeSchema
from sync.merge import merge
from sync.records import BOREHOLE, VOID, Entry

Boreholes = Mapping[str, Borehole]

_SCHEMA = BoreholeSchema()


def read_borehole(record: Mapping[str, Any]) -> Borehole:
    """Raises marshmallow's ValidationError."""
    borehole: Borehole = _SCHEMA.load({key: record[key] for key in _SCHEMA.fields if key in record})
    return borehole


def versions_in(entries: Iterable[Entry]) -> dict[str, list[Entry]]:
    """Each borehole's live records, by name. There are two if two devices each made one."""
    found: dict[str, list[Entry]] = {}
    for entry in merge(entry for entry in entries if entry["kind"] == BOREHOLE).live:
        if entry.get("reason") != VOID:
            found.setdefault(read_borehole(entry).name, []).append(entry)
    return dict(sorted(found.items()))


def boreholes_in(entries: Iterable[Entry]) -> dict[str, Borehole]:
    """One with versions that differ is left out: no estimate picks a side."""
    read = {name: {read_borehole(entry) for entry in live} for name, live in versions_in(entries).items()}
    return {name: versions.pop() for name, versions in read.items() if len(versions) == 1}


def ground_at(design: Design, boreholes: Boreholes) -> Ground:
    return ground_of(design, boreholes.get(design.borehole or ""))
