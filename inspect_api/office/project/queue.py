"""What needs the engineer."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from bilingual.text import Text
from forms import Finding
from inspect_api.office.frame.addresses import to
from inspect_api.office.frame.language import when
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.paging import PAGE_SIZE
from inspect_api.office.frame.rendering import render
from inspect_api.office.project.tasks import TASKS, Task
from inspect_api.operations.backups.kept import backup_overdue
from inspect_api.people.projects.service import Member
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.summaries import queries
from inspect_api.piles.summaries.models import Summary
from inspect_api.piles.summaries.service import catch_up, owed_for
from inspect_api.web.site import data_folder, database

_SHOWN = 8


class Link(NamedTuple):
    words: Text
    address: str


@dataclass(frozen=True, slots=True)
class Need:
    """Why one pile is under a task, and the address at which that is settled."""

    why: Text | None
    causes: list[Finding]
    address: str


@dataclass(frozen=True, slots=True)
class TaskList:
    """The first few of the `count` piles that have a task. `together` leads to settling many at once."""

    key: str
    task: Task
    count: int
    piles: list[tuple[Pile, Need]]
    together: Link | None

    @property
    def has_more(self) -> bool:
        return self.count > len(self.piles)


def _why(key: str, summary: Summary, causes: list[Finding]) -> Text | None:
    if key == "steep_drop":
        return summary.load_test_alert
    if key == "overdue":
        return Text("应于 {day} 前到", "Due {day}").fill(day=when(summary.cubes_due)[:10])
    # The findings say it all, but for a pile that fails on its readings and not on a fatal finding.
    if not causes or (key == "fail" and causes[0].grade != "fatal"):
        return summary.why
    return None


def _need(key: str, pile: Pile, summary: Summary) -> Need:
    task, causes = TASKS[key], summary.findings_for(key)
    address = (
        to("batches") if task.settled_on == "batches" else to(task.settled_on, pile_id=pile.id, _anchor=task.anchor)
    )
    return Need(_why(key, summary, causes), causes, address)


def _together(key: str) -> Link | None:
    if key in ("objection", "objection_missing"):
        return Link(Text("批量复核", "Reappraise them together"), to("reappraisals", task=key))
    if key == "ready":
        return Link(Text("批量审核签认", "Review and sign them together"), to("sign_many"))
    return None


def _task_list(member: Member, key: str, count: int, first: queries.Listed) -> TaskList:
    piles = [(pile, _need(key, pile, summary)) for pile, summary in first]
    return TaskList(key, TASKS[key], count, piles, _together(key) if member.decides else None)


@page("/p/<code>/")
def queue(member: Member) -> Any:
    catch_up(database(), code := member.code)
    with database().read() as session:
        states, counts = queries.counts(session, code)
        firsts = {
            key: queries.listed(session, code, queries.with_task(key), limit=_SHOWN) for key in TASKS if counts[key]
        }
        held = len(queries.in_quarantine(session, code))
        owed = owed_for(session, code)
        twin_names = queries.twin_names(session, code)
        twins = queries.twin_piles(session, code, twin_names[:PAGE_SIZE])
    has_piles = states.total() > 0
    return render(
        "queue",
        task_lists=[_task_list(member, key, counts[key], first) for key, first in firsts.items()],
        held=held,
        owed=owed,
        twins=twins,
        twin_count=len(twin_names),
        more_twins=len(twin_names) - len(twins),
        nothing_waits=not (firsts or held or owed or twins),
        has_piles=has_piles,
        may_import=member.admin,
        needs_backup=member.admin and has_piles and backup_overdue(data_folder().backups),
    )
