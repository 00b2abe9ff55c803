"""Real clients and the real app, with a seeded bad network, crashes and restores between them."""

import random
import uuid
from collections import Counter
from datetime import UTC, datetime, timedelta
from unittest.mock import patch

import requests

from inspect_api.operations.audit import audit
from sync import pile_id
from sync.records import read_record, unstamped
from tests.support import cases, process
from tests.support.site import PROJECT, P, Site
from tests.support.wire import Wire

# device: who captures on it. The newcomer and the second pile are added in mid-work.
DEVICES = {"rig": ["inspector"], "shared": ["inspector2", "engineer"], "spare": ["newcomer"]}
PILES = {pile_id(PROJECT, "3#墩", code): code for code in ("3-1", "3-2")}
FAULTS = ("lost request", "lost reply", "repeat", "reorder", "cut request", "cut reply", "portal", "413", "crash")


class Crash(BaseException):
    """The device dies in mid-request."""


class BadNetwork(Wire):
    def __init__(self, app, chance):
        super().__init__(app)
        self.chance, self.rate, self.delayed, self.seen = chance, 0.35, [], Counter()
        self.carry = self._badly

    def _badly(self, request):
        if self.delayed and self.chance.random() < 0.3:
            self.deliver(self.delayed.pop(self.chance.randrange(len(self.delayed))))
        if self.chance.random() >= self.rate:
            return self.deliver(request)
        self.seen[fault := self.chance.choice(FAULTS)] += 1
        if fault in ("portal", "413"):
            return (200, [], b"<html>Welcome to the site Wi-Fi</html>") if fault == "portal" else (413, [], b"")
        if fault in ("lost request", "reorder"):
            self.delayed += [request.copy()] * (fault == "reorder")
            raise requests.ConnectTimeout
        if fault == "cut request" and request.body:
            request.body = request.body[: self.chance.randrange(len(request.body))]
        status, headers, body = self.deliver(request)
        if fault == "repeat":
            return self.deliver(request)
        if fault in ("lost reply", "crash"):
            raise requests.ReadTimeout if fault == "lost reply" else Crash
        return status, headers, body[: len(body) // 2] if fault == "cut reply" else body


class Run:
    """One site. `office` steps go straight to the server; all others are captured on a device."""

    def __init__(self, folder, seed, database_url=None):
        self.site = Site(folder / "data", database_url)
        self.folder, self.chance = folder, random.Random(f"faults {seed}")
        self.network = BadNetwork(self.site.app, self.chance)
        self.session = process.session()
        self.session.mount(f"{self.site.url}/", self.network)
        self.devices = {name: self._open(name) for name in DEVICES}
        self.piles, self.newcomer, self.backups = [], False, []

    def _open(self, name):
        return self.site.client(name, session=self.session, batch_bytes=self.chance.choice([1500, 50_000]))

    def close(self):
        for device in self.devices.values():
            device.close()
        self.site.__exit__()

    def catch_up_the_office(self):
        """What an admin does after a restore: add the people and piles that are missing."""
        if (
            self.newcomer
            and self.site.call("admin", "PUT", f"{P}/members/newcomer", json={"role": "inspector"}).status_code == 404
        ):
            self.site.add_person("newcomer", "inspector")
        elif self.newcomer and not self.site.call("newcomer", "GET", "/me").ok:
            self.site.new_token("newcomer")
        for pile in self.piles:
            if not self.site.call("admin", "GET", f"{P}/piles/{pile}").ok:
                self.site.add_pile(code=PILES[pile])

    def sync(self, name):
        wrong = datetime.now(UTC) + timedelta(days=self.chance.choice([0, 0, -4000, 400]))
        tokens = {author: self.site.tokens[author] for author in DEVICES[name] if author in self.site.tokens}
        try:
            with patch("sync.exchange.now", wrong.isoformat):
                return self.devices[name].sync(tokens, attempts=2, sleep=lambda seconds: None)
        except Crash:
            self.devices[name].close()
            self.devices[name] = self._open(name)

    def do(self, step, author, payload):
        if step in ("pile", "newcomer"):
            self.piles += [payload] * (step == "pile")
            self.newcomer |= step == "newcomer"
            self.catch_up_the_office()
        elif step in ("revision", "office"):
            self.catch_up_the_office()
            self.site.add_pile(**payload) if step == "revision" else self.site.push(author, payload)
            # What no device has pulled has no second copy, so one is brought up to date.
            rate, self.network.rate = self.network.rate, 0
            self.sync("rig")
            self.network.rate = rate
        elif step == "file":
            (path := self.folder / "plot.bin").write_bytes(payload[1])
            self._device_of(author).attach(path, payload[0], author=author)
        else:
            self._device_of(author).capture_all(payload, author=author)

    def _device_of(self, author):
        return next(self.devices[name] for name, authors in DEVICES.items() if author in authors)

    def misbehave(self):
        for _ in range(self.chance.randrange(3)):
            self.sync(self.chance.choice(list(DEVICES)))
        roll = self.chance.random()
        if roll < 0.12:
            self.backups.append(self.site.backup())
        elif roll < 0.24:
            self.site.restore(self.chance.choice(self.backups))
            self.network.seen["restore"] += 1
        elif roll < 0.34:
            self.catch_up_the_office()

    def settle(self):
        return [self.sync(name) for _ in range(2) for name in DEVICES][len(DEVICES) :]

    def heal(self):
        self.network.rate = 0
        self.catch_up_the_office()
        while self.network.delayed:
            self.network.deliver(self.network.delayed.pop())
        reports = self.settle()
        if lacking := [device for device in self.devices.values() if device.lost()]:
            for device in lacking:
                self.site.rescue(device)
            reports = self.settle()
        assert [(report.problems, report.waiting, report.waiting_files, report.lost) for report in reports] == [
            ({}, 0, 0, 0)
        ] * len(DEVICES), [report.problems for report in reports]


def work(seed, calm):
    """The day's work, step by step. Sign-offs take their evidence from `calm`, a site with no faults."""
    chance = random.Random(f"work {seed}")

    def fresh(record):
        clock = datetime(2026, 5, 4, tzinfo=UTC) + timedelta(days=chance.choice([0, 0, -9000, 900]))
        return record | {"id": str(uuid.UUID(int=chance.getrandbits(128), version=4)), "taken_at": clock.isoformat()}

    authors = ["inspector", "inspector2"]
    for pile, code in PILES.items():
        yield "pile", "admin", pile
        changes = chance.choice([{}, {}, {"sediment/1": "260"}, {"hole_depth/1": None}])
        taken = [fresh(each) for each in cases.readings(pile, changes=changes).values()]
        shares = [(chance.choice(authors), taken[start : start + 8]) for start in range(0, len(taken), 8)]
        yield from (("capture", author, share) for author, share in shares)
        yield "file", chance.choice(authors), (fresh({"pile": pile}), chance.randbytes(4000))
        author, (old, *_) = chance.choice(shares)
        # By someone else, this is a conflict.
        yield "capture", chance.choice([author, author, *authors]), [fresh(cases.correction(old, old["value"] + "1"))]
        if chance.random() < 0.2:
            yield "capture", author, [fresh(cases.reading(pile, unit="kPa"))]
        if chance.random() < 0.4:
            yield "revision", "admin", {"code": code, "hole_depth_m": "42.6"}
        for stage in ("bulbs", "final"):
            signoff = fresh(calm.site.signoff(pile, stage, chance.choice(["accept"] * 6 + ["reject"])))
            yield ("capture", "engineer", [signoff]) if chance.random() < 0.6 else ("office", "engineer2", signoff)
        if "newcomer" not in authors:
            yield "newcomer", "admin", None
            authors.append("newcomer")


def _records(site):
    """Quarantine for a pile that came late, and who sent a file, depend on the day's luck."""
    kept = [e for e in site.log() if e["kind"] != "arrival" and e.get("code") != "unknown_pile"]
    return sorted((e["id"], e["author"], e["role"], sorted(unstamped(e).items())) for e in kept)


def _outcomes(site):
    shown = [site.assessment(pile) for pile in PILES]
    return [(a["verdict"], a["score"], a["acceptance"], a["stages"], a["blockers"]) for a in shown]


def simulate(folder, seed, database_url=None):
    """Returns how often each fault struck."""
    calm, stormy = Run(folder / "calm", seed), Run(folder / "stormy", seed, database_url)
    try:
        calm.network.rate, captured = 0, []
        stormy.backups.append(stormy.site.backup())
        for step, author, payload in work(seed, calm):
            for run in (calm, stormy):
                run.do(step, author, payload)
            for name, authors in DEVICES.items():
                if author in authors:
                    calm.sync(name)
            captured += [(author, read_record(each)) for each in payload] if step == "capture" else []
            stormy.misbehave()
        stormy.heal()
        log = stormy.site.log()
        copies = Counter((e["author"], e.get("claimed_id") or e["id"]) for e in log if e.get("code") != "unknown_pile")
        assert [record for author, record in captured if copies[author, record["id"]] != 1] == [], "missing or doubled"
        assert _records(stormy.site) == _records(calm.site)
        assert all(device.entries() == log for device in stormy.devices.values()), "a replica disagrees"
        assert _outcomes(stormy.site) == _outcomes(calm.site)
        with stormy.site.database.snapshot() as session:
            assert [each.fault for each in audit(session)] == [None]
        return stormy.network.seen
    finally:
        calm.close()
        stormy.close()
