"""The rules of acceptance, one by one, on a log with no database."""

import pytest

from inspect_api.piles.acceptance.review import to_agree
from inspect_api.piles.acceptance.signoffs import allows
from tests.support.cases import correction, reading, record
from tests.support.logs import OTHER, PILE, Log
from tests.support.other_piles import cubes
from tests.support.unsound import Pile

FAILS, GRAVE, TWICE = {"sediment/1": "260"}, {"inclination/1": "3000"}, {"concrete_volume/1": "110"}
WEAK = cubes(1, "29", "29", "29") | cubes(2, "29", "29", "29")  # the mean is too low alone, but not with a neighbour's


def made(changes=None, other=None, **design):
    return Log(Pile("plate", changes or {}, design), Pile("plate", other or {}))


def sign(log, decision="accept", stage="final", role="engineer", **fields):
    evidence = log.state.stages[stage].evidence if stage in log.state.stages else []
    log.add(role, signoff := record("signoff", PILE, stage=stage, decision=decision, evidence=evidence) | fields)
    return signoff


def standing(log):
    return log.state.signoffs[-1].standing, log.state.acceptance


def batch(log, **changes):
    named = [each["id"] for each in (*log.taken.values(), *log.others.values()) if each["item"] == "concrete_strength"]
    about = {"name": "b", "mix": "A", "grade": "C30", "cube_size_mm": "150", "piles": [PILE, OTHER], "cubes": named}
    log.add("engineer", entry := record("batch", None) | about | changes)
    return entry


def strength(log):
    return log.state.assessment.of("concrete_strength")


@pytest.mark.parametrize(
    ("changes", "decision", "result"),
    [
        ({}, "accept", ("holds", "accepted")),
        ({}, "concession", ("holds", "accepted")),
        (FAILS, "accept", ("not_allowed", "open")),
        (FAILS, "concession", ("holds", "accepted")),
        (GRAVE, "accept", ("not_allowed", "open")),
        (GRAVE, "concession", ("holds", "accepted")),
        (FAILS | {"hole_depth/1": None}, "concession", ("not_allowed", "open")),
        (FAILS | {"hole_depth/1": None}, "reject", ("holds", "rejected")),
    ],
)
def test_what_each_decision_does(changes, decision, result):
    sign(log := made(changes), decision)
    assert allows(log.state.stages["final"].outcome, decision) == (result[0] == "holds")
    assert (standing(log), log.state.conceded) == (result, decision == "concession" and result[0] == "holds")


@pytest.mark.parametrize("decision", ["accept", "concession", "reject"])
def test_an_inspectors_signoff_decides_nothing(decision):
    own = sign(log := made(), decision, role="inspector")
    state = log.state
    assert (standing(log), state.conceded, state.holding(), state.blockers) == (("holds", "open"), False, [], [])
    assert [each["id"] for each in state.holding(deciding=False)] == [own["id"]]


def test_a_hold_points_concession_accepts_no_pile():
    sign(log := made(FAILS), "concession", "pre_pour")
    assert (log.state.stages["pre_pour"].acceptance, standing(log)[1], log.state.conceded) == (
        "accepted",
        "open",
        False,
    )


def test_a_stage_that_the_pile_lacks_cannot_be_signed():
    sign(log := made(), stage="base")
    assert standing(log) == ("not_allowed", "open")


@pytest.mark.parametrize(("acknowledged", "result"), [([], "not_allowed"), (["sediment/1"], "holds")])
def test_a_list_of_what_was_acknowledged_has_every_failed_point(acknowledged, result):
    sign(log := made(FAILS), "concession", acknowledged=acknowledged)
    assert standing(log)[0] == result


def test_a_stale_signoff_names_what_came_and_what_went():
    sign(log := made())
    old = log.taken["sediment/1"]["id"]
    log.enter({"sediment/1": "41"})
    signoff = log.state.signoffs[0]
    assert (standing(log), signoff.added, signoff.removed) == (("stale",) * 2, (log.taken["sediment/1"]["id"],), (old,))
    sign(log)
    assert standing(log) == ("holds", "accepted")


@pytest.mark.parametrize(
    ("entry", "stale"),
    [
        (reading(PILE, "hole_diameter/2", "1230"), {"hole", "final"}),
        (reading(PILE, "bulb_diameter/9", "2230"), {"bulbs", "final"}),
        (reading(PILE, "casing_level/1", "4"), {"casing", "final"}),
        (reading(PILE, "unknown/1", "4", "m"), {"final"}),
        (record("not_applicable", PILE, item="equipment_lift"), {"bulbs", "final"}),
        (record("deduction", PILE, points="1", item="sediment"), {"final"}),
        (record("attachment", PILE, sha256="a", stage="cage", item="sediment"), {"cage", "final"}),
        (record("attachment", PILE, sha256="a", item="sediment"), {"pre_pour", "final"}),
        (record("attachment", PILE, sha256="a"), {"final"}),
        (reading(PILE, "hole_diameter/2", "1230", stage="cage"), {"hole", "final"}),
        (record("note", PILE, comment="Rain."), set()),
    ],
)
def test_each_record_is_evidence_of_its_own_stage_and_of_the_whole(entry, stale):
    for stage in (log := made()).state.stages:
        sign(log, stage=stage)
    log.add("engineer", entry)
    assert {key for key, stage in log.state.stages.items() if stage.acceptance == "stale"} == stale


def test_a_revision_stales_only_the_stages_whose_limits_it_changes():
    for stage in (log := made()).state.stages:
        sign(log, stage=stage)
    log.revise(sediment_limit_mm="100")
    assert {key for key, stage in log.state.stages.items() if stage.acceptance == "stale"} == {"pre_pour", "final"}


@pytest.mark.parametrize("reason", [None, "void"])
def test_a_rejection_outlasts_any_change_and_blocks_its_stage_and_the_pile_until_it_is_replaced(reason):
    rejection = sign(log := made(), "reject", "hole", reason=reason, evidence=[])
    log.enter({"hole_depth/1": "42.7"})
    for stage in ("cage", "hole", "final"):
        sign(log, stage=stage)
    state = log.state
    assert [each.standing for each in state.signoffs] == ["holds", "holds", "blocked", "blocked"]
    assert [state.stages[key].acceptance for key in ("cage", "hole", "final")] == ["accepted", "rejected", "rejected"]
    assert [(each.code, each.record) for each in state.blockers] == [("rejection", rejection["id"])]
    assert state.blockers[0].message.en.startswith("engineer rejected “Hole")
    sign(log, stage="hole", replaces=[rejection["id"]])
    assert (log.state.signoffs[0].standing, log.state.acceptance) == ("replaced", "accepted")


@pytest.mark.parametrize(
    ("entry", "end", "words"),
    [
        (
            record("withdrawal", PILE, id="w", comment="Gone."),
            {"kind": "withdrawal", "reason": "void", "replaces": ["w"]},
            "Gone.",
        ),
        (record("attachment", PILE, sha256="a", name="孔.jpg"), {"kind": "arrival", "sha256": "a"}, "孔.jpg"),
        (
            record("quarantine", PILE, code="invalid", id="q", blocks=True),
            {"kind": "dismissal", "quarantine": "q"},
            "in quarantine",
        ),
    ],
)
def test_what_blocks_final_acceptance_and_no_hold_point(entry, end, words):
    (log := made()).add("engineer", entry)
    for stage, role in (("hole", "engineer"), ("final", "inspector"), ("final", "engineer")):
        sign(log, stage=stage, role=role)
    state = log.state
    assert [each.standing for each in state.signoffs] == ["holds", "holds", "blocked"]
    assert (state.acceptance, state.withdrawn) == ("open", entry["kind"] == "withdrawal")
    assert [words in each.message.en for each in state.blockers] == [True]
    log.add("engineer", record("", PILE) | end)
    assert (standing(log), log.state.withdrawn) == (("holds", "accepted"), False)


def test_blockers_come_in_one_order_however_they_arrived():
    log = made()
    log.decide("withdrawal", comment="Gone.")
    sign(log, "reject")
    assert [each.code for each in log.state.blockers] == ["rejection", "withdrawal"]


def test_a_quarantined_record_that_cannot_be_a_failure_blocks_nothing():
    (log := made()).add("inspector", record("quarantine", PILE, code="invalid", blocks=False))
    sign(log)
    assert standing(log) == ("holds", "accepted")


def test_a_mark_and_a_deduction_count_until_they_are_voided():
    log = made({"equipment_lift/1.1": None})
    mark, deduction = log.decide("not_applicable", item="equipment_lift"), log.decide("deduction", points="2.5")
    log.decide("deduction", points="0.5")
    assert (log.state.assessment.verdict, log.state.assessment.score) == ("pass", 97)
    log.add("engineer", correction(deduction, None, "void"))
    assert str(log.state.assessment.score) == "99.5"
    log.add("engineer", correction(mark, None, "void"))
    assert log.state.assessment.verdict == "incomplete"


@pytest.mark.parametrize("points", [("30", "3"), ("3", "30")])
def test_of_two_corrections_of_one_deduction_the_larger_counts(points):
    first = (log := made()).decide("deduction", points="1")
    log.add("engineer", *(correction(first, None) | {"points": each} for each in points))
    assert (log.state.assessment.verdict, log.state.assessment.score) == ("fail", 70)


@pytest.mark.parametrize(
    ("role", "value", "verdict"),
    [("engineer", "110.0", "pass"), ("engineer", "111", "incomplete"), ("inspector", "110", "incomplete")],
)
def test_an_outlier_counts_once_an_engineer_enters_the_same_value_in_its_place(role, value, verdict):
    (log := made(TWICE)).enter({"concrete_volume/1": value}, "resolution", role)
    flags = log.state.assessment.of("concrete_volume").points[0].flags
    assert flags == (("confirmed",) if verdict == "pass" else ("implausible",))


@pytest.mark.parametrize(
    ("decision", "stage", "role", "counts"),
    [
        ("concession", "final", "engineer", True),
        ("concession", "hole", "engineer", True),
        ("concession", "cage", "engineer", False),
        ("concession", "final", "inspector", False),
        ("accept", "final", "engineer", False),
        ("reject", "final", "engineer", False),
    ],
)
def test_or_once_its_stage_or_its_pile_is_conceded(decision, stage, role, counts):
    sign(log := made({"hole_diameter/1": "2500"}), decision, stage, role)
    assert log.state.assessment.verdict == ("pass" if counts else "incomplete")
    log.enter({"hole_depth/1": "42.7"})
    assert log.state.assessment.verdict == "incomplete"


def test_a_notice_is_acknowledged_by_an_acceptance_of_its_stage_or_of_the_pile_that_lists_it():
    def after(decision, stage, listed=True, role="engineer"):
        (log := made(FAILS)).enter({"sediment/1": "40"})
        (notice,) = to_agree(log.state, "pre_pour")
        assert to_agree(log.state, "hole") == []
        sign(log, decision, stage, role, **({"acknowledged": [notice.key]} if listed else {}))
        return log.state.acknowledged(notice)

    assert [after("accept", "pre_pour"), after("accept", "final")] == [True, True]
    assert not any([after("accept", "hole"), after("reject", "final"), after("accept", "final", listed=False)])
    assert not after("accept", "final", role="inspector")


def test_a_concession_acknowledges_a_grave_finding():
    log = made(GRAVE)
    assert not log.state.acknowledged(log.state.findings[0])
    sign(log, "concession")
    assert log.state.acknowledged(log.state.findings[0])


def test_a_batch_may_pass_what_fails_alone_and_says_so():
    log = made(WEAK)
    made_by = batch(log)
    (notice,) = to_agree(log.state, "final")
    assert (strength(log).status, notice.code, "mean 32.4" in notice.message.en) == ("pass", "failure_pooled", True)
    assert [each["id"] for each in log.state.batches] == [made_by["id"]]
    assert [point.point for point in strength(log).points][2:4] == ["3#墩 · other:3", "3#墩 · pile:1"]


def test_a_failed_batch_still_fails_a_pile_whose_outlier_is_conceded():
    batch(log := made({"hole_diameter/1": "2500"}, other=cubes(1, "12", "12", "12")))
    sign(log, "concession", "hole")
    assert log.state.assessment.of("hole_diameter").status == "pass"
    assert (strength(log).status, log.state.assessment.verdict) == ("fail", "fail")


def test_a_batch_that_fails_or_that_hides_nothing_is_no_notice():
    for log in (made(), made(WEAK, other=WEAK)):
        batch(log)
        assert to_agree(log.state, "final") == []


def test_a_change_to_any_cube_of_its_batch_or_to_the_batch_stales_a_pile():
    entry = batch(log := made())
    sign(log)
    assert standing(log) == ("holds", "accepted")
    log.add("inspector", correction(log.others["sediment/1"], "41"))
    assert standing(log) == ("holds", "accepted")
    log.add("inspector", correction(log.others["concrete_strength/1.1"], None, "void"))
    assert (standing(log)[1], strength(log).status) == ("stale", "missing")
    log.add("engineer", correction(entry, None, "void"))
    assert (standing(log)[1], strength(log).status, log.state.batches) == ("stale", "pass", [])


@pytest.mark.parametrize(
    "changes", [{"grade": "C25"}, {"cube_size_mm": "100"}, {"piles": [PILE, OTHER, "unknown"]}, {"cubes": []}]
)
def test_a_batch_that_does_not_fit_its_piles_passes_none(changes):
    batch(log := made(), **changes)
    assert strength(log).status == "missing"


def test_a_batch_that_is_made_again_on_the_same_cubes_stales_its_piles():
    first = batch(log := made())
    sign(log)
    batch(log, mix="B", replaces=[first["id"]])
    assert standing(log) == ("stale", "stale")


def test_two_batches_at_once_pass_no_pile():
    log = made()
    batch(log), batch(log, name="c")
    assert strength(log).status == "missing"


def test_a_batch_takes_no_cubes_from_a_pile_of_another_grade_or_one_that_it_does_not_name():
    weak = cubes(1, "12", "12", "12")
    batch(log := made(other=weak))
    assert strength(log).status == "fail"
    log.design(OTHER, Pile("plate", {}).design | {"code": OTHER, "concrete_grade": "C10"})
    assert strength(log).status == "missing"
    entry = batch(log := made(other=weak), piles=[PILE])
    log.add("engineer", correction(entry, None, "void"))
    assert to_agree(log.state, "final") == []


def test_a_failed_batch_is_remembered_with_the_cubes_that_it_had():
    entry = batch(log := made(other=cubes(1, "12", "12", "12")))
    log.add("inspector", *(correction(log.others[f"concrete_strength/1.{n}"], "40") for n in (1, 2, 3)))
    log.add("engineer", void := correction(entry, None, "void") | {"author": "chief"})
    batch(log, replaces=[void["id"]], piles=[OTHER])
    (notice,) = to_agree(log.state, "final")
    assert (notice.code, notice.key) == ("failed_batch_changed", f"failed_batch_changed:{entry['id']}")
    assert ("12.0 MPa" in notice.message.en, "chief changed" in notice.message.en) == (True, True)


def test_the_notices_of_its_records_are_among_its_findings():
    log = made({"slump/1": "200", "bulb_diameter/9": "1500"})
    log.add("inspector", reading(PILE, "hole_diameter/2", "1230", taken_at="2026-05-09T00:00:00Z"))
    assert {"without_slot", "entered_late"} <= {each.code for each in log.state.findings}
    assert [stage.key for stage in log.state.stages.values()] == list(log.state.checklist.stages)
