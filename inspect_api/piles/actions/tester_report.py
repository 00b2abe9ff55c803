"""Entering what a tester reports of a finished pile: its integrity, and its load test."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from bilingual.text import Text
from bilingual.validation import MUST_BE_GIVEN
from forms.checklist import row_order
from forms.pile_tests import STEP_ITEMS
from forms.quantities import WORDED
from inspect_api.base.problems import invalid
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.actions.readings import Reading, Replacing, at_point
from inspect_api.piles.actions.roles import Action, demand, demand_to_replace
from inspect_api.piles.actions.voiding import void_of
from sync.records import Entry, Record

# The items of a report that have one value each.
SINGLE_ITEMS = ("cast_at", "integrity_class", "integrity_method", "integrity_tested", "load_tested", "steep_drop")
MOST_STEPS = 200
_UNNUMBERED = 10**9  # where row_order puts a key that has no number

_BAD_STEPS = Text(
    "最多 {most} 行，每行一个荷载和一个沉降。", "Give up to {most} lines, each with a load and a settlement."
)
_CHANGES_EARLIER = Text("这会改变已录入的内容，请选择原因。", "This changes what was entered before. Choose why.")

Steps = Sequence[Sequence[str | None]]  # each a load in kN and a total settlement in mm


def check_steps(steps: Steps) -> None:
    if len(steps) > MOST_STEPS or any(len(step) != len(STEP_ITEMS) for step in steps):
        raise invalid({"steps": _BAD_STEPS.fill(most=MOST_STEPS)})


def _by_slot(state: PileState, steps: Steps) -> dict[tuple[str, str], str | None]:
    """The steps take the rows that are there, in order, and a row left over is emptied."""
    keys = sorted({entry["point"] for entry in state.live("reading") if entry["item"] in STEP_ITEMS}, key=row_order)
    last = max((number for number, _ in map(row_order, keys) if number < _UNNUMBERED), default=0)
    keys += [str(last + n) for n in range(1, len(steps) - len(keys) + 1)]
    rows = dict(zip(keys, steps, strict=False))
    return {
        (item, key): rows[key][column] if key in rows else None
        for key in keys
        for column, item in enumerate(STEP_ITEMS)
    }


def _same(entry: Entry, value: str | None, unit: str) -> bool:
    if value is None or entry["unit"] != unit:
        return False
    return bool(entry["value"] == value if unit in WORDED else Decimal(entry["value"]) == Decimal(value))


def enter_report(
    state: PileState, member: Member, values: Mapping[str, str | None], steps: Steps, replacing: Replacing
) -> list[Record]:
    """Only what differs is written. `values` are by item, in its own unit; None voids one, and one left out stays."""
    demand(member, Action.ENTER)
    check_steps(steps)
    wanted = _by_slot(state, steps) if steps else {}
    wanted |= {(key, "1"): value for key, value in values.items()}
    if not wanted:
        raise invalid({"value": MUST_BE_GIVEN})
    records = []
    for (key, point), value in wanted.items():
        item, old = state.checklist.item(key), at_point(state, key, point)
        if item is None or (old and all(_same(entry, value, item.unit) for entry in old)):
            continue
        replacing.check(old, if_no_reason=_CHANGES_EARLIER)
        for entry in old:
            demand_to_replace(member, entry)
        if value is None:
            records += [void_of(entry, "") for entry in old]
        else:
            records.append(replacing.record(state, Reading(key, point, value, item.unit), old))
    return records
