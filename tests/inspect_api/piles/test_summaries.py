"""Structures, batches, the register and the second look; and that their cache is only ever what the log says."""

import random

import pytest
from sqlmodel import delete, select, update

from inspect_api.piles.designs.models import Pile
from inspect_api.piles.summaries import queries
from inspect_api.piles.summaries.copies import compared_states, is_copied
from inspect_api.piles.summaries.models import Structure, Summary
from inspect_api.piles.summaries.service import catch_up
from sync.fields import now
from sync.media import describe
from tests.support import cases
from tests.support.cases import correction, reading, record
from tests.support.photos import put
from tests.support.site import P, Site


def structures(site):
    return site.ok("viewer", "GET", f"{P}/structures")


def summary(site, pile):
    catch_up(site.database, "bridge")
    with site.database.read() as session:
        return session.get(Summary, pile)


def batch(site, piles, **fields):
    cubes = [
        entry["id"] for entry in site.log("reading") if entry["pile"] in piles and entry["item"] == "concrete_strength"
    ]
    made = (
        record("batch", None, name="May", mix="M", grade="C30", cube_size_mm="150", piles=piles, cubes=cubes) | fields
    )
    site.store("engineer", made)
    return made


@pytest.mark.parametrize(("grading", "verdict"), [("f80-2004", "pass"), ("f80-2017", "fail")])
def test_of_ten_row_piles_one_at_70_mm_fails_alone_and_the_structure_is_at_90_percent(
    tmp_path, database_url, grading, verdict
):
    with Site(tmp_path / "data", database_url, grading) as site:
        for n in range(10):
            pile, _ = site.measured_pile(
                code=f"3-{n}", layout="row", changes={"position/x": "70", "position/y": "0"} if n == 9 else {}
            )
        (found,) = structures(site)["structures"]
        assert site.assessment(pile)["verdict"] == "fail"
        assert (found["name"], found["verdict"], found["score"], found["pass_rates"]["position"]) == (
            "3#墩",
            verdict,
            "98.7",
            "90.0",
        )


def test_one_pile_past_an_extreme_fails_its_structure_until_the_designer_does_without_it(site):
    for n in range(10):
        pile, _ = site.measured_pile(code=f"3-{n}", layout="row", changes={"position/x": "101"} if n == 9 else {})
    assert structures(site)["structures"][0]["verdict"] == "fail"
    site.store("admin", record("withdrawal", pile, comment="Abandoned.", reference="设变-7"))
    assert [structures(site)["structures"][0][key] for key in ("verdict", "score")] == ["pass", "100.0"]


def test_a_reworked_structure_counts_at_90_percent_in_the_roll_up(site):
    site.measured_pile("dx")
    _, taken = site.measured_pile(changes={"bulb_diameter/1": "2100"})
    site.store("inspector", correction(taken["bulb_diameter/1"], "2210", "rework"))
    assert ([each["score"] for each in structures(site)["structures"]], structures(site)["score"]) == (
        ["100.0"] * 2,
        "95.0",
    )
    site.add_pile(code="3-2")
    assert (structures(site)["structures"][1]["verdict"], structures(site)["score"]) == ("incomplete", None)


def test_a_batch_judges_its_piles_together_and_a_changed_cube_stales_them_all(site):
    # 33 MPa fails alone, under 1.15 R. Twelve such groups pass: 33 ≥ 0.9 × 30 + 1.70 × 1.8.
    even = {f"concrete_strength/{g}.{c}": "33" for g in (1, 2, 3) for c in (1, 2, 3)}
    piles = dict(site.measured_pile(code=f"3-{n}", changes=even) for n in range(4))
    first, *_, last = piles
    assert summary(site, first).verdict == "fail"
    made = batch(site, list(piles))
    site.sign(first)
    assert (summary(site, first).state, len(site.assessment(first)["items"][0]["points"])) == ("accepted", 12)
    site.store("inspector", correction(piles[last]["concrete_strength/2.3"], "33.1"))
    assert (summary(site, first).state, summary(site, first).verdict) == ("stale", "incomplete")
    assert "make it again" in summary(site, first).reason_en
    site.store("engineer", made | record("batch", None, reason="void", replaces=[made["id"]]))
    assert summary(site, first).verdict == "fail"


def test_a_batch_of_mixed_grades_passes_nothing(site):
    piles = [site.measured_pile(code=grade, concrete_grade=grade)[0] for grade in ("C30", "C25")]
    batch(site, piles)
    assert [site.assessment(pile)["verdict"] for pile in piles] == ["incomplete"] * 2


@pytest.mark.parametrize(
    ("then", "before", "signed"),
    [
        (lambda site, old: None, ["open"], ["open"]),
        (lambda site, old: site.store("inspector", correction(old, "42.6", "rework")), ["awaiting"], ["reworked"]),
        (
            lambda site, old: site.store("inspector", correction(old, "42.45")),
            ["open", "awaiting"],
            ["open", "awaiting"],
        ),
        (lambda site, old: site.store("inspector", correction(old, "42.8")), ["awaiting"], ["corrected"]),
        (
            lambda site, old: site.sign(old["pile"], "final", "concession", comment="x", reference="y"),
            ["concession"],
            ["concession"],
        ),
        (lambda site, old: site.add_pile(hole_depth_m="42.3"), ["awaiting"], ["revised"]),
    ],
)
def test_a_failed_point_opens_a_nonconformance_that_nothing_removes(sqlite_site, then, before, signed):
    pile, taken = sqlite_site.measured_pile(changes={"hole_depth/1": "42.4"})
    then(sqlite_site, taken["hole_depth/1"])
    for states in (before, signed):
        found = summary(sqlite_site, pile)
        assert ([line["state"] for line in found.details()["register"]], found.first_time) == (states, False)
        sqlite_site.sign(pile)


def at(day, slot, value="40"):
    return lambda site, pile: site.store(
        "inspector", reading(pile, slot, value, taken_at=f"2026-05-{day:02}T09:30+08:00"), sent_at=now()
    )


def fails_then(value):
    def step(site, pile):
        site.store("inspector", old := reading(pile, "bulb_diameter/1", value), correction(old, "2205"), sent_at=now())

    return step


def signs_own(site, pile):
    site.store("engineer", reading(pile), sent_at=now())
    site.store("engineer", site.signoff(pile, "pre_pour"), sent_at=now())


@pytest.mark.parametrize(
    ("steps", "flag"),
    [
        (
            [
                at(3, "hole_depth/1", "42.6"),
                at(4, "sediment/1"),
                at(4, "slump/1", "200"),
                at(31, "concrete_strength/1.1"),
            ],
            None,
        ),
        ([at(4, "slump/1", "200"), at(9, "sediment/1")], "entered_late"),
        ([at(4, "sediment/1"), at(5, "hole_depth/1", "42.6")], "out_of_order"),
        ([fails_then("2160")], "failure_corrected just_inside"),
        ([fails_then("220.5")], "failure_corrected"),
        ([lambda site, pile: site.store("inspector", reading(pile))], "wrong_clock"),
        ([signs_own], "own_readings"),
    ],
)
def test_what_is_worth_a_second_look(sqlite_site, steps, flag):
    pile = sqlite_site.add_pile()
    for step in steps:
        step(sqlite_site, pile)
    found = sqlite_site.assessment(pile)["findings"]
    assert " ".join(each["code"] for each in found if not each["routine"]) == (flag or "")


def test_piles_with_the_same_set_of_values_are_flagged(site):
    first, second = (site.measured_pile(code=code)[0] for code in "ab")
    third, _ = site.measured_pile(code="c", changes={"concrete_strength/1.1": "38.3", "position/x": "19"})
    catch_up(site.database, "bridge")
    with site.database.read() as session:
        states = compared_states(session, "bridge", [first, second, third])
        assert [[name.code for name in state.copies] for state in states] == [["b"], ["a"], []]
        assert [pile.id for pile, _ in queries.listed(session, "bridge", is_copied("bridge"))] == [first, second]


def test_copied_cubes_are_flagged_though_only_one_of_the_piles_is_in_a_batch(sqlite_site):
    first, _ = sqlite_site.measured_pile(code="a")
    copy, _ = sqlite_site.measured_pile(code="b", changes={"position/x": "19", "concrete_strength/1.1": "38.20"})
    batch(sqlite_site, [first])
    assert summary(sqlite_site, first).cube_print == summary(sqlite_site, copy).cube_print is not None


def test_the_time_of_casting_entered_late_does_not_put_off_the_cubes(sqlite_site):
    pile = sqlite_site.add_pile()
    at(4, "sediment/1")(sqlite_site, pile)
    late = {"item": "cast_at", "point": "1", "value": "2026-05-04T04:00:00Z", "unit": "time", "taken_at": now()}
    sqlite_site.store("inspector", record("reading", pile) | late)
    assert summary(sqlite_site, pile).cubes_due.startswith("2026-06-01")


def test_the_cache_always_equals_a_fresh_computation(site):
    def cached():
        catch_up(site.database, "bridge")
        with site.database.read() as session:
            return sorted(
                repr(sorted(row.model_dump().items()))
                for kind in (Summary, Structure)
                for row in session.exec(select(kind))
            )

    chance, piles = random.Random(0), dict(site.measured_pile(code=f"3-{n}") for n in range(4))
    first, second, third, fourth = piles
    made = {}
    steps = [
        lambda: site.store("inspector", record("attachment", first) | describe("plot", b"made up")),
        lambda: put(site, b"made up"),
        lambda: made.update(batch(site, [first, second, third])),
        lambda: site.store("inspector", correction(piles[third]["concrete_strength/1.1"], "39")),
        lambda: made.update(batch(site, [second, fourth], replaces=[made["id"]])),
        lambda: site.add_pile(code="3-3", concrete_grade="C35"),
        lambda: site.push("inspector", reading(second, unit="kg")),
        lambda: site.add_pile(**cases.design("dx", structure="3#墩", code="3-0")),
        lambda: site.store("engineer", record("withdrawal", first, comment="x")),
    ]
    for step in steps:
        site.sign(chance.choice(list(piles)))
        cached()
        step()
        kept = cached()
        with site.database.write() as session:
            for statement in (delete(Summary), delete(Structure), update(Pile).values(summarised=None)):
                session.exec(statement)
        assert cached() == kept
