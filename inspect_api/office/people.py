"""People, their passwords and devices, and the log of changes to them."""

from typing import Any

from flask import g, request
from sqlmodel import Session, col, select

from inspect_api.base.problems import invalid
from inspect_api.office.entrance import new_password, signed_in
from inspect_api.office.pages import attempt, done, page, paged, render, typed
from inspect_api.people.accounts import invitations, service
from inspect_api.people.accounts.models import Event, User
from inspect_api.people.accounts.schemas import UserSchema
from inspect_api.web.site import database, tablet_address
from sync.records import ADMIN


def _password_link(session: Session, name: str) -> dict[str, str]:
    """The person chooses their own password, so no admin ever knows it."""
    secret, _ = invitations.invite(session, invitations.RESET, name)
    service.note_event(session, g.user.name, "reset_made", name)
    return {"name": name, "address": f"{tablet_address()}/password/{secret}"}


def _change_people(session: Session, action: str | None) -> dict[str, str] | None:
    if action == "add":
        added = service.add_user(session, **UserSchema().load(typed("name", "admin")), by=g.user.name)
        return _password_link(session, added.name)
    if action == "revoke":
        service.revoke_token(session, g.user, request.form.get("token", ""))
        return None
    user = service.find_user(session, request.form.get("user", ""))
    if action == "reset":
        return _password_link(session, user.name)
    if user.name == g.user.name:
        raise invalid({"user": "You cannot end your own admin rights."})
    user.admin = action == "grant"
    service.note_event(session, g.user.name, "admin_granted" if user.admin else "admin_ended", user.name)
    return None


@page("/people", ADMIN, post=True)
def people() -> Any:
    link = None
    if request.method == "POST":
        with attempt():
            with database().write() as session:
                link = _change_people(session, request.form.get("action"))
            if not link:
                return done("people")
    with database().read() as session:
        users = session.exec(select(User).order_by(col(User.name))).all()
        window = paged()
        events = session.exec(
            select(Event).order_by(col(Event.at).desc()).offset(window["offset"]).limit(window["limit"])
        ).all()
        return render("people", users=users, tokens=service.list_tokens(session, g.user), events=events, link=link)


@page("/account", post=True)
def account() -> Any:
    if request.method == "POST":
        with attempt():
            if request.form.get("action") == "revoke":
                with database().write() as session:
                    service.revoke_token(session, g.user, request.form.get("token", ""))
                return done("account")
            password = new_password()
            service.check_password(database(), g.user.name, request.form.get("old", ""))
            with database().write() as session:
                service.set_password(session, service.find_user(session, g.user.name), password, g.user.name)
            return signed_in(g.user.name, password)
    with database().read() as session:
        return render("account", tokens=[t for t in service.list_tokens(session, g.user) if t.user_name == g.user.name])
