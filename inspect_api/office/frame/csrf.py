"""The guard on forms: only one that this site made, for this person, is taken."""

import hmac
import secrets

from flask import Response, g, request

from inspect_api.base.problems import Problem
from inspect_api.office.frame.cookies import SESSION, set_cookie
from inspect_api.people.accounts.service import digest

_FORMS = "pilebook_forms"


def csrf_token() -> str:
    """Bound to the sign-in, or before one to a random cookie."""
    if not (secret := request.cookies.get(SESSION) or request.cookies.get(_FORMS)):
        secret = g.setdefault("forms_cookie", secrets.token_urlsafe(24))
    return digest(f"csrf {secret}")


def check_form() -> None:
    if request.method == "POST":
        foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        if foreign or not hmac.compare_digest(digest(request.form.get("csrf", "")), digest(csrf_token())):
            raise Problem("form_expired")


def with_forms_cookie(response: Response) -> Response:
    return set_cookie(response, _FORMS, g.forms_cookie) if "forms_cookie" in g else response
