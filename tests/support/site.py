"""The real app on a real database, with a fixed cast, reached over HTTP."""

import tempfile
import uuid
from functools import cache

from inspect_api.app import build_app
from inspect_api.folder import DataFolder
from inspect_api.folder.restore import restore
from inspect_api.operations.backups.file import write_backup
from inspect_api.people.accounts.service import add_user, issue_token
from inspect_api.web.rate import Allowances
from sync import Client
from tests.support import cases, process
from tests.support.wire import Wire

PROJECT = "bridge"
P = f"/projects/{PROJECT}"
ROLES = {
    "engineer": "engineer",
    "engineer2": "engineer",
    "inspector": "inspector",
    "inspector2": "inspector",
    "viewer": "viewer",
}


# An app keeps no state but these, and its routes are slow to build.
_spare_apps = []


@cache
def _migrated_sqlite():
    """Built by the migrations once, and copied for each test."""
    with tempfile.TemporaryDirectory() as scratch:
        (folder := DataFolder(scratch)).open().close()
        return folder.sqlite_file.read_bytes()


class Site:
    def __init__(self, data, database_url=None, grading="f80-2004", *, tokens=None, database=None):
        """With `tokens`, the database already holds the project and its people. A `database` is left open."""
        self.data, self.database_url = data, database_url
        if not database_url and not (folder := DataFolder(data)).in_use:
            folder.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            folder.sqlite_file.write_bytes(_migrated_sqlite())
        self._borrows = database is not None
        self.database = database or DataFolder(data).open(database_url)
        self.app = _spare_apps.pop() if _spare_apps else build_app(self.database, DataFolder(data))
        self.app.extensions["folder"] = DataFolder(data)
        self.app.extensions.update(database=self.database, allowances=Allowances())
        self.url = "http://127.0.0.1:9"  # never dialled: the wire answers for it
        self.http = process.session()
        self.wire = Wire(self.app)
        self.http.mount(f"{self.url}/", self.wire)
        self.tokens = dict(tokens or {})
        if not tokens:
            self._set_up(grading)

    def _set_up(self, grading):
        with self.database.write() as session:
            for name in ("admin", *ROLES, "stranger"):
                add_user(session, name, admin=name == "admin")
                self.tokens[name] = issue_token(session, name)[1]
        self.ok("admin", "POST", "/projects", json={"code": PROJECT, "name": "示例大桥", "grading": grading})
        for name, role in ROLES.items():
            self.set_role(name, role)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.http.close()
        if not self._borrows:
            self.database.close()
        _spare_apps.append(self.app)

    def server(self, *arguments, **options):
        """A real server on this site's data. From now on the site is reached through it."""
        server = process.Server(self.data, *arguments, database=self.database_url, **options)
        self.url = server.url
        return server

    def call(self, who, method, path, headers=None, **options):
        credential = {"Authorization": f"Bearer {self.tokens[who]}"} if who else {}
        url = f"{self.url}/api/v1{path}"
        return self.http.request(method, url, headers=credential | (headers or {}), timeout=120, **options)

    def ok(self, who, method, path, **options):
        reply = self.call(who, method, path, **options)
        assert reply.ok, reply.text
        return reply.json() if reply.content else None

    def set_role(self, name, role):
        self.ok("admin", "PUT", f"{P}/members/{name}", json={"role": role})

    def add_pile(self, baseline="plate", project=P, **changes):
        saved = self.ok("admin", "POST", f"{project}/piles", json={"piles": [cases.design(baseline, **changes)]})
        return saved["piles"][0]["id"]

    def try_push(self, who, *records, project=P, **envelope):
        body = {"device": "tablet", "sent_at": cases.WHEN, "records": list(records)} | envelope
        return self.call(who, "POST", f"{project}/sync/push", json=body)

    def push(self, who, *records, **envelope):
        reply = self.try_push(who, *records, **envelope)
        assert reply.status_code == 200, reply.text
        return reply.json()["results"]

    def store(self, who, *records, **envelope):
        results = self.push(who, *records, **envelope)
        assert [result["status"] for result in results] == ["stored"] * len(records), results

    def log(self, kind=None):
        entries, page = [], {"cursor": None, "more": True}
        while page["more"]:
            page = self.ok("admin", "GET", f"{P}/sync/pull", params={"cursor": page["cursor"]})
            entries += page["records"]
        return [entry for entry in entries if kind in (None, entry["kind"])]

    def measured_pile(self, baseline="plate", changes=None, **design):
        """A pile's id, and the inspector's readings of it by slot."""
        pile = self.add_pile(baseline, **design)
        taken = cases.readings(pile, baseline, changes)
        self.store("inspector", *taken.values())
        return pile, taken

    def assessment(self, pile, project=P):
        return self.ok("admin", "GET", f"{project}/piles/{pile}/assessment")

    def stage(self, pile, key="final"):
        return next(stage for stage in self.assessment(pile)["stages"] if stage["key"] == key)

    def acceptance(self, pile, key="final"):
        return self.stage(pile, key)["acceptance"]

    def signoff(self, pile, stage="final", decision="accept", **fields):
        evidence = self.stage(pile, stage)["evidence"]
        return cases.record("signoff", pile, stage=stage, decision=decision, evidence=evidence) | fields

    def sign(self, pile, stage="final", decision="accept", who="engineer", **fields):
        signoff = self.signoff(pile, stage, decision, **fields)
        self.store(who, signoff)
        return signoff

    def add_person(self, name, role):
        with self.database.write() as session:
            add_user(session, name)
        self.new_token(name)
        self.set_role(name, role)

    def new_token(self, name):
        with self.database.write() as session:
            self.tokens[name] = issue_token(session, name)[1]

    def backup(self):
        path = self.data.parent / f"{uuid.uuid4().hex}.pilebook"
        write_backup(self.database, path)
        return path

    def restore(self, path):
        return restore(path, DataFolder(self.data), self.database_url)

    def try_rescue(self, content, **form):
        return self.call("admin", "POST", f"{P}/rescue", files={"file": ("rescue", content)}, data=form)

    def rescue(self, device, **form):
        device.write_rescue(path := self.data.parent / f"{uuid.uuid4().hex}.jsonl")
        reply = self.try_rescue(path.read_bytes(), **form)
        assert reply.ok, reply.text
        return reply.json()

    def client(self, name="device", **options):
        return Client(self.data.parent / f"{name}.outbox", self.url, PROJECT, **{"session": self.http} | options)


def error(reply):
    """(status, code) of a refusal, which is always JSON with a message."""
    assert reply.json()["message"]
    return reply.status_code, reply.json()["code"]


def upload(site, who, path, file):
    return site.ok(who, "POST", f"{P}/{path}/import", files={"file": (file.name, file.read_bytes())})
