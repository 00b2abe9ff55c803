"""Signing in and out, the first admin, and setting a password from a link."""

from datetime import timedelta
from typing import Any

from flask import g, make_response, redirect, request

from bilingual.text import Text
from inspect_api.base.problems import invalid
from inspect_api.office.frame.addresses import local_address
from inspect_api.office.frame.cookies import LANGUAGE, SESSION, SESSION_LASTS, set_cookie
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt, typed
from inspect_api.people.accounts import invitations, service
from inspect_api.people.accounts.schemas import SignInSchema, UserSchema
from inspect_api.web.site import database


def new_password() -> str:
    password = request.form.get("password", "")
    if password != request.form.get("again"):
        raise invalid({"again": Text("两次输入的密码不一致。", "The two passwords differ.")})
    return str(UserSchema(only=["password"]).load({"password": password})["password"])


def signed_in(name: str, password: str) -> Any:
    _, secret = service.sign_in(database(), name, password, lasts=SESSION_LASTS)
    return set_cookie(make_response(redirect(local_address(request.args.get("next")), 303)), SESSION, secret)


@page("/sign-in", post=True, public=True)
def sign_in() -> Any:
    if request.method == "POST":
        with attempt():
            return signed_in(**SignInSchema().load(typed("name") | {"password": request.form.get("password", "")}))
    with database().read() as session:
        return render("sign_in", has_admin=invitations.has_admin(session), tablet_app="/app/", api_docs="/api/v1/docs/")


@page("/sign-out", post=True)
def sign_out() -> Any:
    response = make_response(redirect("/", 303))
    if request.method == "POST":
        with database().write() as session:
            service.sign_out(session, g.user)
        response.delete_cookie(SESSION)
    return response


@page("/language/<any(zh, en):language>", public=True)
def set_language(language: str) -> Any:
    back = make_response(redirect(local_address(request.args.get("next"))))
    return set_cookie(back, LANGUAGE, language, timedelta(days=365))


@page("/set-up/<secret>", post=True, public=True)
def set_up(secret: str) -> Any:
    with database().read() as session:
        invitations.check_set_up(session, secret)
    if request.method == "POST":
        with attempt():
            name, password = UserSchema().load(typed("name"))["name"], new_password()
            with database().write() as session:
                invitations.set_up_first_admin(session, secret, name, password)
            return signed_in(name, password)
    return render("password", name=None)


@page("/password/<secret>", post=True, public=True)
def reset_password(secret: str) -> Any:
    with database().read() as session:
        name = str(invitations.find_invitation(session, invitations.RESET, secret).user_name)
    if request.method == "POST":
        with attempt():
            password = new_password()
            with database().write() as session:
                invitations.reset_password(session, secret, password)
            return signed_in(name, password)
    return render("password", name=name)
