"""Settles what kind of table a sheet is, and so which side each of its columns is on.

A measurement taken for its limit passes itself, and so does a limit taken for a measurement. What could be either is
asked.
"""

import re
from collections.abc import Container, Sequence
from dataclasses import replace
from decimal import Decimal
from enum import StrEnum
from functools import cached_property

from bilingual.text import Text
from forms.quantities import convert
from inspect_api.imports.piles.columns import (
    NAMES,
    TOE_LEVEL,
    UNUSED,
    is_designed,
    is_either,
    is_measured,
    tells_of_work_done,
    timed_keys,
)
from inspect_api.imports.tables import cells
from inspect_api.imports.tables.headings import DESIGN, IGNORE, MAPPED, MEASURED, UNSURE, Meaning
from inspect_api.imports.tables.numbers import Unreadable, is_blank
from inspect_api.imports.tables.table import Block, Question, Table
from inspect_api.imports.tables.vocabulary import folded, words

SCHEDULE, LEDGER, READINGS = "schedule", "ledger", "readings"

_EITHER = Text(
    "分不清是设计值还是实测值。请指明，或在表头加上“设计”或“实测”。",
    "It may be the design's value or the measured one. Say which, or put 设计 or 实测 in its heading.",
)
_AS_DESIGN = Text(
    "表中没有实测列，此列按设计值（限值）读取。",
    "The sheet has no measured columns, so this was read as the design's value.",
)
_AS_MEASURED = Text(
    "表中有实测列，此列按实测值读取。", "The sheet has measured columns, so this was read as the measured value."
)


class Takes(StrEnum):
    """What an import is for. Each takes a ledger, whose designs are only compared where READINGS are wanted."""

    ALL = "all"
    SCHEDULE = "schedule"
    READINGS = "readings"


_DRAWN = ("diameter_mm", "length_m", "bulb_depths_m", TOE_LEVEL)
# Misread as the design's, these would replace the standard's own limit.
_LIMITS = ("sediment_limit_mm", "min_pressure_mpa", "min_lift_mm")
_REQUIREMENT = re.compile("^[≤≥<>＜＞≦≧]|^不[大小]于|[0-9] ?[~～±–-] ?[0-9]")
_ENDS = {"hole_started": "hole_finished", "squeeze_started": "squeeze_finished", "pour_started": "cast_at"}
_MOST_LIMITS = 3  # a bridge has few kinds of pile


def settle_sides(takes: Takes, defaults: Container[str], table: Table, block: Block, rows: Sequence[list[str]]) -> None:
    _Sides(takes, defaults, table, block, rows).settle()


class _Sides:
    def __init__(
        self, takes: Takes, defaults: Container[str], table: Table, block: Block, rows: Sequence[list[str]]
    ) -> None:
        self.takes, self.defaults, self.table, self.block, self.rows = takes, defaults, table, block, rows
        self.meant = {place: head.meaning for place, head in enumerate(block.heads) if head.meaning}

    def settle(self) -> None:
        self._settle_grades()
        self._settle_times()
        self._settle_pile_diameter()
        self.block.kind = self._kind()
        of_kind = {SCHEDULE: self._in_schedule, LEDGER: self._in_ledger, READINGS: self._in_readings}[self.block.kind]
        # All are settled against the heads as they stood, whatever their order.
        settled = {place: of_kind(place, meaning) for place, meaning in self.meant.items()}
        for place, meaning in settled.items():
            head = self.block.heads[place]
            if meaning and meaning.key == UNUSED:
                meaning = Meaning(IGNORE, mark=UNUSED)
            self.block.heads[place] = replace(head, meaning=meaning)

    def _cells(self, place: int) -> list[str]:
        head = self.block.heads[place].text
        found = (row[place] for row in self.rows if place < len(row))
        return [cell for cell in found if not is_blank(cell) and cell not in head]

    def _distinct(self, place: int) -> int:
        return len({cell for cell in self._cells(place) if re.search("[0-9]", cell)})

    def _has(self, key: str, part: str | None = None) -> bool:
        """A column that can mean nothing else."""
        return any(m.key == key and part in (None, m.part) and not is_either(m) for m in self.meant.values())

    def _designed(self) -> set[str]:
        return {meaning.key for meaning in self.meant.values() if is_designed(meaning.key)}

    def _settle_grades(self) -> None:
        """混凝土强度 over C30 is the grade, and no cube."""
        for place, meaning in self.meant.items():
            found = self._cells(place) if meaning.key == "concrete_strength" and meaning.mark != MAPPED else []
            if found and all(re.search("c ?[0-9]", folded(cell)) for cell in found):
                self.meant[place] = Meaning(UNUSED if self._has("concrete_grade") else "concrete_grade")

    def _settle_times(self) -> None:
        step = ""
        for place, meaning in self.meant.items():
            key = meaning.key
            if key == "load_time" and not meaning.part and self._has("pour_started") and not self._has("point"):
                key = "pour_started"
            elif key in ("began", "ended"):
                key = (step if key == "began" else _ENDS[step]) if step else UNUSED
            step = key if key in _ENDS else step if key in _ENDS.values() else ""
            self.meant[place] = replace(meaning, key=key)

    def _settle_pile_diameter(self) -> None:
        """A bare 桩径 is the design's, unless 设计桩径 stands beside it or its cells are no drawing's sizes."""
        for place, meaning in self.meant.items():
            if meaning.also == "diameter_mm" and not self._has("diameter_mm"):
                sure = self._has("hole_diameter") or all(map(_is_round, self._cells(place)))
                self.meant[place] = Meaning("diameter_mm", meaning.unit, mark=DESIGN if sure else UNSURE)

    def _shows_measuring(self, place: int, meaning: Meaning) -> bool:
        if meaning.key in timed_keys() or not is_measured(meaning.key):
            return False
        if is_either(meaning):
            return self._has(meaning.also, meaning.part) or self._has(meaning.also, "")
        heading = folded(self.block.heads[place].text)
        if meaning.mark in (MEASURED, MAPPED) or re.search("灌注[量方]|poured|试[块件]|cube", heading):
            return True
        return meaning.key not in words()["unused"]["planned"] and not self._is_requirement(place)

    def _is_requirement(self, place: int) -> bool:
        """Its cells are such as ≤1% or 180～220."""
        return bool(found := self._cells(place)) and all(_REQUIREMENT.search(cell) for cell in found)

    @cached_property
    def _is_at_work(self) -> bool:
        """Someone fills in 灌注日期 or 实际桩长, so the sheet is no pure schedule."""
        dated = {place for place, meaning in self.meant.items() if meaning.key in timed_keys() - {"taken_at"}}
        done = {place for place, head in enumerate(self.block.heads) if tells_of_work_done(head.text)}
        return any(map(self._distinct, dated | done))

    def _kind(self) -> str:
        if self._has("item") and (self._has("value") or self.takes == Takes.READINGS):
            return READINGS
        drawn = any(map(self._has, _DRAWN))
        if any(self._shows_measuring(place, meaning) for place, meaning in self.meant.items()):
            return LEDGER if drawn or self.takes == Takes.SCHEDULE else READINGS
        if self.takes != Takes.READINGS:
            return SCHEDULE
        # With no sign of measuring, a schedule's 孔深 and 盘径 must never be taken for readings, which would all pass.
        among_designs = len(self._designed()) > 2 or all(map(self._has, _DRAWN[:2]))
        return SCHEDULE if among_designs and any(meaning.also for meaning in self.meant.values()) else READINGS

    def _ask(self, place: int, design: str, item: str) -> Meaning:
        heading = self.block.heads[place].text[:100]
        self.table.ask(Question("column", heading, (item, design, IGNORE)), _EITHER, self.block)
        return Meaning(IGNORE, mark=MAPPED)

    def _notice(self, place: int, message: Text) -> None:
        self.table.notice(message, self.block, column=self.block.heads[place].text[:100])

    def _in_schedule(self, place: int, meaning: Meaning) -> Meaning | None:
        if self.takes == Takes.READINGS and is_designed(meaning.key) and meaning.also:
            return self._ask(place, meaning.key, meaning.also)
        if meaning.mark == UNSURE and self._is_at_work:
            return self._ask(place, meaning.key, words()["measured_by"][meaning.key])
        if meaning.key in (*NAMES, IGNORE, UNUSED) or is_designed(meaning.key):
            return meaning
        if meaning.key == "casing_level" and self._has(TOE_LEVEL) and self.takes != Takes.READINGS:
            return meaning  # for the design's depth
        if not is_either(meaning):
            return None
        others = [
            m.key for at, m in self.meant.items() if is_measured(m.key) and not (m.also or self._is_requirement(at))
        ]
        doubtful = set(others) - timed_keys() - {"casing_level"} or self._distinct(place) > _MOST_LIMITS
        no_design = self.takes == Takes.ALL and not any(self._has(key) or key in self.defaults for key in _DRAWN)
        if self.takes == Takes.READINGS or no_design or self._is_at_work or (doubtful and meaning.also in _LIMITS):
            return self._ask(place, meaning.also, meaning.key)
        self._notice(place, _AS_DESIGN)
        return Meaning(meaning.also, meaning.unit, meaning.part)

    def _in_ledger(self, place: int, meaning: Meaning) -> Meaning | None:
        if meaning.key in ("item", "value", "unit"):
            return None
        if is_either(meaning):
            return self._bare_name(place, meaning)
        if not is_designed(meaning.key) or meaning.mark in (DESIGN, MAPPED):
            return meaning
        twins = [m for m in self.meant.values() if (m.key, m.part) == (meaning.key, meaning.part)]
        marked_twin = any(twin.mark in (DESIGN, MAPPED) for twin in twins)
        if meaning.mark == UNSURE:
            return self._unsure(place, meaning, marked_twin)
        return Meaning(UNUSED) if marked_twin else meaning  # 桩长 beside 设计桩长 is as built

    def _unsure(self, place: int, meaning: Meaning, marked_twin: bool) -> Meaning:
        """最小盘径 is a limit only where the measurement has another column, and its own cells hardly vary."""
        item, filled = words()["measured_by"][meaning.key], len(self._cells(place))
        is_measured_elsewhere = any(other.key == item for other in self.meant.values())
        varied = self._distinct(place) > min(_MOST_LIMITS, max(1, filled // 3))
        if marked_twin or meaning.key == "diameter_mm" or (filled and (varied or not is_measured_elsewhere)):
            return self._ask(place, meaning.key, item)
        return meaning

    def _bare_name(self, place: int, meaning: Meaning) -> Meaning:
        if self._has(meaning.also):
            return replace(meaning, also="")
        # The design cannot do without these, so a sheet that has no other column for one may mean this.
        depth = "hole_depth_m" in self.defaults or self._has("hole_depth_m") or self._has(TOE_LEVEL)
        needed = {"hole_depth_m": not depth, TOE_LEVEL: not depth, "bulb_diameter_mm": self._has("bulb_depths_m")}
        gives_designs = self.takes != Takes.READINGS or len(self._designed()) > 2
        if self._has(meaning.key) or (gives_designs and needed.get(meaning.also) and meaning.also not in self.defaults):
            return self._ask(place, meaning.also, meaning.key)
        self._notice(place, _AS_MEASURED)
        return replace(meaning, also="")

    def _in_readings(self, place: int, meaning: Meaning) -> Meaning:
        if meaning.mark == UNSURE and not self._has("item"):
            meaning = self._unsure(place, meaning, marked_twin=False)
        if not is_designed(meaning.key):
            return replace(meaning, also="")
        return Meaning(meaning.also, meaning.unit, meaning.part) if meaning.also else Meaning(UNUSED)


def _is_round(cell: str) -> bool:
    """A drawing gives a diameter in steps of 50 mm. What is no number is left for its row to name."""
    try:
        value, unit = cells.quantities(cell, False, single=True)[0] or ("0", "mm")
        size = convert(Decimal(value), unit or cells.unstated_unit("diameter_mm", "mm", [value]), "mm")
    except Unreadable:
        return True
    return size is None or size % 50 == 0
