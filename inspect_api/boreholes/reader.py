"""A table of soil layers → boreholes. One row a layer, from the top."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Any

from marshmallow import ValidationError, fields

from forms.capacity.soils import recognise
from forms.design import Borehole
from forms.design_schema import BoreholeSchema, LayerSchema, Quantity
from forms.quantities import UNITS, convert, plain
from inspect_api.imports import cells
from inspect_api.imports.numbers import Unreadable, is_blank
from inspect_api.imports.table import Block, Column, Headings, Meaning, Row, Table, read_table
from inspect_api.imports.vocabulary import choice, index, split_unit, squashed, words
from sync.records import faults

_OWN = BoreholeSchema().fields
_FIELDS = {"borehole": _OWN["name"], "top_level_m": _OWN["top_level_m"], **LayerSchema().fields}
COLUMNS = list(_FIELDS)
_MOST_ROWS = 20_000


@dataclass(frozen=True, slots=True)
class Logs:
    boreholes: list[Borehole]
    notices: list[str]
    unknown: list[str]


@cache
def _names() -> dict[str, str]:
    return index({key: [split_unit(key)[0], *words()["boreholes"][key]] for key in COLUMNS})


def _recognise(heading: str) -> Meaning | None:
    tried = ((heading, None), split_unit(heading))
    return next((Meaning(key, unit) for name, unit in tried if (key := _names().get(squashed(name)))), None)


def read_boreholes(name: str, data: bytes, mapping: Mapping[str, str] | None = None) -> Logs:
    """Raises with every fault."""
    table = read_table(name, data, Headings(_recognise, ("bottom_m",), mapping or {}))
    if sum(len(block.rows) for block in table.blocks) > _MOST_ROWS:
        table.fault(f"It is over the limit of {_MOST_ROWS:,} layers. Split it.")
        table.refuse_if_faulty()
    rows: dict[str, list[tuple[Block, Row, dict[str, Any]]]] = {}
    for block in table.blocks:
        if not block.column("borehole") and not block.sheet.name:
            table.fault("The headings lack the borehole's name. Add that column.", block, block.top)
            continue
        if not block.column("borehole"):
            table.notice("The sheet's name was taken for the borehole's.", block)
        cells.fill_down(table, block, block.column("borehole"))
        numeric = [column for column in block.columns if isinstance(_FIELDS[column.meaning.key], Quantity)]
        comma = cells.uses_decimal_comma(table, block, numeric)
        for row in block.rows:
            layer = _layer(table, block, row, comma)
            rows.setdefault(layer.pop("borehole", block.sheet.name), []).append((block, row, layer))
    if not rows and not table.faults:
        table.fault("It has headings, but no layers.")
    table.refuse_if_faulty()
    found = [_borehole(table, borehole, listed) for borehole, listed in rows.items()]
    table.refuse_if_faulty()
    return Logs([borehole for borehole in found if borehole], table.notices, table.unknown)


def _layer(table: Table, block: Block, row: Row, comma: bool) -> dict[str, Any]:
    layer = {}
    for column in block.columns:
        try:
            if not is_blank(row[column]) and (value := _value(column, row[column], comma)) is not None:
                layer[column.meaning.key] = value
        except Unreadable as error:
            table.fault(str(error), block, row.number, column)
    for key, group in (("name", "soils"), ("state", "states")):
        if key in layer and not recognise(group, layer[key]):
            why = f"The tables do not know {layer[key][:40]!r}, so such a layer needs resistances of its own."
            table.notice(why, block, column=block.column(key))
    return layer


def _value(column: Column, cell: str, comma: bool) -> str | None:
    field = _FIELDS[key := column.meaning.key]
    if not isinstance(field, Quantity):
        return choice("yes_or_no" if isinstance(field, fields.Boolean) else key, cell)
    first, *more = cells.quantities(cell, comma)
    if more:
        raise Unreadable(f"{cell[:40]!r} is more than one number.")
    if first is None or not (unit := first[1] or column.meaning.unit):
        return first[0] if first else None
    if field.unit not in UNITS or (converted := convert(Decimal(first[0]), unit, field.unit)) is None:
        raise Unreadable(f"It is in {unit}, which does not convert to {field.unit or 'a plain number'}.")
    return plain(converted)


def _borehole(table: Table, name: str, rows: list[tuple[Block, Row, dict[str, Any]]]) -> Borehole | None:
    levels = {Decimal(level) for _, _, layer in rows if (level := layer.pop("top_level_m", None))}
    if len(levels) > 1:
        table.fault(f"{name} is given more than one level.", rows[0][0], rows[0][1].number)
    data = {"name": name, "top_level_m": plain(levels.pop()) if levels else None, "layers": [row[2] for row in rows]}
    try:
        borehole: Borehole = BoreholeSchema().load(data)
    except ValidationError as error:
        for field, message in faults(error.messages):
            key, *inner = field.split(".")
            block, row, _ = rows[int(inner[0]) if inner else 0]
            key = inner[1] if inner else {"name": "borehole", "layers": "bottom_m"}.get(key, key)
            why = "It must not be empty." if message.startswith("Missing") else message
            table.fault(why, block, row.number, block.column(key))
        return None
    return borehole
