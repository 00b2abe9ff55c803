"""A borehole's layers: as a table to read, and as a form that is laid out and read back."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any

from bilingual.text import AND, Text, same
from forms.design import Borehole
from forms.design_schema import BoreholeSchema, LayerSchema
from forms.standard import shared_table
from inspect_api.office.designs.namings import Offer
from inspect_api.office.frame.language import say
from inspect_api.office.frame.schema_forms import Described, Input, described, from_form, headings, rows_from_form
from inspect_api.piles.wording import word_for

_SPARE_ROWS, _MOST_ROWS = 8, 210
_COLUMNS = described(LayerSchema())
_DESCRIPTION = "description"
_OF_OFFERS = (Text("建议的土名", "Proposed soil"), Text("建议的状态", "Proposed state"), Text("确认", "Confirm"))


@dataclass(frozen=True, slots=True)
class Cell:
    words: Text
    is_prose: bool


@dataclass(frozen=True, slots=True)
class Row:
    """`layer` is as it stands, without its `offer`."""

    layer: Mapping[str, Any]
    cells: list[Cell]
    offer: Offer | None


@dataclass(frozen=True, slots=True)
class LayerTable:
    heads: list[str]
    rows: list[Row]
    has_offers: bool


def _cell(column: Described, value: object) -> Cell:
    shown = "" if value is None else str(value)
    return Cell(word_for(shown.lower()) if column["options"] else same(shown), column["name"] == _DESCRIPTION)


def _table(layers: Sequence[Mapping[str, Any]], offers: Mapping[Decimal, Offer]) -> LayerTable:
    """A column that is empty in every layer is left out."""
    columns = [column for column in _COLUMNS if any(layer.get(column["name"]) is not None for layer in layers)]
    rows = [
        Row(layer, [_cell(column, layer.get(column["name"])) for column in columns], offers.get(layer["bottom_m"]))
        for layer in layers
    ]
    heads = [*headings(columns), *map(say, _OF_OFFERS if offers else ())]
    return LayerTable(heads, rows, bool(offers))


def table_of_record(record: Mapping[str, Any]) -> LayerTable:
    return _table(record["layers"], {})


def table_with_offers(borehole: Borehole, offers: Mapping[Decimal, Offer]) -> LayerTable:
    return _table([asdict(layer) for layer in borehole.layers], offers)


@dataclass(frozen=True, slots=True)
class Known:
    """The soils or the states that the standards' tables know."""

    names: list[Text]

    @property
    def listed(self) -> Text:
        return AND.join(self.names)


def known_words() -> dict[str, Known]:
    table = shared_table("soils.v1")
    return {
        group: Known([Text(row["zh"], row["en"]) for row in table[group].values()]) for group in ("soils", "states")
    }


@dataclass(frozen=True, slots=True)
class GridRow:
    """A description is long, so it has a line of its own under the row."""

    inputs: list[Input]
    description: Input | None


@dataclass(frozen=True, slots=True)
class LayerGrid:
    heads: list[str]
    rows: list[GridRow]


def _grid_row(place: int, layer: Mapping[str, Any]) -> GridRow:
    inputs = {}
    for column in _COLUMNS:
        key = column["name"]
        inputs[key] = Input(f"layers.{place}.{key}", say(word_for(key)), layer.get(key, ""), column["options"])
    description = inputs.pop(_DESCRIPTION)
    return GridRow(list(inputs.values()), description if description.value else None)


def layer_grid(old: Mapping[str, Any]) -> LayerGrid:
    layers: list[dict[str, Any]] = [*old.get("layers", ()), *[{}] * _SPARE_ROWS]
    heads = headings(column for column in _COLUMNS if column["name"] != _DESCRIPTION)
    return LayerGrid(heads, [_grid_row(place, layer) for place, layer in enumerate(layers)])


def typed_borehole(name: str | None) -> Borehole:
    """One that is stored keeps its `name`."""
    layers = rows_from_form(LayerSchema(), "layers", _MOST_ROWS)
    typed = from_form(BoreholeSchema()) | {"layers": layers} | ({"name": name} if name else {})
    borehole: Borehole = BoreholeSchema().load(typed)
    return borehole
