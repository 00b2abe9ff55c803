"""What stands at the top of every page: who is signed in, and the pages of the project that are open to them."""

from dataclasses import dataclass

from flask import g, request

from bilingual.text import Text
from inspect_api.people.accounts.service import Caller
from inspect_api.people.projects.service import Member
from inspect_api.piles.wording import WORDS

_FOR_EVERY_MEMBER = {
    "queue": Text("待办", "What needs me"),
    "overview": Text("总览", "Overview"),
    "piles": Text("桩", "Piles"),
    "trends": Text("趋势", "Trends"),
    "register": Text("不合格台账", "Nonconformances"),
    "findings": WORDS["findings"],
    "boreholes": Text("勘探孔", "Boreholes"),
    "testing": Text("检测", "Tests"),
    "batches": Text("验收批", "Batches"),
    "records": Text("资料导出", "Records"),
}


@dataclass(frozen=True, slots=True)
class Masthead:
    """`tabs` is by endpoint, and `here` is this page's. `saved` is for a page that a form has led to."""

    user: Caller | None
    member: Member | None
    tabs: dict[str, Text]
    here: str
    address: str
    saved: bool


def _tabs(member: Member) -> dict[str, Text]:
    tabs = dict(_FOR_EVERY_MEMBER)
    if member.writes:
        tabs["tablets"] = Text("平板", "Tablets")
    if member.admin:
        tabs["settings"] = Text("设置", "Settings")
    return tabs


def masthead() -> Masthead:
    member = g.get("member")
    return Masthead(
        user=g.get("user"),
        member=member,
        tabs=_tabs(member) if member else {},
        here=(request.endpoint or "").removeprefix("office."),
        address=request.full_path,
        saved="done" in request.args,
    )
