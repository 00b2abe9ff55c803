"""Real processes: killed, out of disk, and racing each other."""

import os
import random
import signal
import subprocess
import threading
import time

import pytest
import requests

from inspect_api.base import database
from inspect_api.folder import DataFolder
from inspect_api.people.projects.service import lock_project
from tests.support.cases import reading
from tests.support.forks import FORKS
from tests.support.ledger import faults
from tests.support.process import eventually
from tests.support.racing import push_many
from tests.support.site import P, Site, error


def test_killing_the_server_under_load_loses_no_acknowledged_record(site, request):
    pile, server, chance = site.add_pile(), site.server("--workers", 2, forked=True), random.Random(0)
    acknowledged, receipts = set(), []

    def push():
        for _ in range(10_000):
            batch = [reading(pile) for _ in range(10)]
            try:
                reply = site.try_push("inspector", *batch)
            except requests.RequestException:
                return
            if reply.ok:
                receipts.append(reply.json()["receipt"])
                acknowledged.update(record["id"] for record in batch)

    for _ in range(request.config.getoption("--kills")):
        server.start()
        pushers, before = [threading.Thread(target=push) for _ in range(4)], len(receipts)
        try:
            for pusher in pushers:
                pusher.start()
            eventually(lambda: len(receipts) > before + 4, "some receipts")  # noqa: B023
            time.sleep(chance.random() / 5)
        finally:
            os.killpg(server.process.pid, signal.SIGKILL)
            server.process.wait()
        for pusher in pushers:
            pusher.join()
    with server:
        stored = [entry["id"] for entry in site.log("reading")]
        assert site.call("viewer", "GET", f"{P}/sync/pull", params={"receipt": receipts[-1], "limit": 1}).ok
    print(f"{len(acknowledged)} acknowledged, {len(stored)} stored")
    assert acknowledged <= set(stored)
    assert (len(stored) % 10, faults(site.database)) == (0, [None])


def test_a_full_disk_gives_a_clear_error_and_no_receipt_and_then_recovers(sqlite_site):
    resource = pytest.importorskip("resource", reason="This needs a POSIX system.")
    if not hasattr(resource, "prlimit"):
        pytest.skip("This needs Linux, to limit the size of another process's files.")
    site, pile, acknowledged = sqlite_site, sqlite_site.add_pile(), []

    def allow(size):
        for pid in subprocess.check_output(["pgrep", "-g", str(server.process.pid)]).split():
            resource.prlimit(int(pid), resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    with site.server(stderr=subprocess.DEVNULL) as server:
        allow(2**21)
        for _ in range(200):
            batch = [reading(pile, comment="x" * 2000) for _ in range(20)]
            if not (reply := site.try_push("inspector", *batch)).ok:
                break
            acknowledged += batch
        assert (error(reply), "receipt" in reply.json()) == ((507, "storage_full"), False)
        assert [entry["id"] for entry in site.log("reading")] == [record["id"] for record in acknowledged]
        allow(resource.RLIM_INFINITY)
        site.store("inspector", *batch)
    assert faults(site.database) == [None]


def race(folder, url, locked):
    """The ids that three processes pushed, and those that a puller saw as it followed its cursor."""
    with Site(folder, url) as site:
        pile, ready = site.add_pile(), FORKS.Barrier(4)
        shares = [[[reading(pile) for _ in range(size)] for _ in range(30)] for size in (1, 5, 40)]
        arguments = [(folder, url, site.tokens["inspector"], share, locked, ready) for share in shares]
        pushers = [FORKS.Process(target=push_many, args=each) for each in arguments]
        for pusher in pushers:
            pusher.start()
        ready.wait(120)
        seen, page, busy = [], {"cursor": None, "more": False}, True
        while busy or page["more"]:
            busy = any(pusher.is_alive() for pusher in pushers)
            page = site.ok("viewer", "GET", f"{P}/sync/pull", params={"cursor": page["cursor"]})
            seen += [entry["id"] for entry in page["records"] if entry["kind"] == "reading"]
            time.sleep(0.005)
        assert [pusher.exitcode for pusher in pushers] == [0, 0, 0]
    return sorted(record["id"] for share in shares for batch in share for record in batch), sorted(seen)


def test_on_postgresql_a_puller_never_skips_what_racing_processes_push(tmp_path, postgresql_url):
    pushed, seen = race(tmp_path, postgresql_url, locked=True)
    assert seen == pushed


def test_that_fails_without_the_lock(tmp_path, postgresql_url):
    pushed, seen = race(tmp_path, postgresql_url, locked=False)
    assert set(seen) < set(pushed)


def test_a_writer_that_never_lets_go_gets_others_a_503_and_no_endless_wait(site, monkeypatch):
    monkeypatch.setattr(database, "WAIT_S", 0.2)
    impatient = DataFolder(site.data).connect(site.database_url)
    record = reading(site.add_pile())
    monkeypatch.setitem(site.app.extensions, "database", impatient)
    with site.database.write() as session:
        lock_project(session, "bridge")
        assert error(site.try_push("inspector", record)) == (503, "database_unavailable")
    site.store("inspector", record)
    impatient.close()
