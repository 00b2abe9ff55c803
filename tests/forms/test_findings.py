import re
from decimal import Decimal

import pytest

import forms
from forms.capacity.ground import ground_of
from forms.design import number_bulbs
from forms.design_checks import check_design
from forms.finding_rules import notice_rules
from forms.findings import find
from forms.formula import as_tree
from forms.standard import shared_table, standard
from tests.support import cases
from tests.support.other_piles import load_test
from tests.support.unsound import BORED, CASES, NOTICES, TUBED, Pile, by_bulb, loads_at, strokes


def grades(assessment):
    return {finding.code: finding.grade for finding in assessment.findings}


@pytest.mark.parametrize("case", CASES, ids=str)
def test_an_unsound_pile_cannot_be_accepted_and_its_sound_neighbour_can(case):
    unsound, sound = case.unsound.judged(), case.sound.judged()
    assert unsound.verdict == {"fatal": "fail", "grave": "pass"}.get(case.result, case.result)
    assert case.code is None or grades(unsound)[case.code] == case.result
    final = unsound.stages["final"]
    assert (final.acceptable, sound.stages["final"].acceptable) == (False, True)
    assert case.code is None or final.concedable
    assert not sound.stages["final"].concedable
    for finding in (each for each in unsound.findings if each.serious):
        assert not unsound.stages[finding.stage].acceptable
        assert set(finding.slots) <= set(final.failed_points)
        assert "?" not in finding.message.zh + finding.message.en


@pytest.mark.parametrize("case", NOTICES, ids=str)
def test_a_notice_stops_nothing(case):
    noticed = case.unsound.judged()
    assert (grades(noticed)[case.code], noticed.stages["final"].acceptable) == ("notice", True)
    assert case.code not in grades(case.sound.judged())
    assert not any("?" in finding.message.en for finding in noticed.findings)


def test_every_row_has_a_case():
    assert {row["code"] for row in shared_table("findings.v2")["finding"]} == {c.code for c in CASES + NOTICES} - {None}


def test_the_page_of_clauses_names_every_finding_with_its_grade_and_no_other():
    page = (cases.DATA.parents[1] / "docs/clauses.md").read_text("utf-8")
    lists = re.findall(r"(fatal|grave|notice) (`\w+`(?:, `\w+`)*)", page.lower())
    named = {(code, grade) for grade, codes in lists for code in re.findall(r"\w+", codes)}
    rows = {(row["code"], row["grade"]) for row in shared_table("findings.v2")["finding"]}
    assert named == rows | {(code, "notice") for code in notice_rules()}


@pytest.mark.parametrize("grading", ["f80-2004", "f80-2017"])
@pytest.mark.parametrize("kind", [*BORED, *TUBED])
def test_a_sound_pile_with_only_its_table_has_only_routine_notices(kind, grading):
    assert [each.code for each in Pile(kind, {}, grading=grading).judged().findings if not each.routine] == []


def test_a_design_that_allows_a_longer_wait_is_believed():
    assert "pour_paused" not in grades(Pile("dx", loads_at("08:00", "12:00"), {"load_gap_h": "4"}).judged())


def test_the_rest_before_a_test_is_that_of_the_tests_page():
    for soil, days in standard("double-tube", 2)["tests"]["rest"]["days"].items():
        assert Pile("hammered", {}, {"rest_soil": soil}).checklist.facts["rest_days"] == days


def test_a_finding_never_changes_the_score_nor_another_hold_point():
    found = Pile("plate", {"over_pour/1": "-1"}).judged()
    assert (found.verdict, found.score) == ("fail", 100)
    assert [key for key, outcome in found.stages.items() if not outcome.acceptable] == ["pour", "final"]


def test_a_finding_says_what_is_wrong_and_what_to_do_in_both_languages():
    found = Pile("plate", loads_at("08:00", "20:00")).judged()
    finding = found.findings[0]
    assert finding.message.zh == "灌注中断过久：测点2距上一车 12 h，不应超过 2 h。"
    assert (
        finding.message.en
        == "The pour stopped for too long: point 2 came 12 h after the load before, over the limit of 2 h."
    )
    assert (finding.slots, finding.stage, finding.clause) == (("load_time/2",), "pour", "DB13/T 999 6.6.2.1, 6.6.4.3")
    assert found.reason.zh.startswith("评分合格，但不能按常规验收：灌注中断过久")


def test_many_points_make_one_finding():
    (finding,) = (f for f in Pile("dx", strokes("squeeze_pressure", 4, "0", 8)).judged().findings if f.serious)
    assert (len(finding.slots), finding.message.en.endswith("; and 29 more.")) == (32, True)


def test_the_worst_come_first():
    found = Pile(
        "plate", by_bulb("bulb_depth", "10") | {"integrity_class/1": "3", "depth_before_pour/1": "42.4"}
    ).judged()
    assert [each.code for each in found.findings] == [
        "integrity",
        "bulb_misplaced",
        "sediment_contradicts",
        "one_stroke",
    ]


def test_a_pile_that_nobody_has_measured_has_no_findings():
    assert forms.assess(cases.checklist(), []).findings == ()


def test_a_disputed_value_bars_a_concession_though_it_is_not_scored():
    rival = forms.Value("integrity_class", "1", Decimal(4), "1")
    found = cases.judge("plate", {"sediment/1": "260", "integrity_class/1": "1"}, also=[rival])
    assert (found.verdict, found.stages["final"].concedable) == ("fail", False)


def test_a_load_tests_steps_are_read_in_counting_order_and_only_when_whole():
    rising = load_test(*((1000 * step, 2 * step) for step in range(1, 13)))
    assert "load_test_short" not in grades(Pile("plate", rising, {"required_kn": "6000"}).judged())
    half_entered = Pile("plate", rising | {"test_settlement/12": None}, {"required_kn": "6000"}).judged()
    assert [each.slots for each in half_entered.findings if each.code == "load_test_short"] == [("test_settlement/11",)]
    # The pile gives way between the ninth step and the tenth, which sorts as text before the second.
    plunge = load_test(*((1000 * step, step) for step in range(1, 10)), (10000, 38), (11000, 90), (12000, 160))
    assert "is 9000 kN" in Pile("plate", plunge, {"required_kn": "6000"}).judged().findings[0].message.en


def test_the_testers_own_steep_drop_outranks_a_curve_that_looks_sound():
    steps = load_test((4000, 5), (8000, 12), (12000, 30))
    found = Pile("plate", steps | {"steep_drop/1": "8000"}, {"required_kn": "6000"}).judged()
    assert (found.verdict, found.findings[0].slots) == ("fail", ("test_settlement/3",))


def test_each_load_is_held_to_its_own_sounding():
    log = {"tremie_length/1": "40", "sounding/1": "37", "tremie_length/2": "33", "sounding/2": "30"}
    assert Pile("plate", log).judged().verdict == "pass"
    found = Pile("plate", log | {"tremie_length/3": "20", "sounding/3": "21"}).judged()
    assert (found.verdict, found.findings[0].slots) == ("fail", ("tremie_length/3",))


def test_a_finding_has_its_key_its_unit_and_its_limit():
    finding, routine = Pile("plate", {"inclination/1": "3000.12345"}).judged().findings[:2]
    assert (finding.key, finding.routine, routine.routine) == ("far_out:inclination", False, True)
    assert finding.message.en == "A value is far out of tolerance: Inclination is 3000.123 mm, against ≤ 400 mm."
    assert finding.remedy.zh.startswith("复测")


def test_no_finding_is_decided_by_a_division():
    listed = shared_table("findings.v2")

    def divides(tree):
        if isinstance(tree, str):
            return tree in listed["figures"] and divides(as_tree(listed["figures"][tree]))
        return tree[0] == "div" or (tree[0] != "number" and any(map(divides, tree[1:])))

    assert divides("filling")
    assert not [row["code"] for row in listed["finding"] if "raised" in row and divides(as_tree(row["raised"]))]


def test_every_notice_has_its_words():
    assert all(rule.says.zh and rule.remedy.en and rule.detail for rule in notice_rules().values())


@pytest.mark.parametrize("baseline", ["dx", "plate"])
@pytest.mark.parametrize("kinds", [("bulb", "bulb"), ("bulb", "branch"), ("branch", "bulb"), ("branch", "branch")])
def test_the_least_spacing_is_that_of_the_design_checks(baseline, kinds):
    bulbs = [
        {"kind": kind, "depth_m": depth, "diameter_mm": mm, "arms": 3}
        for kind, depth, mm in zip(kinds, ("20", "30"), ("2400", "2200"), strict=True)
    ]
    design = number_bulbs(forms.load_design(cases.design(baseline, bulbs=bulbs)))
    (limit,) = (each.limit for each in check_design(design, ground_of(design)) if each.of and "spacing" in each.key)
    assert forms.compile_checklist(design).facts["bulb.2.least_spacing"] == (limit.above or limit.at_least)


def test_a_rule_knows_the_items_and_the_facts_that_it_reads():
    rules = {(rule.code, rule.of): rule for rule in cases.checklist().rules}
    tested, placed = rules["load_test_failed", ("test_settlement",)], rules["bulb_misplaced", ("bulb_depth",)]
    assert tested.reads == {"test_load", "test_settlement", "steep_drop"}
    assert tested.facts == {"must_prove", "test_limit_mm", "steep_ratio", "steep_past_mm"}
    assert placed.reads == {"bulb_depth", "casing_level"}
    assert placed.facts == {"bulb.depth", "bulb_shift", "design_top", "empty_top"}
    assert not {"point", "item", "bulb"} & {key for rule in rules.values() for key in rule.reads}


@pytest.mark.parametrize(("loading", "stratum"), [("compression", (22, 60)), ("uplift", (0, 22))])
def test_a_bulb_on_a_boundary_belongs_to_the_stratum_that_it_bears_on(loading, stratum):
    layers = [{"bottom_m": "22", "name": "中砂"}, {"bottom_m": "60", "name": "黏土"}]
    facts = cases.checklist(layers=layers, loading=loading).facts
    assert (facts["bulb.1.stratum_top"], facts["bulb.1.stratum_bottom"]) == stratum


def test_a_bulb_below_the_designs_layers_has_no_stratum():
    facts = cases.checklist(layers=[{"bottom_m": "25", "name": "中砂"}]).facts
    assert ("bulb.1.stratum_top" in facts, "bulb.2.stratum_top" in facts) == (True, False)


def test_only_the_rules_that_are_asked_for_are_tried():
    found = Pile("plate", {"over_pour/1": "-1", "integrity_class/1": "4"}).judged()
    rules = [rule for rule in cases.checklist().rules if rule.code == "top_low"]
    assert [each.code for each in find(cases.checklist(), found.items, rules)] == ["top_low"]
