import pytest
from openapi_spec_validator import validate

from inspect_api.base.limits import BODY_BYTES
from tests.support import cases
from tests.support.access import api_routes
from tests.support.site import P, error


@pytest.mark.parametrize("body", [b"", b"{", b"\xff\xfe\xfd", b"[" * 100_000, b'{"a":' + b"9" * 5000 + b"}"], ids=len)
def test_a_body_that_is_not_json_is_refused_by_name(site, body):
    assert error(site.call("inspector", "POST", f"{P}/sync/push", data=body)) == (400, "bad_request")


@pytest.mark.parametrize("body", [b"[]", b"null", b"7", b'{"records": {}}', b'{"\\ud800": 1}'])
@pytest.mark.parametrize("path", [f"{P}/sync/push", f"{P}/piles", "/projects"])
def test_a_body_of_the_wrong_shape_is_refused_by_name(sqlite_site, path, body):
    assert error(sqlite_site.call("admin", "POST", path, data=body)) == (422, "invalid")


def test_an_error_names_the_fields_at_fault(site):
    bad = cases.design(layout="ring", bulbs=[{"depth_m": "x", "diameter_mm": "2200"}])
    reply = site.call("admin", "POST", f"{P}/piles", json={"piles": [cases.design(code="good"), bad]})
    assert set(reply.json()["fields"]) == {"piles.1.layout", "piles.1.bulbs.0.depth_m"}
    assert site.log() == []


@pytest.mark.parametrize("text", ["a\0b", "\ud800"], ids=ascii)
def test_text_that_no_database_can_hold_is_refused(site, text):
    assert error(site.call("admin", "POST", "/projects", json={"code": "x", "name": text})) == (422, "invalid")
    assert error(site.call(None, "POST", "/tokens", json={"name": text, "password": text})) == (422, "invalid")
    assert error(site.try_push("inspector", device=text)) == (422, "invalid")


@pytest.mark.parametrize(
    ("method", "path", "expected"),
    [
        ("GET", "/nothing", (404, "not_found")),
        ("GET", "/docs/nothing.js", (404, "not_found")),
        ("GET", "/projects/a%00b", (404, "project_not_found")),
        ("GET", f"{P}/piles/a%00b/assessment", (404, "pile_not_found")),
        ("DELETE", f"{P}/members/a%00b", (404, "user_not_found")),
        ("DELETE", "/tokens/a%00b", (404, "token_not_found")),
        ("GET", f"{P}/piles?limit=1001", (422, "invalid")),
        ("GET", f"{P}/piles?cursor={'9' * 30}", (422, "invalid")),
        ("GET", f"{P}/piles?structure=%00", (422, "invalid")),
        ("GET", f"{P}/sync/pull?limit=0", (422, "invalid")),
        ("POST", f"{P}/piles/import", (422, "invalid")),
    ],
)
def test_a_bad_address_gets_a_json_error(site, method, path, expected):
    assert error(site.call("admin", method, path)) == expected


def test_a_wrong_method_says_which_are_allowed(sqlite_site):
    reply = sqlite_site.call("admin", "DELETE", f"{P}/sync/push")
    assert error(reply) == (405, "method_not_allowed")
    assert "POST" in reply.headers["Allow"]


def test_a_body_over_the_limit_names_the_limit(sqlite_site):
    reply = sqlite_site.call("inspector", "POST", f"{P}/sync/push", data=b" " * (BODY_BYTES + 1))
    assert error(reply) == (413, "too_large")
    assert "16 MiB" in reply.json()["message"]


def test_a_project_code_is_taken_once(site):
    reply = site.call("admin", "POST", "/projects", json={"code": "bridge", "name": "Again"})
    assert error(reply) == (409, "project_exists")


def test_the_openapi_document_is_valid_and_has_every_route(sqlite_site):
    document = sqlite_site.ok(None, "GET", "/openapi.json")
    validate(document)
    assert document["openapi"].startswith("3.1")
    described = {
        f"{method.upper()} {path.removeprefix('/api/v1').replace('/projects/{code}', 'P')}".translate(
            {123: 60, 125: 62}
        )
        for path, methods in document["paths"].items()
        for method in methods.keys() - {"parameters"}
    }
    assert described == {
        route for route in api_routes(sqlite_site.app) if "/docs" not in route and "openapi" not in route
    }


def test_the_docs_page_loads_nothing_from_outside(sqlite_site):
    page = sqlite_site.call(None, "GET", "/docs/").text
    assert "/api/v1/openapi.json" in page
    assert 'src="http' not in page
    assert sqlite_site.call(None, "GET", "/docs/swagger-ui-bundle.js").ok


def test_a_body_with_too_many_values_is_refused_before_it_is_parsed(sqlite_site):
    reply = sqlite_site.call("inspector", "POST", f"{P}/sync/push", data=b"[" + b"[]," * 600_000)
    assert (error(reply), "500000 JSON values" in reply.text) == ((413, "too_large"), True)


def test_past_the_request_rate_one_credential_is_told_to_wait_and_others_are_not(sqlite_site, monkeypatch):
    monkeypatch.setattr("inspect_api.base.limits.REQUESTS_AT_ONCE", 2)
    monkeypatch.setattr("inspect_api.base.limits.REQUESTS_A_SECOND", 0.001)
    *allowed, refused = (sqlite_site.call("viewer", "GET", "/me") for _ in range(3))
    assert ([reply.ok for reply in allowed], error(refused)) == ([True, True], (429, "too_many_requests"))
    assert int(refused.headers["Retry-After"]) > 0
    assert sqlite_site.call("inspector", "GET", "/me").ok


@pytest.mark.parametrize("path", ["piles/import", "readings/import", "boreholes/import", "rescue"])
def test_text_in_the_place_of_a_file_is_refused_by_name(sqlite_site, path):
    sqlite_site.set_role("admin", "inspector")
    reply = sqlite_site.call("admin", "POST", f"{P}/{path}", data={"file": "ledger.csv"})
    assert (error(reply)[0], "Must be sent as a file" in reply.text) == (422, True)
