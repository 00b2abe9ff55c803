"""A row's bulbs, branches and reserves, from the columns that list them."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from bilingual.text import Text
from inspect_api.imports.piles.columns import BULB_COLUMNS
from inspect_api.imports.tables.table import Block, Column, Row, Table

Bulb = dict[str, Any]
# Each bulb's depth, by what its row calls it: the number in its heading, else its place in the list.
# The one bulb of a row that is that bulb's alone has the label "".
Labels = dict[str, Decimal]

_UNMATCHED = Text("有 {values} 个数值，却有 {depths} 个盘位。", "It has {values} values for {depths} depths.")
_NUMBERS_KEPT = Text("盘号按表头中的编号。", "The bulbs keep the numbers in the headings.")
_RENUMBERED = Text("盘和支已自上而下统一编号。", "Bulbs and branches were numbered together, from the top.")


def read_bulbs(
    table: Table, block: Block, row: Row, lists: Mapping[Column, list[Any]], stored: Mapping[str, Any]
) -> tuple[dict[str, list[Bulb]], Labels]:
    """The design's `bulbs` and `reserves`. A bulb keeps what the `stored` design gives it and the row does not."""
    own = {kind: _depths(lists, kind) for kind in ("bulb", "branch", "reserve")}
    held = [*stored.get("bulbs", ()), *(each | {"kind": "reserve"} for each in stored.get("reserves", ()))]
    lists_some = any("depth_m" in place for kind in ("bulb", "branch") for place in own[kind])
    found: dict[str, list[Bulb]] = {}
    for kind, places in own.items():
        alike = {Decimal(each["depth_m"]): each for each in held if each["kind"] == kind}
        if any("depth_m" in place for place in places) or (lists_some and kind != "reserve"):
            for place in (place for place in places if "depth_m" in place):
                kept = alike.get(Decimal(place["depth_m"]), {})
                place |= {key: value for key, value in kept.items() if key != "number"}
        else:
            places = [dict(each) for each in alike.values()]
        found[kind] = _filled(table, block, row, lists, kind, places)
    listed = enumerate(own["bulb"], 1)
    labels = {str(each.get("number", n)): Decimal(each["depth_m"]) for n, each in listed if "depth_m" in each}
    bulbs = found["bulb"] + found["branch"]
    if lists_some:
        _keep_numbers(table, block, bulbs, bool(held))
    reserves = [{k: v for k, v in each.items() if k != "number"} | {"kind": "bulb"} for each in found["reserve"]]
    return {"bulbs": bulbs, "reserves": reserves}, labels


def _depths(lists: Mapping[Column, list[Any]], kind: str) -> list[Bulb]:
    """A gap keeps its place."""
    return [
        {"kind": kind} | ({"depth_m": depth} if depth else {}) | ({"number": int(part)} if part else {})
        for column, depths in lists.items()
        if BULB_COLUMNS[column.meaning.key] == (kind, "depth_m")
        for part, depth in ((column.meaning.part, depth) for depth in depths)
    ]


def _filled(
    table: Table, block: Block, row: Row, lists: Mapping[Column, list[Any]], kind: str, places: list[Bulb]
) -> list[Bulb]:
    """A numbered column belongs to that bulb alone. Any other holds one value for all, or one each."""
    bulbs = [bulb for bulb in places if "depth_m" in bulb]
    for column, values in lists.items():
        of_kind, name = BULB_COLUMNS[column.meaning.key]
        if of_kind != kind or name == "depth_m" or not any(values) or not (bulbs or column.meaning.part):
            continue
        if part := column.meaning.part:
            chosen = [b for n, b in enumerate(places, 1) if b.get("number", n) == int(part) and "depth_m" in b]
        else:
            chosen = places if len(values) == len(places) else bulbs
        if not chosen or len(values) not in (1, len(chosen)):
            table.fault(_UNMATCHED.fill(values=len(values), depths=len(chosen)), block, row.number, column)
        for bulb, value in zip(chosen, values * len(chosen), strict=False):
            bulb.update({} if value is None else {name: value})
    return bulbs


def _keep_numbers(table: Table, block: Block, bulbs: list[Bulb], has_numbers: bool) -> None:
    """A design numbers its bulbs from the top. Where the headings do not, readings of 盘1 must still find 盘1."""
    numbers = [bulb.pop("number", None) for bulb in bulbs]
    order = sorted(range(len(bulbs)), key=lambda place: Decimal(bulbs[place]["depth_m"]))
    if not any(numbers) or [numbers[place] for place in order] == list(range(1, len(bulbs) + 1)):
        return
    if all(numbers) and len(set(numbers)) == len(numbers):
        for bulb, number in zip(bulbs, numbers, strict=True):
            bulb["number"] = number
        table.notice(_NUMBERS_KEPT, block)
    elif not has_numbers:
        table.notice(_RENUMBERED, block)
