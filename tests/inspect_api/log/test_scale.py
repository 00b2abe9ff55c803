"""What keeps a large project quick, counted in the database's own steps and never in time."""

import random

import pytest

from forms.assessment import JUDGED
from inspect_api.api.schemas.fields import Reply
from inspect_api.log import pull
from tests.support import cases
from tests.support.site import P


def add_piles(site, numbers):
    designs = [cases.design(structure=f"{n // 4}#墩", code=f"p{n}") for n in numbers]
    piles = [each["id"] for each in site.ok("admin", "POST", f"{P}/piles", json={"piles": designs})["piles"]]
    site.store("inspector", *(record for pile in piles for record in cases.readings(pile).values()))
    return piles


def steps(site, work):
    taken = []
    with site.database.read() as session:  # the pool hands this connection out next
        connection = session.connection().connection.driver_connection
    connection.set_progress_handler(lambda: taken.append(1), 1)
    work()
    connection.set_progress_handler(None, 1)
    return len(taken)


def test_a_tablets_requests_cost_no_more_in_a_larger_project(sqlite_site, monkeypatch):
    monkeypatch.setattr(pull, "FAR_BEHIND", 0)
    site, piles = sqlite_site, add_piles(sqlite_site, range(12))

    def costs(pile):
        head = site.try_push("inspector").json()["receipt"]
        site.ok("inspector", "GET", f"{P}/piles")  # makes every summary, so each pile has copies to be found
        requests = {
            "an empty pull": f"/sync/pull?cursor={head}",
            "a structure's first pull": "/sync/pull?structure=0%23墩",
            "an assessment": f"/piles/{piles[0]}/assessment",
            "a page of piles": "/piles?limit=2",
        }
        found = {name: steps(site, lambda to=to: site.ok("inspector", "GET", P + to)) for name, to in requests.items()}
        return found | {"a push": steps(site, lambda: site.store("inspector", *cases.readings(pile).values()))}

    small = costs(piles[-1])
    add_piles(site, range(12, 60))
    assert costs(piles[-2]) == pytest.approx(small, abs=5)
    assert min(small.values()) > 50


@pytest.mark.parametrize("limit", [7, 1000])
def test_both_ways_to_pull_a_structure_give_the_same_pages(site, monkeypatch, limit):
    piles = add_piles(site, range(6))
    site.store("inspector", cases.record("gauge", None, name="G1", table=[["0", "900"], ["10", "950"]]))
    site.store("inspector", cases.reading(piles[4]), cases.reading(piles[0]))

    def pages():
        found = [{"cursor": None, "more": True}]
        while found[-1]["more"]:
            asked = {"structure": "1#墩", "limit": limit, "cursor": found[-1]["cursor"]}
            found.append(site.ok("viewer", "GET", f"{P}/sync/pull", params=asked))
        return found[1:]

    walked = pages()
    monkeypatch.setattr(pull, "FAR_BEHIND", 0)
    assert pages() == walked
    wanted = [entry for entry in site.log() if entry["pile"] in (*piles[4:], None)]
    assert [entry for page in walked for entry in page["records"]] == wanted


def test_an_assessment_from_remembered_items_equals_a_fresh_one(sqlite_site):
    site, chance = sqlite_site, random.Random(1)
    piles = [site.add_pile(code="a"), site.add_pile(code="b"), site.add_pile(code="c", diameter_mm="1300")]
    taken = [record for pile in piles for record in cases.readings(pile).values()]
    later = [cases.correction(old, old["value"] + ("0" if "." in old["value"] else ".0")) for old in taken[::5]]
    later += [cases.reading(old["pile"], f"{old['item']}/{old['point']}", "7") for old in taken[::9]]
    later += [cases.record("not_applicable", pile, item="sediment", comment="Dry hole.") for pile in piles]
    cubes = [each["id"] for each in taken if each["item"] == "concrete_strength" and each["pile"] in piles[:2]]
    about = {"name": "B1", "grade": "C30", "cube_size_mm": "150", "mix": "M1", "piles": piles[:2], "cubes": cubes}
    later.insert(0, cases.record("batch", None, **about))
    chance.shuffle(taken)
    for record in [*([each] for each in taken[:6]), taken[6:], *([each] for each in later)]:
        site.store("engineer", *record)
        pile = record[0]["pile"] or piles[0]
        remembered, known = site.assessment(pile), dict(JUDGED)
        JUDGED.clear()
        assert remembered == site.assessment(pile)
        JUDGED.update(known)
    assert known


def test_the_quick_way_to_dump_an_assessment_agrees_with_marshmallow(sqlite_site, monkeypatch):
    pile, _ = sqlite_site.measured_pile(changes={"sediment/1": "260", "position/x": None})
    sqlite_site.sign(pile, decision="reject", comment="Clean the hole.")
    quick = sqlite_site.assessment(pile)
    monkeypatch.delattr(Reply, "dump")
    JUDGED.clear()
    assert sqlite_site.assessment(pile) == quick
