"""Piles that were judged by version 1 of the data. All are made up."""

import html
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import pytest
from sqlalchemy import event

from inspect_api import create_app
from inspect_api.dossier.verify import verify
from inspect_api.piles.acceptance import moves
from inspect_api.piles.acceptance.moves import upgrade_piles
from sync.records import unstamped
from tests.support import cases
from tests.support.ground import SAND
from tests.support.ledger import faults, tamper
from tests.support.office import Visitor
from tests.support.rescue import written
from tests.support.site import P, Site
from tests.support.unsound import CASES, loads_at
from tests.support.upgrades import BROKEN, TWO_GROUPS, accepted_pile, reappraisal, released, released_signoff, version_1

CONCESSION = {"decision": "concession", "comment": "Checked by the designer.", "reference": "D-7"}


def standing(site, pile):
    found = site.assessment(pile)
    return found["version"], found["acceptance"]


def why(site, pile):
    return site.ok("viewer", "GET", f"{P}/piles/{pile}")["revisions"][-1]["why"]["en"]


def waiting(site, task="objection"):
    """The piles that "What needs me" has for reappraisal, and its words."""
    section = re.search(f'id="{task}".*?</section>', Visitor(site, "engineer").get("P/").text, re.S)
    text = html.unescape(section[0]) if section else ""
    return set(re.findall("/piles/([0-9a-f-]{36})", text)), text


def rescue(site, entries):
    lines = [{"record": unstamped(e)} | {name: e[name] for name in ("author", "role", "device")} for e in entries]
    return site.try_rescue(written(*lines)).json()


def test_a_released_database_keeps_its_accepted_pile_and_moves_the_other(tmp_path):
    data = released("pilebook.sqlite3", tmp_path / "data").parent
    create_app(data).extensions["database"].close()
    with Site(data, tokens={"admin": ""}) as site:
        for name in ("admin", "engineer", "viewer"):
            site.new_token(name)
        kept, other = (pile["id"] for pile in site.ok("admin", "GET", f"{P}/piles")["piles"])
        assert [standing(site, pile) for pile in (kept, other)] == [(1, "accepted"), (2, "open")]
        moved = site.log()[-1]
        assert (moved["pile"], moved["author"]) == (other, "(Pilebook)")
        assert "not accepted when Pilebook was upgraded" in moved["why"]["en"]
        assert "尚未验收" in moved["why"]["zh"]
        listed, words = waiting(site, "objection_missing")
        assert (listed, waiting(site)[0]) == ({kept}, set())
        assert "still missing △Concrete strength" in words

        held = site.assessment(other)["blockers"][0]["record"]
        site.store("engineer", cases.record("dismissal", other, quarantine=held, comment="Typed twice."))
        site.store("engineer", released_signoff(site, other), reappraisal(site, kept, "stands"))
        assert [standing(site, pile) for pile in (kept, other)] == [(1, "accepted"), (2, "accepted")]
        assert {each["acknowledged"] for each in site.assessment(other)["findings"]} == {False}

        (dossier := tmp_path / "dossier.zip").write_bytes(site.call("viewer", "GET", f"{P}/dossier.zip").content)
        found = verify(dossier)
        assert (found.faults, found.acceptances["accepted"], faults(site.database)) == ([], 2, [None])


def test_a_released_backup_gives_the_same_ids_each_time_and_its_schedule_makes_no_revision(site, tmp_path):
    def restored():
        site.restore(released("backup.pilebook", tmp_path))
        site.new_token("admin")
        for changes in ({}, {"hole_depth_m": "55.1"}):
            site.add_pile(), site.add_pile("dx", structure="3#墩", **changes)
        return site.log("design")

    first = restored()
    assert [each["standard_version"] for each in first] == [1, 1, 2, 2]
    assert [each["id"] for each in restored()] == [each["id"] for each in first]


def test_hold_points_keep_their_signoffs_unless_their_limits_changed(tmp_path):
    with Site(tmp_path / "data", grading="f80-2017") as site:
        with version_1(site):
            pile, _ = site.measured_pile()
            for stage in (stages := ("hole", "bulbs", "cage", "pre_pour", "pour")):
                site.store("engineer", released_signoff(site, pile, stage))
        assert upgrade_piles(site.database) == 1
        found = {stage: site.acceptance(pile, stage) for stage in stages}
        # Version 2 holds the cover closer, and works out the volume of bulbs that version 1 did not know.
        assert found == dict.fromkeys(stages, "accepted") | {"cage": "stale", "pour": "stale"}


def test_an_interrupted_upgrade_is_finished_by_several_at_once_and_then_costs_one_query(site, monkeypatch):
    with version_1(site):
        kept, _ = accepted_pile(site, "kept")
        others = [site.add_pile(code=f"p{n}") for n in range(7)]
    monkeypatch.setattr(moves, "_AT_ONCE", 2)
    two_then_cut = [moves.own_stamp(), moves.own_stamp(), KeyboardInterrupt]
    with mock.patch.object(moves, "own_stamp", side_effect=two_then_cut), pytest.raises(KeyboardInterrupt):
        upgrade_piles(site.database)
    assert len(site.log("design")) == 8 + 1  # of the second transaction, nothing

    together = threading.Barrier(3)
    with ThreadPoolExecutor(3) as pool:
        assert sum(pool.map(lambda _: (together.wait(), upgrade_piles(site.database))[1], range(3))) == 6
    assert [each["pile"] for each in site.log("design")[8:]] == others
    assert (standing(site, kept), faults(site.database)) == ((1, "accepted"), [None])

    asked = []
    event.listen(site.database.engine, "before_cursor_execute", note := lambda *call: asked.append(call[2]))
    upgrade_piles(site.database)
    event.remove(site.database.engine, "before_cursor_execute", note)
    assert len(asked) == 1
    assert "FROM projects" in asked[0]


def test_a_damaged_pile_stops_no_other_and_is_moved_once_it_is_mended(sqlite_site):
    with version_1(site := sqlite_site):
        damaged, sound = site.add_pile(code="a"), site.add_pile(code="b")
    tamper(site.database, "UPDATE log SET entry = '!' || entry WHERE seq = 1")
    assert (upgrade_piles(site.database), standing(site, sound)) == (1, (2, "open"))
    tamper(site.database, "UPDATE log SET entry = substr(entry, 2) WHERE seq = 1")
    assert (upgrade_piles(site.database), standing(site, damaged)) == (1, (2, "open"))


def test_no_pile_is_accepted_afresh_under_version_1(site, monkeypatch):
    with version_1(site):
        piles = {name: accepted_pile(site, name, BROKEN)[0] for name in ("late", "again", "lifted", "replaced", "held")}
        piles["revised"] = accepted_pile(site, "revised", BROKEN)[0]
    assert upgrade_piles(site.database) == 0

    site.store("inspector", cases.reading(piles["late"], "sediment/2"))
    # Each of these is one push from a tablet that still has version 1, and by itself would end as accepted.
    added, signed = cases.reading(piles["again"], "sediment/2"), released_signoff(site, piles["again"])
    site.store("engineer", added, signed | {"evidence": [*signed["evidence"], added["id"]]})
    rejection = site.signoff(piles["lifted"], "hole", "reject")
    site.store("engineer", rejection, site.signoff(piles["lifted"], "hole", replaces=[rejection["id"]]))
    old = site.assessment(piles["replaced"])["signoffs"][0]["id"]
    site.store("engineer", released_signoff(site, piles["replaced"], replaces=[old]))
    site.add_pile(code="revised", hole_depth_m="42.55")
    held = piles.pop("held")
    assert {name: standing(site, pile) for name, pile in piles.items()} == dict.fromkeys(piles, (2, "stale"))
    assert "its acceptance no longer held" in why(site, piles["late"])
    assert len(site.log("design")) == 6 + 5

    # Neither a note nor a record that is dismissed touches what was signed.
    site.push("inspector", cases.record("note", held, comment="Cap cast."), cases.reading(held, unit="inch"))
    assert standing(site, held) == (1, "open")
    blocker = site.assessment(held)["blockers"][0]["record"]
    site.store("engineer", cases.record("dismissal", held, quarantine=blocker, comment="Of another pile."))
    assert standing(site, held) == (1, "accepted")

    Visitor(site, "engineer").post(f"P/piles/{held}", action="deduct", points="1", cause="records", comment="None.")
    assert standing(site, held) == (2, "stale")
    monkeypatch.delattr(moves, "_KEPT")  # with the last one gone, a push asks nothing more
    site.store("inspector", cases.reading(held, "sediment/2"))


def test_a_cube_of_another_pile_in_its_batch_moves_it(sqlite_site):
    with version_1(site := sqlite_site):
        (pile, own), (other, theirs) = site.measured_pile(code="a"), site.measured_pile(code="b")
        cubes = [each["id"] for each in (*own.values(), *theirs.values()) if each["item"] == "concrete_strength"]
        about = {"name": "B1", "grade": "C30", "cube_size_mm": "150", "mix": "M1", "piles": [pile, other]}
        site.store("engineer", cases.record("batch", None, cubes=cubes, **about))
        site.sign(pile)
    assert (upgrade_piles(site.database), standing(site, pile)) == (1, (1, "accepted"))
    site.store("inspector", cases.reading(other, "concrete_strength/4.1"))
    assert standing(site, pile) == (2, "stale")


def test_a_signoff_that_waited_on_a_tablet_is_kept_and_must_be_made_again(sqlite_site):
    with version_1(site := sqlite_site):
        sound, broken = site.measured_pile(code="a")[0], site.measured_pile(changes=BROKEN, code="b")[0]
        late = [released_signoff(site, pile, stage) for pile in (sound, broken) for stage in ("hole", "final")]
    upgrade_piles(site.database)
    site.store("engineer", *late)
    for pile in (sound, broken):
        assert (site.acceptance(pile, "hole"), site.acceptance(pile)) == ("accepted", "stale")
    assert "must be reviewed and signed again" in Visitor(site, "engineer").get(f"P/piles/{sound}/sign/final").text
    site.store("engineer", released_signoff(site, sound), released_signoff(site, broken))
    assert (site.acceptance(sound), site.acceptance(broken)) == ("accepted", "stale")


def test_each_unsound_pile_that_version_1_accepted_is_objected_to_and_no_sound_one(sqlite_site):
    site, by_code = sqlite_site, {case.code: case for case in reversed(CASES) if case.unsound.grading == "f80-2004"}
    chosen = [by_code[code] for code in ("integrity", "load_test_failed", "tremie_out", "far_out", "tubes_short")]
    added = []
    with version_1(site):
        for n, each in enumerate(pile for case in chosen for pile in (case.unsound, case.sound)):
            saved = site.ok("admin", "POST", f"{P}/piles", json={"piles": [each.design | {"code": f"p{n}"}]})
            added.append(pile := saved["piles"][0]["id"])
            site.store("inspector", *each.readings(pile).values())
            site.sign(pile)
    assert upgrade_piles(site.database) == 0
    objections = [site.assessment(pile)["objection"] for pile in added]
    assert [found["findings"][0]["code"] for found in objections[::2]] == [case.code for case in chosen]
    assert objections[1::2] == [None] * len(chosen)
    assert waiting(site)[0] == set(added[::2])


def test_a_kept_piles_capacity_is_in_doubt_by_the_newest_findings(sqlite_site):
    sized = cases.bulbs("plate", height_mm="1000", volume_m3="1.6")
    with version_1(site := sqlite_site):
        pile, _ = site.measured_pile(layers=[SAND | {"bottom_m": "50"}], required_kn="3000", **sized)
        paused = loads_at("08:00", "20:00")
        site.store("inspector", *(cases.reading(pile, slot, time, "time") for slot, time in paused.items()))
        site.sign(pile)
        assert site.ok("viewer", "GET", f"{P}/piles/{pile}/capacity")["as_built"]["enough"] is True
    upgrade_piles(site.database)
    found = site.ok("viewer", "GET", f"{P}/piles/{pile}/capacity")
    assert (standing(site, pile), found["as_built"]["enough"], len(found["doubts"])) == ((1, "accepted"), None, 1)


def test_a_concession_answers_only_for_what_it_was_given_for(sqlite_site):
    short = {"concrete_volume/1": "90"}
    with version_1(site := sqlite_site):
        known, _ = accepted_pile(site, "a", short, "dx", **CONCESSION)
        more, _ = accepted_pile(site, "b", short | BROKEN, "dx", **CONCESSION)
    upgrade_piles(site.database)
    assert site.assessment(known)["objection"] is None
    assert "integrity" in [each["code"] for each in site.assessment(more)["objection"]["findings"]]


def test_an_acceptance_stands_by_an_engineers_reason_and_only_on_its_evidence(site):
    with version_1(site):
        pile, taken = accepted_pile(site, "a", BROKEN)
        before = site.assessment(pile)
    upgrade_piles(site.database)
    stands = lambda **fields: reappraisal(site, pile, "stands", **fields)
    assert site.push("inspector", stands())[0]["code"] == "not_allowed"
    assert site.push("engineer", stands(comment=" "))[0]["message"] == "comment: Must be given."
    stale = before["evidence"][:-1]
    site.store("engineer", stands(evidence=stale), stands(version=3), reappraisal(site, pile, "move", evidence=stale))
    listed, words = waiting(site)
    assert listed == {pile}
    assert site.assessment(pile)["objection"]["findings"][0]["message"]["en"][:-1] in words

    site.store("engineer", record := stands())
    after = site.assessment(pile)
    assert (waiting(site)[0], after["objection"]["stands"]["id"]) == (set(), record["id"])
    assert all(after[key] == before[key] for key in before.keys() - {"objection", "quarantined"})
    Visitor(site, "engineer").post(f"P/piles/{pile}", action="void", entry=record["id"], comment="The wrong core.")
    assert waiting(site)[0] == {pile}

    site.store("engineer", stands())
    site.store("inspector", cases.correction(taken["sediment/1"], "45"))
    after = site.assessment(pile)
    assert [after[key] for key in ("version", "verdict", "acceptance", "objection")] == [2, "fail", "stale", None]


def test_an_unanswered_fault_bars_its_structure_and_withdrawing_the_pile_does_not_hide_it(sqlite_site):
    site = sqlite_site
    with version_1(site):
        (pile, _), _ = accepted_pile(site, "a", BROKEN), accepted_pile(site, "b", {})
    upgrade_piles(site.database)
    verdict = lambda: site.ok("viewer", "GET", f"{P}/structures")["structures"][0]["verdict"]
    assert (site.acceptance(pile), verdict()) == ("accepted", "fail")
    site.store("engineer", reappraisal(site, pile, "stands"))
    assert verdict() == "pass"
    site.store("admin", cases.record("withdrawal", pile, comment="Abandoned."))
    assert verdict() == "incomplete"


def test_the_office_reappraises_several_piles_or_none(sqlite_site):
    with version_1(site := sqlite_site):
        piles = [accepted_pile(site, code, TWO_GROUPS)[0] for code in "abc"]
        broken, _ = accepted_pile(site, "d", TWO_GROUPS | BROKEN)
    upgrade_piles(site.database)
    desk = Visitor(site, "engineer")
    shown = dict(re.findall('name="(shown .*?)" value="(.*?)"', desk.get("P/reappraisals?task=objection_missing").text))
    assert list(shown) == [f"shown {pile}" for pile in piles]
    lacking = lambda: waiting(site, "objection_missing")[0]
    send = lambda chosen, decision, comment: desk.post(
        "P/reappraisals", pile=chosen, decision=decision, comment=comment, **shown
    )
    assert [send(piles, "stands", " ").status_code, send([], "stands", "Sound.").status_code] == [422, 422]
    assert send(piles[:1], "move", "A third group was cast.").status_code == 303
    assert standing(site, piles[0]) == (2, "stale")
    assert "an engineer so decided" in why(site, piles[0])
    assert (send(piles, "stands", "Sound.").status_code, lacking()) == (409, set(piles[1:]))
    assert (send(piles[1:], "stands", "<b>Cored</b>").status_code, lacking(), waiting(site)[0]) == (
        303,
        set(),
        {broken},
    )
    assert "stands: &lt;b&gt;Cored&lt;/b&gt;" in desk.get(f"P/piles/{piles[1]}").text
    assert "Version 2 would not accept it" in desk.get(f"P/piles/{broken}/sign/final").text
    assert [standing(site, pile) for pile in piles[1:]] == [(1, "accepted")] * 2


def test_a_rescue_file_brings_back_what_came_between_an_old_backup_and_now(sqlite_site):
    with version_1(site := sqlite_site):
        site.add_pile(code="revised")
    backup = site.backup()
    with version_1(site):
        piles = [site.measured_pile(code="revised", hole_depth_m="42.55")[0], site.measured_pile(code="new")[0]]
        for pile in piles:
            site.sign(pile, "hole")
        broken, _ = accepted_pile(site, "broken", BROKEN)
    upgrade_piles(site.database)
    site.add_pile(code="new", hole_depth_m="42.5", required_kn="6000")
    for pile in piles:
        site.sign(pile)
    held = site.log()
    site.restore(backup)
    found = rescue(site, held)
    assert (found["quarantined"], found["left_out"]) == (0, [])
    assert [(*standing(site, pile), site.acceptance(pile, "hole")) for pile in piles] == [(2, *["accepted"] * 2)] * 2
    assert standing(site, broken) == (2, "stale")
    assert rescue(site, held)["stored"] == 0


def test_in_the_servers_name_a_rescue_file_can_only_move_a_pile(sqlite_site):
    with version_1(site := sqlite_site):
        pile, _ = accepted_pile(site, "a")
    upgrade_piles(site.database)
    backup = site.backup()
    site.add_pile(code="a", hole_depth_m="42.4")
    revised = site.log()[-1]
    site.restore(backup)
    site.store("engineer", reappraisal(site, pile, "move"))
    moved = site.log()[-1]
    site.restore(backup)
    found = rescue(site, [revised | {"author": moved["author"], "why": moved["why"]}, moved | {"why": "?"}])
    assert (found["quarantined"], standing(site, pile)) == (2, (1, "accepted"))
    assert (rescue(site, [moved])["stored"], standing(site, pile)) == (1, (2, "stale"))
