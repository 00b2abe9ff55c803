"""People, their passwords and devices, and the log of changes to them."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from flask import g, request
from sqlmodel import Session

from inspect_api.office.admin.entrance import new_password, signed_in
from inspect_api.office.frame.addresses import done
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.paging import paged
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt, typed
from inspect_api.people.accounts import invitations, service
from inspect_api.people.accounts.models import Token
from inspect_api.people.accounts.schemas import UserSchema
from inspect_api.web.site import database, tablet_address
from sync.records import ADMIN


class PasswordLink(NamedTuple):
    name: str
    address: str


def _password_link(session: Session, name: str) -> PasswordLink:
    secret = invitations.invite_to_set_password(session, name, by=g.user.name)
    return PasswordLink(name, f"{tablet_address()}/password/{secret}")


def _change_people(session: Session) -> PasswordLink | None:
    name = request.form.get("user", "")
    match request.form.get("action"):
        case "add":
            added = service.add_user(session, **UserSchema().load(typed("name", "admin")), by=g.user.name)
            return _password_link(session, added.name)
        case "reset":
            return _password_link(session, service.find_user(session, name).name)
        case "revoke":
            service.revoke_token(session, g.user, request.form.get("token", ""))
        case action:
            service.set_admin(session, g.user, name, admin=action == "grant")
    return None


def _newest_first(tokens: Iterable[Token]) -> list[Token]:
    return sorted(tokens, key=lambda token: token.created_at, reverse=True)


@page("/people", ADMIN, post=True)
def people() -> Any:
    link = None
    if request.method == "POST":
        with attempt():
            with database().write() as session:
                link = _change_people(session)
            if not link:
                return done("people")
    with database().read() as session:
        return render(
            "people",
            link=link,
            users=service.list_users(session),
            own_name=g.user.name,
            tokens=_newest_first(service.list_tokens(session, g.user)),
            events=service.list_events(session, **paged()),
        )


@page("/account", post=True)
def account() -> Any:
    if request.method == "POST":
        with attempt():
            if request.form.get("action") == "revoke":
                with database().write() as session:
                    service.revoke_token(session, g.user, request.form.get("token", ""))
                return done("account")
            password = new_password()
            service.change_password(database(), g.user.name, request.form.get("old", ""), password)
            return signed_in(g.user.name, password)
    with database().read() as session:
        return render("account", name=g.user.name, tokens=_newest_first(service.own_tokens(session, g.user)))
