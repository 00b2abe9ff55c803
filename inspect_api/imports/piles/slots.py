"""Which item and point a heading or a cell names."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from bilingual.text import OR, Text
from forms.checklist import MEAN, row_name
from forms.points import item_rows, misfit, rows_of
from inspect_api.imports.tables.numbers import Unreadable
from inspect_api.imports.tables.vocabulary import folded, index, name_in, numbers_in, squashed, words

# Words that may stand round a point's numbers, as in 2号盘第3次 or "group 1 cube 2".
_FILLER = re.compile(
    "实测|实际|测点|检测|actual|measured|bulb|branch|plate|stroke|group|cube|point|load|[盘支次组块车点值]"
)

_TWO_POINTS = Text(
    "同时指明了测点 {first} 和测点 {second}。", "It names both the point {first} and the point {second}."
)
_UPPER_OR_LOWER = Text(
    "“上”“中”“下”分不清是哪个盘。请写盘号，如“2号盘”。",
    "Upper and lower do not say which bulb this is. Name it by its number, as in 2号盘.",
)
_ONE_OFFSET = Text(
    "桩位需要纵、横两个偏差，如 18/-24。请补全，或把该列改为不读取。",
    "A position needs its two offsets, as in 18/-24. Give both, or map the column to ignore.",
)
_ONE_CUBE = Text(
    "一组试件需要三个强度值。请补全，或把该列改为不读取。",
    "A group needs its three cubes' values. Give all three, or map the column to ignore.",
)
_WHICH_POINT = Text(
    "分不清是{item}的哪个测点。请注明，如“桩位x”“2号盘第1次挤扩压力”。",
    "It is not clear which point of {item} this is. Name it, as in position x or squeeze_pressure 2.1.",
)


@cache
def _items() -> dict[str, str]:
    labels = {key: [name for row in rows for name in row["label"].values()] for key, rows in item_rows().items()}
    return index(labels) | index(words()["items"])


@cache
def _named_points() -> dict[str, str]:
    return index(words()["points"])


@lru_cache(maxsize=4096)
def point_named(text: str) -> str | None:
    """Empty if it names none; None if it holds other words, as 设计孔深 does, which is no measurement."""
    rest, numbers = numbers_in(text)
    if left := _FILLER.sub("", squashed(rest)):
        return None if numbers else _named_points().get(left)
    return ".".join(numbers)


@lru_cache(maxsize=4096)
def slot_named(text: str) -> tuple[str, str] | None:
    """盘径2 → (bulb_diameter, 2)."""
    if item := _items().get(squashed(text)):
        return item, ""
    # Numbers keep a space between them, so that 1.10 and 11.0 stay apart.
    marked = re.sub(r"(?<=[0-9])[.\-_/,](?=[0-9])", "#", folded(text))
    tight = squashed(re.sub(r"(?<=[0-9])\s+(?=[0-9])", "#", marked))
    for name in sorted((name for name in _items() if name in tight), key=len, reverse=True):
        if (point := point_named(tight.replace(name, " ", 1))) is not None:
            return _items()[name], point
    return None


def item_name(item: str) -> Text:
    """As a message names it: in English by its key."""
    return Text(item_rows()[item][0]["label"]["zh"], item)


def _point_name(point: str) -> Text:
    return name_in(point, words()["points"])


def check_fit(item: str, point: str, unit: str, standard: str | None) -> None:
    """Raises Unreadable, whose cause is the column at fault."""
    if not (fault := misfit(item, point, unit, standard)):
        return
    column, why = fault
    row = rows_of(item, standard)[0]
    if column == "point" and isinstance(row["points"], dict):
        # A record has such a point's key, but a cell in Chinese has its name.
        names = OR.join(map(_point_name, [*row["points"], *[MEAN] * (row.get("judged") == "mean")]))
        why = Text(f"{point!r} 不是{row['label']['zh']}的测点，应为：{names.zh}。", why.en)
    raise Unreadable(why, column)


def kind_of_points(item: str) -> str:
    """As forms.points names it, or "named" for an item whose points are words."""
    kind = item_rows()[item][0]["points"]
    return kind if isinstance(kind, str) else "named"


def joined(item: str, first: str, second: str) -> str:
    """The point that a row and a heading name between them: 2号盘 and 第3次 are 2.3."""
    if not (first and second):
        return first or second
    if kind_of_points(item) in ("each_stroke", "cubes") and "." not in first + second:
        return f"{first}.{second}"
    if first != second:
        raise Unreadable(_TWO_POINTS.fill(first=_point_name(first), second=_point_name(second)))
    return first


def points_for(item: str, point: str, count: int) -> list[str]:
    """The keys of a cell's `count` values, where the file names `point` or, if that is empty, none."""
    kind = item_rows()[item][0]["points"]
    places = range(1, count + 1)
    if point in ("top", "middle", "bottom") and item_rows()[item][0]["stage"] == "bulbs":
        raise Unreadable(_UPPER_OR_LOWER)
    if kind in ("each_stroke", "cubes") and point and "." not in point and (count > 1 or kind == "each_stroke"):
        return [f"{point}.{place}" for place in places]
    if point and count == 1:
        return [point]
    if not point and isinstance(kind, dict) and count == len(kind):
        return list(kind)
    if not point and count == 1 and item_rows()[item][0].get("judged") == "mean":
        return [MEAN]
    if not point and kind == "cubes" and count % 3 == 0:
        return [f"{(place + 2) // 3}.{(place + 2) % 3 + 1}" for place in places]
    if not point and kind in ("one", "one_or_more", "each_bulb", "each_bulb_or_branch"):
        return [str(place) for place in places]
    if count == 1 and item == "position":
        raise Unreadable(_ONE_OFFSET)
    if count == 1 and kind == "cubes":
        raise Unreadable(_ONE_CUBE)
    raise Unreadable(_WHICH_POINT.fill(item=item_name(item)))


@cache
def sharing_points(item: str) -> frozenset[str]:
    """The items of one table, such as the loads of a pour, share their points' keys."""
    table = item_rows()[item][0].get("table")
    return frozenset({item, *(other for other, rows in item_rows().items() if table and rows[0].get("table") == table)})


def places_of(keys: Iterable[str]) -> dict[int, str]:
    """Where each point stands in a cell's list. A tablet's third load, `3-x7k2`, stands third if nothing else does."""
    places: dict[int, str] = {}
    rest = []
    for key in sorted(set(keys), key=lambda key: (key != row_name(key), key)):
        if re.fullmatch("[1-9][0-9]{0,3}", row_name(key)) and int(row_name(key)) not in places:
            places[int(row_name(key))] = key
        else:
            rest.append(key)
    return places | dict(enumerate(rest, max(places, default=0) + 1))
