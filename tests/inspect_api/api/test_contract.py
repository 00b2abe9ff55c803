"""Requests generated from the OpenAPI document get no 500, and no reply that the document does not describe.

For a longer run, set TEST_EXAMPLES to the number of requests for each route. It adds invalid ones, and PostgreSQL.
"""

import copy
import os
from urllib.parse import quote

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.errors import FailureGroup
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.support import cases
from tests.support.site import PROJECT, P

EXAMPLES = int(os.environ.get("TEST_EXAMPLES", "3"))
LONG = EXAMPLES > 3
CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]


def furnished(site):
    """What the addresses need, so that requests get past the 404. The admin is an engineer too, and may do all."""
    site.set_role("admin", "engineer")
    pile, _ = site.measured_pile()
    site.sign(pile)
    return {"code": PROJECT, "pile": pile, "pile_id": pile, "name": "stranger"}


@pytest.mark.parametrize("site", ["sqlite", "postgresql"][: 1 + LONG], indirect=True)
def test_generated_requests_get_only_replies_that_the_document_describes(site):
    known = furnished(site)
    headers = {"Authorization": f"Bearer {site.tokens['admin']}", "Accept-Encoding": "identity"}
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", site.app)
    failures = []
    for found in schema.get_all_operations():
        operation = found.ok()
        modes = list(schemathesis.GenerationMode)[: 1 + LONG]

        @settings(max_examples=EXAMPLES, phases=[Phase.generate], database=None)
        @given(st.one_of(operation.as_strategy(generation_mode=mode) for mode in modes))
        def check(case):
            case.path_parameters = {key: known.get(key, value) for key, value in case.path_parameters.items()}
            case.call_and_validate(headers=headers, checks=CHECKS)

        try:
            check()
        except FailureGroup as failed:
            failures += [f"{operation.label}: {str(each)[:400]}" for each in failed.exceptions]
    assert not failures, "\n".join(failures)


def each_text_replaced(value, text):
    """Copies of a JSON value, each with `text` in place of one string or one key."""
    if isinstance(value, str):
        yield value + text
    elif isinstance(value, dict | list):
        if isinstance(value, dict):
            yield value | {text: text}
        for key in value if isinstance(value, dict) else range(len(value)):
            for inner in each_text_replaced(value[key], text):
                changed = copy.copy(value)
                changed[key] = inner
                yield changed


@pytest.mark.parametrize("text", ["\0", "\ud800"], ids=ascii)
def test_a_nul_or_half_a_character_anywhere_is_refused_or_kept(site, text):
    pile = furnished(site)["pile"]
    records = [
        cases.reading(pile, note="x"),
        cases.reading(pile, "drill_rig/1", "x", "text"),
        cases.record("note", pile, text="x"),
        site.signoff(pile, decision="reject", comment="x", reference="x"),
    ]
    push = {"device": "x", "sent_at": cases.WHEN, "receipt": "", "captured_by": "admin", "records": []}
    bodies = [
        ("POST", "/projects", {"code": "x", "name": "x", "grading": "f80-2004"}),
        ("POST", "/users", {"name": "x", "password": "a long password"}),
        ("PUT", f"{P}/members/viewer", {"role": "viewer"}),
        ("POST", f"{P}/piles", {"piles": [cases.design(bulbs=[], chainage="x")]}),
        ("POST", f"{P}/sync/push", push),
    ]
    for method, path, body in bodies:
        for changed in each_text_replaced(body, text):
            assert site.call("admin", method, path, json=changed).status_code < 500, changed
    odd = [each for record in records for each in each_text_replaced(record, text)]
    odd = [each | {"id": cases.record("", "")["id"] + each["id"][36:]} for each in odd]
    assert {result["status"] for result in site.push("admin", *odd)} <= {"stored", "quarantined"}

    document, sent = site.ok(None, "GET", "/openapi.json"), quote(text, errors="surrogatepass")
    for path, methods in document["paths"].items():
        if "get" in methods:
            path = path.removeprefix("/api/v1").replace("{code}", PROJECT)
            names = [each["name"] for each in methods["get"].get("parameters", ()) if each["in"] == "query"]
            of_pile, of_text = (path.format_map(_Always(value)) for value in (pile, sent))
            for address in {of_pile, of_text, *(f"{of_pile}?{name}={sent}" for name in names)}:
                assert site.call("admin", "GET", address).status_code < 500, address


class _Always(dict):
    def __init__(self, value):
        self.value = value

    def __missing__(self, _):
        return self.value
