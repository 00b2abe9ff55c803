"""A structure's grade over HTTP: what bars it, what a withdrawal leaves owing, and that every output agrees."""

import csv
import html
import io
import json
import re
import uuid

import pytest
from python_calamine import CalamineWorkbook

from tests.support import cases
from tests.support.cases import correction, reading, record
from tests.support.office import Visitor
from tests.support.other_piles import cubes
from tests.support.printed import pages_of
from tests.support.process import invoke
from tests.support.site import P, Site

CONCESSION = {"decision": "concession", "comment": "Cored, and sound.", "reference": "设变-7"}
SHALLOW, TOP_LOW, LEANING = {"hole_depth/1": "42.4"}, {"over_pour/1": "-1"}, {"inclination/1": "3000"}
WEAK = cubes(1, "12", "12", "12")


def pier(site, *changes, sound=1, **design):
    """Sound piles, and then one for each of the `changes`: B1, B2 and so on. Returns those, with their readings."""
    for n in range(sound):
        site.measured_pile(code=f"A{n}", **design)
    return [site.measured_pile(code=f"B{n}", changes=each, **design) for n, each in enumerate(changes, 1)]


def structures(site):
    return site.ok("viewer", "GET", f"{P}/structures")["structures"]


def grade(site):
    (found,) = structures(site)
    return found["verdict"], found["reason"]["en"]


def withdraw(site, pile, **named):
    site.store("admin", withdrawal := record("withdrawal", pile, comment="Abandoned.") | named)
    return withdrawal


def is_owed(site):
    (found,) = structures(site)
    if owed := "or give the designer's reference" in found["reason"]["en"]:
        assert (found["verdict"], found["score"]) == ("incomplete", None)
    return owed


@pytest.mark.parametrize(
    ("changes", "said"),
    [(WEAK, "failed concrete strength"), (TOP_LOW, "below the design"), (LEANING, "3000 mm")],
    ids=["strength", "fatal", "grave"],
)
def test_no_pooling_makes_good_failed_strength_or_a_finding_but_a_concession_does(sqlite_site, changes, said):
    site = sqlite_site
    pier(site, sound=9)
    assert grade(site) == ("pass", "Passes.")
    ((pile, _),) = pier(site, changes, sound=0)
    (found,) = structures(site)
    assert min(map(float, found["pass_rates"].values())) >= 90
    assert (found["verdict"], found["conceded"]) == ("fail", False)
    assert re.match(f"Fails. B1: .*{said}", found["reason"]["en"])
    site.sign(pile, who="inspector", **CONCESSION)
    site.sign(pile, "pour", **CONCESSION)
    assert grade(site)[0] == "fail"
    site.sign(pile, **CONCESSION)
    assert (grade(site), structures(site)[0]["conceded"]) == (("pass", "Accepted by concession. B1 conceded."), True)
    site.store("inspector", reading(pile, "slump/9", "200"))
    assert (site.acceptance(pile), grade(site)[0]) == ("stale", "fail")


def test_a_rejected_pile_fails_its_structure_at_100_until_the_rejection_is_lifted(site):
    ((pile, _),) = pier(site, {})
    site.sign(pile, "cage", "reject", who="inspector", comment="Only the contractor's view.")
    assert grade(site)[0] == "pass"
    rejection = site.sign(pile, "cage", "reject", comment="The cage floated.")
    assert (grade(site), structures(site)[0]["score"]) == (("fail", "Fails. B1: rejected."), "100.0")
    withdrawal = withdraw(site, pile)
    assert is_owed(site)
    withdraw(site, pile, reason="void", replaces=[withdrawal["id"]])
    site.sign(pile, "cage", replaces=[rejection["id"]])
    assert grade(site) == ("pass", "Passes.")


def test_a_pile_that_fails_alone_is_named_by_the_structure_that_passes(sqlite_site):
    pier(sqlite_site, {"position/x": "70", "position/y": "0"}, sound=9, layout="row")
    verdict, reason = grade(sqlite_site)
    assert (verdict, "B1" in reason, "alone" in reason) == ("pass", True, True)


def test_a_concession_covers_its_own_pile_and_no_other(sqlite_site):
    site = sqlite_site
    (first, _), (second, _) = pier(site, SHALLOW, SHALLOW)
    site.sign(first, **CONCESSION)
    assert [structures(site)[0][key] for key in ("verdict", "conceded")] == ["fail", False]
    site.sign(second, **CONCESSION)
    assert [structures(site)[0][key] for key in ("verdict", "conceded")] == ["fail", True]
    site.add_pile(code="C")
    assert [structures(site)[0][key] for key in ("verdict", "conceded")] == ["incomplete", False]


def test_withdrawing_a_failed_pile_leaves_its_structure_incomplete_until_its_successor_is_built(site):
    (failed, _), (sound, _) = pier(site, SHALLOW, {"slump/1": "240"})
    withdraw(site, sound)
    withdraw(site, site.add_pile(code="never begun"))
    assert grade(site)[0] == "fail"
    first = withdraw(site, failed)
    assert (is_owed(site), site.ok("viewer", "GET", f"{P}/structures")["score"]) == (True, None)
    successor = site.add_pile(code="B1A")
    withdraw(site, failed, successor=successor, replaces=[first["id"]], reason="correction")
    assert (is_owed(site), grade(site)[0]) == (False, "incomplete")
    site.store("inspector", *cases.readings(successor).values())
    assert grade(site) == ("pass", "Passes. B1 failed and was withdrawn: B1A takes its place.")
    assert "<b>66.7 %</b>" in Visitor(site, "viewer").get("P/overview").text  # passed first time: A0 and B1A


@pytest.mark.parametrize(
    ("reference", "owed"), [("设变-7 {0}<b>\0", False), (" ", True), (None, True), (7, True), ({"no": ["x"]}, True)]
)
def test_only_words_are_the_designers_reference(sqlite_site, reference, owed):
    ((pile, _),) = pier(sqlite_site, TOP_LOW)
    withdraw(sqlite_site, pile, reference=reference)
    assert is_owed(sqlite_site) == owed
    assert owed or grade(sqlite_site) == (
        "pass",
        f"Passes. B1 failed and was withdrawn: the designer's reference is {reference}.",
    )
    assert "<b>\0" not in Visitor(sqlite_site, "viewer").get("P/overview").text


@pytest.mark.parametrize(
    "hide",
    [
        lambda site, old: site.store("inspector", correction(old, None, "void")),
        lambda site, old: site.store("inspector", correction(old, "42.6")),
        lambda site, old: site.store("inspector", correction(old, "42.6", "rework")),
        lambda site, old: site.store("inspector2", reading(old["pile"], "hole_depth/1", "42.6")),
        lambda site, old: site.add_pile(code="B1", hole_depth_m="42.3"),
    ],
    ids=["voided", "corrected", "reworked", "disputed", "revised"],
)
def test_a_failure_that_was_cleared_before_the_withdrawal_is_still_owed_for(sqlite_site, hide):
    ((pile, taken),) = pier(sqlite_site, SHALLOW)
    hide(sqlite_site, taken["hole_depth/1"])
    assert sqlite_site.assessment(pile)["verdict"] != "fail"
    withdraw(sqlite_site, pile)
    assert is_owed(sqlite_site)


@pytest.mark.parametrize("agreed", [True, False])
def test_a_slip_is_no_failure_once_an_engineer_has_agreed(sqlite_site, agreed):
    ((pile, taken),) = pier(sqlite_site, {"hole_depth/1": "4.26"})
    sqlite_site.store("inspector", correction(taken["hole_depth/1"], "42.6"))
    sqlite_site.sign(pile, acknowledged=[f"failure_corrected:{taken['hole_depth/1']['id']}"] * agreed)
    withdraw(sqlite_site, pile)
    assert is_owed(sqlite_site) != agreed


def test_a_failure_that_arrives_after_the_withdrawal_is_owed_for(sqlite_site):
    ((pile, _),) = pier(sqlite_site, {})
    withdraw(sqlite_site, pile)
    assert grade(sqlite_site) == ("pass", "Passes.")
    sqlite_site.store("inspector", reading(pile, "integrity_class/1", "4"))
    assert is_owed(sqlite_site)


def test_a_successor_must_stand_in_the_same_pier(sqlite_site):
    site = sqlite_site
    ((pile, _),) = pier(site, SHALLOW)
    elsewhere, _ = site.measured_pile(structure="9#墩")
    withdraw(site, elsewhere)
    for successor in (str(uuid.uuid4()), elsewhere, pile):
        withdraw(site, pile, successor=successor)
        assert is_owed(site)
    second = site.add_pile(code="B1A")
    withdraw(site, pile, successor=second)
    withdraw(site, second)
    assert is_owed(site)
    assert "its successor B1A is withdrawn too" in grade(site)[1]
    withdraw(site, second, successor=pile)
    assert is_owed(site)
    withdraw(site, second, successor=site.measured_pile(code="B1B")[0])
    assert grade(site) == ("pass", "Passes. B1 failed and was withdrawn: B1B takes its place.")


def test_one_pile_takes_the_place_of_one_and_a_neighbour_is_pointed_out(sqlite_site):
    site = sqlite_site
    (neighbour, _), (first, _), (second, _) = pier(site, {}, SHALLOW, SHALLOW, sound=0)
    for pile in (first, second):
        withdraw(site, pile, successor=neighbour)
    assert is_owed(site)
    assert "B1 is named to replace B3 too" in grade(site)[1]
    withdraw(site, second, successor=site.measured_pile(code="B3A")[0])
    verdict, reason = grade(site)
    assert (verdict, re.findall(r"(\w+) was in the schedule already", reason)) == ("pass", ["B1"])


def test_a_pier_whose_only_pile_failed_stays_until_its_successor_of_another_standard_passes(sqlite_site):
    site = sqlite_site
    ((pile, _),) = pier(site, SHALLOW, sound=0)
    withdraw(site, pile)
    assert is_owed(site)
    assert "B1曾不合格，已作废" in pages_of(site.call("viewer", "GET", f"{P}/structures.pdf").content)[0]
    successor = site.add_pile("dx", structure="3#墩", code="B1A")
    withdraw(site, pile, successor=successor)
    assert [each["verdict"] for each in structures(site)] == ["incomplete"] * 2
    site.store("inspector", *cases.readings(successor, "dx").values())
    assert [(each["standard"], each["verdict"]) for each in structures(site)] == [("db13-999-2008", "pass")]


def test_a_pile_that_is_brought_back_brings_its_failure(sqlite_site):
    ((pile, _),) = pier(sqlite_site, TOP_LOW)
    withdrawal = withdraw(sqlite_site, pile, reference="设变-7")
    assert grade(sqlite_site)[0] == "pass"
    withdraw(sqlite_site, pile, reference="设变-7", reason="void", replaces=[withdrawal["id"]])
    assert grade(sqlite_site)[0] == "fail"
    withdraw(sqlite_site, pile)
    assert is_owed(sqlite_site)


@pytest.mark.parametrize(("grading", "counted"), [("f80-2004", "90.0"), ("f80-2017", "100.0")])
def test_a_pile_that_is_built_again_counts_as_rework(tmp_path, grading, counted):
    with Site(tmp_path, grading=grading) as site:
        ((pile, _),) = pier(site, SHALLOW)
        withdraw(site, pile, successor=site.measured_pile(code="B1A")[0], reference="设变-7")
        found = site.ok("viewer", "GET", f"{P}/structures")
        assert (found["structures"][0]["score"], found["score"]) == ("100.0", counted)
        assert grade(site)[1].endswith("B1A takes its place, the designer's reference is 设变-7.")


def test_the_office_asks_for_what_is_owed_and_takes_it(site):
    ((pile, _),) = pier(site, SHALLOW)
    engineer, pages = Visitor(site, "engineer"), (f"P/piles/{pile}", "P/", "P/structure?name=3%23墩", "P/overview")

    def asking():
        return ["name its successor, or give" in engineer.get(page).text for page in pages]

    assert ("This pile has failed." in engineer.get(pages[0]).text, asking()) == (True, [False] * 4)
    engineer.post(pages[0], action="withdraw", comment="Abandoned.")
    assert asking() == [True] * 4
    assert Visitor(site, "inspector").post(pages[0], action="withdraw", comment="x", reference="y").status_code == 403
    engineer.post(pages[0], action="withdraw", comment="Abandoned.", reference="设变-7")
    assert (asking(), grade(site)[0]) == ([False] * 4, "pass")
    engineer.post(pages[0], action="void", entry=site.log("withdrawal")[-1]["id"], comment="A mistake.")
    assert (site.assessment(pile)["withdrawn"], grade(site)[0]) == (False, "fail")


def test_the_pages_the_forms_and_the_workbook_say_what_the_api_does(sqlite_site):
    site = sqlite_site
    pier(site, TOP_LOW, structure="1#墩")
    site.sign(pier(site, SHALLOW, structure="2#墩")[0][0], **CONCESSION)
    withdraw(site, pier(site, SHALLOW, structure="3#墩")[0][0])
    reasons, grades = [each["reason"] for each in structures(site)], ["不合格", "让步接收", "资料不全"]

    def export(name):
        return site.call("viewer", "GET", f"{P}/{name}").content

    _, *rows = CalamineWorkbook.from_filelike(io.BytesIO(export("structures.xlsx"))).get_sheet_by_index(0).to_python()
    assert [(row[2], row[-1]) for row in rows] == list(zip(grades, (each["zh"] for each in reasons), strict=True))
    forms, summary = ("".join(pages_of(export(name))) for name in ("structures.pdf", "summary.pdf"))
    assert re.findall(f"(?:等级|评定)({'|'.join(grades)})", forms) == grades
    overview = html.unescape(Visitor(site, "viewer").get("P/overview").text)
    for reason in reasons:
        assert re.sub(r"\s", "", reason["zh"]) in forms
        assert re.sub(r"\s", "", reason["zh"]) in summary
        assert reason["en"] in overview


def test_a_form_that_runs_over_is_signed_on_the_page_that_has_its_grade(sqlite_site):
    pier(sqlite_site, TOP_LOW, WEAK, sound=2)
    *_, last = pages_of(sqlite_site.call("viewer", "GET", f"{P}/structures.pdf").content)
    assert re.search("质量等级不合格.*3#墩.*监理工程师", last)


def test_the_command_writes_the_workbook_of_structures(sqlite_site, tmp_path):
    pier(sqlite_site, TOP_LOW, bridge="A匝道桥")
    command = ("export", "bridge", "--data", sqlite_site.data, "--structures", "--lang", "en")
    invoke(*command, tmp_path / "a.xlsx")
    _, row = CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_index(0).to_python()
    assert row[:5] == ["A匝道桥", "3#墩", "JT/T 855—2013", "fail", 100]
    assert "ends in .xlsx" in invoke(*command, tmp_path / "a.csv", expect=2).stderr
    assert "not both" in invoke(*command, "--ledger", tmp_path / "b.xlsx", expect=2).stderr


def test_score_grades_the_structures_as_the_server_does(sqlite_site, tmp_path):
    pier(sqlite_site, TOP_LOW)
    (designs := tmp_path / "piles.json").write_text(json.dumps([cases.design(code=code) for code in ("A0", "B1")]))
    with (readings := tmp_path / "readings.csv").open("w", encoding="utf-8", newline="") as file:
        rows = [("structure", "code", "item", "point", "value", "unit")]
        for code, changes in (("A0", {}), ("B1", TOP_LOW)):
            taken = cases.readings(code, changes=changes).values()
            rows += [("3#墩", code, *(each[key] for key in rows[0][2:])) for each in taken]
        csv.writer(file).writerows(rows)
    (served,) = structures(sqlite_site)
    (scored,) = json.loads(invoke("score", designs, readings, "--json").stdout)["structures"]
    assert scored | {"states": served["states"]} == served
    assert re.search("3#墩 +JT/T 855—2013 +fail +100.0 +Fails. B1", invoke("score", designs, readings).stdout)


def test_what_may_be_a_failure_in_quarantine_leaves_its_structure_incomplete(sqlite_site):
    ((pile, _),) = pier(sqlite_site, {})
    sqlite_site.push("inspector", reading(pile, "integrity_class/1", "IV"))
    assert grade(sqlite_site) == ("incomplete", "Incomplete. records are missing for B1.")
