"""What a member may do to a pile, rule by rule, with no HTTP."""

import uuid

import pytest

from forms.names import PileName
from inspect_api.base.problems import Problem
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.service import state_of
from inspect_api.piles.actions import notes, readings, scoring, signing, voiding
from inspect_api.piles.actions.readings import Reading, Replacing
from inspect_api.piles.actions.roles import Action, actions_of
from inspect_api.piles.actions.signing import Reviewed
from inspect_api.piles.actions.tester_report import MOST_STEPS, enter_report
from inspect_api.piles.actions.withdrawing import withdraw
from tests.support.cases import reading, record
from tests.support.logs import PILE, Log
from tests.support.site import PROJECT
from tests.support.unsound import Pile

ENGINEER, INSPECTOR, ADMIN, VIEWER = (
    Member(PROJECT, role, role, role == "admin", ()) for role in ("engineer", "inspector", "admin", "viewer")
)
COLLEAGUE = Member(PROJECT, "colleague", "inspector", False, ())
SEDIMENT, CORRECTING = Reading("sediment", "1", "45", "mm"), Replacing("correction")


def made(changes=None):
    return Log(Pile("plate", changes or {}))


def write(log, member, *drafts):
    log.add(
        member.role, *({"replaces": []} | each | {"id": str(uuid.uuid4()), "author": member.name} for each in drafts)
    )


def refusal(action, *arguments, **options):
    """The field at fault, or else the code."""
    with pytest.raises(Problem) as raised:
        action(*arguments, **options)
    return next(iter(raised.value.fields or [raised.value.code]))


def test_each_role_is_offered_what_it_may_do_and_is_refused_the_rest():
    writing, state = {"enter", "attach", "note", "void"}, made().state
    offered = [actions_of(member) for member in (VIEWER, INSPECTOR, ADMIN, ENGINEER)]
    assert offered == [set(), writing, writing | {"withdraw"}, set(Action)]
    tried = [
        refusal(readings.enter, state, VIEWER, [SEDIMENT], CORRECTING),
        refusal(enter_report, state, VIEWER, {"integrity_class": "1"}, [], CORRECTING),
        refusal(notes.add_note, state, VIEWER, "x"),
        refusal(notes.add_file, state, VIEWER, {}),
        refusal(voiding.void, state, VIEWER, "", "x"),
        refusal(withdraw, None, state, INSPECTOR, "x"),
        refusal(readings.settle, state, ADMIN, [], "45", "mm", "x"),
        refusal(readings.confirm, state, ADMIN, [], "x"),
        refusal(scoring.mark, state, ADMIN, "equipment_lift", "x"),
        refusal(scoring.deduct, state, ADMIN, "1", "records", "x"),
        refusal(signing.sign, state, INSPECTOR, "final", Reviewed(""), "accept"),
        refusal(signing.reappraise, state, ADMIN, "", "stands", "x"),
    ]
    assert set(tried) == {"forbidden"}


@pytest.mark.parametrize(
    "enter",
    [
        lambda state, how: readings.enter(state, INSPECTOR, [Reading("integrity_class", "1", "2", "1")], how),
        lambda state, how: enter_report(state, INSPECTOR, {"integrity_class": "2"}, [], how),
    ],
    ids=["a reading", "a tester's report"],
)
def test_a_reading_is_replaced_only_for_a_reason_and_once_seen(enter):
    assert "replaces" not in enter(made({"integrity_class/1": None}).state, CORRECTING)[0]
    state = made({"integrity_class/1": "1"}).state
    (old,) = readings.at_point(state, "integrity_class", "1")
    assert refusal(enter, state, Replacing(seen=old["seq"])) == "reason"
    assert refusal(enter, state, Replacing("rework", seen=old["seq"] - 1)) == "value"
    (new,) = enter(state, Replacing("rework", seen=old["seq"]))
    assert (new["replaces"], new["reason"], new["value"]) == ([old["id"]], "rework", "2")


def test_a_reading_needs_a_point_that_the_pile_has():
    state, of_bulb = made().state, lambda number: [Reading("bulb_diameter", number, "2300", "mm")]
    assert readings.enter(state, INSPECTOR, of_bulb("3"), CORRECTING)[0]["point"] == "3"
    assert refusal(readings.enter, state, INSPECTOR, of_bulb("4"), CORRECTING) == "point"
    assert refusal(readings.enter, state, INSPECTOR, [], CORRECTING) == "value"


def test_a_colleagues_correction_is_a_conflict_that_is_settled_only_with_every_rival_shown():
    log = made()
    write(log, COLLEAGUE, *readings.enter(log.state, COLLEAGUE, [SEDIMENT], CORRECTING))
    (rivals,) = readings.conflicts(state := log.state)
    shown = [entry["id"] for entry in rivals]
    for other in ([], shown[:1], [*shown, log.taken["hole_depth/1"]["id"]]):
        assert refusal(readings.settle, state, ENGINEER, other, "45", "mm", "") == "value"
    write(log, ENGINEER, readings.settle(state, ENGINEER, shown, "45", "mm", ""))
    assert (readings.conflicts(log.state), log.state.assessment.verdict) == ([], "pass")


def test_only_an_outlier_is_confirmed_and_with_a_comment():
    log = Log(Pile("dx", {"concrete_volume/1": "240"}))
    outlier, sound = ([log.taken[slot]["id"]] for slot in ("concrete_volume/1", "sediment/1"))
    assert refusal(readings.confirm, log.state, ENGINEER, sound, "x") == "value"
    assert refusal(readings.confirm, log.state, ENGINEER, outlier, "") == "comment"
    write(log, ENGINEER, readings.confirm(log.state, ENGINEER, outlier, "A cavity."))
    assert log.state.assessment.verdict == "pass"


def test_a_report_writes_only_what_differs_and_empties_the_rows_left_over():
    log, steps = made(), [("800", "1.2"), ("1200", "2.1"), ("1600", "3")]
    write(log, INSPECTOR, *enter_report(log.state, INSPECTOR, {}, steps, Replacing()))
    state, shorter = log.state, [("800.0", "1.20"), ("1200", "2.2")]
    assert enter_report(state, COLLEAGUE, {}, steps, Replacing()) == []
    assert refusal(enter_report, state, COLLEAGUE, {}, shorter, CORRECTING) == "forbidden"
    written = [(each["point"], each["value"]) for each in enter_report(state, ENGINEER, {}, shorter, CORRECTING)]
    assert written == [("2", "2.2"), ("3", None), ("3", None)]


def test_a_report_has_something_in_it_and_no_more_steps_than_the_limit():
    state, most = made().state, [("800", "1")] * MOST_STEPS
    assert len(enter_report(state, INSPECTOR, {}, most, Replacing())) == 2 * MOST_STEPS
    for steps, field in (([*most, most[0]], "steps"), ([("800",)], "steps"), ([], "value")):
        assert refusal(enter_report, state, INSPECTOR, {}, steps, Replacing()) == field


def test_an_item_is_marked_only_if_it_is_offered():
    sound, failed = made().state, made({"equipment_lift/1.1": "90"}).state
    assert ["equipment_lift" in [item.key for item in scoring.markable(each)] for each in (sound, failed)] == [1, 0]
    assert scoring.mark(sound, ENGINEER, "equipment_lift", "x")["kind"] == "not_applicable"
    for state, item in ((failed, "equipment_lift"), (sound, "inclination"), (sound, "nothing")):
        assert refusal(scoring.mark, state, ENGINEER, item, "x") == "item"


def test_a_record_is_voided_once_by_its_author_or_an_engineer_and_a_signoff_never():
    log = made()
    own, signoff = log.taken["sediment/1"]["id"], log.decide("signoff", stage="hole", decision="reject")["id"]
    assert refusal(voiding.void, log.state, COLLEAGUE, own, "x") == "forbidden"
    assert voiding.void(log.state, ENGINEER, own, "x")["replaces"] == [own]
    write(log, INSPECTOR, voiding.void(log.state, INSPECTOR, own, "x"))
    assert [refusal(voiding.void, log.state, ENGINEER, entry, "x") for entry in (own, signoff)] == ["entry"] * 2
    assert {entry["id"] for entry in voiding.voidable(log.state)} == {each["id"] for each in log.taken.values()} - {own}


def test_a_signoff_holds_only_for_what_was_shown_and_ticked():
    log = made({"sediment/1": "260"})
    state, shown = log.state, signing.shown_as(log.state, "final")
    ticked = Reviewed(shown, ["sediment/1"])
    assert refusal(signing.sign, state, ENGINEER, "final", ticked, "accept") == "decision"
    assert refusal(signing.sign, state, ENGINEER, "final", ticked, "reject") == "comment"
    assert refusal(signing.sign, state, ENGINEER, "final", Reviewed(shown), "concession") == "acknowledged"
    write(log, ENGINEER, signing.sign(state, ENGINEER, "final", ticked, "concession", comment="x", reference="D-1"))
    assert log.state.acceptance == "accepted"
    log.add("inspector", reading(PILE, "slump/9", "200", "mm"))
    assert refusal(signing.sign, log.state, ENGINEER, "final", ticked, "concession") == "evidence_changed"


def test_a_successor_is_another_pile_of_the_schedule_and_a_second_withdrawal_replaces_the_first(sqlite_site):
    pile, successor = (sqlite_site.add_pile(code=code) for code in "ab")
    sqlite_site.store("engineer", first := record("withdrawal", pile, comment="Collapsed."))
    with sqlite_site.database.read() as session:
        state = state_of(session, PROJECT, pile)
        naming = lambda code: withdraw(session, state, ADMIN, "x", successor=PileName(None, "3号墩", code))
        assert [refusal(naming, code) for code in "ac"] == ["successor"] * 2
        assert (naming("b")["successor"], naming("b")["replaces"]) == (successor, [first["id"]])
