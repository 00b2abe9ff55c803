"""The kinds of point that an item can have, and the keys that each kind takes."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from bilingual.text import Text
from forms.checklist import MEAN, Point
from forms.design import Bulb, Design
from forms.quantities import units_like
from forms.standard import Data, rows, standard, versions

UPPER = "upper"  # the point of a stepped pile's wider shaft

_COUNT = "[1-9][0-9]{0,3}"
_OWN_KEY = "[0-9A-Za-z_-]{1,40}"

# kind: (the pattern of its keys, and that in words)
_SHAPES = {
    "one": ("1", "1"),
    "one_or_more": (_OWN_KEY, "1, or a further key of letters, digits, - and _"),
    "each_bulb": (_COUNT, "the bulb's number"),
    "each_bulb_or_branch": (_COUNT, "the bulb's or the branch's number"),
    "each_stroke": (rf"{_COUNT}\.{_COUNT}", "bulb.stroke, such as 2.5"),
    "cubes": (rf"{_OWN_KEY}\.[123]", "group.cube with cubes 1 to 3, such as 2.1"),
}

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


def _shape(row: Data) -> tuple[str, str]:
    kind = row["points"]
    pattern, words = ("|".join(kind), " or ".join(kind)) if isinstance(kind, dict) else _SHAPES[kind]
    return (f"{pattern}|{MEAN}", f"{words} or {MEAN}") if row.get("judged") == "mean" else (pattern, words)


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
def misfit(item: str, point: str, unit: str | None, standard_key: str | None = None) -> tuple[str, str] | None:
    """The field (item, point or unit) that keeps a reading out of every design's checklist, and why.

    A bulb that the design lacks is no misfit: its revision may be yet to come.
    """
    if item not in item_rows():
        return "item", f"{item!r} is no item. Use a key from the pile's checklist."
    found = rows_of(item, standard_key)
    if not any(re.fullmatch(_shape(row)[0], point) for row in found):
        return "point", f"{point!r} is no point of {item}. Use {_shape(found[0])[1]}."
    units = dict.fromkeys(like for row in found for like in units_like(row["unit"]))
    if unit is not None and unit not in units:
        return "unit", f"{unit!r} is no unit for {item} on this pile. Use {' or '.join(units)}."
    return None
