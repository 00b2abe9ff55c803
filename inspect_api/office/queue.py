"""What needs the engineer, and the lists that it leads to."""

from typing import Any

from flask import request
from sqlmodel import col, select

from bilingual.text import Text
from inspect_api.base.problems import invalid
from inspect_api.office.backups import backup_overdue
from inspect_api.office.bridges import asked_bridge
from inspect_api.office.pages import PAGE_SIZE, attempt, desk, done, page, page_of, paged, render, typed
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.copies import Prints
from inspect_api.piles.acceptance.nonconformances import STATES as CLOSURES
from inspect_api.piles.acceptance.notices import copied_values
from inspect_api.piles.designs.bridges import bridges_of, within
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.summaries import queries
from inspect_api.piles.summaries.copies import copies_of, is_copied
from inspect_api.piles.summaries.models import Summary
from inspect_api.piles.summaries.service import catch_up, owed_for
from inspect_api.web.site import database

# task: (its heading, the action that settles it, where that is on the pile's page)
TASKS = {
    "fail": (Text("不合格", "Failures"), Text("处理", "Decide"), "findings"),
    "grave": (Text("有严重问题", "Grave findings"), Text("处理", "Decide"), "findings"),
    "objection": (
        Text("已验收，但按新版标准数据不能验收", "Accepted, but the newest data would not accept them"),
        Text("复核", "Reappraise"),
        "objection",
    ),
    "steep_drop": (
        Text("静载试验陡降，待检测单位判定", "Load tests that need the tester's steep drop"),
        Text("查看曲线", "See the curve"),
        "",
    ),
    "conflict": (Text("数据冲突", "Conflicts"), Text("裁定", "Settle"), "conflicts"),
    "outlier": (Text("数值异常，待确认", "Outliers to confirm"), Text("核实", "Check it"), "outliers"),
    "awaiting": (
        Text("不合格项待关闭", "Changed failures that an engineer must close"),
        Text("审核", "Review"),
        "findings",
    ),
    "stale": (Text("签认已失效", "Stale sign-offs"), Text("查看变动", "See what changed"), "sign-offs"),
    "hold_point": (
        Text("工序已自检，待签认", "Hold points that the contractor has checked"),
        Text("审核", "Review"),
        "sign-offs",
    ),
    "ready": (Text("待成桩验收", "Ready to sign"), Text("审核", "Review"), "sign-offs"),
    "objection_missing": (
        Text("已验收，但按新版标准数据尚有缺项", "Accepted, but the newest data asks for more values"),
        Text("复核", "Reappraise"),
        "objection",
    ),
    "overdue": (
        Text("试件结果逾期（满 28 天）", "Cube results overdue at 28 days"),
        Text("录入", "Enter them"),
        "enter",
    ),
    "batch": (
        Text("验收批的试件有变动，须重新组批", "In a batch whose cubes have changed"),
        Text("查看", "Look"),
        "",
    ),
    "rejected": (Text("不予验收，待整改", "Rejected, awaiting rework"), Text("查看", "Look"), "sign-offs"),
    "files": (Text("照片尚未传到", "Waiting for photos"), Text("查看", "Look"), "photos"),
}
_SHOWN = 8


@page("/p/<code>/")
def queue(member: Member) -> Any:
    catch_up(database(), code := member.code)
    with database().read() as session:
        states, counts = queries.counts(session, code)
        lists = {
            task: queries.listed(session, code, queries.with_task(task), limit=_SHOWN) for task in TASKS if counts[task]
        }
        held = len(queries.in_quarantine(session, code))
        owed = owed_for(session, code)
        twin_names = queries.twin_names(session, code)
        twins = queries.twin_piles(session, code, twin_names[:PAGE_SIZE])
    unsafe = member.admin and states.total() and backup_overdue()
    return render(
        "queue",
        TASKS=TASKS,
        lists=lists,
        counts=counts,
        held=held,
        owed=owed,
        piles=states.total(),
        unsafe=unsafe,
        twins=twins,
        twin_count=len(twin_names),
    )


@page("/p/<code>/piles")
def piles(member: Member) -> Any:
    catch_up(database(), code := member.code)
    asked = {
        name: value
        for name in ("q", "state", "structure", "task")
        if (value := request.args.get(name, "")).isprintable() and value
    }
    where = queries.named_like(asked.get("q", ""))
    where += [col(Summary.state) == asked["state"]] if "state" in asked else []
    where += within(asked_bridge(), asked.get("structure"))
    where += [queries.with_task(asked["task"])] if "task" in asked else []
    with database().read() as session:
        listed = queries.listed(session, code, *where, **paged())
        return render("piles", piles=listed, asked=asked, bridges=bridges_of(session, code), TASKS=TASKS)


@page("/p/<code>/quarantine", post=True, deciders_post=True)
def quarantined(member: Member) -> Any:
    with database().read() as session:
        held = queries.in_quarantine(session, member.code)
        named = select(Pile).where(
            Pile.project == member.code, col(Pile.id).in_({e["pile"] for e in held[:2000]} - {None})
        )
        known = {pile.id: pile for pile in session.exec(named)}
    if request.method == "POST":
        with attempt():
            if (entry := next((each for each in held if each["id"] == request.form.get("entry")), None)) is None:
                raise invalid({"entry": "That record is no longer in force."})
            pile = entry["pile"] if entry["pile"] in known else None
            desk().record(
                lambda _: [{"kind": "dismissal", "pile": pile, "quarantine": entry["id"], **typed("comment")}]
            )
            return done("quarantined")
    return render("quarantine", held=page_of(held), known=known)


@page("/p/<code>/nonconformances")
def register(member: Member) -> Any:
    catch_up(database(), code := member.code)
    counted = Summary.open_nonconformances if "open" in request.args else Summary.nonconformances
    bridge = asked_bridge()
    with database().read() as session:
        listed = queries.listed(session, code, col(counted) > 0, *within(bridge), **paged())
        rate = queries.first_time_rate(session, code, bridge)
        return render("register", piles=listed, rate=rate, bridges=bridges_of(session, code), CLOSURES=CLOSURES)


@page("/p/<code>/second-look")
def findings(member: Member) -> Any:
    catch_up(database(), code := member.code)
    with database().read() as session:
        listed = queries.listed(session, code, (col(Summary.findings) > 0) | is_copied(code), **paged())
        copies = copies_of(session, code, {pile.id: Prints(each.cube_print, each.hole_print) for pile, each in listed})
    found = {pile.id: [*each.findings_for(), *copied_values(copies[pile.id])] for pile, each in listed}
    return render("project_findings", piles=listed, found=found)
