"""Real servers, as an operator runs them."""

import hashlib
import io
import json
import os
import re
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import requests

from inspect_api.dossier.verify import verify
from inspect_api.operations.metrics import exposition
from inspect_api.people.accounts.service import MAX_ATTEMPTS, find_user, set_password
from tests.support import cases, process
from tests.support.cases import reading
from tests.support.ledger import faults
from tests.support.office import PASSWORD
from tests.support.postgresql import Cluster
from tests.support.site import P, Site, error


def sign_in(http, url, headers=None):
    form = http.get(f"{url}/sign-in")
    given = {"name": "engineer", "password": PASSWORD, "csrf": re.search('name="csrf" value="(.*?)"', form.text)[1]}
    return http.post(f"{url}/sign-in", data=given, headers=headers, allow_redirects=False)


def with_password(site):
    with site.database.write() as session:
        set_password(session, find_user(session, "engineer"), PASSWORD)


def test_logs_metrics_a_proxy_and_a_clean_stop(sqlite_site, tmp_path):
    site, pile, log = sqlite_site, sqlite_site.add_pile(), tmp_path / "log"
    with_password(site)
    settings = {
        "PILEBOOK_LOG_LEVEL": "info",
        "PILEBOOK_PROXIES": "1",
        "PILEBOOK_METRICS_TOKEN": "scraper",
        "PILEBOOK_WORKERS": "2",
    }
    forwarded = {
        "X-Forwarded-Proto": "https",
        "X-Forwarded-Host": "piles.test",
        "X-Forwarded-For": "10.0.0.1, 10.0.0.2",
    }
    with (
        log.open("w") as out,
        (tmp_path / "said").open("w") as said,
        site.server(stderr=out, stdout=said, env=process.SETTINGS | settings) as server,
    ):
        for _ in range(6):
            site.http.close()  # a new connection may meet the other worker
            site.store("inspector", reading(pile))
        tagged = site.call("viewer", "GET", f"{P}/piles", headers={"X-Request-ID": "from-the-proxy"} | forwarded)
        assert tagged.headers["X-Request-ID"] == "from-the-proxy"
        assert "Secure" in sign_in(site.http, server.url, forwarded).headers["Set-Cookie"]
        enrolment = site.ok("admin", "POST", f"{P}/enrolments", json={"name": "inspector"}, headers=forwarded)
        assert "https://piles.test/app/" in json.dumps(enrolment)
        site.http.get(f"{server.url}/password/SECRET-CODE?x=SECRET-CODE")

        def scrape(token):
            return site.http.get(f"{server.url}/metrics", headers={"Authorization": f"Bearer {token}"})

        statuses = [scrape(token).status_code for token in ("", "wrong", site.tokens["engineer"], site.tokens["admin"])]
        assert statuses == [401, 401, 403, 200]
        assert {
            'pilebook_pushed_records_total{status="stored"} 6.0',
            'pilebook_log_records{project="bridge"} 7.0',
            "pilebook_database_up 1.0",
        } <= set(scrape("scraper").text.splitlines())

        def body_with_a_stop_half_way():
            text = json.dumps({"device": "x", "sent_at": cases.WHEN, "records": [reading(pile)]}).encode()
            yield text[:20]
            time.sleep(0.3)
            server.process.send_signal(signal.SIGTERM)
            time.sleep(0.3)
            yield text[20:]

        assert site.call("inspector", "POST", f"{P}/sync/push", data=body_with_a_stop_half_way()).ok
        assert server.process.wait(60) == 0
    assert re.findall("Pilebook is at|/set-up/", (tmp_path / "said").read_text()) == ["Pilebook is at"]
    lines = [json.loads(line) for line in log.read_text().splitlines()]
    (line,) = (each for each in lines if each.get("request_id") == "from-the-proxy")
    assert [line[key] for key in ("user", "project", "status", "client")] == ["viewer", "bridge", 200, "10.0.0.2"]
    assert not [
        secret for secret in (*site.tokens.values(), PASSWORD, "SECRET-CODE", "scraper") if secret in log.read_text()
    ]


def test_forwarded_headers_are_not_believed_unless_a_proxy_is_named(sqlite_site):
    claimed = {"X-Forwarded-Proto": "https", "X-Forwarded-Host": "piles.test"}
    enrolment = sqlite_site.ok("admin", "POST", f"{P}/enrolments", json={"name": "inspector"}, headers=claimed)
    assert "piles.test" not in json.dumps(enrolment)


def test_two_servers_on_one_postgresql_are_one_through_a_kill_and_a_restart(tmp_path):
    with ExitStack() as stack:
        cluster, quiet = stack.enter_context(Cluster()), stack.enter_context((tmp_path / "log").open("w"))
        servers = [process.Server(tmp_path / name, database=cluster.url, stderr=quiet) for name in "ab"]
        with ThreadPoolExecutor() as pool:  # both migrate the empty database at once
            list(pool.map(stack.enter_context, servers))
        site = stack.enter_context(Site(tmp_path / "data", cluster.url))
        with_password(site)
        shared_state(site, *(server.url for server in servers))
        under_load(site, cluster, servers)


def shared_state(site, one, other):
    def on(url):
        site.url = url
        return site

    sign_in(site.http, one)
    assert site.http.get(f"{other}/p/bridge/", allow_redirects=False).status_code == 200
    for turn in range(MAX_ATTEMPTS + 1):
        guess = on((one, other)[turn % 2]).call(None, "POST", "/tokens", json={"name": "viewer", "password": "wrong"})
    assert error(guess) == (429, "too_many_attempts")
    path = f"{P}/attachments/{hashlib.sha256(b'two halves').hexdigest()}"
    on(one).ok("inspector", "PUT", path, params={"offset": 0, "size": 10}, data=b"two h")
    on(other).ok("inspector", "PUT", path, params={"offset": 5, "size": 10}, data=b"alves")
    assert on(one).call("viewer", "GET", path).content == b"two halves"
    first, second = (
        verify(io.BytesIO(on(url).call("viewer", "GET", f"{P}/dossier.zip").content)) for url in (one, other)
    )
    assert (first.key, first.faults, second.faults) == (second.key, [], [])


def under_load(site, cluster, servers):
    pile, acknowledged, statuses, stop = site.add_pile(), [], set(), threading.Event()

    def device(turn):
        http, batch = process.session(), None
        while batch or not stop.is_set():
            turn, batch = turn + 1, batch or [reading(pile) for _ in range(5)]
            body, credential = (
                {"device": "x", "sent_at": cases.WHEN, "records": batch},
                f"Bearer {site.tokens['inspector']}",
            )
            try:
                status = http.post(
                    f"{servers[turn % 2].url}/api/v1{P}/sync/push",
                    json=body,
                    headers={"Authorization": credential},
                    timeout=60,
                ).status_code
            except requests.RequestException:
                continue
            statuses.add(status)
            if status == 200:
                acknowledged.extend(record["id"] for record in batch)
                batch = None
            time.sleep(0.02)

    def goes_on():
        before = len(acknowledged)
        process.eventually(lambda: len(acknowledged) > before + 30, "more receipts")

    devices = [threading.Thread(target=device, args=[turn], daemon=True) for turn in range(3)]
    try:
        for each in devices:
            each.start()
        goes_on()
        os.killpg(servers[0].process.pid, signal.SIGKILL)
        goes_on()
        cluster.crash()
        process.eventually(lambda: 503 in statuses, "a refusal")
        assert site.http.get(f"{servers[1].url}/healthz").status_code == 503
        assert b"pilebook_database_up 0.0" in exposition(site.database)
        cluster.start()
        goes_on()
    finally:
        stop.set()
    for each in devices:
        each.join()
    site.url = servers[1].url
    assert sorted(entry["id"] for entry in site.log("reading")) == sorted(acknowledged)
    assert (statuses, faults(site.database)) == ({200, 503}, [None])
