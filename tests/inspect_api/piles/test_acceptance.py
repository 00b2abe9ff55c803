import pytest

from tests.support import cases
from tests.support.cases import correction, reading, record
from tests.support.site import P

CONCESSION = {"decision": "concession", "comment": "The designer has checked the capacity.", "reference": "DR-7"}
FAILING = {"sediment/1": "260"}


def test_an_engineer_accepts_a_passing_pile(site):
    pile, taken = site.measured_pile()
    evidence = site.assessment(pile)["evidence"]
    assert set(evidence) == {site.log("design")[0]["id"], *(each["id"] for each in taken.values())}
    site.sign(pile, evidence=evidence[::-1])
    assert site.ok("viewer", "GET", f"{P}/piles")["piles"][0]["acceptance"] == "accepted"


def test_an_inspectors_signoff_never_accepts_or_rejects_even_after_promotion(site):
    pile, _ = site.measured_pile()
    site.sign(pile, who="inspector")
    site.sign(pile, decision="reject", who="inspector2")
    site.set_role("inspector", "engineer")
    assessment = site.assessment(pile)
    assert assessment["acceptance"] == "open"
    assert [(each["decides"], each["standing"]) for each in assessment["signoffs"]] == [(False, "holds")] * 2


def test_an_admin_signs_only_if_also_an_engineer(site):
    pile, _ = site.measured_pile()
    assert site.push("admin", site.signoff(pile))[0]["code"] == "not_allowed"
    site.set_role("admin", "engineer")
    site.sign(pile, who="admin")
    assert site.acceptance(pile) == "accepted"


def test_a_dismissed_engineers_signature_stands(site):
    pile, _ = site.measured_pile()
    site.sign(pile)
    site.ok("admin", "DELETE", f"{P}/members/engineer")
    assert site.acceptance(pile) == "accepted"


@pytest.mark.parametrize("changes", [FAILING, {"sediment/1": None}])
def test_a_failing_or_incomplete_pile_cannot_be_accepted(site, changes):
    pile, _ = site.measured_pile(changes=changes)
    site.sign(pile)
    assessment = site.assessment(pile)
    assert (assessment["acceptance"], assessment["signoffs"][0]["standing"]) == ("open", "not_allowed")


def test_a_signoff_on_part_of_the_evidence_does_not_hold(site):
    pile, _ = site.measured_pile()
    site.sign(pile, evidence=site.assessment(pile)["evidence"][:-1])
    assert site.acceptance(pile) == "stale"


@pytest.mark.parametrize(
    "change",
    [
        lambda site, pile, taken: site.store("inspector", correction(taken["sediment/1"], "41")),
        lambda site, pile, taken: site.store("inspector2", reading(pile, value="4", unit="cm")),
        lambda site, pile, taken: site.store(
            "inspector", reading(pile, "slump/1", "200", taken_at="2020-01-01T00:00Z")
        ),
        lambda site, pile, taken: site.store(
            "engineer", record("deduction", pile, points="1", cause="records", comment="x")
        ),
        lambda site, pile, taken: site.store(
            "engineer", record("not_applicable", pile, item="inclination", comment="x")
        ),
        lambda site, pile, taken: site.add_pile(length_m="39"),
    ],
    ids=["correction", "equal reading", "late process check", "deduction", "not applicable", "design"],
)
def test_any_change_after_a_signoff_makes_it_stale_until_it_is_signed_again(site, change):
    pile, taken = site.measured_pile()
    site.sign(pile)
    change(site, pile, taken)
    assessment = site.assessment(pile)
    assert (assessment["verdict"], assessment["acceptance"]) == ("pass", "stale")
    assert assessment["signoffs"][0]["added"] == [site.log()[-1]["id"]]
    site.sign(pile, who="engineer2")
    assert site.acceptance(pile) == "accepted"


def test_undoing_a_change_does_not_bring_a_signoff_back(site):
    pile, _ = site.measured_pile()
    other, _ = site.measured_pile(code="3-2")
    site.sign(pile)
    site.sign(other)
    site.store("inspector", added := reading(pile, "sediment/2", "900"), correction(added, None, "void"))
    site.add_pile(code="3-2", length_m="39")
    site.add_pile(code="3-2")
    assert (site.acceptance(pile), site.acceptance(other)) == ("stale", "stale")


def test_a_signoff_made_offline_holds_once_its_evidence_arrives(site):
    pile = site.add_pile()
    taken = cases.readings(pile).values()
    site.sign(pile, evidence=[site.log()[0]["id"], *(each["id"] for each in taken)])
    assert site.acceptance(pile) == "stale"
    site.store("inspector", *taken)
    assert site.acceptance(pile) == "accepted"


def test_a_hold_point_rests_on_its_own_items_and_their_limits(site):
    pile, taken = site.measured_pile(changes={"sediment/1": None})
    for stage in ("hole", "bulbs", "cage"):
        site.sign(pile, stage)
    site.store("inspector", reading(pile, value="900"), correction(taken["cage_bottom_level/1"], "-36.19"))
    bulbs = cases.design()["bulbs"]
    site.add_pile(bulbs=[*bulbs, bulbs[0] | {"depth_m": "15"}])
    found = [site.acceptance(pile, stage) for stage in ("hole", "bulbs", "cage", "final")]
    assert found == ["accepted", "stale", "stale", "open"]
    stages = site.ok("viewer", "GET", f"{P}/piles/{pile}/checklist")["stages"]
    first, second = (entry["id"] for entry in site.log("design"))
    assert [stage["design"] for stage in stages if stage["key"] in ("hole", "bulbs", "final")] == [
        first,
        second,
        second,
    ]


def test_a_failing_hold_point_cannot_be_accepted(site):
    pile, _ = site.measured_pile(changes=FAILING)
    site.sign(pile, "pre_pour")
    assert site.acceptance(pile, "pre_pour") == "open"


def test_a_rejection_never_goes_stale_and_only_an_engineer_lifts_it(site):
    pile, taken = site.measured_pile()
    rejection = site.sign(pile, "hole", "reject", comment="The gauge was bent.")
    site.store("inspector", correction(taken["hole_depth/1"], "42.7"))
    site.sign(pile, "hole", who="engineer2")
    site.sign(pile, who="engineer2")
    site.set_role("engineer", "inspector")
    site.sign(pile, "hole", who="engineer", replaces=[rejection["id"]])
    assert (site.acceptance(pile, "hole"), site.acceptance(pile)) == ("rejected", "rejected")
    site.sign(pile, "hole", who="engineer2", replaces=[rejection["id"]])
    assert (site.acceptance(pile, "hole"), site.acceptance(pile)) == ("accepted", "accepted")


@pytest.mark.parametrize(
    ("changes", "layout", "acceptance"),
    [
        (FAILING, "group", "accepted"),
        (FAILING | {"hole_depth/1": None}, "group", "open"),
        ({"hole_depth/1": None}, "group", "open"),
        ({"position/x": "101"}, "row", "open"),
    ],
)
def test_a_concession_needs_a_whole_record_within_the_extremes(site, changes, layout, acceptance):
    pile, _ = site.measured_pile(changes=changes, layout=layout)
    site.sign(pile, **CONCESSION)
    assert site.acceptance(pile) == acceptance


@pytest.mark.parametrize(
    ("who", "fields"),
    [
        ("inspector", {"kind": "reading", "item": "sediment", "point": "2", "value": "9,5", "unit": "cm"}),
        ("inspector", {"kind": "raeding"}),
        ("engineer", {"kind": "signoff", "stage": "holes", "decision": "reject"}),
        ("engineer", {"kind": "deduction", "points": 30, "cause": "records", "comment": "A number, not a string."}),
    ],
)
def test_what_may_be_a_failure_in_quarantine_blocks_acceptance_until_dismissed(site, who, fields):
    pile, _ = site.measured_pile()
    site.sign(pile)
    site.push(who, record("reading", pile) | fields)
    assessment = site.assessment(pile)
    assert (assessment["acceptance"], assessment["signoffs"][0]["standing"]) == ("open", "blocked")
    dismissal = lambda: record("dismissal", pile, quarantine=assessment["blockers"][0]["record"], comment="A test.")
    site.push("inspector", dismissal())
    assert site.acceptance(pile) == "open"
    site.store("engineer", dismissal())
    assert site.acceptance(pile) == "accepted"


def test_an_engineers_marks_change_the_score_and_can_be_withdrawn(site):
    pile, _ = site.measured_pile(changes={f"equipment_lift/{n}.1": None for n in (1, 2, 3)})
    mark = record("not_applicable", pile, item="equipment_lift", comment="A double-cylinder rig.")
    site.store("engineer", mark, record("deduction", pile, points="2.5", cause="appearance", comment="Honeycombing."))
    assert (site.assessment(pile)["verdict"], site.assessment(pile)["score"]) == ("pass", "97.5")
    site.store("engineer2", mark | record("not_applicable", pile, reason="void", replaces=[mark["id"]]))
    assert site.assessment(pile)["verdict"] == "incomplete"


def test_moving_a_bulb_stales_its_hold_point(site):
    pile, _ = site.measured_pile()
    site.sign(pile, "bulbs")
    top, *rest = cases.design()["bulbs"]
    site.add_pile(bulbs=[top | {"depth_m": "15", "number": 1}, *rest])
    assert site.acceptance(pile, "bulbs") == "stale"


def test_a_list_of_acknowledged_points_must_have_every_failed_one(site):
    pile, _ = site.measured_pile(changes={"inclination/1": "450", "slump/1": "240"})
    site.sign(pile, acknowledged=["inclination/1"])
    assert site.acceptance(pile) == "open"
    site.sign(pile, acknowledged=["inclination/1", "slump/1"])
    assert site.acceptance(pile) == "accepted"


def test_two_corrections_of_one_deduction_count_once(site):
    pile, _ = site.measured_pile()
    first = record("deduction", pile, points="10", cause="records", comment="No cage record.")
    site.store("engineer", first, first | record("deduction", pile, points="7", replaces=[first["id"]]))
    site.store("engineer2", first | record("deduction", pile, points="8", replaces=[first["id"]]))
    assert site.assessment(pile)["score"] == "92.0"
