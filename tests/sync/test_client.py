import pytest

from sync import BadRecord, Client, OutboxError
from tests.support import cases
from tests.support.cases import reading


def test_readings_captured_offline_arrive_under_their_authors_names(site):
    pile = site.add_pile()
    with site.client() as device:
        for turn, each in enumerate(cases.readings(pile).values()):
            device.capture(each, author=("inspector", "inspector2")[turn % 2])
    with site.client() as reopened:
        assert reopened.waiting == 22
        report = reopened.sync(site.tokens)
        assert (report.stored, report.pulled, report.complete) == (22, 23, True)
        assert reopened.entries() == site.log()
    assert [entry["author"] for entry in site.log("reading")] == ["inspector"] * 11 + ["inspector2"] * 11
    assert site.assessment(pile)["verdict"] == "pass"


def test_a_captured_record_is_frozen(sqlite_site):
    first = reading(sqlite_site.add_pile())
    with sqlite_site.client() as device:
        assert device.capture(first, author="inspector") == device.capture(first, author="inspector")
        with pytest.raises(BadRecord, match="frozen"):
            device.capture_all([reading(first["pile"]), first | {"value": "41"}], author="inspector")
        assert device.waiting == 1


def test_a_malformed_record_is_refused_at_capture_while_it_can_be_put_right(sqlite_site):
    with sqlite_site.client() as device, pytest.raises(BadRecord, match="value"):
        device.capture(reading(sqlite_site.add_pile(), value="1,5"), author="inspector")


def test_an_outbox_belongs_to_one_project_and_never_takes_over_another_file(sqlite_site, tmp_path):
    sqlite_site.client().close()
    with pytest.raises(OutboxError, match="outbox of project bridge"):
        Client(tmp_path / "device.outbox", sqlite_site.url, "other")
    (tmp_path / "notes.txt").write_text("Not an outbox. " * 100)
    for path in (tmp_path / "notes.txt", sqlite_site.data / "pilebook.sqlite3"):
        with pytest.raises(OutboxError):
            Client(path, sqlite_site.url, "bridge")
