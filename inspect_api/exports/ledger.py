"""The ledger (桩基台账): a row for each pile, with its design, its live values and its verdict side by side.

Each heading says 设计 or 实测, so the file reads back as it was written, and importing it changes nothing.
"""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from forms.checklist import MEAN, STAGES, Item
from forms.design_schema import dump_design
from forms.names import PileName
from forms.points import item_rows
from forms.quantities import WORDED, convert, plain, trimmed, with_unit
from inspect_api.base import limits
from inspect_api.exports.paper import Pen
from inspect_api.exports.tables import Row, Value, findings_in_brief, local_time, within_a_cell
from inspect_api.imports.piles.columns import BULB_COLUMNS, COLUMNS, is_designed, unit_of
from inspect_api.imports.piles.slots import kind_of_points, places_of, sharing_points
from inspect_api.imports.tables.vocabulary import split_unit, words
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.summaries.summarise import state_name, state_words
from inspect_api.piles.wording import WORDS

_NONE, _GAP = "/", "—"  # an empty design cell could be read as merged with the one above
_ORDER = {key: place for place, key in enumerate((*COLUMNS, *item_rows()))}
_ALWAYS = ("hole_diameter", "sediment")


class _Column(NamedTuple):
    """`part` is a bulb's number, a group of cubes, or a point's name. Designs have no `stage`."""

    stage: str
    key: str
    part: int | str = ""

    @property
    def order(self) -> tuple[Any, ...]:
        stage = list(STAGES).index(self.stage) if self.stage else -1
        points = item_rows()[self.key][0]["points"] if self.stage else ()
        place = [*points, MEAN].index(self.part) if isinstance(points, dict) else self.part or 0
        return (stage, self.key in BULB_COLUMNS, place if self.key in BULB_COLUMNS else 0, _ORDER[self.key], place)


class _Quantity(NamedTuple):
    """One number, or a list with gaps."""

    values: list[Decimal | None]
    unit: str

    def cell(self, with_its_unit: bool) -> Value:
        first = self.values[0]
        if first is not None and not self.values[1:] and not with_its_unit and len(plain(first)) < 10:
            return first
        unit = self.unit if with_its_unit else "1"
        listed = "、".join(_GAP if each is None else with_unit(each, unit) for each in self.values)
        return listed if len(listed) <= limits.CELL_CHARACTERS else None


_Cells = dict[_Column, Value | _Quantity]


def _design_cells(pen: Pen, state: PileState) -> _Cells:
    def cell(key: str, value: Any) -> Value:
        if isinstance(value, bool) or (key in words()["choices"] and value in WORDS):
            return pen.word(str(value).lower()) if pen.lang == "zh" else str(value).lower()
        return Decimal(value) if unit_of(key) is not None else value

    design = dump_design(state.design)
    usual = {"poor_soil": False, "cube_size_mm": "150"}
    given = {key: value for key, value in design.items() if is_designed(key) and usual.get(key) != value}
    cells: _Cells = {_Column("", key): cell(key, value) for key, value in given.items()}
    for key, (kind, name) in BULB_COLUMNS.items():
        for bulb in (bulb for bulb in design["bulbs"] if bulb["kind"] == kind and name in bulb):
            cells[_Column("", key, bulb["number"])] = cell(key, bulb[name])
    return cells


def _agreed(state: PileState) -> dict[str, dict[str, Any]]:
    """By item and point, each live value in its item's unit. A point in conflict has none."""
    rivals: dict[tuple[str, str], set[Any]] = {}
    for entry in state.live("reading"):
        if (item := state.checklist.item(entry["item"])) and item.point(entry["point"]):
            worded = entry["unit"] in WORDED
            value = entry["value"] if worded else convert(Decimal(entry["value"]), entry["unit"], item.unit)
            rivals.setdefault((item.key, entry["point"]), set()).add(value)
    found: dict[str, dict[str, Any]] = {}
    for (key, point), (value, *others) in rivals.items():
        if value is not None and not others:
            found.setdefault(key, {})[point] = trimmed(value) if isinstance(value, Decimal) else value
    return found


def _listed(by_place: Mapping[int, Decimal], least: int = 1) -> list[Decimal | None]:
    return [by_place.get(place) for place in range(1, max(least, *by_place) + 1)]


def _by_column(state: PileState, item: Item, values: Mapping[str, Any]) -> Iterator[tuple[int | str, list[Any]]]:
    kind = kind_of_points(item.key)
    shared = sharing_points(item.key)
    keys = (e["point"].partition(".")[0] for e in state.entries if e["kind"] == "reading" and e["item"] in shared)
    place_of = {key: place for place, key in places_of(keys).items()}
    if kind == "one_or_more":
        yield "", _listed({place_of[point]: value for point, value in values.items()})
    elif kind in ("cubes", "each_stroke"):
        groups: dict[int, dict[int, Decimal]] = {}
        for point, value in values.items():
            group, _, place = point.partition(".")
            groups.setdefault(place_of[group], {})[int(place)] = value
        yield from ((group, _listed(each, 3 if kind == "cubes" else 1)) for group, each in groups.items())
    else:
        for point, value in values.items():
            yield "" if kind == "one" else point if kind == "named" else int(point), [value]


def _measured_cells(pen: Pen, state: PileState) -> _Cells:
    cells: _Cells = {}
    for key, values in _agreed(state).items():
        item, stage = state.checklist.item(key), item_rows()[key][0]["stage"]
        if item is None or (item.unit in WORDED and kind_of_points(key) != "one"):
            continue  # a list of words or times has no place in one cell
        for part, listed in _by_column(state, item, values):
            worded = local_time(pen, listed[0]) if item.unit == "time" else listed[0]
            cells[_Column(stage, key, part)] = worded if item.unit in WORDED else _Quantity(listed, item.unit)
    return cells


def design_heading(pen: Pen, key: str, bulb: int | str) -> str:
    unit = unit_of(key)
    zh, en = words()["schedule"][key][0], split_unit(key)[0].replace("_", " ").replace("depths", "depth")
    if unit:
        zh, en = (
            zh if any(mark in zh for mark in ("设计", "要求", "限值", "允许")) else f"设计{zh}",
            "required load" if key == "required_kn" else f"{en}, design",
        )
    if bulb:
        zh, en = f"{bulb}号{WORDS[BULB_COLUMNS[key][0]].zh}{zh}", f"{en} {bulb}"
    return pen.t(zh, en.capitalize()) + (f" ({with_unit('', unit).strip()})" if unit else "")


def _measured_heading(pen: Pen, column: _Column, unit: str) -> str:
    row, part = item_rows()[column.key][0], column.part
    name = pen.t(row["label"]["zh"], column.key.replace("_", " "))
    if row["unit"] in WORDED:
        return name.capitalize()
    if isinstance(row["points"], dict):
        name += " " + (pen.t("平均值", MEAN) if part == MEAN else pen.t(*row["points"][part].values()))
    elif row["points"] == "cubes":
        name = pen.t(f"第{part}组{name}", f"{name} group {part}")
    elif part:
        name = pen.t(f"{part}号盘{name}", f"{name} bulb {part}")
    return pen.t(f"实测{name}", f"Measured {name}") + (f" ({with_unit('', unit).strip()})" if unit != "1" else "")


def _verdict(pen: Pen, state: PileState) -> Row:
    found = state.assessment
    return [
        *(pen.word(found.verdict), found.score, pen.say(state_words(state_name(state), state.conceded))),
        within_a_cell(pen.say(found.reason)),
        findings_in_brief(pen, (each for each in state.findings if not each.routine)),
    ]


def ledger_rows(pen: Pen, states: Iterable[PileState], with_bridge: bool) -> tuple[list[str], Iterator[Row]]:
    """The headings, and the rows. It has the columns that some pile uses."""
    piles: list[tuple[Row, _Cells, Row]] = []
    units = {_Column(item_rows()[key][0]["stage"], key): {"mm"} for key in _ALWAYS}
    for state in states:
        cells = _design_cells(pen, state) | _measured_cells(pen, state)
        for column, cell in cells.items():
            units.setdefault(column, set()).update([cell.unit] if isinstance(cell, _Quantity) else ())
        piles.append(([name or _NONE for name in state.design.name[not with_bridge :]], cells, _verdict(pen, state)))
    columns = sorted(units, key=lambda column: column.order)
    headings = [pen.word(key) for key in PileName._fields[not with_bridge :]]
    for column in columns:
        unit = next(iter(units[column])) if len(units[column]) == 1 else "1"
        headings.append(_measured_heading(pen, column, unit) if column.stage else design_heading(pen, *column[1:]))
    headings += pen.t("评定结果 得分 状态 说明 问题与提示", "Verdict Score State Why Findings").split()

    def shown(column: _Column, found: Value | _Quantity) -> Value:
        if isinstance(found, _Quantity):
            return found.cell(len(units[column]) > 1)
        return _NONE if found is None and not column.stage else found

    return headings, ([*name, *(shown(c, cells.get(c)) for c in columns), *verdict] for name, cells, verdict in piles)
