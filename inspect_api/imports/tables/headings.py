"""Which rows are headings, and what each column under them means."""

import re
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from bilingual.text import Text, same
from inspect_api.imports.tables.numbers import is_blank
from inspect_api.imports.tables.sheets import Merged
from inspect_api.imports.tables.vocabulary import index, numbers_in, split_unit, squashed, unit_named, words

IGNORE = "ignore"
# A meaning's marks. UNSURE is the design's by its words, but may be measured: 最小盘径.
DESIGN, MEASURED, UNSURE, MAPPED = "design", "measured", "unsure", "mapped"
_LONGEST = 100
_SYMBOL = re.compile(r"(?<=[长径深高度])\s*[LDHldhΦφ](?=[0-9]?\s*($|[(（/]))")
_BULB_NUMBER = re.compile(
    r"[0-9一二三四五六七八九]\s*[#号]?\s*[盘支]|([盘支]|bulb|branch|plate)\s*#?[0-9]{1,2}(?![0-9])"
)
_TWO_LANGUAGES = re.compile(r"([^A-Za-z]+?(?:[(（][^()（）]+[)）])?)[\s/]*([A-Za-z]{3}.*)", re.DOTALL)


@dataclass(frozen=True, slots=True)
class Meaning:
    """`part` tells apart the columns of one key: a bulb's number, or a point.

    `also` is the key that the same words may mean in another sheet, and `mark` what the heading says of that.
    """

    key: str
    unit: str | None = None
    part: str = ""
    also: str = ""
    mark: str = ""


@dataclass(frozen=True, slots=True)
class Headings:
    """How one kind of file names its columns. A heading row has an `anchor` and at least one other known column.

    `lends` gives the word that an upper heading adds to each name under it, if any: 孔深 under 设计值 is no reading.
    `takes_list` tells the columns whose values may run on into further cells under the same heading.
    `by_bulb` holds the keys that may have a column for each bulb, and `timed` those whose time of day may have one.
    `prose` holds those whose cells may open as a note does: 黏土：黄褐色. `name_of` puts a key into words.
    """

    recognise: Callable[[str], Meaning | None]
    anchors: tuple[str, ...]
    mapping: Mapping[str, str] = field(default_factory=dict)
    lends: Callable[[str], str] = lambda _: ""
    takes_list: Callable[[Meaning], bool] = lambda _: False
    by_bulb: Container[str] = ()
    timed: Container[str] = ()
    prose: Container[str] = ()
    name_of: Callable[[str], Text] = same

    def mapped(self, heading: str) -> str | None:
        return next((to for name, to in self.mapping.items() if squashed(name) == squashed(heading)), None)

    def meaning(self, heading: str) -> Meaning | None:
        if not heading or len(heading) > _LONGEST:
            return None
        mapped = self.mapped(heading) if self.mapping else None
        if mapped == IGNORE or (mapped is None and squashed(heading) in _ignored()):
            return Meaning(IGNORE, mark=MAPPED if mapped else "")
        found = self.recognise(mapped) if mapped else self._recognised(heading)
        if found and mapped and (mapped.isascii() or not found.also):  # a key says which side is meant
            found = replace(found, also="", mark=MAPPED)
        return self._as_headed(found, heading) if found and mapped else found

    def _as_headed(self, mapped: Meaning, heading: str) -> Meaning:
        """Mapping 2#盘埋深(cm) says what the column is. It is in cm still, and bulb 2's."""
        name, unit = split_unit(heading)
        if unit in ("mm", "cm", "m", "kPa", "MPa"):
            mapped = replace(mapped, unit=unit)
        numbers = numbers_in(name)[1]
        if mapped.key in self.by_bulb and not mapped.part and len(numbers) == 1 and _BULB_NUMBER.search(name):
            mapped = replace(mapped, part=numbers[0])
        return mapped

    def _recognised(self, heading: str) -> Meaning | None:
        """Also with a drawing's symbol, as in 桩长L(m), or in both languages, as in 桩径 Diameter."""
        if heading.isascii():
            return self.recognise(heading)
        found = self.recognise(_SYMBOL.sub("", heading))
        if found or not (halves := _TWO_LANGUAGES.fullmatch(heading)):
            return found
        zh, en = map(self.recognise, halves.groups())
        if not (zh and en) or any(len({a, b} - {None, ""}) > 1 for a, b in ((zh.unit, en.unit), (zh.part, en.part))):
            return None
        # 设计孔深 Hole depth: one half may leave open what the other settles.
        firm, other = (zh, en) if zh.mark or (en.also and not en.mark) else (en, zh)
        if {zh.key, en.key} <= set(self.anchors):
            firm = en
        elif firm.key != other.key and (other.mark or firm.key != other.also):
            return None
        return replace(firm, unit=zh.unit or en.unit, part=zh.part or en.part)

    def anchor(self, cells: Sequence[str]) -> int | None:
        named = ((place, self.meaning(cell)) for place, cell in enumerate(cells) if not cell[:1].isdigit())
        return next((place for place, meaning in named if meaning and meaning.key in self.anchors), None)

    def is_heading_row(self, cells: Sequence[str], *neighbours: Sequence[str]) -> bool:
        if self.anchor(cells) is None:
            return False
        meanings = (self.meaning(cell) for row in (cells, *neighbours) for cell in row)
        return any(meaning and meaning.key not in (IGNORE, *self.anchors) for meaning in meanings)


@cache
def _ignored() -> dict[str, str]:
    return index(words()["ignored"])


@dataclass(frozen=True, slots=True)
class Head:
    """What stands over one column. With no `text`, the heading on its left may cover it."""

    text: str = ""
    meaning: Meaning | None = None
    passed_over: str = ""  # the upper heading, where only the lower was understood


def _at(row: Sequence[str], place: int) -> str:
    return row[place] if place < len(row) else ""


def read_heads(
    headings: Headings, above: list[str], cells: list[str], below: Sequence[list[str]]
) -> tuple[list[Head], int]:
    """The heads of the row `cells`, and how many of the rows `below` are part of them."""
    second, third = [*below, [], []][:2]
    upper = above if len(set(above) - {""}) > 1 or above[:1] == [""] else []
    if (units := _units_in(second, cells)) is not None:
        return _heads(headings, upper, cells, units, False), 1
    under_anchor = _at(second, anchor := headings.anchor(cells) or 0)
    if (
        len(set(second) - {""}) > any(_is_no_heading(headings, cell) for cell in second)
        and under_anchor in ("", cells[anchor])
        and not any(re.search(r"[0-9]\.[0-9]{1,2}$|^[-−]?[0-9]{3}", cell) and _is_no_point(second) for cell in second)
    ):
        units = _units_in(third, second, cells)
        return _heads(headings, cells, second, units or [], True), 1 + (units is not None)
    return _heads(headings, upper, cells, [], False), 0


def _units_in(row: list[str], *over: list[str]) -> list[str] | None:
    """What a row of units adds to the headings over it, or None if it is no such row. A dash stands for no unit."""
    added = []
    for place, cell in enumerate(row):
        names = [_at(each, place) for each in over]
        if _is_unit(cell):
            added.append("" if unit_named(cell) in (split_unit(name)[1] for name in names) else cell)
        elif is_blank(cell) or cell in names or squashed(cell) in ("单位", "unit", "units"):
            added.append("")
        else:
            return None
    return added if any(map(_is_unit, row)) else None


def _is_unit(cell: str) -> bool:
    return bool(unit_named(cell)) and not cell.isdigit()


def _is_no_heading(headings: Headings, cell: str) -> bool:
    """Alone in its row, a structure's name opens a section."""
    return bool(cell) and names_a_structure(cell) and not headings.meaning(cell)


def _is_no_point(cells: Sequence[str]) -> bool:
    """1.1, 1.2 and 1.3 head the cubes of a group, and are no row of values."""
    return not {"1.1", "1.2", "1.3"} <= set(cells)


def names_a_structure(text: str) -> bool:
    return len(text) <= 24 and bool(re.search(r"[墩台]$|\b(pier|abutment)\b", text, re.IGNORECASE))


def _heads(headings: Headings, upper: list[str], lower: list[str], units: list[str], sure: bool) -> list[Head]:
    """`sure` is false where the upper row may be a title."""
    heads = list(_each_head(headings, upper, lower, units, sure))
    # In text, nothing shows where 设计值 ends. With 实测孔深 under it, it has ended somewhere before.
    ended = False
    for place, head in reversed(list(enumerate(heads))):
        own = headings.meaning(_at(lower, place))
        if _at(upper, place):
            ended = False
        elif own and own.mark == MEASURED:
            ended = True
        elif ended and own and not own.mark and head.meaning and head.meaning.key in words()["measured_by"]:
            heads[place] = replace(head, meaning=replace(head.meaning, mark=UNSURE))
    return heads


def _each_head(headings: Headings, upper: list[str], lower: list[str], units: list[str], sure: bool) -> Iterator[Head]:
    parent = ""
    for place in range(max(len(upper), len(lower))):
        own, child = _at(upper, place), _at(lower, place)
        # Saved as text, a merged heading is left in its first cell alone.
        parent = own or ("" if place and isinstance(_at(upper, place - 1), Merged) else parent)
        unit = f" {_at(units, place)}" if _is_unit(_at(units, place)) else ""
        if isinstance(child, Merged) or (not child and (not own or isinstance(own, Merged))):
            yield Head()
        elif child in ("", own):
            text = " ".join((own + unit).split())
            yield Head(text, meaning) if (meaning := headings.meaning(text)) or sure or child else Head()
        else:
            yield _under(headings, " ".join(parent.split()), " ".join((child + unit).split()), sure, bool(own))


def _under(headings: Headings, parent: str, child: str, sure: bool, its_own: bool) -> Head:
    both, (group, unit) = f"{parent} {child}".strip(), split_unit(parent)
    if meaning := headings.meaning(both):
        return Head(both, meaning)
    meaning = headings.meaning(child)
    who = meaning and meaning.key in (IGNORE, "bridge", "carriageway", "structure", "taken_at", *headings.anchors)
    if not who and (word := headings.lends(group)):
        # A name with a word of its own keeps it: 设计孔深 may stand under 施工记录.
        lent = meaning if meaning and meaning.mark else headings.meaning(f"{word} {child}")
        return Head(both, lent and replace(lent, unit=lent.unit or unit))
    if meaning is None:
        # A drawing's symbol under a name, as in 桩长 over L.
        if its_own and re.fullmatch(r"[A-Za-zΦφ]", split_unit(child)[0].strip()) and headings.meaning(parent):
            return Head(both, headings.meaning(f"{parent} {split_unit(child)[1] or ''}"))
        return Head(both if sure else child)
    if who or not parent:
        return Head(child, meaning)
    if unit and not meaning.unit and not headings.meaning(parent) and not re.search("[:：]", parent):
        return Head(both, replace(meaning, unit=unit))
    return Head(child, meaning, parent if sure else "")
