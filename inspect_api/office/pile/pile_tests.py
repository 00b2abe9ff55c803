"""The tests of finished piles: the project's programme, and one pile's results with the form that enters them."""

from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from flask import request
from sqlmodel import Session

from bilingual.text import Text
from forms.checklist import Item
from forms.names import by_bridge
from forms.pile_tests import CLASSES
from forms.quantities import with_unit
from forms.quotas import Finished, Quota
from forms.results import ItemResult, Status
from inspect_api.exports.figures.settlement import curve
from inspect_api.imports.tables.dates import read_date
from inspect_api.imports.tables.numbers import read_number
from inspect_api.office.frame.addresses import done
from inspect_api.office.frame.language import say, when
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.paging import PAGE_SIZE, page_of
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt, desk, field, typed
from inspect_api.office.pile.pile_forms import replacing
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.service import state_of
from inspect_api.piles.actions.roles import actions_of
from inspect_api.piles.actions.tester_report import SINGLE_ITEMS, check_steps, enter_report
from inspect_api.piles.pile_tests import pile_results
from inspect_api.piles.summaries.programme import programme
from inspect_api.piles.summaries.service import catch_up
from inspect_api.web.site import database
from sync.fields import utc_text
from sync.records import Record

_OWED_NAMED = 12
_ONCE_ACCEPTED = Text(
    "此桩已验收。检测结果属于验收依据，保存后成桩验收须重新签认，各工序的签认不受影响（补录成桩时间时，灌注工序除外）。",
    "This pile is accepted. A test is part of its evidence, so final acceptance must then be signed again. "
    "Hold points stand, except the pour if you add the time of casting.",
)
_HOW_TO_GIVE_STEPS = Text(
    "静载各级，每行：荷载（kN）和累计沉降（mm）。可从表格粘贴，须录入全部各级。",
    "The load test's steps, all of them. On each line: load (kN) and total settlement (mm). Paste them from a sheet.",
)


@dataclass(frozen=True, slots=True)
class QuotaRow:
    """`lacking` is None where the standard leaves the number to the design. `owed` are the first few."""

    quota: Quota
    lacking: int | None
    owed: tuple[Finished, ...]
    more_owed: bool


@dataclass(frozen=True, slots=True)
class Entered:
    label: Text
    values: str
    in_conflict: bool


def _quota_row(quota: Quota) -> QuotaRow:
    lacking = None if quota.asked is None else max(quota.asked - quota.done, len(quota.owed))
    return QuotaRow(quota, lacking, quota.owed[:_OWED_NAMED], more_owed=len(quota.owed) > _OWED_NAMED)


@page("/p/<code>/tests")
def testing(member: Member) -> Any:
    catch_up(database(), code := member.code)
    with database().read() as session:
        found = programme(session, code)
    grouped = [pile for own in by_bridge(found.tested, lambda pile: pile.bridge).values() for pile in own]
    # What needs a decision comes first: piles in doubt, then load tests.
    paged = page_of(sorted(grouped, key=lambda pile: (not pile.tested.in_doubt, not pile.tested.load_test)))
    return render(
        "programme",
        quotas=[_quota_row(quota) for quota in found.quotas],
        classes=[(name, found.classes[number]) for number, name in CLASSES.items()],
        capacities=found.capacities,
        tested=[(pile, next(iter(found.calculated[pile.id]), None)) for pile in paged[:PAGE_SIZE]],
        paged=paged,
    )


def _read_value(item: Item, text: str, zone: ZoneInfo) -> str | None:
    if item.unit == "time":
        moment = read_date(text, zone)
        return utc_text(moment) if moment else None
    return text if item.unit == "text" else read_number(text)


def _report(session: Session, member: Member, pile_id: str) -> list[Record]:
    state, zone = state_of(session, member.code, pile_id), ZoneInfo(member.project.time_zone)
    lines = [line.split() for line in field("steps").splitlines() if line.strip()]
    check_steps(lines)  # a line of the wrong shape is told as that, and not as a bad number
    steps = [[read_number(cell) for cell in line] for line in lines]
    values = {
        key: _read_value(item, text, zone)
        for key, text in typed(*SINGLE_ITEMS).items()
        if (item := state.checklist.item(key))
    }
    return enter_report(state, member, values, steps, replacing())


def _entered(result: ItemResult) -> Entered:
    item, point = result.item, result.points[0]
    if point.words:
        values = [when(each) if item.unit == "time" else each for each in point.words]
    else:
        values = [with_unit(each, item.unit) for each in point.values or [point.value] if each is not None]
    return Entered(item.label, " ".join(values), in_conflict=point.status is Status.CONFLICT)


@page("/p/<code>/piles/<uuid:pile_id>/tests", post=True)
def pile_tests(member: Member, pile_id: object) -> Any:
    if request.method == "POST":
        with attempt():
            desk().record(lambda session: _report(session, member, str(pile_id)))
            return done("pile_tests", pile_id=pile_id)
    with database().read() as session:
        state = state_of(session, member.code, str(pile_id))
        found = pile_results(session, member.project, state)
    results = [result for key in SINGLE_ITEMS if (result := state.assessment.of(key))]
    return render(
        "pile_tests",
        state=state,
        tested=found.tested,
        entered=[_entered(result) for result in results if result.points[0].status is not Status.MISSING],
        curve=curve(found.tested, say),
        calculated=found.calculated,
        allowed=actions_of(member),
        labels={key: say(item.label) for key in SINGLE_ITEMS if (item := state.checklist.item(key))},
        classes={str(number): name for number, name in CLASSES.items()},
        seen=state.entries[-1]["seq"],
        once_accepted=_ONCE_ACCEPTED,
        how_to_give_steps=_HOW_TO_GIVE_STEPS,
    )
