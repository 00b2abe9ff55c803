import pytest
from sqlalchemy import MetaData

from inspect_api.people.accounts import service
from tests.support.site import error

PERSON = {"name": "监理员", "password": "a long enough password"}


def sign_in(site, **changes):
    return site.call(None, "POST", "/tokens", json=PERSON | changes)


def test_a_password_gets_a_token_that_works_until_it_is_revoked(site):
    site.ok("admin", "POST", "/users", json=PERSON)
    made = sign_in(site).json()
    site.tokens["new"] = made["token"]
    assert site.ok("new", "GET", "/me")["name"] == PERSON["name"]
    assert error(site.call("inspector", "DELETE", f"/tokens/{made['id']}")) == (404, "token_not_found")
    site.ok("admin", "DELETE", f"/tokens/{made['id']}")
    assert error(site.call("new", "GET", "/me")) == (401, "unauthenticated")


def test_no_secret_is_stored(site):
    site.ok("admin", "POST", "/users", json=PERSON)
    with site.database.read() as session:
        tables = MetaData()
        tables.reflect(session.connection())
        everything = repr([session.connection().execute(table.select()).all() for table in tables.sorted_tables])
    assert "$argon2id$" in everything
    assert not [secret for secret in (PERSON["password"], *site.tokens.values()) if secret in everything]


def test_only_an_admin_sees_other_peoples_tokens(site):
    assert [token["user"] for token in site.ok("viewer", "GET", "/tokens")["tokens"]] == ["viewer"]
    assert len(site.ok("admin", "GET", "/tokens")["tokens"]) == len(site.tokens)


@pytest.mark.usefixtures("quick_hash")
def test_an_unknown_name_and_a_wrong_password_look_alike(site):
    site.ok("admin", "POST", "/users", json=PERSON)
    replies = [sign_in(site, password="wrong"), sign_in(site, name="nobody"), sign_in(site, name="viewer", password="")]
    assert {(reply.status_code, reply.text) for reply in replies} == {(401, replies[0].text)}


@pytest.mark.usefixtures("quick_hash")
def test_guessing_is_throttled_and_the_throttle_lifts(site, monkeypatch):
    site.ok("admin", "POST", "/users", json=PERSON)
    assert {sign_in(site, password="wrong").status_code for _ in range(service.MAX_ATTEMPTS)} == {401}
    refused = sign_in(site)
    assert (error(refused), refused.headers["Retry-After"]) == ((429, "too_many_attempts"), "600")
    monkeypatch.setattr(service, "THROTTLE", -service.THROTTLE)
    assert sign_in(site).status_code == 201


def test_a_name_is_taken_once_and_must_fit_in_an_address(site):
    assert error(site.call("admin", "POST", "/users", json={"name": "viewer"})) == (409, "user_exists")
    assert list(site.call("admin", "POST", "/users", json={"name": "a/b"}).json()["fields"]) == ["name"]
