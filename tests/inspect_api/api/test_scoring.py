"""Every boundary case, through a real server on each database."""

import pytest

from tests.support import cases, postgresql
from tests.support.site import Site


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def served(request, tmp_path_factory):
    url = postgresql.new_schema(request.getfixturevalue("postgresql_database")) if request.param != "sqlite" else None
    with Site(tmp_path_factory.mktemp("scoring") / "data", url) as site, site.server(forked=True):
        for grading in ("f80-2004", "f80-2017"):
            site.ok("admin", "POST", "/projects", json={"code": grading, "name": grading, "grading": grading})
            site.ok("admin", "PUT", f"/projects/{grading}/members/inspector", json={"role": "inspector"})
        yield site
        site.http.close()


@pytest.mark.parametrize("case", cases.CASES, ids=lambda case: case["name"])
def test_a_scoring_case(served, case):
    project = f"/projects/{case['grading']}"
    pile = served.add_pile(case["baseline"], project, **case["design"] | {"code": case["name"]})
    served.store("inspector", *cases.readings(pile, case["baseline"], case["readings"]).values(), project=project)
    found = served.assessment(pile, project)
    not_passing = {
        item["key"]: item["status"] for item in found["items"] if item["scored"] and item["status"] != "pass"
    }
    assert (found["verdict"], found["score"], not_passing) == (
        case["verdict"],
        case["score"],
        case["scored_items_not_passing"],
    )
