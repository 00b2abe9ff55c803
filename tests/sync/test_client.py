import gzip
import json
import random
import subprocess
import sys
import threading
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest
import requests

from sync import BadRecord, Client, OutboxError, pile_id
from sync.canonical import canonical
from tests.support import cases
from tests.support.cases import reading


def test_readings_captured_offline_arrive_under_their_authors_names(site):
    pile = site.add_pile()
    with site.client() as device:
        for turn, each in enumerate(cases.readings(pile).values()):
            device.capture(each, author=("inspector", "inspector2")[turn % 2])
    with site.client() as reopened:
        assert reopened.waiting == 25
        report = reopened.sync(site.tokens)
        assert (report.stored, report.pulled, report.complete) == (25, 26, True)
        assert reopened.entries() == site.log()
    assert [entry["author"] for entry in site.log("reading")] == ["inspector"] * 13 + ["inspector2"] * 12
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


def no_wait(seconds):
    pass


@pytest.fixture
def loaded(sqlite_site):
    """A device with a pile's 25 readings waiting."""
    with sqlite_site.client() as device:
        device.capture_all(cases.readings(sqlite_site.add_pile()).values(), author="inspector")
        yield device


JSON = [("Content-Type", "application/json")]
RECEIPT = {"receipt": "1-abc", "role": "inspector"}


@pytest.mark.parametrize(
    "reply",
    [
        (200, [("Content-Type", "text/html")], b"<html>Sign in to the site Wi-Fi</html>"),
        (302, [("Location", "/portal")], b""),
        (200, JSON, b'{"status": "ok"}'),
        (200, JSON, b'{"results": [{"id": "'),
        (200, JSON, json.dumps(RECEIPT | {"results": []}).encode()),
        (200, JSON, json.dumps(RECEIPT | {"results": [{"id": "x", "status": "stored"}] * 25}).encode()),
        (200, [("Content-Encoding", "gzip")], gzip.compress(b"{}")[:12]),
        (204, [], b""),
        (401, [], b"Proxy sign-in"),
        (409, [], b"Conflict"),
        (502, [], b"Bad gateway"),
    ],
    ids=lambda reply: f"{reply[0]}-{len(reply[2])}",
)
def test_only_a_real_receipt_marks_a_record_sent(sqlite_site, loaded, reply):
    sqlite_site.wire.carry = lambda request: reply
    report = loaded.sync(sqlite_site.tokens, sleep=no_wait)
    assert (report.waiting, report.complete, report.needs_sign_in, report.started_over) == (25, False, set(), False)
    sqlite_site.wire.carry = sqlite_site.wire.deliver
    assert loaded.sync(sqlite_site.tokens).stored == 25


def test_a_lost_reply_is_sent_again_and_stored_once(sqlite_site, loaded):
    def lose_the_first_reply(request):
        sqlite_site.wire.carry = sqlite_site.wire.deliver
        sqlite_site.wire.deliver(request)
        raise requests.ReadTimeout

    sqlite_site.wire.carry = lose_the_first_reply
    report = loaded.sync(sqlite_site.tokens, sleep=no_wait)
    assert (report.stored, report.duplicates, report.complete, len(sqlite_site.log("reading"))) == (0, 25, True, 25)


def watch(site):
    seen = []

    def carry(request):
        seen.append((request, reply := site.wire.deliver(request)))
        return reply

    site.wire.carry = carry
    return seen


def test_batches_are_capped_by_bytes_and_gzipped_both_ways(sqlite_site):
    seen = watch(sqlite_site)
    with sqlite_site.client(batch_bytes=1000) as device:
        device.capture_all(cases.readings(sqlite_site.add_pile()).values(), author="inspector")
        seen.clear()
        device.sync(sqlite_site.tokens)
    batches = [json.loads(gzip.decompress(request.body))["records"] for request, _ in seen if request.method == "POST"]
    assert sum(map(len, batches)) == 25
    assert all(sum(len(canonical(record)) for record in batch) <= 1000 for batch in batches)
    assert len(json.loads(gzip.decompress(seen[-1][1][2]))["records"]) == 26


def test_a_backlog_is_split_on_413_and_a_record_that_never_fits_holds_up_nothing(sqlite_site):
    deliver, pile = sqlite_site.wire.deliver, sqlite_site.add_pile()
    sqlite_site.wire.carry = lambda request: (413, [], b"") if len(request.body or b"") > 500 else deliver(request)
    with sqlite_site.client() as device:
        bulky = device.capture(reading(pile, comment=random.Random(0).randbytes(1500).hex()), author="inspector")
        device.capture_all(cases.readings(pile).values(), author="inspector")
        report = device.sync(sqlite_site.tokens)
    assert (report.stored, report.waiting) == (25, 1)
    assert bulky in report.problems["too_large"]


def test_retries_back_off_with_jitter(sqlite_site, loaded):
    sqlite_site.wire.carry = lambda request: (503, [], b"")
    runs = [[], []]
    for waits in runs:
        loaded.sync(sqlite_site.tokens, attempts=9, sleep=waits.append)
        assert all(top / 2 <= wait <= top for wait, top in zip(waits, (1, 2, 4, 8, 16, 32, 60, 60), strict=True))
    assert runs[0] != runs[1]


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_honoured(sqlite_site, loaded, as_date):
    header = format_datetime(datetime.now(UTC) + timedelta(hours=1), usegmt=True) if as_date else "40"
    sqlite_site.wire.carry = lambda request: (429, [("Retry-After", header)], b"")
    waits = []
    report = loaded.sync(sqlite_site.tokens, attempts=2, sleep=waits.append)
    # A long wait is handed back to the caller, and not slept.
    assert (waits == [] and report.retry_after > 3000) if as_date else 40 <= waits[0] <= 41


def test_after_an_error_it_keeps_trying_until_the_network_is_back(sqlite_site, loaded):
    class Timer(threading.Event):
        def wait(self, seconds):
            waits.append(seconds)
            if len(waits) == 3:
                sqlite_site.wire.carry = sqlite_site.wire.deliver
            if len(waits) == 4:
                self.set()

    waits, reports = [], []
    sqlite_site.wire.carry = lambda request: (502, [], b"")
    loaded.keep_syncing(sqlite_site.tokens, Timer(), every=77, on_report=reports.append)
    assert ([report.stored for report in reports], waits[-1]) == ([0, 0, 0, 25], 77)


def test_an_expired_sign_in_keeps_the_queue_and_holds_up_nobody_else(sqlite_site, loaded):
    loaded.capture(reading(sqlite_site.add_pile()), author="inspector2")
    report = loaded.sync({"inspector": "revoked", "inspector2": sqlite_site.tokens["inspector2"]})
    assert (report.stored, report.waiting, report.needs_sign_in, report.pulled) == (1, 25, {"inspector"}, 2)
    assert loaded.sync(sqlite_site.tokens).complete


def test_one_persons_records_never_go_under_anothers_token(sqlite_site, loaded):
    report = loaded.sync({"inspector": sqlite_site.tokens["engineer"]})
    assert (report.waiting, report.needs_sign_in, sqlite_site.log("reading")) == (25, {"inspector"}, [])


def test_a_pull_never_touches_the_outbox(sqlite_site, loaded):
    sqlite_site.measured_pile(code="3-2")
    report = loaded.sync({"viewer": sqlite_site.tokens["viewer"]})
    assert (report.pulled, report.waiting) == (27, 25)


def test_a_page_that_breaks_the_chain_is_not_taken(sqlite_site, loaded):
    loaded.sync(sqlite_site.tokens)
    with sqlite_site.database.write() as session:
        session.connection().exec_driver_sql("""UPDATE log SET entry = replace(entry, '"2210"', '"2290"')""")
    with sqlite_site.client("other") as other:
        assert (list(other.sync(sqlite_site.tokens, attempts=1).problems), other.entries()) == (["chain_broken"], [])


def test_a_quarantined_record_is_reported_until_it_is_released(sqlite_site):
    with sqlite_site.client() as device:
        early = device.capture(reading(pile_id("bridge", "3#墩", "3-1")), author="inspector")
        report = device.sync(sqlite_site.tokens)
        assert [(result.id, result.code) for result in report.quarantined] == [(early, "unknown_pile")]
        assert device.quarantined() == report.quarantined
        sqlite_site.add_pile()
        device.sync(sqlite_site.tokens)
        assert device.quarantined() == []


def test_whatever_capture_returned_survives_a_killed_client(sqlite_site, tmp_path):
    script = """
import json, sys, sync
client = sync.Client(sys.argv[1], "unused", "bridge")
for _ in range(100_000):
    print(client.capture(json.loads(sys.argv[2]), author="inspector"), flush=True)
"""
    record = {key: value for key, value in reading(sqlite_site.add_pile()).items() if key != "id"}
    command = [sys.executable, "-c", script, tmp_path / "device.outbox", json.dumps(record)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        confirmed = {child.stdout.readline().strip() for _ in range(30)}
        child.kill()
        confirmed |= set(child.stdout.read().split())
    with sqlite_site.client() as device:
        device.sync(sqlite_site.tokens)
    assert confirmed <= {entry["id"] for entry in sqlite_site.log("reading")}


def test_capturing_again_puts_a_mistyped_author_right_but_never_one_that_was_stored(sqlite_site):
    record = reading(sqlite_site.add_pile())
    with sqlite_site.client() as device:
        for author in ("Inspector", "inspector", "inspector2"):
            device.capture(record, author=author)
            device.sync(sqlite_site.tokens)
        assert (device.waiting, sqlite_site.log("reading")[0]["author"]) == (0, "inspector")


def test_a_file_goes_with_anyone_who_attached_it_even_past_a_broken_chain(sqlite_site, tmp_path):
    pile = sqlite_site.add_pile()
    (path := tmp_path / "plot.bin").write_bytes(b"made up")
    with sqlite_site.database.write() as session:
        session.connection().exec_driver_sql("UPDATE log SET entry = replace(entry, 'C30', 'C35')")
    with sqlite_site.client() as device:
        for author in ("inspector", "inspector2"):
            device.attach(path, {"pile": pile}, author=author)
        report = device.sync({"inspector2": sqlite_site.tokens["inspector2"]}, attempts=1)
    assert (report.uploaded, "chain_broken" in report.problems) == (1, True)
