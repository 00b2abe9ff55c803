"""The tests of finished piles: the project's programme, and one pile's results with the forms that enter them."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from flask import request

from forms.checklist import row_order
from forms.names import by_bridge
from forms.pile_tests import CLASSES, STEP_ITEMS
from inspect_api.base.problems import forbidden, invalid
from inspect_api.exports.figures.settlement import curve
from inspect_api.imports.tables.dates import read_date
from inspect_api.imports.tables.numbers import read_number
from inspect_api.office.pages import attempt, desk, done, page, page_of, render, say, typed
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.decisions import void_of
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.service import state_of
from inspect_api.piles.pile_tests import pile_results
from inspect_api.piles.summaries.programme import programme
from inspect_api.piles.summaries.service import catch_up
from inspect_api.web.site import database
from sync.fields import utc_text
from sync.merge import may_replace
from sync.records import ENGINEER, Entry, Record

_SINGLE = ("cast_at", "integrity_class", "integrity_method", "integrity_tested", "load_tested", "steep_drop")
_MOST_STEPS = 200


@page("/p/<code>/tests")
def testing(member: Member) -> Any:
    catch_up(database(), code := member.code)
    with database().read() as session:
        found = programme(session, code)
    grouped = [pile for own in by_bridge(found.tested, lambda pile: pile.bridge).values() for pile in own]
    # What needs a decision comes first: piles in doubt, then load tests.
    ordered = sorted(grouped, key=lambda p: (not p.tested.in_doubt, not p.tested.load_test))
    piles = page_of(ordered)
    return render("testing", programme=found, piles=piles, CLASSES=CLASSES)


def _steps(state: PileState, text: str) -> dict[tuple[str, str], str | None]:
    """The lines take the rows that are there, in order, and a row left over is emptied."""
    lines = [line.split() for line in text.splitlines() if line.strip()]
    if len(lines) > _MOST_STEPS or any(len(line) != 2 for line in lines):
        raise invalid({"steps": f"Give up to {_MOST_STEPS} lines, each with a load and a settlement."})
    keys = sorted({entry["point"] for entry in state.live("reading") if entry["item"] in STEP_ITEMS}, key=row_order)
    last = max((number for key in keys if (number := row_order(key)[0]) < 10**9), default=0)
    keys += [str(last + n) for n in range(1, len(lines) - len(keys) + 1)]
    rows = dict(zip(keys, lines, strict=False))
    return {
        (item, key): read_number(rows[key][column]) if key in rows else None
        for key in keys
        for column, item in enumerate(STEP_ITEMS)
    }


def _wanted(state: PileState, zone: ZoneInfo) -> dict[tuple[str, str], str | None]:
    given = typed(*_SINGLE, "steps")
    wanted = _steps(state, given.pop("steps")) if "steps" in given else {}
    for key, text in given.items():
        if (item := state.checklist.item(key)) and item.unit == "time":
            moment = read_date(text, zone)
            wanted[key, "1"] = utc_text(moment) if moment else None
        elif item:
            wanted[key, "1"] = text if item.unit == "text" else read_number(text)
    if not wanted:
        raise invalid({"value": "Must be given."})
    return wanted


def _same(entry: Entry, value: str | None, unit: str) -> bool:
    if value is None or entry["unit"] != unit:
        return False
    return bool(entry["value"] == value if unit in ("text", "time") else Decimal(entry["value"]) == Decimal(value))


def _readings(state: PileState, member: Member) -> Iterator[Record]:
    """Only what differs is written, and nothing is replaced without a reason."""
    live, reason = state.live("reading"), typed("reason")
    seen = request.form.get("seen", state.entries[-1]["seq"], type=int)
    for (key, point), value in _wanted(state, ZoneInfo(member.project.time_zone)).items():
        old = [entry for entry in live if (entry["item"], entry["point"]) == (key, point)]
        if not (item := state.checklist.item(key)) or (old and all(_same(entry, value, item.unit) for entry in old)):
            continue
        if old and not reason:
            raise invalid({"reason": "This changes what was entered before. Choose why."})
        if any(entry["seq"] > seen for entry in old):
            raise invalid({"value": "The readings have changed since they were shown. Look again."})
        if not all(may_replace(entry | {"author": member.name, "role": member.role}, entry) for entry in old):
            raise forbidden(ENGINEER)
        if value is None:
            yield from (void_of(entry, "") for entry in old)
        else:
            record = {
                "kind": "reading",
                "pile": state.id,
                "item": key,
                "point": point,
                "value": value,
                "unit": item.unit,
            }
            yield record | ({"replaces": [entry["id"] for entry in old], **reason} if old else {})


@page("/p/<code>/piles/<uuid:pile_id>/tests", post=True)
def pile_tests(member: Member, pile_id: object) -> Any:
    code = member.code
    if request.method == "POST":
        with attempt():
            desk().record(lambda session: list(_readings(state_of(session, code, str(pile_id)), member)))
            return done("pile_tests", pile_id=pile_id)
    with database().read() as session:
        state = state_of(session, code, str(pile_id))
        found = pile_results(session, member.project, state)
    entered = [
        result for key in _SINGLE if (result := state.assessment.of(key)) and result.points[0].status != "missing"
    ]
    shown = {
        "tested": found.tested,
        "calculated": found.calculated,
        "curve": curve(found.tested, say),
        "entered": entered,
    }
    return render("pile_tests", state=state, CLASSES=CLASSES, **shown)
