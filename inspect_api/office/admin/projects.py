"""The list of projects, and one project's settings and roles."""

from typing import Any

from flask import g, redirect, request
from sqlmodel import Session

from forms.compiler import GRADINGS
from inspect_api.base.time_zones import DEFAULT_ZONE
from inspect_api.office.frame.addresses import done, to
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt, typed
from inspect_api.people.accounts.service import list_users
from inspect_api.people.projects import service
from inspect_api.people.projects.schemas import MEMBER_ROLES, MemberSchema, ProjectSchema
from inspect_api.people.projects.service import Member
from inspect_api.web.site import database
from sync.records import ADMIN

_PARTIES = ("contract", "contractor", "supervisor")
_DETAILS = ("name", "grading", "time_zone", *_PARTIES)
_NEWEST_FIRST = GRADINGS[::-1]  # the API's default is the oldest, as it was released


@page("/")
def home() -> Any:
    with database().read() as session:
        projects = service.list_projects(session, g.user)
    if len(projects) == 1 and "all" not in request.args:
        return redirect(to("queue", code=projects[0].code))
    return render("home", projects=projects, may_create=g.user.admin)


@page("/new-project", ADMIN, post=True)
def new_project() -> Any:
    if request.method == "POST":
        with attempt():
            with database().write() as session:
                project = service.create_project(session, **ProjectSchema().load(typed("code", *_DETAILS)))
            return done("settings", code=project.code)
    details = dict.fromkeys(_DETAILS) | {"grading": _NEWEST_FIRST[0], "time_zone": DEFAULT_ZONE}
    return render("settings", exists=False, details=details, gradings=_NEWEST_FIRST)


def _change_settings(session: Session, member: Member) -> None:
    name = request.form.get("user", "")
    if request.form.get("action") == "details":
        details = ProjectSchema(exclude=["code"]).load(typed(*_DETAILS))
        service.change_details(session, member.code, dict.fromkeys(_PARTIES) | details)
    elif request.form.get("role"):
        service.set_role(session, member, name, MemberSchema().load(typed("role"))["role"])
    else:
        service.remove_member(session, member, name)


@page("/p/<code>/settings", ADMIN, post=True)
def settings(member: Member) -> Any:
    if request.method == "POST":
        with attempt():
            with database().write() as session:
                _change_settings(session, member)
            return done("settings")
    with database().read() as session:
        held = {each.user_name: each.role for each in service.list_members(session, member.project)}
        people = {user.name: held.get(user.name) for user in list_users(session)}
    return render(
        "settings", exists=True, details=member.project, gradings=_NEWEST_FIRST, people=people, roles=MEMBER_ROLES
    )
