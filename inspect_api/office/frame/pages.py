"""Adding a page, and who may open it."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from flask import Blueprint, Response, g, make_response, redirect, request, url_for

from inspect_api.base.problems import Problem
from inspect_api.office.frame.cookies import SESSION
from inspect_api.office.frame.csrf import check_form, with_forms_cookie
from inspect_api.office.frame.rendering import html
from inspect_api.people.accounts.service import authenticate
from inspect_api.people.projects.service import member_of
from inspect_api.web.access import View, demand_role
from inspect_api.web.site import database
from sync.records import ENGINEER, WRITERS

office = Blueprint(
    "office", "inspect_api.office", template_folder="templates", static_folder="static", static_url_path="/office"
)

_POLICY = (
    "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


@office.after_request
def _finish(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers["Referrer-Policy"] = "same-origin"  # an invitation's code is in its address
    return with_forms_cookie(response)


def page(
    rule: str,
    *roles: str,
    post: bool = False,
    public: bool = False,
    deciders_post: bool = False,
    body_limit: int | None = None,
) -> Callable[[View], View]:
    """Adds a page, open to the signed-in unless `public`. Under a project's code, it passes the caller's `member`.

    `roles` limit the whole page. With none, any member sees it, and its forms are for writers, or with
    `deciders_post` for engineers.
    """

    def add(view: View) -> View:
        @wraps(view)
        def guarded(**arguments: Any) -> Any:
            with database().read() as session:
                try:
                    g.user = authenticate(session, request.cookies.get(SESSION, ""))
                except Problem:
                    if not public:
                        return redirect(
                            url_for("office.sign_in", next=request.full_path if request.method == "GET" else None)
                        )
                if "code" in arguments:
                    g.member = arguments["member"] = member_of(session, arguments.pop("code"), g.user)
            if roles:
                demand_role(g.user, g.get("member"), roles)
            if request.method == "POST" and "member" in g and not roles:
                demand_role(g.user, g.member, (ENGINEER,) if deciders_post else WRITERS)
            request.max_content_length = body_limit or request.max_content_length
            check_form()
            return view(**arguments)

        office.add_url_rule(rule, view_func=guarded, methods=["GET", "POST"] if post else ["GET"])
        return guarded

    return add


def problem_page(problem: Problem) -> Response:
    g.problem = problem
    return _finish(make_response(html("problem")))
