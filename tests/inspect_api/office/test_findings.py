"""Findings in the office: on each page, in the queue, and in what a signer must tick."""

import re
from html import unescape

import pytest

from tests.support import cases
from tests.support.cases import correction, reading, record
from tests.support.office import Visitor
from tests.support.site import P

CONCESSION = {"decision": "concession", "comment": "Cored, and sound.", "reference": "D-1"}
TREMIE_OUT, LEANING, SMALL = {"tremie_embedment/1": "-0.5"}, {"inclination/1": "3000"}, {"bulb_diameter/2": "1700"}


def words(reply):
    return " ".join(unescape(re.sub("<.*?>", " ", reply.text, flags=re.S)).split())


def inputs(reply, kind, name="acknowledged"):
    return re.findall(rf'type="{kind}"\s+name="{name}"\s+value="(.*?)"', reply.text)


def sign(visitor, pile, stage="final", ticks=(), **form):
    """As a browser sends it: the hidden fields, and the boxes that were ticked."""
    page = visitor.get(path := f"P/piles/{pile}/sign/{stage}")
    sent = {"shown": inputs(page, "hidden", "shown"), "acknowledged": [*inputs(page, "hidden"), *ticks]}
    return visitor.post(path, **{"decision": "accept"} | sent | form)


def acknowledged(site, pile):
    return {each["code"]: each["acknowledged"] for each in site.assessment(pile)["findings"]}


def tasks(visitor, pile):
    sections = re.findall(r'(?s)<section class="card" id="(\w+)">(.*?)</section>', visitor.get("P/").text)
    return [task for task, listed in sections if pile in listed]


def with_a_cleared_failure(site, who="inspector", **design):
    pile, _ = site.measured_pile(changes=dict.fromkeys(SMALL), **design)
    failed = reading(pile, "bulb_diameter/2", "1700")
    site.store(who, failed, correction(failed, "2700") | {"comment": "<i>misread</i>"})
    return pile, f"failure_corrected:{failed['id']}"


def test_a_sound_pile_signs_with_no_tick_and_its_notices_are_acknowledged(site):
    (pile, _), engineer = site.measured_pile(), Visitor(site, "engineer")
    assert inputs(engineer.get(f"P/piles/{pile}/sign/final"), "checkbox") == []
    assert sign(engineer, pile).status_code == 303
    assert acknowledged(site, pile).items() >= {"one_stroke": True, "integrity_untested": True}.items()
    assert "not acknowledged" not in engineer.get(f"P/piles/{pile}").text


@pytest.mark.parametrize(
    ("changes", "stage", "task", "told"),
    [
        (TREMIE_OUT, "pour", "fail", ("fatal The tremie came out", "Tell the engineer now.", "DB13/T 999 6.6.4.3")),
        (LEANING, "hole", "grave", ("grave A value is far out of tolerance", "3000 mm", "Measure again.")),
    ],
)
def test_a_serious_finding_stands_first_and_only_a_concession_passes_it(sqlite_site, changes, stage, task, told):
    site, engineer = sqlite_site, Visitor(sqlite_site, "engineer")
    pile, _ = site.measured_pile(changes=changes)
    for path in ("", "second-look", f"piles/{pile}", f"piles/{pile}/sign/final", f"piles/{pile}/sign/{stage}"):
        shown = words(engineer.get(f"P/{path}")).partition("Margin")[0]
        assert all(each in shown for each in told), path
    assert told[0] not in words(engineer.get(f"P/piles/{pile}/sign/cage"))
    assert (tasks(engineer, pile), pile in engineer.get("P/sign").text) == ([task], False)
    assert f'class="{task}"' in engineer.get("P/overview").text
    for key in (stage, "final"):
        page = engineer.get(f"P/piles/{pile}/sign/{key}")
        ticks = inputs(page, "checkbox")
        assert (len(ticks), inputs(page, "radio", "decision")) == (1, ["concession", "reject"])
        assert "no plain acceptance past" in sign(engineer, pile, key, ticks).text
        assert "Acknowledge each failed point" in sign(engineer, pile, key, **CONCESSION).text
        assert sign(engineer, pile, key, ticks, **CONCESSION).status_code == 303
    assert (site.acceptance(pile), tasks(engineer, pile)) == ("accepted", [])
    assert all("Accepted by concession" in engineer.get(path).text for path in (f"P/piles/{pile}", "P/piles"))


def test_a_finding_on_a_value_that_has_no_limit_can_be_conceded(sqlite_site):
    (pile, _), engineer = sqlite_site.measured_pile(changes={"bulb_depth/1": "10"}), Visitor(sqlite_site, "engineer")
    sign(engineer, pile, ticks=inputs(engineer.get(f"P/piles/{pile}/sign/final"), "checkbox"), **CONCESSION)
    assert sqlite_site.acceptance(pile) == "accepted"


def test_a_cleared_failure_is_shown_and_must_be_ticked(site):
    (pile, key), engineer = with_a_cleared_failure(site), Visitor(site, "engineer")
    for path in ("", "sign", f"piles/{pile}", f"piles/{pile}/sign/bulbs", f"piles/{pile}/sign/final"):
        assert "inspector changed 1700 mm to 2700 mm, saying: <i>misread</i>" in words(engineer.get(f"P/{path}")), path
    assert tasks(engineer, pile) == ["awaiting", "ready"]
    for stage in ("bulbs", "final"):
        assert "Acknowledge each failure that was changed" in sign(engineer, pile, stage).text
    assert site.log("signoff") == []
    sign(engineer, pile, ticks=[key, "one_stroke:never shown"])
    assert (acknowledged(site, pile)["failure_corrected"], tasks(engineer, pile)) == (True, [])
    assert "one_stroke:never shown" not in site.log("signoff")[0]["acknowledged"]
    assert "Signed by engineer" in words(engineer.get("P/nonconformances"))


def test_an_engineers_own_failure_waits_for_another_though_they_accept_the_pile(sqlite_site):
    (pile, key), engineer = with_a_cleared_failure(sqlite_site, "engineer"), Visitor(sqlite_site, "engineer")
    assert "signed readings of their own" in engineer.get(f"P/piles/{pile}/sign/final").text
    sign(engineer, pile, ticks=[key])
    assert (acknowledged(sqlite_site, pile)["own_readings"], tasks(engineer, pile)) == (True, ["awaiting"])
    sign(Visitor(sqlite_site, "engineer2"), pile, ticks=[key])
    assert tasks(engineer, pile) == []


def test_a_pile_with_something_to_tick_does_not_slip_through_with_many(sqlite_site):
    site, engineer = sqlite_site, Visitor(sqlite_site, "engineer")
    (sound, _), (cleared, key) = site.measured_pile(code="a"), with_a_cleared_failure(site, code="b")
    page = engineer.get("P/sign")
    assert re.findall(r'name="pile"\s+value="([^"]*)"\s+checked', page.text) == [sound]
    names = [f"{field} {pile}" for field in ("shown", "acknowledged") for pile in (sound, cleared)]
    form = {name: inputs(page, "hidden", name) for name in names} | {"pile": [sound, cleared]}
    assert "3#墩 b 还有未勾选的项" in engineer.post("P/sign", {"Accept-Language": "zh"}, **form).text
    assert site.log("signoff") == []
    form[f"acknowledged {cleared}"].append(key)
    engineer.post("P/sign", **form)
    for pile in (sound, cleared):
        assert (site.acceptance(pile), set(acknowledged(site, pile).values())) == ("accepted", {True})
    assert "copied_values" in acknowledged(site, sound)


def test_an_engineer_confirms_an_outlier_that_they_were_shown(site):
    (pile, taken), engineer = site.measured_pile("dx", {"concrete_volume/1": "240"}), Visitor(site, "engineer")
    site.store("inspector", true := correction(taken["concrete_volume/1"], "230"))
    path = f"P/piles/{pile}"
    assert (tasks(engineer, pile), inputs(engineer.get(path), "hidden", "reading")) == (["outlier"], [true["id"]])
    assert 'name="reference"' in engineer.get(f"{path}/sign/final").text  # or it may be conceded
    for refused in ({"reading": taken["concrete_volume/1"]["id"], "comment": "x"}, {"reading": true["id"]}):
        assert engineer.post(path, action="confirm", **refused).status_code == 422
    engineer.post(path, action="confirm", reading=true["id"], comment="A cavity at 31 m.")
    assert (site.assessment(pile)["score"], tasks(engineer, pile)) == ("100.0", ["ready"])


def test_only_a_markable_item_with_no_failure_is_offered_or_marked(sqlite_site):
    site, engineer = sqlite_site, Visitor(sqlite_site, "engineer")
    failed, _ = site.measured_pile(code="a", changes={"equipment_lift/1.1": "90"})
    sound, _ = site.measured_pile(code="b")
    offered = lambda pile: "".join(re.findall('(?s)value="mark">.*?</form>', engineer.get(f"P/piles/{pile}").text))
    mark = lambda pile, item: engineer.post(f"P/piles/{pile}", action="mark", item=item, comment="x")
    assert ["equipment_lift" in offered(pile) for pile in (sound, failed)] == [True, False]
    assert "inclination" not in offered(sound)
    assert "cannot cover a reading that fails" in mark(failed, "equipment_lift").text
    assert all("does not let this item be marked" in mark(sound, item).text for item in ("inclination", "nothing"))
    assert site.log("not_applicable") == []
    site.store("engineer", record("not_applicable", failed, item="equipment_lift", comment="From a tablet."))
    assert "no effect" in engineer.get(f"P/piles/{failed}/sign/final").text


def test_the_office_offers_the_2017_grading_first_and_the_api_keeps_its_default(sqlite_site):
    page = Visitor(sqlite_site, "admin").get("/new-project").text
    assert re.findall('value="(f80-.*?)" (selected)?', page) == [("f80-2017", "selected"), ("f80-2004", "")]
    assert sqlite_site.ok("admin", "POST", "/projects", json={"code": "b", "name": "b"})["grading"] == "f80-2004"


def test_the_design_form_folds_the_thresholds_away_and_saves_them(sqlite_site):
    admin = Visitor(sqlite_site, "admin")
    given = {"cube_groups": "4", "cube_factor": "0.95", "initial_set_h": "8", "load_gap_h": "1.5"}
    given |= {"bulb_shift_m": "0.3", "far_out_factor": "3"}
    folds = re.findall("(?s)<details >(.*?)</details>", admin.get("P/piles/new").text)
    assert re.findall('<input name="(.*?)"', folds[0]) == list(given)
    design = cases.design(standard="jtg-f80-2017")
    admin.post("P/piles/new", **{key: value for key, value in design.items() if key != "bulbs"} | given)
    (saved,) = sqlite_site.ok("admin", "GET", f"{P}/sync/pull")["records"]
    assert {key: str(saved["design"][key]) for key in given} == given
