import shutil

import pytest

from forms import standard
from inspect_api.piles.acceptance.moves import upgrade_piles
from sync import pile_id
from tests.support import cases
from tests.support.site import P, Site, error

SCHEDULE = (cases.SAMPLES / "schedule.csv").read_text("utf-8")


def upload(site, text=SCHEDULE, params=None, **form):
    files = {"file": ("schedule.csv", text.encode())}
    return site.call("admin", "POST", f"{P}/piles/import", files=files, data=form, params=params)


def limits(site, pile, key):
    items = site.ok("inspector", "GET", f"{P}/piles/{pile}/checklist")["items"]
    return {point["point"]: point["limit"] for item in items if item["key"] == key for point in item["points"]}


def test_the_same_design_again_makes_no_revision(site):
    pile = site.add_pile()
    assert site.add_pile(length_m="40.00", diameter_mm=1200, code=" 3-1 ", poor_soil=False) == pile
    assert (pile, len(site.log())) == (pile_id("bridge", "3#墩", "3-1"), 1)


def test_a_changed_design_is_a_revision_with_new_limits(site):
    pile = site.add_pile()
    site.add_pile(hole_depth_m="43")
    first, second = site.ok("viewer", "GET", f"{P}/piles/{pile}")["revisions"]
    assert (first["design"]["hole_depth_m"], second["design"]["hole_depth_m"]) == ("42.5", "43")
    assert limits(site, pile, "hole_depth") == {"1": {"at_least": "43"}}


def test_a_checklist_is_in_both_languages_with_plain_limits(site):
    checklist = site.ok("inspector", "GET", f"{P}/piles/{site.add_pile(layout='row')}/checklist")
    position = next(item for item in checklist["items"] if item["key"] == "position")
    assert position["label"] == {"zh": "桩位", "en": "Position"}
    assert [position[key] for key in ("clause", "unit", "stage", "weight", "key_item")] == [
        "JT/T 855 Table 5 (2)",
        "mm",
        "hole",
        "2",
        True,
    ]
    assert [(p["point"], p["limit"], p["extreme"]) for p in position["points"]] == [
        (axis, {"at_most": "50"}, {"at_most": "100"}) for axis in "xy"
    ]


def test_a_bulb_added_in_mid_work_inherits_no_readings(site):
    pile, _ = site.measured_pile()
    bulbs = cases.design()["bulbs"]
    site.add_pile(bulbs=[bulbs[0] | {"depth_m": "15"}, *bulbs])
    (diameters,) = (item for item in site.assessment(pile)["items"] if item["key"] == "bulb_diameter")
    assert {p["point"]: p["value"] for p in diameters["points"]} == {"1": "2210", "2": "2220", "3": "2230", "4": None}


def test_a_reading_outlives_its_bulb_and_is_shown_as_such(site):
    pile, taken = site.measured_pile()
    site.add_pile(bulbs=cases.design()["bulbs"][:2])
    assessment = site.assessment(pile)
    assert taken["bulb_diameter/3"]["id"] in {entry["id"] for entry in assessment["unplaced"]}
    assert taken["bulb_diameter/3"]["id"] in assessment["evidence"]


def test_renumbering_is_refused_and_saves_nothing(site):
    site.add_pile()
    swapped = [bulb | {"number": 3 - place} for place, bulb in enumerate(cases.design()["bulbs"])]
    reply = site.call(
        "admin", "POST", f"{P}/piles", json={"piles": [cases.design(code="new"), cases.design(bulbs=swapped)]}
    )
    assert (list(reply.json()["fields"]), len(site.log())) == (["piles.1.bulbs"], 1)


def test_one_pile_with_two_designs_in_a_request_is_refused(site):
    reply = site.call("admin", "POST", f"{P}/piles", json={"piles": [cases.design(), cases.design(length_m="41")]})
    assert error(reply) == (422, "invalid")


def test_a_schedule_gives_the_same_designs_as_json(site):
    site.add_pile("dx")
    site.add_pile("plate")
    saved = upload(site).json()
    assert [pile["code"] for pile in saved["piles"]][:5] == ["1-1", "1-2", "1-3", "1-4", "2-1"]
    assert (len(saved["created"]), saved["revised"]) == (10, [])
    assert upload(site).json()["created"] == []


@pytest.mark.parametrize("where", [{"dry_run": "true"}, {"params": {"dry_run": "1"}}])
def test_a_dry_run_gives_the_same_reply_and_saves_nothing(site, where):
    trial = upload(site, **where).json()
    assert site.log() == []
    assert trial == upload(site).json()


def test_a_default_stands_in_for_an_absent_column_only(site):
    text = SCHEDULE.replace("bearing,", "").replace("friction,", "")
    assert "column bearing" in upload(site, text).json()["message"]
    pile = upload(site, text, bearing="end", layout="row").json()["piles"][0]["id"]
    design = site.ok("viewer", "GET", f"{P}/piles/{pile}")["design"]
    assert (design["bearing"], design["layout"]) == ("end", "group")


def test_an_import_is_all_or_nothing_and_lists_every_fault(site):
    lines = SCHEDULE.splitlines()
    lines[2], lines[9] = lines[2].replace(",53,", ",5x,"), lines[9].replace("22/29/36", "22/29/63")
    reply = upload(site, "\n".join(lines))
    assert error(reply) == (422, "unreadable_file")
    assert list(reply.json()["fields"]) == [
        "schedule.csv, row 3, column length_m",
        "schedule.csv, row 10, column bulb_depths_m",
    ]
    assert site.log() == []


def test_piles_are_listed_in_pages_in_the_schedules_order(site):
    ids = [pile["id"] for pile in upload(site).json()["piles"]]
    first = site.ok("viewer", "GET", f"{P}/piles", params={"limit": 6})
    rest = site.ok("viewer", "GET", f"{P}/piles", params={"limit": 6, "cursor": first["next"]})
    assert ([pile["id"] for pile in first["piles"] + rest["piles"]], rest["next"]) == (ids, None)
    assert [rest["piles"][0][key] for key in ("verdict", "score", "acceptance")] == ["incomplete", None, "open"]
    assert len(site.ok("viewer", "GET", f"{P}/piles", params={"structure": "2#墩"})["piles"]) == 2


def test_the_same_design_has_the_same_id_on_a_rebuilt_server(site, tmp_path):
    with Site(tmp_path / "rebuilt") as rebuilt:
        assert rebuilt.assessment(rebuilt.add_pile())["evidence"] == site.assessment(site.add_pile())["evidence"]


@pytest.fixture
def upgrade(tmp_path, monkeypatch):
    """Publishes a next version of JT/T 855's data, in which sediment is held to 10 mm."""

    def publish():
        home = tmp_path / "forms"
        shutil.copytree(standard._HOME, home)
        version = standard.latest_version("jtt855-2013")
        text = (home / "standards" / f"jtt855-2013.v{version}.toml").read_text("utf-8")
        stricter = text.replace("at_most = 200, unverified", "at_most = 10, unverified")
        (home / "standards" / f"jtt855-2013.v{version + 1}.toml").write_text(stricter, "utf-8")
        monkeypatch.setattr(standard, "_HOME", home)
        standard.versions.cache_clear()

    yield publish
    standard.versions.cache_clear()


def test_an_accepted_pile_keeps_its_version_until_its_design_is_revised(site, upgrade):
    pile, _ = site.measured_pile()
    site.sign(pile)
    other = site.add_pile(code="other")
    upgrade()
    upgrade_piles(site.database)
    site.add_pile()
    assert (site.acceptance(pile), limits(site, pile, "sediment")) == ("accepted", {"1": {"at_most": "200"}})
    assert "Sediment" in site.assessment(pile)["objection"]["reason"]["en"]
    site.add_pile(hole_depth_m="42.6")
    for each in (pile, other, site.add_pile(code="new")):
        assert limits(site, each, "sediment") == {"1": {"at_most": "10"}}
