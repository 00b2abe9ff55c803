"""The main job on the sample bridge, done as outside programs would do it: over HTTP."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import requests

from inspect_api.demo.stage import ADMIN, ENGINEER, INSPECTORS, PROJECT, loopback_session
from inspect_api.exports.service import file_name
from inspect_api.imports.readings import Setting, read_readings
from inspect_api.problems import Problem
from sync import Client, Report

SAMPLES = Path(__file__).parent
_P = f"/projects/{PROJECT}"


class Bridge:
    def __init__(self, url: str, data: Path, tokens: dict[str, str]) -> None:
        self.url, self.data, self.tokens = url, data, tokens
        self.http = loopback_session()

    def work(self) -> Iterator[str]:
        """Each step says what it did. A second run finds the work done, and adds nothing."""
        yield self._import_schedule()
        yield from self._measure()
        yield self._sign(INSPECTORS[0], "signed the contractor's own check", hold_points=False)
        yield self._sign(ENGINEER, "accepted what passes", hold_points=True)
        yield self._print_records()

    def piles(self) -> list[dict[str, Any]]:
        return list(self._call(ENGINEER, "GET", f"{_P}/piles").json()["piles"])

    def _call(self, who: str, method: str, path: str, **options: Any) -> requests.Response:
        headers = {"Authorization": f"Bearer {self.tokens[who]}"}
        reply = self.http.request(method, f"{self.url}/api/v1{path}", headers=headers, timeout=60, **options)
        if not reply.ok:
            raise Problem("demo_failed", why=f"{method} {path} gave {reply.text}")
        return reply

    def _device(self, who: str) -> Client:
        return Client(self.data / "devices" / f"{who}.outbox", self.url, PROJECT, session=self.http)

    def _sync(self, device: Client) -> Report:
        report = device.sync(self.tokens)
        if not report.complete or report.quarantined:
            raise Problem("demo_failed", why=report)
        return report

    def _import_schedule(self) -> str:
        if not self._call(ADMIN, "GET", "/projects").json()["projects"]:
            self._call(ADMIN, "POST", "/projects", json={"code": PROJECT, "name": "示例大桥（虚构数据）"})
        for name in (ENGINEER, *INSPECTORS):
            role = "engineer" if name == ENGINEER else "inspector"
            self._call(ADMIN, "PUT", f"{_P}/members/{name}", json={"role": role})
        schedule = {"file": ("schedule.csv", (SAMPLES / "schedule.csv").read_bytes())}
        saved = self._call(ADMIN, "POST", f"{_P}/piles/import", files=schedule).json()
        return f"Imported the schedule: {len(saved['piles'])} piles, {len(saved['created'])} of them new."

    def _measure(self) -> Iterator[str]:
        readings = read_readings(
            "readings.csv", (SAMPLES / "readings.csv").read_bytes(), Setting(project=PROJECT)
        ).records
        piles = list(dict.fromkeys(reading["pile"] for reading in readings))
        for turn, name in enumerate(INSPECTORS):
            with self._device(name) as device:
                device.capture_all([each for each in readings if each["pile"] in piles[turn::2]], author=name)
                yield f"{name} measured {len(piles[turn::2])} piles with no connection: {device.waiting} readings wait."
        for name in INSPECTORS:
            with self._device(name) as device:
                report = self._sync(device)
                yield f"{name} synced: {report.stored} stored, {report.pulled} pulled, {report.waiting} waiting."

    def _sign(self, who: str, did: str, hold_points: bool) -> str:
        with self._device(who) as device:
            for pile in self.piles():
                assessment = self._call(who, "GET", f"{_P}/piles/{pile['id']}/assessment").json()
                signed = {s["stage"] for s in assessment["signoffs"] if s["author"] == who and s["standing"] == "holds"}
                for stage in assessment["stages"] if hold_points else assessment["stages"][-1:]:
                    if stage["verdict"] == "pass" and stage["evidence"][1:] and stage["key"] not in signed:
                        signoff = {"kind": "signoff", "pile": pile["id"], "stage": stage["key"], "decision": "accept"}
                        seen = {"evidence": stage["evidence"], "acknowledged": stage["failed_points"]}
                        device.capture(signoff | seen, author=who)
            return f"{who} {did}: {self._sync(device).stored} new sign-offs."

    def _print_records(self) -> str:
        folder = self.data / "records"
        folder.mkdir(exist_ok=True)
        for pile in (piles := self.piles()):
            pdf = self._call(ENGINEER, "GET", f"{_P}/piles/{pile['id']}/record.pdf").content
            (folder / f"{file_name(pile['structure'], pile['code'])}.pdf").write_bytes(pdf)
        return f"Wrote {len(piles)} acceptance records to {folder}"
