"""An accepted pile keeps version 1, so that version must go on judging as it was released."""

import json
from dataclasses import replace
from decimal import Decimal

import forms
from tests.support import cases, version_1


def judged(baseline, changes, confirmed=False):
    checklist = forms.compile_checklist(forms.load_design(cases.design(baseline)), version=1)
    values = cases.as_values(baseline, cases.values(baseline, changes))
    return forms.assess(checklist, [replace(value, confirmed=confirmed) for value in values])


def test_it_judges_seeded_piles_as_its_release_did():
    released = json.loads((cases.DATA / "version-1-results.json").read_text("utf-8"))
    for seed, expected in enumerate(released):
        assert version_1.result(seed) == expected, seed


def test_it_has_no_findings():
    found = judged("dx", {"integrity_class/1": "4"})
    assert (found.verdict, found.findings, found.stages["final"].acceptable) == ("pass", (), True)


def test_an_outlier_cannot_be_confirmed():
    assert judged("dx", {"concrete_volume/1": "250"}, confirmed=True).verdict == "incomplete"


def test_a_bulb_outside_table_d1_needs_its_volume():
    (point,) = judged("plate", {"concrete_volume/1": "25"}).of("concrete_volume").points
    assert (point.value, point.status, point.needs) == (Decimal(25), "missing", ("bulb.volume_m3",))


def test_a_conflict_in_a_process_check_cannot_be_conceded():
    checklist = forms.compile_checklist(forms.load_design(cases.design()), version=1)
    slumps = [forms.Value("slump", "1", Decimal(mm), "mm") for mm in (190, 200)]
    outcome = forms.assess(checklist, [*cases.as_values("plate", cases.values()), *slumps]).stages["final"]
    assert (outcome.verdict, outcome.concedable) == ("conflict", False)


def test_its_mean_strength_is_not_rounded():
    levels = {f"concrete_strength/{g}.{n}": "34.5" for g in range(1, 10) for n in (1, 2, 3)}
    checklist = forms.compile_checklist(forms.load_design(cases.design()), version=1)
    for last, status in (("34.5", "pass"), ("34.4", "fail")):
        cubes = cases.as_values("plate", levels | {f"concrete_strength/9.{n}": last for n in (1, 2, 3)})
        assert forms.assess(checklist, cubes).of("concrete_strength").status == status
    assert str(forms.assess(checklist, cubes).of("concrete_strength").figures[0].value) == "34.49"
