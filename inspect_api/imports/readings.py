"""A readings file → reading records."""

import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from marshmallow import ValidationError

from forms.design_schema import Name
from forms.points import misfit
from inspect_api.imports.table import Row, Table, read_table
from sync.canonical import canonical, pile_id
from sync.fields import Moment, Number
from sync.records import Record, faults

_COLUMNS = ("structure", "pile", "item", "point", "value", "unit")
_NAMESPACE = uuid.UUID("6f0d5b3e-1c0a-4f5e-9a57-70696c65626b")
_FIELDS = {"structure": Name(), "pile": Name(), "value": Number(), "taken_at": Moment()}
_HINTS = {"value": "{cell!r} is not a plain number, such as 42.5."}


@dataclass(frozen=True, slots=True)
class Readings:
    records: list[Record]
    notices: list[str]


def read_readings(
    name: str, data: bytes, project: str, standards: Mapping[str, str] | None = None, timed: bool = True
) -> Readings:
    """`standards` maps each known pile's id to its standard; with it, an unknown pile is a fault.

    A record's id comes from its content, so the same row is always the same record.
    """
    table = read_table(name, data, (*_COLUMNS, "taken_at"), (*_COLUMNS, *["taken_at"] * timed))
    records = {}
    for row in table.rows:
        cells = _cells(table, row, timed)
        if cells is None:
            continue
        pile = pile_id(project, cells["structure"], cells["pile"])
        if standards is not None and pile not in standards:
            table.fault(f"The schedule has no pile {cells['pile']} in {cells['structure']}.", row.number, "pile")
        elif found := misfit(cells["item"], cells["point"], cells["unit"], (standards or {}).get(pile)):
            table.fault(found[1], row.number, found[0])
        record = {key: cells[key] for key in ("item", "point", "value", "unit", "taken_at")}
        record |= {"kind": "reading", "pile": pile, "replaces": []}
        key = str(uuid.uuid5(_NAMESPACE, canonical(record)))
        records[key] = record | {"id": key}
    table.refuse_if_faulty()
    return Readings(list(records.values()), table.notices)


def _cells(table: Table, row: Row, timed: bool) -> dict[str, Any] | None:
    before = len(table.faults)
    cells: dict[str, Any] = {"taken_at": None}
    for column in (*_COLUMNS, "taken_at"):
        if cell := row.cells.get(column):
            try:
                cells[column] = _FIELDS[column].deserialize(cell) if column in _FIELDS else cell
            except ValidationError as error:
                message = _HINTS[column].format(cell=cell) if column in _HINTS else next(faults(error.messages))[1]
                table.fault(message, row.number, column)
        elif column != "taken_at" or timed:
            table.fault("It must not be empty.", row.number, column)
    return cells if len(table.faults) == before else None
