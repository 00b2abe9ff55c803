"""After a restore, devices bring back what the server lost."""

import pytest

from sync import OutboxError
from tests.support import cases
from tests.support.cases import reading, record
from tests.support.photos import photo
from tests.support.site import P


def test_a_device_sends_again_even_once_the_new_history_is_longer(site):
    pile = site.add_pile()
    backup = site.backup()
    with site.client() as device:
        ids = device.capture_all(cases.readings(pile).values(), author="inspector")
        device.sync(site.tokens)
        site.restore(backup)
        site.store("inspector2", *(reading(pile, f"slump/{n}", "200") for n in range(1, 40)))
        report = device.sync(site.tokens)
        assert (report.started_over, report.stored, report.lost, report.complete) == (True, 25, 0, True)
        assert device.entries() == site.log()
    assert [entry["id"] for entry in site.log() if entry["author"] == "inspector"] == ids


def test_the_receipt_reveals_a_restore_that_the_cursor_would_not(site):
    pile = site.add_pile()
    with site.client() as device:
        device.sync(site.tokens)
        backup = site.backup()
        device.capture(reading(pile), author="inspector")
        site.wire.carry = lambda request: site.wire.deliver(request) if request.method == "POST" else (502, [], b"")
        assert device.sync(site.tokens, attempts=1).stored == 1
        site.wire.carry = site.wire.deliver
        site.restore(backup)
        assert device.sync(site.tokens).stored == 1


def test_a_backup_older_than_the_pile_and_the_people(site):
    backup = site.backup()

    def add_people():
        site.add_person("new-inspector", "inspector")
        site.add_person("new-engineer", "engineer")

    add_people()
    pile = site.add_pile()
    with site.client() as device:
        device.capture_all(cases.readings(pile).values(), author="new-inspector")
        device.sync(site.tokens)
        device.capture(site.signoff(pile), author="new-engineer")
        device.sync(site.tokens)
        site.restore(backup)
        report = device.sync(site.tokens)
        assert (report.needs_sign_in, report.waiting) == ({"new-inspector", "new-engineer"}, 26)
        add_people()
        assert len(device.sync(site.tokens).quarantined) == 26
        site.add_pile()
        assert (device.sync(site.tokens).lost, device.quarantined()) == (0, [])
    assert site.acceptance(pile) == "accepted"
    assert {entry["author"] for entry in site.log("reading")} == {"new-inspector"}


def test_sending_again_changes_no_role(site):
    pile, _ = site.measured_pile()
    backup = site.backup()
    with site.client() as device:
        device.capture(site.signoff(pile), author="inspector")
        device.sync(site.tokens)
        site.set_role("inspector2", "engineer")
        device.capture(site.signoff(pile, "hole"), author="inspector2", role="engineer")
        device.sync(site.tokens)
        site.restore(backup)
        site.set_role("inspector", "engineer")
        report = device.sync(site.tokens)
        assert (report.waiting, list(report.problems)) == (1, ["forbidden"])
        site.set_role("inspector2", "engineer")
        device.sync(site.tokens)
    assert (site.acceptance(pile), site.acceptance(pile, "hole")) == ("open", "accepted")


def test_a_file_is_sent_again_when_only_it_was_lost(site, tmp_path):
    pile = site.add_pile()
    (path := tmp_path / "hole.jpg").write_bytes(photo())
    with site.client() as device:
        device.attach(path, {"pile": pile}, author="inspector")
        site.wire.carry = lambda request: (502, [], b"") if request.method == "PUT" else site.wire.deliver(request)
        device.sync(site.tokens, attempts=1)
        backup, site.wire.carry = site.backup(), site.wire.deliver
        device.sync(site.tokens)
        site.restore(backup)
        assert device.sync(site.tokens).uploaded == 1
    assert site.assessment(pile)["attachments"][0]["arrived"]


def test_decisions_made_in_the_office_come_back_through_a_rescue_import(site):
    backup = site.backup()
    pile, _ = site.measured_pile()
    site.add_pile(hole_depth_m="42.6")
    site.push("inspector2", reading(pile, value="9,5"))
    held = site.log("quarantine")[0]["id"]
    site.store("engineer", record("dismissal", pile, quarantine=held, comment="Typed twice."))
    site.sign(pile)
    before = {(entry["id"], entry["author"], entry["role"]) for entry in site.log()}
    with site.client() as device:
        device.sync(site.tokens)
        site.restore(backup)
        assert device.sync(site.tokens).lost == len(before)
        site.rescue(device)
        assert device.sync(site.tokens).lost == 0
    assert {(entry["id"], entry["author"], entry["role"]) for entry in site.log()} == before
    assert site.assessment(pile)["signoffs"][0]["imported_by"] == "admin"
    assert site.acceptance(pile) == "accepted"


def test_a_lost_revision_never_overrides_one_made_since(site):
    pile = site.add_pile()
    backup = site.backup()
    site.add_pile(hole_depth_m="43")
    with site.client() as device:
        device.sync(site.tokens)
        site.restore(backup)
        site.add_pile(hole_depth_m="44")
        device.sync(site.tokens)
        assert site.rescue(device)["quarantined"] == 1
        assert device.sync(site.tokens).lost == 0
    assert site.ok("viewer", "GET", f"{P}/piles/{pile}")["design"]["hole_depth_m"] == "44"


def test_a_change_of_role_before_the_first_sync_changes_nothing_that_was_signed(site):
    pile, _ = site.measured_pile()
    with site.client() as device:
        device.sync(site.tokens)
        device.capture(site.signoff(pile), author="inspector")
        device.capture_all(
            [site.signoff(pile, "hole", "reject"), reading(pile, value="4", unit="cm")], author="engineer"
        )
        site.set_role("inspector", "engineer")
        site.set_role("engineer", "inspector")
        report = device.sync(site.tokens)
        assert (report.stored, report.waiting, site.acceptance(pile)) == (2, 1, "open")
        site.set_role("engineer", "engineer")
        device.sync(site.tokens)
    assert site.acceptance(pile) == "rejected"


def test_a_record_that_two_people_sent_comes_back_under_the_first(site):
    first = reading(site.add_pile())
    backup = site.backup()
    site.store("inspector", first)
    with site.client() as device:
        device.capture(first, author="inspector2")
        device.sync(site.tokens)
        site.restore(backup)
        assert device.sync(site.tokens).lost == 1
        site.rescue(device)
    assert [entry["author"] for entry in site.log("reading")] == ["inspector"]


def test_a_device_that_cannot_sync_can_still_give_up_all_that_it_holds(site, tmp_path):
    pile, _ = site.measured_pile()
    backup = site.backup()
    site.sign(pile, decision="reject")
    with site.client() as device, site.client("other") as other:
        device.sync(site.tokens)
        site.restore(backup)
        device.write_rescue(path := tmp_path / "rescue.jsonl", everything=True)
        with pytest.raises(OutboxError, match="left alone"):
            other.write_rescue(path)
    assert (site.try_rescue(path.read_bytes()).json()["stored"], site.acceptance(pile)) == (1, "rejected")
