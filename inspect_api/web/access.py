"""Who may call a route, and how much they may send."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from flask import g, request

from inspect_api.base.problems import forbidden
from inspect_api.people.accounts.service import Caller, authenticate
from inspect_api.people.projects.service import Member, member_of
from inspect_api.web.site import database
from sync.records import ADMIN

View = Callable[..., Any]


def _token() -> str:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


def demand_role(user: Caller, member: Member | None, roles: Sequence[str]) -> None:
    if not ((member and member.role in roles) or (user.admin and ADMIN in roles)):
        raise forbidden(*roles)


# Both guards go straight under `route`, so that they run before the body is read.


def for_users(*, admin: bool = False) -> Callable[[View], View]:
    """Passes the Caller as `user`."""

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(**arguments: Any) -> Any:
            with database().read() as session:
                user = g.user = authenticate(session, _token())
            if admin:
                demand_role(user, None, [ADMIN])
            return view(user=user, **arguments)

        return guarded

    return guard


def for_members(*roles: str) -> Callable[[View], View]:
    """Passes the caller's Member as `member`, in place of the project's code. No roles means any."""

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(code: str, **arguments: Any) -> Any:
            with database().engine.connect() as connection:  # a session would cost more than both statements
                user = g.user = authenticate(connection, _token())
                member = member_of(connection, code, user)
            if roles:
                demand_role(user, member, roles)
            return view(member=member, **arguments)

        return guarded

    return guard


def allow_bytes(limit: int) -> Callable[[View], View]:
    def widen(view: View) -> View:
        @wraps(view)
        def widened(**arguments: Any) -> Any:
            request.max_content_length = limit
            return view(**arguments)

        return widened

    return widen
