"""The columns of a table of layers, and the names that stand over them."""

import re
from collections import Counter
from collections.abc import Container, Iterable, Mapping
from functools import cache, lru_cache

from marshmallow import fields

from bilingual.text import Text, same
from forms.design_schema import BoreholeSchema, LayerSchema, Quantity
from inspect_api.imports.boreholes.strata import BOTTOM, BOTTOM_LEVEL, EXTENTS, GROUND, THICKNESS
from inspect_api.imports.tables.margins import has_figures
from inspect_api.imports.tables.table import Headings, Meaning
from inspect_api.imports.tables.vocabulary import folded, index, name_in, split_unit, squashed, words

_OWN = BoreholeSchema().fields
FIELDS: dict[str, fields.Field[object]] = {
    "borehole": _OWN["name"],
    GROUND: _OWN[GROUND],
    **dict.fromkeys(EXTENTS, Quantity("-6000", "6000", "m")),
    **LayerSchema().fields,
}
COLUMNS = list(FIELDS)

# Between a column's heading and the name of its borehole, once both stand in one cell.
OF = " · "
# What a borehole is called: ZK5, QZK3-1, BH 2A, BH-A, 3#孔.
HOLE = (
    r"(?:(?:[A-Z]{1,8}|(?i:[a-z]?[zcj]k|bh))[- _]?[0-9]{1,6}[A-Za-z]{0,4}(?:[-_/][0-9A-Z]{1,6}){0,3}"
    r"|(?:BH|ZK)[- ]?[A-Z]\b|[0-9]{1,4}[#号]孔?)"
)

_DATUM = re.compile(r"(?<![a-z])m ?(?:a?od|bgl|asl|ahd|rl)\b")


@cache
def _names() -> dict[str, str]:
    return index({key: [split_unit(key)[0], *words()["boreholes"][key]] for key in COLUMNS})


@lru_cache(maxsize=4096)
def _recognise(heading: str) -> Meaning | None:
    tried = ((heading, None), split_unit(_DATUM.sub("m", folded(heading))))
    return next((Meaning(key, unit) for name, unit in tried if (key := _names().get(squashed(name)))), None)


def outranked(rows: Iterable[list[str]]) -> set[str]:
    """The vague headings that stand beside another of the same meaning: 地层 by 岩土名称 is the stratum's age."""
    vague, found = set(map(squashed, words()["boreholes"]["vague"])), set[str]()
    for row in (row for row in rows if not has_figures(row)):
        known = {cell: meaning.key for cell in row if 0 < len(cell) < 100 and (meaning := _recognise(cell))}
        counts = Counter(known.values())
        found |= {cell for cell, key in known.items() if counts[key] > 1 and squashed(split_unit(cell)[0]) in vague}
    return found


def _name_of(key: str) -> Text:
    return name_in(key, words()["boreholes"]) if key in FIELDS else same(key)


def headings_for(mapping: Mapping[str, str], unknown: Container[str] = ()) -> Headings:
    """In 层厚 · ZK1, the borehole is the meaning's `part`."""

    def recognise(heading: str) -> Meaning | None:
        own, _, part = heading.partition(OF)
        if not part:
            return None if heading in unknown else _recognise(heading)
        return Meaning(found.key, found.unit, part) if (found := headings.meaning(own)) else None

    headings = Headings(
        recognise, (BOTTOM, BOTTOM_LEVEL, THICKNESS), mapping, prose=("name", "description"), name_of=_name_of
    )
    return headings


def key_of(headings: Headings, cell: str) -> str | None:
    return meaning.key if (meaning := headings.meaning(cell)) else None
