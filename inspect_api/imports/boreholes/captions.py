"""What a log says outside its columns: 钻孔编号：ZK1, or 孔口标高 12.5 m."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from bilingual.text import Text
from inspect_api.imports.boreholes.columns import HOLE, key_of
from inspect_api.imports.boreholes.strata import GROUND
from inspect_api.imports.tables import margins
from inspect_api.imports.tables.numbers import Unreadable, is_blank, no_result, read_saved_number, tidy
from inspect_api.imports.tables.sheets import Merged
from inspect_api.imports.tables.table import IGNORE, Headings
from inspect_api.imports.tables.vocabulary import words

_LONGEST = 200
_NOTE = re.compile("备?注|说明|notes?\\b|remarks?\\b", re.IGNORECASE)
_LEVEL = r"([-+]?[0-9]{1,4}(?:\.[0-9]{1,20}|,[0-9]{1,2})?)(?![0-9]|[.,][0-9]| ?(?:[cm]m|ft)) ?(?:m(?: ?A?OD)?|米)?"
_SPOILT = re.compile(r"[-+]?[0-9][-0-9.,~ ]*[a-z]{0,2}")
# Alone in a row, Q4 is an age and C30 a concrete. These can only be boreholes.
_SURE = re.compile(
    rf"(?=[A-Z]{{0,4}}(?:ZK|BH|CK|JK)|[0-9]+[#号]孔)({HOLE})(?= ?(?:$|[(（]|钻孔|孔|柱状|地层|[Ll]og|GL))"
)

_NO_LEVEL = Text(
    "第 {row} 行的孔口标高 {cell!r} 不是以米计的数。",
    "The ground level {cell!r} in row {row} is not a number of metres.",
)


@dataclass(frozen=True, slots=True)
class Caption:
    """A name or a ground level. `row` counts from 1, and `place` from 0."""

    row: int
    place: int
    name: str | None = None
    level: Decimal | None = None


@cache
def _words(key: str) -> str:
    names = sorted((key, *words()["boreholes"][key]), key=len, reverse=True)
    return rf"(?i:(?<![a-z])(?:{'|'.join(map(re.escape, names))}))\.?"


@cache
def _named() -> re.Pattern[str]:
    """Only after a word such as 孔号 is any text a name. After "Boring:" it may be the method."""
    any_name = r"(?i:(?<=号)|(?<=no)|(?<=no\.)|(?<=id)|(?<=ref)|(?<=number)) ?[:：] ?([^ ,;:：(（]{1,64})"
    return re.compile(rf"{_words('borehole')}(?: ?[:：]? ?({HOLE})(?![^ ,;(（])|{any_name})")


@cache
def _levelled() -> re.Pattern[str]:
    return re.compile(rf"{_words(GROUND)} ?(?:[(（]m(?: ?A?OD)?[)）])? ?[:：=]? ?{_LEVEL}")


@cache
def _hint() -> re.Pattern[str]:
    return re.compile(f"{_words('borehole')}|{_words(GROUND)}|ZK|BH|CK|JK|孔")


def _level(text: str) -> Decimal:
    return Decimal(read_saved_number(text.replace(",", ".")) or 0)


def lift(rows: list[list[str]], headings: Headings) -> list[Caption]:
    """Takes the captions out of the rows. Several names in one row stay, to head their boreholes' columns.

    Raises Unreadable.
    """
    lifted: list[Caption] = []
    for number, row in enumerate(rows, 1):
        cells = {place: cell for place, cell in enumerate(row) if cell and not isinstance(cell, Merged)}
        if not _hint().search(" ".join(cell[:_LONGEST] for cell in cells.values())):
            continue
        found = list(_after_their_words(number, cells, headings))
        # A layer's description or remark may speak of the ground level too.
        if found or not (margins.has_figures(cells.values()) or _NOTE.match(next(iter(cells.values())))):
            found += _within_cells(number, cells)
        names = {caption.place: caption.name for caption in found if caption.name}
        kept = [cell if key_of(headings, cell) not in (None, IGNORE, "borehole", GROUND) else "" for cell in row]
        if len(names) > 1:
            rows[number - 1] = [names.get(place, cell) for place, cell in enumerate(kept)]
            lifted += [caption for caption in found if not caption.name]
        elif found and not any(kept):
            rows[number - 1] = []
            lifted += found
    return lifted


def _after_their_words(number: int, cells: dict[int, str], headings: Headings) -> Iterator[Caption]:
    """孔号 in one cell and ZK1 in the next. A row of levels has one for each borehole."""
    key, start, named = None, 0, None
    keys = {place: key_of(headings, cell) for place, cell in cells.items()}
    listed = list(keys.values()).count("borehole") == 1
    for place, cell in cells.items():
        if key == "borehole" and re.fullmatch(HOLE, cell):
            named = place if listed else start
            yield Caption(number, named, name=cell)
        elif key == GROUND and (level := re.fullmatch(_LEVEL, tidy(cell))):
            yield Caption(number, place if named is None else named, level=_level(level[1]))
        elif key == GROUND and (no_result(cell) or _SPOILT.fullmatch(tidy(cell))):
            raise Unreadable(_NO_LEVEL.fill(cell=cell[:40], row=number))
        elif not is_blank(cell):
            unit = meaning.unit if (meaning := headings.meaning(cell)) else None
            key, start = keys[place] if unit in (None, "m") else None, place


def _within_cells(number: int, cells: dict[int, str]) -> Iterator[Caption]:
    texts = {place: tidy(cell) for place, cell in cells.items() if len(cell) <= _LONGEST}
    levels = {place: _levelled().search(text) for place, text in texts.items()}
    named, no_layer = None, len(cells) == 1 or any(levels.values())
    for place, text in texts.items():
        if name := _named().search(text) or (_SURE.match(text) if no_layer else None):
            named = place
            yield Caption(number, place, name=name[name.lastindex or 1])
        if level := levels[place]:
            yield Caption(number, place if named is None else named, level=_level(level[1]))
