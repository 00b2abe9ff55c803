"""A pile's design as a form: laid out, and read back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from bilingual.text import Text
from forms import Design, load_design
from forms.design_schema import BulbSchema, DesignSchema
from forms.names import PileName
from inspect_api.office.frame.language import say
from inspect_api.office.frame.schema_forms import Described, Input, described, from_form, headings, rows_from_form
from inspect_api.piles.wording import word_for

_SPARE_ROWS, _MOST_ROWS = 4, 60
# The form folds away the values from each of these to the next.
_FOLDS = {
    "cube_groups": Text("试件要求与判定阈值（一般留空）", "Cubes, and thresholds of findings (seldom needed)"),
    "driving": Text("双管复合扩底桩", "Double-tube piles"),
    "cap_piles": Text("桩群与检测", "The group, and tests"),
    "loading": Text("承载力", "Capacity"),
    "upper_diameter_mm": Text("变径、配筋与导管", "Step, steel and tremie"),
}


@dataclass(slots=True)
class Group:
    """One with a title is folded away, unless it `has_values`."""

    title: Text | None
    inputs: list[Input] = field(default_factory=list)
    has_values: bool = False


@dataclass(frozen=True, slots=True)
class BulbGrid:
    heads: list[str]
    rows: list[list[Input]]


def _label(of: Described) -> str:
    name = say(word_for(of["name"]))
    return f"{name} ({of['unit']})" if of["unit"] else name


def groups(old: Mapping[str, Any], unasked: Sequence[str], bridges: Sequence[str | None]) -> list[Group]:
    found = [Group(None)]
    for each in described(DesignSchema(exclude=unasked)):
        name, required = each["name"], each["required"]
        if name in _FOLDS:
            found.append(Group(_FOLDS[name]))
        label = f"{_label(each)} *" if required else _label(each)
        suggested = bridges if name == "bridge" else ()
        found[-1].inputs.append(Input(name, label, old.get(name, ""), each["options"], required, suggested))
        found[-1].has_values |= name in old
    return found


def _bulb_input(place: int, row: Mapping[str, Any], column: Described) -> Input:
    key = column["name"]
    name, label = f"bulbs.{place}.{key}", _label(column)
    if key == "kind":
        return Input(name, label, row.get(key, "bulb"), [*column["options"], "reserve"])
    return Input(name, label, row.get(key, ""), column["options"])


def bulb_grid(old: Mapping[str, Any], chosen_reserve: str | None) -> BulbGrid:
    """The reserve at the chosen depth is shown as a bulb, ready to save."""
    reserves = [
        each | {"kind": "bulb" if each["depth_m"] == chosen_reserve else "reserve"} for each in old.get("reserves", ())
    ]
    rows: list[dict[str, Any]] = [*old.get("bulbs", ()), *reserves, *[{}] * _SPARE_ROWS]
    columns = described(BulbSchema())
    inputs = [[_bulb_input(place, row, column) for column in columns] for place, row in enumerate(rows)]
    return BulbGrid(headings(columns), inputs)


def typed_design(old: Mapping[str, Any]) -> Design:
    rows = rows_from_form(BulbSchema(), "bulbs", _MOST_ROWS)
    rows = [row for row in rows if row.get("depth_m") or (row.keys() - {"kind", "number"} and "number" not in row)]
    reserves = [
        {key: value for key, value in row.items() if key != "number"} | {"kind": "bulb"}
        for row in rows
        if row.get("kind") == "reserve"
    ]
    lists = {"bulbs": [row for row in rows if row.get("kind") != "reserve"], "layers": old.get("layers", [])}
    # A pile's name is its identity: a mistyped one is withdrawn, never renamed.
    named = {key: old.get(key) for key in PileName._fields if old}
    return load_design(from_form(DesignSchema()) | lists | ({"reserves": reserves} if reserves else {}) | named)
