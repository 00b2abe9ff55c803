"""Pile tests and shared cubes, over HTTP."""

import re

from inspect_api.piles.acceptance.service import states_of
from inspect_api.piles.capacity.as_built import tests_of as read_tests
from inspect_api.piles.summaries.programme import programme
from tests.support import other_piles
from tests.support.cases import correction, record
from tests.support.office import Visitor
from tests.support.other_piles import cubes, load_test
from tests.support.printed import pages_of
from tests.support.site import P

LAYERS = [{"bottom_m": "60", "side_kpa": "60", "end_kpa": "3000"}]


def add(site, kind="hammered", changes=None, **design):
    pile = site.ok("admin", "POST", f"{P}/piles", json={"piles": [other_piles.design(kind, **design)]})["piles"][0][
        "id"
    ]
    site.store("inspector", *other_piles.readings(pile, kind, changes))
    return pile


def office(site, who, path, **form):
    visitor = Visitor(site, who)
    reply = visitor.post(f"P/{path}", **form) if form else visitor.get(f"P/{path}")
    return visitor.get(reply.location) if reply.location else reply


def test_the_programme_counts_the_live_tests_of_standing_piles(site):
    loads = (4000, 3600, 4400, 4400, 4800, 900)
    piles = [add(site, changes=load_test((load, 20)), code=f"H-{n}") for n, load in enumerate(loads)]
    site.store("engineer", record("withdrawal", piles[-1], comment="Broken by a lorry."))
    (first,) = other_piles.readings(piles[0], "hammered", {"integrity_class/1": "1"}, only=True)
    site.store("inspector", first, correction(first, "3"))
    found = site.ok("viewer", "GET", f"{P}/tests")
    assert [(q["test"], q["piles"], q["asked"], q["done"], q["met"]) for q in found["quotas"]] == [
        ("integrity", 5, 5, 1, False),
        ("load", 5, 2, 5, True),
    ]
    assert (found["classes"], found["capacities"][0]["allowable_kn"]) == ({"3": 1}, "2120")
    assert (found["piles"][0]["code"], found["piles"][0]["integrity_passes"]) == ("H-0", False)
    offered = next(item["remedies"] for item in site.assessment(piles[0])["items"] if item["key"] == "integrity_class")
    assert [each["problem"]["zh"] for each in offered] == ["桩身缩颈", "断桩"]
    assert "<b>2120</b>" in office(site, "viewer", "tests").text


def test_the_kept_programme_equals_one_worked_from_the_log_in_whatever_zone(sqlite_site):
    site = sqlite_site
    # 28 days apart in Shanghai, and 27 in UTC.
    dates = {"cast_at/1": "2026-05-01T07:00:00Z", "load_tested/1": "2026-05-28T17:00:00Z"}
    tests = (dates | load_test((1000, "5.0"), (2000, 27), (3000, 49)), load_test((1000, 9), (2000, 8)), {})
    piles = [add(site, changes=each | {"integrity_class/1": "2"}, code=f"H-{n}") for n, each in enumerate(tests)]
    for zone, done in (("Asia/Shanghai", 1), ("UTC", 0)):
        office(site, "admin", "settings", action="details", name="Bridge", time_zone=zone)
        first = site.ok("viewer", "GET", f"{P}/tests?limit=2")
        second = site.ok("viewer", "GET", f"{P}/tests?limit=2&cursor={first['next']}")
        assert (first["quotas"][1]["done"], second["next"]) == (done, None)
        assert first["piles"] + second["piles"] == [site.ok("viewer", "GET", f"{P}/piles/{p}/tests") for p in piles]
        with site.database.read() as session:
            fresh = [read_tests(state, zone) for state in states_of(session, "bridge", piles)]
            assert [pile.tested for pile in programme(session, "bridge").tested] == fresh


def test_the_calculated_capacity_stands_beside_the_measured_one(sqlite_site):
    site = sqlite_site
    # 3000 × 0.9 + π × 0.45 × (12 − 1) × 60 = 3633 kN. The curve stops at 3750 kN, on its way to 5000.
    steps = load_test((1000, "2.5"), (2500, 10), (3750, 30))
    pile = add(site, changes=steps, layers=LAYERS, base_area_m2="0.9", base_height_mm="1000")
    (first,) = site.ok("viewer", "GET", f"{P}/piles/{pile}/tests")["calculated"]
    assert (first["ultimate_kn"], first["of_measured"], first["of_extrapolated"]) == ("3633", "96.9", "72.7")
    assert "72.7 %" in office(site, "viewer", f"piles/{pile}/tests").text


def test_the_programmes_calculated_capacity_follows_the_borehole(sqlite_site):
    site = sqlite_site
    add(site, changes=load_test((3750, 30)), borehole="ZK1", base_area_m2="0.9", base_height_mm="1000")
    kept = lambda: [each["ultimate_kn"] for each in site.ok("viewer", "GET", f"{P}/tests")["piles"][0]["calculated"]]
    assert kept() == []
    for end_kpa, ultimate in (("3000", "3633"), ("2000", "2733")):
        borehole = {"name": "ZK1", "layers": [LAYERS[0] | {"end_kpa": end_kpa}]}
        site.ok("admin", "POST", f"{P}/boreholes", json={"boreholes": [borehole]})
        assert kept() == [ultimate]


def test_a_test_after_acceptance_asks_for_the_final_signature_again_and_for_no_other(sqlite_site):
    site, pile = sqlite_site, add(sqlite_site)
    for stage in ("hole", "base", "final"):
        site.sign(pile, stage)
    reply = office(site, "inspector", f"piles/{pile}/tests", steps="1000\t5\r\n2000\t12\r\n3000 48\r\n")
    assert "2000 kN (the start of the steep drop)" in reply.text
    assert [site.acceptance(pile, stage) for stage in ("hole", "base", "final")] == ["accepted", "accepted", "stale"]
    site.sign(pile)
    assert site.acceptance(pile) == "accepted"


def test_a_withheld_extrapolation_says_why_in_the_api_on_the_page_and_in_the_record(sqlite_site):
    site = sqlite_site
    pile = add(site, changes=load_test((4000, 3), (8000, "6.1"), (12000, "9.3"), (16000, "12.6")))
    test = site.ok("viewer", "GET", f"{P}/piles/{pile}/tests")["load_test"]
    assert (test["extrapolated_kn"], test["withheld"]["cause"], test["failed"]) == (None, "straight", False)
    assert site.ok("viewer", "GET", f"{P}/tests")["piles"][0]["load_test"] == test
    reason = test["withheld"]["reason"]
    assert reason["en"] in office(site, "viewer", f"piles/{pile}/tests").text
    for language, words in reason.items():
        printed = "".join(pages_of(office(site, "viewer", f"piles/{pile}/record.pdf?lang={language}").data))
        assert words.replace(" ", "") in printed


def test_a_plunge_is_put_before_the_engineer_until_the_testers_figure_is_entered(sqlite_site):
    site, alert = sqlite_site, "has not proved the highest load, 1420 kN"
    pile = add(site, changes=load_test((500, 1), (1000, 3), (1380, 8), (1420, 28)))
    pages = ("", "tests", "second-look", f"piles/{pile}", f"piles/{pile}/tests", f"piles/{pile}/sign/final")
    showing = lambda: [page for page in pages if alert in office(site, "engineer", page).text]
    assert showing() == list(pages)
    found = site.ok("viewer", "GET", f"{P}/tests")
    assert (found["capacities"][0]["allowable_kn"], found["piles"][0]["load_test"]["needs_steep_drop"]) == ("690", True)
    site.sign(pile)
    assert alert in office(site, "engineer", "").text
    office(site, "inspector", f"piles/{pile}/tests", steep_drop="1380")
    assert showing() == []


def test_a_report_entered_again_replaces_only_what_differs_and_only_with_a_reason(sqlite_site):
    site, pile = sqlite_site, add(sqlite_site)
    send = lambda who="inspector", **form: office(site, who, f"piles/{pile}/tests", **form)
    send(steps="1000 5\n2000 12\n3000 48", integrity_class="2", cast_at="2026-05-01", integrity_tested="2026-05-10")
    before = len(site.log())
    assert send(steps="1000 5.0\n2000 12\n3000 48", cast_at="2026-05-01").status_code == 200
    for refused in ({"steps": "1000 5\n2000 13"}, {"steps": "1000"}, {"steps": "1000 x"}, {"cast_at": "soon"}):
        assert send(**refused).status_code == 422
    assert "changed since" in send(steps="1000 6", reason="correction", seen="1").text
    assert send("inspector2", steps="1000 6", reason="correction").status_code == 403
    assert len(site.log()) == before
    page = send(steps="1000 5\n2000 13", reason="correction").text
    assert [entry["value"] for entry in site.log()[before:]] == ["13", None, None]
    assert re.search("rested 9 days of the 28 required.*2000 kN", page, re.DOTALL)


def test_one_group_of_cubes_serves_its_own_shift_and_no_other(sqlite_site):
    site, none = sqlite_site, cubes(1, None, None, None)
    sampled = add(site, changes={"shift/1": "4 May, day"})
    same, other = (add(site, changes=none | {"shift/1": each}, code=each) for each in ("4 May, day", "4 May, night"))
    make = lambda *piles: office(site, "engineer", "batches", action="make", name="4 May", mix="M1", pile=list(piles))
    assert "The shift 4 May, night has no cubes" in make(sampled, same, other).text
    assert site.assessment(same)["verdict"] == "incomplete"
    make(sampled, same)
    assert [site.assessment(pile)["verdict"] for pile in (sampled, same, other)] == ["pass", "pass", "incomplete"]
