"""The list of projects, and one project's settings, people and tablets."""

from typing import Any

import segno
from flask import g, redirect, request
from markupsafe import Markup
from sqlmodel import col, select

from forms.compiler import GRADINGS
from inspect_api.base import limits
from inspect_api.base.problems import invalid
from inspect_api.office.pages import attempt, done, page, render, to, typed
from inspect_api.operations.rescue.service import import_rescue
from inspect_api.people.accounts.models import User
from inspect_api.people.projects import service
from inspect_api.people.projects.enrolment import invite_tablet
from inspect_api.people.projects.schemas import MemberSchema, ProjectSchema
from inspect_api.people.projects.service import Member
from inspect_api.web.site import database, tablet_address
from sync.records import ADMIN, WRITERS

_PARTIES = ("contract", "contractor", "supervisor")
_DETAILS = ("name", "grading", "time_zone", *_PARTIES)
_NEWEST_FIRST = GRADINGS[::-1]  # the API's default is the oldest, as it was released


@page("/")
def home() -> Any:
    with database().read() as session:
        projects = service.list_projects(session, g.user)
    if len(projects) == 1 and "all" not in request.args:
        return redirect(to("queue", code=projects[0].code))
    return render("home", projects=projects)


@page("/new-project", ADMIN, post=True)
def new_project() -> Any:
    if request.method == "POST":
        with attempt():
            with database().write() as session:
                project = service.create_project(session, **ProjectSchema().load(typed("code", *_DETAILS)))
            return done("settings", code=project.code)
    return render("settings", project=None, gradings=_NEWEST_FIRST)


@page("/p/<code>/settings", ADMIN, post=True)
def settings(member: Member) -> Any:
    if request.method == "POST":
        with attempt():
            with database().write() as session:
                name = request.form.get("user", "")
                if request.form.get("action") == "details":
                    details = ProjectSchema(exclude=["code"]).load(typed(*_DETAILS))
                    service.change_details(session, member.code, dict.fromkeys(_PARTIES) | details)
                elif request.form.get("role"):
                    service.set_role(session, member, name, MemberSchema().load(typed("role"))["role"])
                else:
                    service.remove_member(session, member, name)
            return done("settings")
    with database().read() as session:
        roles = {each.user_name: each.role for each in service.list_members(session, member.project)}
        users = session.exec(select(User.name).order_by(col(User.name))).all()
    return render("settings", project=member.project, gradings=_NEWEST_FIRST, roles=roles, users=users)


@page("/p/<code>/tablets", *WRITERS, post=True)
def tablets(member: Member) -> Any:
    enrolment: dict[str, Any] | None = None
    if request.method == "POST":
        with attempt(), database().write() as session:
            name = request.form.get("user", "") if member.admin else member.name
            enrolment = dict(invite_tablet(session, member, name, tablet_address()))
    with database().read() as session:
        names = (
            [each.user_name for each in service.list_members(session, member.project)]
            if member.admin
            else [member.name]
        )
    return render("tablets", names=names, enrolment=enrolment, address=tablet_address(), qr=_qr)


def _qr(text: str) -> Markup:
    return Markup(segno.make_qr(text).svg_inline(scale=6, light="#fff", title=text))  # noqa: S704 (segno escapes it)


@page("/p/<code>/rescue", ADMIN, post=True, body_limit=limits.RESCUE_BYTES)
def rescue(member: Member) -> Any:
    rescued, trial = None, request.form.get("action") != "import"
    if request.method == "POST":
        with attempt():
            if not request.files.get("file"):
                raise invalid({"file": "Choose a file."})
            rescued = import_rescue(database(), member, request.files["file"].stream, trial)
    return render("rescue", rescued=rescued, trial=trial)
