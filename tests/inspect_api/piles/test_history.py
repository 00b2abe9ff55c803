"""A failure stays in the signer's sight, whatever is done after it was changed."""

import pytest

from inspect_api.piles.acceptance.failures import failures_in
from inspect_api.piles.acceptance.replay import replayed
from inspect_api.piles.acceptance.review import to_agree
from inspect_api.piles.designs.revisions import design_record
from tests.support import cases
from tests.support.logs import PILE, Log
from tests.support.other_piles import cubes, load_test
from tests.support.unsound import Pile, by_bulb, loads_at

LATER = {"taken_at": "2026-06-01T00:00:00Z"}


def told(log):
    """What the signer must tick."""
    return [(each.code, each.message.en) for each in to_agree(log.state, "final")]


def loosened(log):
    return [message for code, message in told(log) if code == "limit_loosened"]


def groups(*levels):
    return {slot: mpa for group, level in enumerate(levels, 1) for slot, mpa in cubes(group, *[level] * 3).items()}


@pytest.mark.parametrize(
    ("kind", "failed", "corrected", "added", "shown"),
    [
        ("dx", groups("31", "31"), groups("36", "36"), cubes(3, "42", "42", "42"), "mean 31.0 MPa"),
        (
            "plate",
            loads_at("08:00", "11:00"),
            {"load_time/2": "2026-05-04T09:00:00+08:00"},
            {"load_time/3": "2026-05-04T10:00:00+08:00"},
            "3 h after",
        ),
        (
            "plate",
            {"tremie_length/1": "20", "sounding/1": "25"},
            {"tremie_length/1": "28"},
            {"tremie_embedment/1": "3"},
            "20 m long",
        ),
    ],
)
def test_a_later_reading_does_not_hide_a_correction(kind, failed, corrected, added, shown):
    log = Log(Pile(kind, failed))
    log.enter(corrected)
    log.enter(added)
    ((code, message),) = told(log)
    assert (log.state.stages["final"].outcome.acceptable, code, shown in message) == (True, "failure_corrected", True)


def test_cubes_that_are_corrected_in_one_go_make_one_notice():
    log = Log(Pile("plate", groups("31", "31", "31", "31")))
    log.enter(groups("36", "36", "36", "36"), comment="Wrong report.")
    ((_, message),) = told(log)
    assert "mean 31.0 MPa" in message
    assert message.endswith(f"changed {'31 MPa, ' * 9}… to {'36 MPa, ' * 9}…, saying: Wrong report..")


def test_each_failed_stroke_of_one_go_has_its_own_notice_and_a_sound_one_has_none():
    log = Log(Pile("plate", by_bulb("squeeze_pressure", "7", "12", "6", stroke=".1")))
    log.enter(by_bulb("squeeze_pressure", "12", "13", "14", stroke=".1"), "rework")
    changes = [message.partition("inspector measured ")[2].partition(",")[0] for _, message in told(log)]
    assert changes == ["7 MPa again as 12 MPa", "6 MPa again as 14 MPa"]


def test_a_failure_is_put_down_to_the_person_who_ended_it():
    log = Log(Pile("plate", {"position/x": "80", "position/y": "80"}))
    log.enter({"position/x": "79"})
    log.enter({"position/y": "10"}, role="engineer")
    assert ["engineer changed 80 mm to 10 mm" in message for _, message in told(log)] == [False, True]


def test_a_grade_that_is_lowered_is_told_though_the_cubes_failed_it_too():
    log = Log(Pile("dx", groups("26", "26")))
    log.revise(concrete_grade="C25")
    log.enter(cubes(3, "35", "35", "35"), **LATER)
    (message,) = loosened(log)
    assert (log.state.assessment.verdict, "≥ 34.5 MPa" in message, "C30 → C25" in message) == ("pass", True, True)


def test_a_reading_that_is_dated_back_does_not_hide_a_revision():
    log = Log(Pile("dx", groups("31", "31")))
    log.revise(concrete_grade="C25")
    log.enter(cubes(3, "45", "45", "45"), taken_at="2026-05-01T00:00:00Z")
    assert len(loosened(log)) == 1


def test_a_bulb_that_is_redesigned_to_where_it_lies_is_told_beside_another_that_is_out():
    log = Log(Pile("plate", by_bulb("bulb_depth", "14.5", "31.5", "39.2")))
    first, *others = log.state.revisions[-1].record["design"]["bulbs"]
    log.revise(bulbs=[first | {"depth_m": "12"}, *others])
    log.enter({"bulb_depth/3": "38.5"}, **LATER)
    (message,) = loosened(log)
    assert ("from the design's 22 m" in message, message.endswith("22 → 12."), "2200" in message) == (True, True, False)


def test_each_limit_that_a_failure_was_held_to_is_told():
    log = Log(Pile("plate", {"sediment/1": "900"}))
    log.revise(sediment_limit_mm="500")
    log.revise(sediment_limit_mm="800")
    log.enter({"sediment/1": "700"}, "rework", **LATER)
    assert [limit in message for limit, message in zip(("≤ 200", "≤ 500"), loosened(log), strict=True)] == [True] * 2
    assert [code for code, _ in told(log)] == ["limit_loosened", "limit_loosened", "failure_reworked"]


def test_a_value_that_is_voided_and_entered_again_under_a_looser_limit_is_no_slip():
    log = Log(Pile("plate", {"sediment/1": "900"}))
    log.enter({"sediment/1": None})
    log.revise(sediment_limit_mm="1000")
    log.enter({"sediment/1": "900"}, **LATER)
    assert [code for code, _ in told(log)] == ["failure_voided", "limit_loosened"]


def test_a_revision_of_something_else_is_no_notice():
    log = Log(Pile("plate", {"sediment/1": "900", "over_pour/1": "-1"}))
    log.enter({"over_pour/1": "0.8"}, "rework")
    log.revise(concrete_grade="C25")
    assert [code for code, _ in told(log)] == ["failure_reworked"]


def test_a_limit_that_was_put_back_is_no_notice():
    log = Log(Pile("plate", {"sediment/1": "900"}))
    log.revise(sediment_limit_mm="1000")
    log.revise(sediment_limit_mm="200")
    assert (log.state.assessment.verdict, told(log)) == ("fail", [])


def test_a_fault_that_version_1_did_not_see_is_told_when_the_design_is_changed_for_it():
    log = Log(Pile("plate", load_test((4000, 7), (6000, 12), (8000, 110)), {"required_kn": "6000"}))
    log.log[0] |= design_record(PILE, None, log.state.design, 1, "f80-2004")
    assert (log.state.assessment.verdict, told(log)) == ("pass", [])
    log.revise(required_kn="3000")
    (message,) = loosened(log)
    assert "must be 12000 kN" in message


def test_bulbs_that_come_and_go_are_named():
    log = Log(Pile("plate", {"bulb_diameter/1": "1500"}))
    _, *others = log.state.revisions[-1].record["design"]["bulbs"]
    log.revise(bulbs=[*others, cases.design()["bulbs"][0] | {"depth_m": "15", "number": 4}])
    ((code, message),) = told(log)
    assert (code, "taken out at 22 m" in message, "added at 15 m" in message) == ("failure_without_slot", True, True)


@pytest.mark.parametrize(("taken_at", "notices"), [("2026-05-04T09:29:59+08:00", 1), (cases.WHEN, 0), (None, 0)])
def test_a_reading_that_arrives_after_a_revision_is_placed_by_its_own_time(taken_at, notices):
    log = Log(Pile("plate", {"sediment/1": None}))
    log.revise(sediment_limit_mm="300")
    log.enter({"sediment/1": "260"}, taken_at=taken_at)
    assert len(loosened(log)) == notices


def test_values_that_fail_together_are_seen_though_one_was_replaced_before_the_other_arrived():
    log = Log(Pile("plate", {"position/x": "80", "position/y": None}))
    log.enter({"position/x": "10"})
    log.enter({"position/y": "80"})
    assert ["distance 113.1 mm" in message for _, message in told(log)] == [True]


def test_a_void_that_arrives_before_its_reading_hides_nothing():
    log = Log(Pile("plate", {}))
    failed = cases.reading(PILE, "sediment/2", "900")
    log.add("inspector", cases.correction(failed, None, "void"), failed)
    log.revise(sediment_limit_mm="100")
    assert (log.state.assessment.verdict, told(log)[0][0]) == ("pass", "failure_voided")


def test_a_failed_rival_is_told_when_an_engineer_settles_for_the_other():
    log = Log(Pile("plate", {"sediment/1": "900"}))
    log.add("inspector", rival := cases.reading(PILE, "sediment/1", "40"))
    log.enter({"sediment/1": "40"}, "resolution", "engineer", replaces=[log.taken["sediment/1"]["id"], rival["id"]])
    assert [message.partition("; ")[2] for _, message in told(log)] == [
        "engineer changed 900 mm to 40 mm, saying: (nothing)."
    ]


def test_each_failed_value_of_a_chain_is_told():
    log = Log(Pile("plate", {}))
    for value in ("900", "500", "40"):
        log.enter({"sediment/1": value})
    assert [message.partition("changed ")[2][:13] for _, message in told(log)] == ["900 mm to 500", "500 mm to 40 "]


def test_a_failure_that_is_entered_again_as_it_was_is_not_cleared():
    log = Log(Pile("plate", {"sediment/1": "900"}))
    log.enter({"sediment/1": "900"})
    assert told(log) == []


def test_a_finding_is_told_when_another_item_that_it_reads_is_changed():
    log = Log(Pile("plate", {"tremie_length/1": "20", "sounding/1": "25"}))
    log.enter({"sounding/1": "17"})
    (notice,) = to_agree(log.state, "pour")
    assert ("tremie came out" in notice.message.en, "25 m to 17 m" in notice.message.en) == (True, True)


def test_a_point_and_its_finding_share_a_notice_and_only_scored_or_serious_faults_weigh():
    log = Log(Pile("plate", {"inclination/1": "3000", "slump/1": "150"}))
    log.enter({"inclination/1": "100", "slump/1": "200"})
    assert [[failure.weighs for failure in each.failures] for each in log.state.cleared] == [[True, True], [False]]
    assert [each.key for each in to_agree(log.state, "hole")] == [log.state.cleared[0].key]


def test_each_fault_is_told_apart_and_named():
    slurry = {f"slurry_density/{at}": value for at, value in (("top", "1.2"), ("middle", "1.2"), ("bottom", "1.2"))}
    state = Log(Pile("plate", slurry | {"sediment/1": "900", "over_pour/1": "-1"})).state
    found = failures_in(state.checklist, state.assessment.items)
    assert [(each.what, each.weighs, each.named.en[:8]) for each in found] == [
        ("sediment/1", True, "Sediment"),
        ("slurry_density", False, "Slurry r"),
        ("top_low:over_pour", True, "The conc"),
    ]


def test_a_voided_load_is_gone_from_what_a_later_revision_is_held_to():
    for void_first in (False, True):
        log = Log(Pile("plate", loads_at("08:00")))
        late = cases.reading(PILE, "load_time/2", "2026-05-04T13:00:00+08:00", "time")
        log.add("inspector", *[late, cases.correction(late, None, "void")][:: -1 if void_first else 1])
        log.enter({"load_time/3": "2026-05-04T08:30:00+08:00"})
        log.enter({"load_time/3": "2026-05-04T08:40:00+08:00"})
        as_it_went = replayed(log.state.checklist, log.log[1:], log.state.merged)[1]
        assert as_it_went.standing() == []


def test_a_revision_is_put_down_to_the_reading_that_failed():
    log = Log(Pile("plate", {"sediment/2": "260"}))
    log.revise(sediment_limit_mm="300")
    assert [each.reading["id"] for each in log.state.cleared] == [log.taken["sediment/2"]["id"]]


def test_correcting_one_item_is_not_blamed_for_a_failure_of_another_that_its_rules_read():
    log = Log(Pile("plate", {"sediment/1": "900", "depth_before_pour/1": "42.58"}))
    log.enter({"depth_before_pour/1": "42.57"})
    assert replayed(log.state.checklist, log.log[1:], log.state.merged)[0] == []
    log = Log(Pile("plate", {"over_pour/1": "-1", "sounding/1": "1"}))
    log.enter({"sounding/1": "1.1"})
    assert replayed(log.state.checklist, log.log[1:], log.state.merged)[0] == []
