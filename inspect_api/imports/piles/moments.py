"""When a row's readings were taken, from the dates that a ledger keeps of each step of the work."""

from collections.abc import Mapping
from datetime import datetime, time, timedelta, tzinfo

from forms.checklist import FINAL
from inspect_api.imports.piles.columns import timed_keys
from inspect_api.imports.tables.dates import day_comes_first, is_time_of_day, read_date
from inspect_api.imports.tables.numbers import Unreadable
from inspect_api.imports.tables.table import Block, Row, Table

_STARTS = {"hole_finished": "hole_started", "squeeze_finished": "squeeze_started", "cast_at": "pour_started"}
# In the order of the work, each with the columns that may date it.
_DATED_BY = {
    "casing": ("hole_started", "tube_started"),
    "hole": ("hole_finished",),
    "bulbs": ("squeeze_finished", "squeeze_started"),
    "base": (),
    "cage": ("cage_placed",),
    "pre_pour": ("pour_started", "cast_at"),
    "pour": (),
}


class Moments:
    def __init__(self, table: Table, block: Block, zone: tzinfo) -> None:
        self.table, self.block, self.zone = table, block, zone
        timed = (column for column in block.columns if column.meaning.key in timed_keys())
        self.columns = sorted(timed, key=lambda column: column.meaning.key in _STARTS)
        self.day_first = day_comes_first(row[column] for row in block.rows for column in self.columns)

    def of(self, row: Row) -> dict[str, datetime]:
        found: dict[str, datetime] = {}
        for column in self.columns:
            key, cell = column.meaning.key, row[column]
            clock = cell.removeprefix("次日").strip()
            try:
                if is_time_of_day(clock) and (start := found.get(_STARTS.get(key, ""))):
                    # An end with no date is on its start's day, or on the next if the work ran through the night.
                    moment = read_date(f"{start.date()} {clock}", self.zone)
                    moment = moment and moment + timedelta(days=moment < start or clock != cell)
                else:
                    moment = read_date(cell, self.zone, self.day_first)
            except Unreadable as error:
                self.table.fault(error.text, self.block, row.number, column)
                continue
            if moment:
                found[key] = moment
        return found


def by_stage(moments: Mapping[str, datetime]) -> dict[str, datetime]:
    """A step with no date has that of the step before, else of the first that has one. Tests come weeks later."""
    dated = {stage: next((moments[key] for key in keys if key in moments), None) for stage, keys in _DATED_BY.items()}
    found = {FINAL: moments["integrity_tested"]} if "integrity_tested" in moments else {}
    if (last := next(filter(None, dated.values()), None)) is None:
        return found
    for stage, own in dated.items():
        # A day with no time is not before what was timed on that day.
        if own and not (own.time() == time() and own.date() == last.date()):
            last = own
        found[stage] = last
    return found
