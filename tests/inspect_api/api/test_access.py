"""Walks every route, so that a new one cannot be left open."""

import re

import pytest

from tests.support.access import ANYONE, MEMBERS, PUBLIC, WRITERS, api_routes
from tests.support.site import P, error

WHO_MAY = {
    "GET /openapi.json": PUBLIC,
    "GET /docs/": PUBLIC,
    "GET /docs/<path:path>": PUBLIC,
    "POST /tokens": PUBLIC,
    "GET /me": ANYONE,
    "GET /tokens": ANYONE,
    "DELETE /tokens/<token_id>": ANYONE,
    "POST /users": {"admin"},
    "GET /projects": ANYONE,
    "POST /projects": {"admin"},
    "GET P": MEMBERS,
    "GET P/members": MEMBERS,
    "PUT P/members/<name>": {"admin"},
    "DELETE P/members/<name>": {"admin"},
    "GET P/piles": MEMBERS,
    "GET P/structures": MEMBERS,
    "POST P/piles": {"admin"},
    "POST P/piles/import": {"admin"},
    "GET P/piles/<pile_id>": MEMBERS,
    "GET P/piles/<pile_id>/checklist": MEMBERS,
    "GET P/piles/<pile_id>/assessment": MEMBERS,
    "GET P/piles/<pile_id>/record.pdf": MEMBERS,
    "GET P/export.xlsx": MEMBERS,
    "GET P/export.csv": MEMBERS,
    "GET P/ledger.xlsx": MEMBERS,
    "GET P/structures.xlsx": MEMBERS,
    "GET P/summary.pdf": MEMBERS,
    "GET P/structures.pdf": MEMBERS,
    "GET P/nonconformances.pdf": MEMBERS,
    "GET P/labels.pdf": MEMBERS,
    "GET P/dossier.zip": MEMBERS,
    "GET P/piles/<pile_id>/capacity": MEMBERS,
    "GET P/boreholes": MEMBERS,
    "POST P/boreholes": {"admin", "engineer"},
    "POST P/boreholes/import": {"admin", "engineer"},
    "GET P/boreholes/proposals": MEMBERS,
    "POST P/boreholes/confirmations": {"admin", "engineer"},
    "GET P/piles/<pile_id>/tests": MEMBERS,
    "GET P/tests": MEMBERS,
    "POST P/sync/push": WRITERS,
    "GET P/sync/pull": MEMBERS,
    "PUT P/attachments/<sha256>": WRITERS,
    "GET P/attachments/<sha256>": MEMBERS,
    "GET P/attachments/<sha256>/preview": MEMBERS,
    "POST P/readings/import": WRITERS,
    "POST P/enrolments": MEMBERS,
    "POST /enrol": PUBLIC,
    "POST /scan": PUBLIC,
    "GET P/checklists": MEMBERS,
    "POST P/rescue": {"admin"},
}


def test_every_route_is_listed_here(sqlite_site):
    assert api_routes(sqlite_site.app) == set(WHO_MAY)


def test_each_route_lets_in_only_its_roles(site):
    for route, allowed in WHO_MAY.items():
        if allowed is PUBLIC:
            continue
        method, path = re.sub("<.*?>", "x", route).replace(" P", f" {P}").split()
        assert error(site.call(None, method, path, data="{")) == (401, "unauthenticated"), route
        for who in ANYONE:
            reply = site.call(who, method, path, data="{")
            code = None if reply.ok else error(reply)[1]
            refusal = "project_not_found" if who == "stranger" and path.startswith(P) else "forbidden"
            assert (code == refusal) == (who not in allowed), (route, who, code)
            assert reply.status_code < 500, (route, who)


def test_a_stranger_cannot_tell_a_project_from_none(site):
    real, unreal = (site.call("stranger", "GET", f"/projects/{code}/piles") for code in ("bridge", "other"))
    assert (real.status_code, real.text) == (unreal.status_code, unreal.text)
    assert site.ok("stranger", "GET", "/projects") == {"projects": []}


def test_a_pile_cannot_be_reached_through_another_project(site):
    pile = site.add_pile()
    site.ok("admin", "POST", "/projects", json={"code": "other", "name": "Other"})
    site.ok("admin", "PUT", "/projects/other/members/stranger", json={"role": "engineer"})
    assert error(site.call("stranger", "GET", f"/projects/other/piles/{pile}/assessment")) == (404, "pile_not_found")


def test_a_removed_member_is_a_stranger(site):
    site.ok("admin", "DELETE", f"{P}/members/viewer")
    assert error(site.call("viewer", "GET", P)) == (404, "project_not_found")
    assert "viewer" not in [member["name"] for member in site.ok("engineer", "GET", f"{P}/members")["members"]]


@pytest.mark.parametrize("header", ["Bearer", "Bearer nonsense", "Basic YTpi", "Bearer \xff"])
def test_a_bad_credential_gets_401(site, header):
    reply = site.call(None, "GET", "/me", headers={"Authorization": header})
    assert (error(reply), reply.headers["WWW-Authenticate"]) == ((401, "unauthenticated"), "Bearer")
