"""A pile schedule → designs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from marshmallow import ValidationError

from forms import Design, load_design
from forms.design_schema import DesignSchema
from inspect_api.imports.table import Row, Table, read_table
from sync.records import faults

_PILE = {name: field.required for name, field in DesignSchema().fields.items() if name not in ("bulbs", "layers")}
_SHARED = ("min_pressure_mpa", "min_lift_mm", "strokes")

# kind: {a field of the design: its column}. A cell holds one value for all, or one each: 2400/2200.
_BULBS = {
    kind: {"depth_m": f"{kind}_depths_m"}
    | {name: f"{kind}_{name}" for name in ("diameter_mm", "min_diameter_mm", "volume_m3", "height_mm", "area_m2")}
    | {name: name if kind == "bulb" else f"{kind}_{name}" for name in _SHARED}
    for kind in ("bulb", "branch")
}
COLUMNS = [*_PILE, *(column for columns in _BULBS.values() for column in columns.values())]


@dataclass(frozen=True, slots=True)
class Schedule:
    designs: list[Design]
    notices: list[str]


def read_schedule(name: str, data: bytes, defaults: Mapping[str, str] | None = None) -> Schedule:
    """`defaults` stand in for absent columns. Raises a Problem that lists every fault."""
    defaults = defaults or {}
    table = read_table(name, data, COLUMNS, [c for c, required in _PILE.items() if required and c not in defaults])
    absent = {column: value for column, value in defaults.items() if column not in table.columns}
    found: dict[tuple[str, str], tuple[int, Design]] = {}
    for row in table.rows:
        if design := _design(table, Row(row.number, absent | row.cells)):
            first, same = found.setdefault((design.structure, design.code), (row.number, design))
            if same != design:
                table.fault(f"Row {first} gives this pile a different design.", row.number, "code")
    if not table.rows and not table.faults:
        table.fault("It has headings, but no piles.")
    table.refuse_if_faulty()
    return Schedule([design for _, design in found.values()], table.notices)


def _design(table: Table, row: Row) -> Design | None:
    data: dict[str, Any] = {column: row.cells[column] for column in _PILE if row.cells.get(column)}
    data["bulbs"] = _bulbs(table, row, "bulb") + _bulbs(table, row, "branch")
    try:
        return load_design(data)
    except ValidationError as error:
        for field, message in faults(error.messages):
            column, *inner = field.split(".")
            if column == "bulbs":
                kind = data["bulbs"][int(inner[0])]["kind"] if inner else "bulb"
                column = _BULBS[kind][inner[1] if inner else "depth_m"]
            table.fault("It must not be empty." if message.startswith("Missing") else message, row.number, column)
        return None


def _bulbs(table: Table, row: Row, kind: str) -> list[dict[str, Any]]:
    columns = _BULBS[kind]
    lists = {name: re.split(r"\s*[/、]\s*", cell) for name, col in columns.items() if (cell := row.cells.get(col))}
    bulbs: list[dict[str, Any]] = [{"kind": kind} for _ in lists.get("depth_m", ())]
    for name, values in lists.items() if bulbs else ():
        if len(values) not in (1, len(bulbs)):
            table.fault(f"It has {len(values)} values for {len(bulbs)} depths.", row.number, columns[name])
        for bulb, value in zip(bulbs, values * len(bulbs), strict=False):
            bulb[name] = int(value) if name == "strokes" and re.fullmatch("[0-9]{1,4}", value) else value
    return bulbs
