"""Depths and lengths that a sheet gives only as levels."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from bilingual.text import Text
from forms.quantities import convert, plain, trimmed
from inspect_api.imports.piles.columns import TOE_LEVEL, name_of
from inspect_api.imports.tables import cells
from inspect_api.imports.tables.numbers import Unreadable, is_blank
from inspect_api.imports.tables.sentences import SEVERAL_NUMBERS, WRONG_UNIT
from inspect_api.imports.tables.table import Block, Column, Row, Table


class Difference(NamedTuple):
    key: str
    upper: str
    lower: str


_OF_DESIGN = (Difference("length_m", "top_level_m", TOE_LEVEL), Difference("hole_depth_m", "casing_level", TOE_LEVEL))
_MEASURED = (
    Difference("hole_depth", "casing_level", "hole_level"),
    Difference("depth_before_pour", "casing_level", "pour_level"),
    Difference("casing_length", "casing_level", "casing_toe_level"),
    Difference("over_pour", "concrete_level", "top_level_m"),
    Difference("sediment", "hole_depth", "depth_before_pour"),
    Difference("sediment", "pour_level", "hole_level"),
)
DEPTHS = ("hole_depth", "depth_before_pour")
_SLACK = Decimal("0.05")  # m, between a typed figure and the one that its levels give
_WORKED = Text("{upper} {a} m − {lower} {b} m", "{upper} {a} m − {lower} {b} m")
_NO_CASING = Text(
    "表中没有护筒顶标高，无法由此列推算孔深。",
    "The sheet lacks the level of the casing's top, so no depth was worked out from it.",
)
_DISAGREES = Text(
    "所填为 {given} m，而按本行其他列推算为 {found} m，请核对。",
    "It gives {given} m, but the row's other columns make it {found} m.",
)
_STOPS_SHORT = Text(
    "孔底比设计桩底高 {short} m，所填孔深却已达到设计孔深。两个孔深都应从护筒顶起算。",
    "The hole ends {short} m above the design's toe, yet its depth reaches the design's. "
    "Count both depths from the casing's top.",
)


@cache
def _worked_out(key: str) -> Text:
    return Text(
        "未填{name}之处，已由其他列推算。", "Where it gives no {name}, that was worked out from its other columns."
    ).fill(name=name_of(key))


class Worked(NamedTuple):
    item: str
    metres: Decimal
    column: Column
    how: Text


class Levels:
    """`designed` holds the design's values that this block's levels can give."""

    def __init__(self, table: Table, block: Block, comma: bool) -> None:
        self.table, self.block, self.comma = table, block, comma
        self.columns = {column.meaning.key: column for column in block.columns}
        self.designed = {each.key for each in _OF_DESIGN if {each.upper, each.lower} <= self.columns.keys()}
        known, self.measured = set(self.columns), list[Difference]()
        for each in _MEASURED:
            if {each.upper, each.lower} <= known:
                self.measured.append(each)
                known.add(each.key)
        used = {key for each in self.measured for key in each[1:]}
        for key in {"hole_level", "pour_level"} & self.columns.keys() - used:
            table.notice(_NO_CASING, block, column=self.columns[key])

    def _level(self, row: Row, key: str, needed: bool) -> Decimal | None:
        """One that only checks a typed figure is no reason to refuse the file."""
        if (column := self.columns.get(key)) is None or is_blank(row[column]):
            return None
        try:
            found = cells.quantities(row[column], self.comma, single=True)
            if found[1:] or not found[0]:
                raise Unreadable(SEVERAL_NUMBERS.fill(cell=row[column][:40]))
            unit = found[0][1] or column.meaning.unit or "m"
            cells.doubt_thousands(row[column], unit, self.comma)
            if (metres := convert(Decimal(found[0][0]), unit, "m")) is None:
                raise Unreadable(WRONG_UNIT.fill(unit=unit, own="m"))
        except Unreadable as error:
            if needed:
                self.table.fault(error.text, self.block, row.number, column)
            return None
        return metres

    def _between(
        self, row: Row, each: Difference, known: Mapping[str, Decimal]
    ) -> tuple[Decimal, Decimal, Decimal] | None:
        """The difference and its two terms, if `known` lacks it. If that has it, the two are compared."""
        upper, lower = (
            known.get(key) if key in known or "depth" in key else self._level(row, key, each.key not in known)
            for key in each[1:]
        )
        if upper is None or lower is None:
            return None
        found = trimmed(upper - lower)
        if each.key not in known:
            if each.key == "sediment" and each.key in self.columns:
                return None  # the site sounds it, and has not yet
            self.table.notice(_worked_out(each.key), self.block)
            return found, upper, lower
        if abs(known[each.key] - found) > _SLACK:
            why = _DISAGREES.fill(given=plain(trimmed(known[each.key])), found=found)
            self.table.notice(why, self.block, row.number, self.columns.get(each.key))
        return None

    def of_design(self, row: Row, given: Mapping[str, Any]) -> dict[str, str]:
        known = {key: Decimal(given[key]) for key in ("length_m", "hole_depth_m", "top_level_m") if key in given}
        worked = ((each.key, self._between(row, each, known)) for each in _OF_DESIGN if each.key in self.designed)
        return {key: plain(found[0]) for key, found in worked if found}

    def of_readings(self, row: Row, read: Mapping[str, Decimal]) -> Iterator[Worked]:
        """`read` holds the row's own readings of length, in metres."""
        known = dict(read)
        for each in self.measured:
            if each.key == "sediment" and not all(known.get(depth, 1) for depth in DEPTHS):
                continue  # two levels of a hole that is not yet drilled
            if found := self._between(row, each, known):
                known[each.key] = found[0]
                upper, lower = (self.columns.get(key) or self._source(key) for key in each[1:])
                how = _WORKED.fill(upper=upper.heading, a=plain(found[1]), lower=lower.heading, b=plain(found[2]))
                yield Worked(each.key, found[0], lower, how)

    def doubt_depth(self, row: Row, drilled: Decimal, designed: Decimal) -> None:
        """Two depths that count from different levels can pass a hole that stops short."""
        base, toe = (self._level(row, key, needed=False) for key in ("hole_level", TOE_LEVEL))
        if base is not None and toe is not None and base - toe > _SLACK and drilled >= designed:
            why = _STOPS_SHORT.fill(short=plain(trimmed(base - toe)))
            self.table.fault(why, self.block, row.number, self.columns["hole_level"])

    def _source(self, item: str) -> Column:
        return self.columns[next(each.lower for each in self.measured if each.key == item)]
