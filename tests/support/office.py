"""The office's pages, and someone who visits them without a browser."""

import re

from inspect_api.office.frame.cookies import SESSION_LASTS
from inspect_api.people.accounts.service import digest, issue_token
from tests.support.access import ANYONE, MEMBERS, PUBLIC, WRITERS

PASSWORD = "a long enough password"


class Visitor:
    def __init__(self, site, who=None):
        self.client, self.secret = site.app.test_client(), ""
        if who:
            with site.database.write() as session:
                self.secret = issue_token(session, who, lasts=SESSION_LASTS)[1]
            self.client.set_cookie("pilebook", self.secret)

    def get(self, path, **options):
        return self.client.get(
            path.replace("P/", "/p/bridge/", 1), headers={"Accept-Language": "en"}, buffered=True, **options
        )

    def post(self, path, headers=None, **form):
        csrf = (
            digest(f"csrf {self.secret}")
            if self.secret
            else re.search('name="csrf" value="(.*?)"', self.get("/sign-in").text)[1]
        )
        return self.client.post(
            path.replace("P/", "/p/bridge/", 1),
            data={"csrf": csrf} | form,
            buffered=True,
            headers={"Accept-Language": "en"} | (headers or {}),
        )


ADMIN, ENGINEER = {"admin"}, {"engineer"}
# page: (who may see it, who may send its forms)
WHO_MAY = {
    "/healthz": PUBLIC,
    "/metrics": PUBLIC,  # it takes a token, not a sign-in: test_running.py has its guard
    "/app/": PUBLIC,
    "/app/<path:name>": PUBLIC,
    "/trust/": PUBLIC,
    "/trust/pilebook.crt": PUBLIC,
    "/office/<path:filename>": PUBLIC,
    "/sign-in": PUBLIC,
    "/set-up/<secret>": PUBLIC,
    "/password/<secret>": PUBLIC,
    "/language/<any(zh, en):language>": PUBLIC,
    "/": (ANYONE, None),
    "/account": (ANYONE, ANYONE),
    "/sign-out": (ANYONE, ANYONE),
    "/templates/<any(ledger, schedule, readings, boreholes):kind>.xlsx": (ANYONE, None),
    "/people": (ADMIN, ADMIN),
    "/backups": (ADMIN, ADMIN),
    "/new-project": (ADMIN, ADMIN),
    "P/": (MEMBERS, None),
    "P/overview": (MEMBERS, None),
    "P/structure": (MEMBERS, None),
    "P/trends": (MEMBERS, None),
    "P/piles": (MEMBERS, None),
    "P/nonconformances": (MEMBERS, None),
    "P/second-look": (MEMBERS, None),
    "P/files/<sha256>": (MEMBERS, None),
    "P/piles/<uuid:pile_id>/record.pdf": (MEMBERS, None),
    "P/piles/<uuid:pile_id>": (MEMBERS, WRITERS),
    "P/export": (MEMBERS, None),
    "P/records": (MEMBERS, ADMIN),
    "P/dossier": (MEMBERS, MEMBERS),
    "P/piles/<uuid:pile_id>/capacity": (MEMBERS, None),
    "P/boreholes": (MEMBERS, None),
    "P/boreholes/edit": (ADMIN | ENGINEER, ADMIN | ENGINEER),
    "P/import/boreholes": (ADMIN | ENGINEER, ADMIN | ENGINEER),
    "P/tests": (MEMBERS, None),
    "P/piles/<uuid:pile_id>/tests": (MEMBERS, WRITERS),
    "P/batches": (MEMBERS, ENGINEER),
    "P/quarantine": (MEMBERS, ENGINEER),
    "P/reappraisals": (ENGINEER, ENGINEER),
    "P/sign": (ENGINEER, ENGINEER),
    "P/piles/<uuid:pile_id>/sign/<stage>": (ENGINEER, ENGINEER),
    "P/tablets": (WRITERS, WRITERS),
    "P/import/readings": (WRITERS, WRITERS),
    "P/import/schedule": (ADMIN, ADMIN),
    "P/piles/new": (ADMIN, ADMIN),
    "P/piles/<uuid:pile_id>/edit": (ADMIN, ADMIN),
    "P/settings": (ADMIN, ADMIN),
    "P/rescue": (ADMIN, ADMIN),
}
_NOT_SHOWN = ("/sign-out", "P/export", "P/dossier")
_QUERIES = {"/": "?all", "P/structure": "?name=3%23墩"}


def pages_for(*roles):
    """The addresses of the pages that these roles may see, but for those of one pile."""
    return [
        rule + _QUERIES.get(rule, "")
        for rule, allowed in WHO_MAY.items()
        if allowed is not PUBLIC and allowed[0] & set(roles) and "<" not in rule and rule not in _NOT_SHOWN
    ]
