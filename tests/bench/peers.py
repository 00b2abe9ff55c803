"""Pilebook and the servers that it is measured against, each on loopback, behind the same three calls."""

import base64
import http.client
import json
import os
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path

from inspect_api.piles.summaries.service import catch_up
from inspect_api.server import claim_port
from tests.support import cases, postgresql, process
from tests.support.site import P

PEERS = Path(os.environ.get("BENCH_PEERS", ".peers")).absolute()  # `make bench` installs them
PAGE = 1000


class Peer:
    """One kept-alive connection. A body is encoded before the clock starts, and every reply is parsed."""

    def __init__(self, port, authorization=None):
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=600)
        self.headers = {"Content-Type": "application/json"} | (
            {"Authorization": authorization} if authorization else {}
        )

    def settle(self):
        """Finishes, off the clock, what the server would do in another's turn."""

    def call(self, method, path, body=None):
        self.connection.request(method, path, body, self.headers)
        self.reply = self.connection.getresponse()
        content = self.reply.read()
        assert self.reply.status < 300, (path, content[:300])
        return json.loads(content)


class Pilebook(Peer):
    name, receipt = "Pilebook", ""

    def encode(self, records):
        sender = {"device": "bench", "receipt": self.receipt, "captured_by": "inspector", "captured_as": "inspector"}
        return json.dumps(sender | {"sent_at": cases.WHEN, "records": records}).encode()

    def push(self, body):
        reply = self.call("POST", f"/api/v1{P}/sync/push", body)
        assert all(each["status"] == "stored" for each in reply["results"])
        self.receipt = reply.get("receipt", "")

    def read(self, record):
        assert record["id"] in self.call("GET", f"/api/v1{P}/piles/{record['pile']}/assessment")["evidence"]

    def pull(self, count):
        cursor = ""
        for _ in range(count // PAGE):
            page = self.call("GET", f"/api/v1{P}/sync/pull?limit={PAGE}&cursor={cursor}&receipt={self.receipt}")
            cursor = page["cursor"]
            assert len(page["records"]) == PAGE


class Floor(Pilebook):
    name, read, pull = "bare Flask", None, None


class Pouch(Peer):
    name = "pouchdb-server"

    def encode(self, records):
        return json.dumps({"docs": [record | {"_id": record["id"]} for record in records]}).encode()

    def push(self, body):
        assert all(each["ok"] for each in self.call("POST", "/bench/_bulk_docs", body))

    def read(self, record):
        assert self.call("GET", f"/bench/{record['id']}")["value"] == record["value"]

    def pull(self, count):
        since = 0
        for _ in range(count // PAGE):
            page = self.call("GET", f"/bench/_changes?include_docs=true&limit={PAGE}&since={since}")
            since = page["last_seq"]
            assert len(page["results"]) == PAGE


class Kinto(Peer):
    name, records = "Kinto", "/buckets/bench/collections/readings/records"

    def encode(self, records):
        puts = [{"path": f"{self.records}/{record['id']}", "body": {"data": record}} for record in records]
        return json.dumps({"defaults": {"method": "PUT"}, "requests": puts}).encode()

    def push(self, body):
        assert all(each["status"] == 201 for each in self.call("POST", "/v1/batch", body)["responses"])

    def read(self, record):
        assert self.call("GET", f"/v1{self.records}/{record['id']}")["data"]["value"] == record["value"]

    def pull(self, count):
        path = f"/v1{self.records}?_sort=last_modified&_limit={PAGE}"
        for _ in range(count // PAGE):
            assert len(self.call("GET", path)["data"]) == PAGE
            path = "/v1" + (self.reply.getheader("Next-Page") or "").partition("/v1")[2]

    def preload(self, records):
        """Straight into its table, since its API would take minutes."""
        import psycopg

        parent = self.records.removesuffix("/records")
        rows = [(each["id"], parent, json.dumps(each), n / 1000) for n, each in enumerate(records)]
        with psycopg.connect(self.url) as connection:
            connection.cursor().executemany(
                "INSERT INTO objects (id, parent_id, resource_name, data, last_modified, deleted) "
                "VALUES (%s, %s, 'record', %s, '2020-01-01'::timestamp + make_interval(secs => %s), false)",
                rows,
            )
            connection.execute("ANALYZE objects")


@contextmanager
def running(command, port, folder, **options):
    with (folder / f"{port}.log").open("w") as log:
        child = subprocess.Popen(list(map(str, command)), stdout=log, stderr=log, **options)

    def answers():
        assert child.poll() is None, (folder / f"{port}.log").read_text()
        with suppress(OSError):
            http.client.HTTPConnection("127.0.0.1", port).connect()
            return True

    try:
        process.eventually(answers, command[0])
        yield
    finally:
        child.terminate()
        child.wait()


@contextmanager
def pilebook(site):
    """With today's backup marked as done, so that it takes no time from what is measured."""
    (site.data / "backups").mkdir(exist_ok=True)
    (site.data / "backups" / time.strftime("daily-%Y%m%dT%H%M%S.000000Z.pilebook", time.gmtime())).touch()
    with site.server() as server:
        peer = Pilebook(server.port, f"Bearer {site.tokens['inspector']}")
        peer.pid, peer.settle = server.process.pid, lambda: catch_up(site.database, "bridge")
        yield peer
        peer.connection.close()


@contextmanager
def floor(folder):
    port = claim_port(0)
    command = [sys.executable, "-m", "granian", "--interface", "wsgi", "--host", "127.0.0.1", "--port", port]
    with running([*command, "tests.bench.floor:app"], port, folder, env=os.environ | {"FLOOR": str(folder / "floor")}):
        peer = Floor(port)
        yield peer
        peer.connection.close()


@contextmanager
def pouch(folder):
    port, program = claim_port(0), PEERS / "node_modules/.bin/pouchdb-server"
    with running([program, "--host", "127.0.0.1", "--port", port, "--no-stdout-logs"], port, folder, cwd=folder):
        (peer := Pouch(port)).call("PUT", "/bench")
        yield peer


_KINTO = """[app:main]
use = egg:kinto
kinto.storage_backend = kinto.core.storage.postgresql
kinto.storage_url = {url}
kinto.permission_backend = kinto.core.permission.postgresql
kinto.permission_url = {url}
kinto.cache_backend = kinto.core.cache.memory
kinto.userid_hmac_secret = {secret}
kinto.batch_max_requests = 500
multiauth.policies = basicauth
[server:main]
use = egg:waitress#main
host = 127.0.0.1
port = %(http_port)s
"""


@contextmanager
def kinto(folder):
    port, program, ini = claim_port(0), PEERS / "kinto/bin/kinto", folder / "kinto.ini"
    with postgresql.Cluster() as cluster:
        ini.write_text(_KINTO.format(url=cluster.url.replace("://", "+psycopg2://"), secret=uuid.uuid4().hex))
        subprocess.run([program, "migrate", "--ini", ini], check=True, capture_output=True)
        with running([program, "start", "--ini", ini, "--port", port], port, folder):
            peer = Kinto(port, "Basic " + base64.b64encode(b"bench:bench").decode())
            peer.url = cluster.url
            peer.call("PUT", "/v1/buckets/bench")
            peer.call("PUT", "/v1/buckets/bench/collections/readings")
            yield peer
