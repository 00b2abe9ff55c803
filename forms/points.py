"""The kinds of point that an item can have, and the keys that each kind takes."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from bilingual.text import Text, same
from forms.checklist import MEAN, Point
from forms.design import Bulb, Design
from forms.quantities import units_like
from forms.standard import Data, rows, standard, versions

UPPER = "upper"  # the point of a stepped pile's wider shaft

_COUNT = "[1-9][0-9]{0,3}"
_OWN_KEY = "[0-9A-Za-z_-]{1,40}"

# kind: (the pattern of its keys, and that in words)
_SHAPES = {
    "one": ("1", same("1")),
    "one_or_more": (
        _OWN_KEY,
        Text("1，或由字母、数字、- 和 _ 组成的编号", "1, or a further key of letters, digits, - and _"),
    ),
    "each_bulb": (_COUNT, Text("盘号", "the bulb's number")),
    "each_bulb_or_branch": (_COUNT, Text("盘号或支号", "the bulb's or the branch's number")),
    "each_stroke": (rf"{_COUNT}\.{_COUNT}", Text("“盘号.次数”，如 2.5", "bulb.stroke, such as 2.5")),
    "cubes": (
        rf"{_OWN_KEY}\.[123]",
        Text("“组号.块号”，块号为 1 至 3，如 2.1", "group.cube with cubes 1 to 3, such as 2.1"),
    ),
}

_EITHER = Text(" 或 ", " or ")
_NO_POINT = Text("{point!r} 不是{item}的测点，应为：{shape}。", "{point!r} is no point of {item}. Use {shape}.")
_NO_UNIT = Text(
    "{unit!r} 不是此桩{item}的单位，应为：{units}。", "{unit!r} is no unit for {item} on this pile. Use {units}."
)

_UNNAMED = Text("", "")
_BULB = {"bulb": Text("{n}号盘", "bulb {n}"), "branch": Text("{n}号支", "branch {n}")}
_STROKE = Text("{bulb}第{key}次", "{bulb} stroke {key}")
_CUBE = Text("第{group}组第{cube}块", "group {group} cube {cube}")


def lay_out(row: Data, design: Design, groups: int) -> Iterator[tuple[Point, Bulb | None]]:
    """An item's required points, as yet without limits, each with the bulb that it belongs to."""
    kind = row["points"]
    if isinstance(kind, dict):
        yield from ((Point(point=key, label=Text(**label)), None) for key, label in kind.items())
    elif kind == "one":
        yield Point(point="1", label=_UNNAMED), None
    elif kind == "one_or_more":
        stepped = row.get("each_step") and design.upper_diameter_mm
        if stepped:
            yield Point(point=UPPER, label=Text("变径以上", "above the step")), None
        label = Text("变径以下", "below the step") if stepped else _UNNAMED
        yield Point(point="1", label=label, more=_OWN_KEY, more_label=Text("测点{key}", "point {key}")), None
    elif kind == "cubes":
        for group, cube in ((group + 1, cube + 1) for group in range(groups) for cube in range(3)):
            label, further = _CUBE.fill(group=group, cube=cube), Text("第{key}块", "cube {key}")
            yield Point(point=f"{group}.{cube}", label=label, more=_SHAPES[kind][0], more_label=further), None
    elif not design.bulbs:
        # A schedule that forgot its bulbs must not pass a pile with none checked.
        yield Point(point="1.1" if kind == "each_stroke" else "1", label=_UNNAMED, needs=("bulbs",)), None
    else:
        yield from _on_bulbs(kind, design)


def _on_bulbs(kind: str, design: Design) -> Iterator[tuple[Point, Bulb]]:
    # In the order of the work (DB13/T 999 6.2): bottom up under slurry, top down in a dry hole.
    for bulb in sorted(design.bulbs, key=lambda bulb: bulb.depth_m, reverse=design.drilling == "slurry"):
        name = _BULB[bulb.kind].fill(n=bulb.number)
        if kind == "each_stroke":
            more, label = rf"{bulb.number}\.{_COUNT}", _STROKE.fill(bulb=name, key="{key}")
            for stroke in range(1, (bulb.strokes or 1) + 1):
                key = f"{bulb.number}.{stroke}"
                yield Point(point=key, label=label.fill(key=stroke), more=more, more_label=label), bulb
        elif bulb.kind == "bulb" or kind == "each_bulb_or_branch":
            yield Point(point=str(bulb.number), label=name), bulb


def _shape(row: Data) -> tuple[str, Text]:
    kind = row["points"]
    pattern, words = ("|".join(kind), _EITHER.join(map(same, kind))) if isinstance(kind, dict) else _SHAPES[kind]
    return (f"{pattern}|{MEAN}", _EITHER.join([words, same(MEAN)])) if row.get("judged") == "mean" else (pattern, words)


@cache
def _by_standard() -> list[tuple[str, Data]]:
    return [(key, row) for key, numbers in versions().items() for n in numbers for row in rows(standard(key, n))]


@cache
def item_rows() -> dict[str, list[Data]]:
    """Each item that any standard has, with its rows in them all."""
    found: dict[str, list[Data]] = {}
    for _, row in _by_standard():
        found.setdefault(row["key"], []).append(row)
    return found


@cache
def rows_of(item: str, prefer: str | None) -> list[Data]:
    """An item's rows in the standard preferred, or else in them all."""
    return [row for key, row in _by_standard() if key == prefer and row["key"] == item] or item_rows()[item]


@lru_cache(maxsize=4096)
def misfit(item: str, point: str, unit: str | None, standard_key: str | None = None) -> tuple[str, Text] | None:
    """The field (item, point or unit) that keeps a reading out of every design's checklist, and why.

    A bulb that the design lacks is no misfit: its revision may be yet to come.
    """
    if item not in item_rows():
        return "item", Text(
            "{item!r} 不是检查项目，请用此桩检查表中的项目代号。",
            "{item!r} is no item. Use a key from the pile's checklist.",
        ).fill(item=item)
    found = rows_of(item, standard_key)
    named = Text(found[0]["label"]["zh"], item)
    if not any(re.fullmatch(_shape(row)[0], point) for row in found):
        return "point", _NO_POINT.fill(point=point, item=named, shape=_shape(found[0])[1])
    units = dict.fromkeys(like for row in found for like in units_like(row["unit"]))
    if unit is not None and unit not in units:
        return "unit", _NO_UNIT.fill(unit=unit, item=named, units=_EITHER.join(map(same, units)))
    return None
