"""What every page shares: who is asking, the guard on forms, and rendering."""

import hmac
import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import wraps
from typing import Any, TypeVar
from urllib.parse import urlencode, urlsplit
from zoneinfo import ZoneInfo

from flask import Blueprint, Response, current_app, g, make_response, redirect, render_template, request, url_for
from marshmallow import ValidationError

from bilingual.message import text_of
from bilingual.text import Text
from forms.checklist import STAGES
from forms.citing import cite
from forms.quantities import plain, with_unit
from inspect_api.base.problems import Problem, invalid
from inspect_api.imports.tables.numbers import Unreadable
from inspect_api.log.desk import Desk
from inspect_api.office.bridges import bridge_to_keep, names_a_bridge
from inspect_api.office.chinese import in_chinese
from inspect_api.office.masthead import masthead
from inspect_api.office.refusals import Refusal
from inspect_api.people.accounts.service import authenticate, digest
from inspect_api.people.projects.service import member_of
from inspect_api.piles.acceptance.signoffs import acknowledgement
from inspect_api.piles.summaries.summarise import STATES, state_words
from inspect_api.piles.wording import WORDS
from inspect_api.web.access import View, demand_role
from inspect_api.web.language import asked_language
from inspect_api.web.site import database
from sync.records import ENGINEER, WRITERS

T = TypeVar("T")

office = Blueprint("office", __name__, template_folder="templates", static_folder="static", static_url_path="/office")

SESSION, _FORMS, LANGUAGE = "pilebook", "pilebook_forms", "pilebook_language"
SESSION_LASTS = timedelta(hours=12)
PAGE_SIZE = 60
_POLICY = (
    "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def language() -> str:
    """Worked out once, since a page asks for each of its sentences."""
    if "language" not in g:
        g.language = _chosen_language()
    return str(g.language)


def _chosen_language() -> str:
    if chosen := request.cookies.get(LANGUAGE):
        return "zh" if chosen == "zh" else "en"
    return asked_language(otherwise="zh")


def say(words: Text | Sequence[str]) -> str:
    """A stored summary keeps a Text as its two sentences."""
    return (words if isinstance(words, Text) else Text(*words)).say(language())


def word(key: str) -> str:
    return say(WORDS[key]) if key in WORDS else key


def told(said: object) -> str:
    text = text_of(said)
    return in_chinese(text.zh) if language() == "zh" else text.en


def set_cookie(response: Response, name: str, value: str, lasts: timedelta | None = None) -> Response:
    response.set_cookie(name, value, max_age=lasts, httponly=True, samesite="Lax", secure=request.is_secure)
    return response


def _csrf() -> str:
    """Bound to the sign-in, or before one to a random cookie."""
    if not (secret := request.cookies.get(SESSION) or request.cookies.get(_FORMS)):
        secret = g.setdefault("forms_cookie", secrets.token_urlsafe(24))
    return digest(f"csrf {secret}")


def _check_form() -> None:
    if request.method == "POST":
        foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        if foreign or not hmac.compare_digest(digest(request.form.get("csrf", "")), digest(_csrf())):
            raise Problem("form_expired")


@office.after_request
def _finish(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers["Referrer-Policy"] = "same-origin"  # an invitation's code is in its address
    return set_cookie(response, _FORMS, g.forms_cookie) if "forms_cookie" in g else response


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
            _check_form()
            return view(**arguments)

        office.add_url_rule(rule, view_func=guarded, methods=["GET", "POST"] if post else ["GET"])
        return guarded

    return add


def to(endpoint: str, **values: Any) -> str:
    """The address of a page, in the present project if it needs one."""
    if "member" in g and current_app.url_map.is_endpoint_expecting(f"office.{endpoint}", "code"):
        values = {"code": g.member.code} | values
    return url_for(f"office.{endpoint}", **values)


def done(endpoint: str, **values: Any) -> Response:
    return make_response(redirect(to(endpoint, done=1, **values), 303))


def local_address(asked: str | None) -> str:
    """Never another site's, whatever the link said."""
    safe = (
        asked
        and asked.isprintable()
        and asked[:1] == "/"
        and asked[1:2] not in ("/", "\\")
        and not urlsplit(asked).netloc
    )
    return asked if asked and safe else "/"


@contextmanager
def attempt() -> Iterator[None]:
    """A refusal is shown above the form, which keeps what was typed."""
    try:
        yield
    except ValidationError as error:
        g.problem = invalid(error.messages)
    except Unreadable as error:
        g.problem = invalid({"value": text_of(error)})
    except Problem as problem:
        g.problem = problem


def typed(*names: str) -> dict[str, str]:
    """The form's fields of these names that are not empty."""
    return {name: value for name in names if (value := request.form.get(name, "").strip())}


def asked(name: str) -> str:
    """A word of the address to search by. One with control characters, which no name holds, narrows nothing."""
    value = request.args.get(name, "")
    return value if value.isprintable() else ""


def desk() -> Desk:
    """The same form with other values, after Stop or Back, is a new request and no repeat."""
    files = [upload.filename for upload in request.files.values()]
    sent = digest(ascii((request.path, sorted(request.form.lists()), files)))
    return Desk(database(), g.member, sent if request.form.get("nonce") else secrets.token_hex())


def page_number() -> int:
    return min(max(request.args.get("page", 1, type=int), 1), 10**6)


def paged() -> dict[str, int]:
    """One more than a page, to learn whether another follows."""
    return {"offset": (page_number() - 1) * PAGE_SIZE, "limit": PAGE_SIZE + 1}


def page_of(rows: Sequence[T]) -> Sequence[T]:
    """As `paged`, of rows that are in memory already."""
    window = paged()
    return rows[window["offset"] :][: window["limit"]]


def page_links(rows: Sequence[object]) -> list[tuple[Text, str]]:
    """The words and the address of the page before these `paged` rows, and of the one after."""
    number, steps = page_number(), []
    if number > 1:
        steps.append((Text("上一页", "Previous"), number - 1))
    if len(rows) > PAGE_SIZE:
        steps.append((Text("下一页", "Next"), number + 1))
    return [(words, "?" + urlencode(request.args.to_dict() | {"page": other})) for words, other in steps]


def when(moment: str | None) -> str:
    zone = ZoneInfo(g.member.project.time_zone) if "member" in g else None
    shown = "%Y-%m-%d %H:%M" if zone else "%Y-%m-%d %H:%M UTC%z"  # outside a project, it is the server's own zone
    return datetime.fromisoformat(moment).astimezone(zone).strftime(shown) if moment else "—"


def _html(template: str, **values: Any) -> str:
    chinese = language() == "zh"
    helpers: dict[str, Any] = {
        "t": lambda zh, en: zh if chinese else en,
        "say": say,
        "word": word,
        "told": told,
        "cite": lambda clause: say(cite(clause)),
        "when": when,
        "plain": plain,
        "with_unit": with_unit,
        "state_words": state_words,
        "acknowledgement": acknowledgement,
        "names_a_bridge": names_a_bridge,
        "bridge_to_keep": bridge_to_keep,
        "STAGES": STAGES,
        "STATES": STATES,
        "to": to,
        "masthead": masthead(),
        "page": page_number(),
        "page_links": page_links,
        "PAGE_SIZE": PAGE_SIZE,
        "csrf": _csrf(),
        "nonce": lambda: secrets.token_hex(12),
        "form_refusal": Refusal(g.get("problem"), language()),
    }
    return render_template(f"{template}.html", **helpers, **values)


def render(template: str, **values: Any) -> tuple[str, int]:
    return _html(template, **values), g.problem.status if "problem" in g else 200


def problem_page(problem: Problem) -> Response:
    g.problem = problem
    return _finish(make_response(_html("problem")))
