"""Rendering a template, with what every template may use."""

import secrets
from typing import Any

from flask import g, render_template

from forms.checklist import STAGES
from forms.citing import cite
from forms.quantities import plain, with_unit
from inspect_api.office.frame import paging
from inspect_api.office.frame.addresses import to
from inspect_api.office.frame.bridges import bridge_to_keep, names_a_bridge
from inspect_api.office.frame.csrf import csrf_token
from inspect_api.office.frame.language import language, say, when, word
from inspect_api.office.frame.masthead import masthead
from inspect_api.office.frame.refusals import Refusal
from inspect_api.piles.acceptance.signoffs import acknowledgement
from inspect_api.piles.summaries.summarise import STATES, state_words


def html(template: str, **values: Any) -> str:
    chinese = language() == "zh"
    helpers: dict[str, Any] = {
        "t": lambda zh, en: zh if chinese else en,
        "say": say,
        "word": word,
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
        "page": paging.page_number(),
        "page_links": paging.page_links,
        "PAGE_SIZE": paging.PAGE_SIZE,
        "csrf": csrf_token(),
        "nonce": lambda: secrets.token_hex(12),
        "form_refusal": Refusal(g.get("problem"), language()),
    }
    return render_template(f"{template}.html", **helpers, **values)


def render(template: str, **values: Any) -> tuple[str, int]:
    return html(template, **values), g.problem.status if "problem" in g else 200
