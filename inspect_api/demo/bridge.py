"""The main job on the sample bridge, done as outside programs would do it: over HTTP."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import requests

from bilingual.keys import in_words
from bilingual.text import SENTENCES, Text
from inspect_api.base.problems import Problem
from inspect_api.demo import troubles
from inspect_api.demo.stage import ADMIN, ENGINEER, INSPECTORS, PROJECT, loopback_session
from inspect_api.dossier.verify import verify
from inspect_api.exports.service import file_name
from inspect_api.imports.piles.ledger import read_ledger
from inspect_api.imports.piles.setting import Setting
from inspect_api.imports.piles.sides import Takes
from inspect_api.piles.wording import WORDS
from sync import Client, Report
from sync.canonical import pile_id

SAMPLES = Path(__file__).parent
_CAPACITY_PIER = "5#墩"
_P = f"/projects/{PROJECT}"

_REFUSED = Text("{method} {path} 返回 {reply}", "{method} {path} gave {reply}")
_IMPORTED = Text(
    "已导入桩基表：{piles} 根桩，其中新增 {new} 根。", "Imported the schedule: {piles} piles, {new} of them new."
)
_MEASURED = Text(
    "{name} 离线检测了 {piles} 根桩：{waiting} 条读数待发送。",
    "{name} measured {piles} piles with no connection: {waiting} readings wait.",
)
_SYNCED = Text(
    "{name} 已同步：入库 {stored} 条，拉取 {pulled} 条，待发送 {waiting} 条。",
    "{name} synced: {stored} stored, {pulled} pulled, {waiting} waiting.",
)
_SIGNED = Text("{who} {did}：新增 {count} 条签认。", "{who} {did}: {count} new sign-offs.")
_SMALL_BULB = Text("{code} 有一个盘偏小。{conclusion}", "{code} has a small bulb. {conclusion}")
_TROUBLES = Text(
    "给监理工程师留下了待办：待签认的桩、数据冲突、失效的签认、隔离的记录和不予验收各一项。",
    "Left the engineer a pile to sign, a conflict, a stale sign-off, a quarantined record and a rejection.",
)
_STILL = Text(
    "{code} 得 {score} 分，评定结果仍为“{verdict}”。{why}",
    "{code} scores {score}, and its verdict is still “{verdict}”. {why}",
)
_PRINTED = Text("已把 {count} 份验收记录写入 {folder}", "Wrote {count} acceptance records to {folder}")
_ARCHIVED = Text(
    "已写出 {path} 并通过核验：{files} 个文件、{records} 条记录均完好。",
    "Wrote {path} and verified it: {files} files and {records} records are intact.",
)


def _seen(assessment: dict[str, Any], stage: dict[str, Any]) -> dict[str, list[str]]:
    """What a sign-off of the stage rests on, and what its signer acknowledges."""
    shown = (each for each in assessment["findings"] if stage["key"] in ("final", each["stage"]))
    notices = [each["key"] for each in shown if each["grade"] == "notice"]
    return {"evidence": stage["evidence"], "acknowledged": [*stage["failed_points"], *notices]}


class Bridge:
    def __init__(self, url: str, data: Path, tokens: dict[str, str], lang: str) -> None:
        self.url, self.data, self.tokens = url, data, tokens
        self.http = loopback_session()
        self.http.headers["Accept-Language"] = lang

    def work(self) -> Iterator[Text]:
        """Each step says what it did. A second run finds the work done, and adds nothing."""
        yield self._import_schedule()
        yield from self._measure()
        yield self._sign(
            INSPECTORS[0], Text("签认了施工单位自检", "signed the contractor's own check"), hold_points=False
        )
        yield self._sign(ENGINEER, Text("验收了合格的桩", "accepted what passes"), hold_points=True)
        yield from self._estimate()
        yield self._make_trouble()
        yield self._explain(troubles.PIER, troubles.BROKEN)
        yield self._print_records()
        yield self._archive()

    def piles(self) -> list[dict[str, Any]]:
        return list(self._call(ENGINEER, "GET", f"{_P}/piles").json()["piles"])

    def _call(self, who: str, method: str, path: str, **options: Any) -> requests.Response:
        headers = {"Authorization": f"Bearer {self.tokens[who]}"}
        reply = self.http.request(method, f"{self.url}/api/v1{path}", headers=headers, timeout=60, **options)
        if not reply.ok:
            raise Problem("demo_failed", why=_REFUSED.fill(method=method, path=path, reply=reply.text))
        return reply

    def _device(self, who: str) -> Client:
        return Client(self.data / "devices" / f"{who}.outbox", self.url, PROJECT, session=self.http)

    def _sync(self, device: Client, may_quarantine: bool = False) -> Report:
        report = device.sync(self.tokens)
        if not report.complete or (report.quarantined and not may_quarantine):
            raise Problem("demo_failed", why=report)
        return report

    def _import(self, who: str, what: str, content: bytes) -> dict[str, Any]:
        return dict(self._call(who, "POST", f"{_P}/{what}/import", files={"file": ("sample.csv", content)}).json())

    def _import_schedule(self) -> Text:
        if not self._call(ADMIN, "GET", "/projects").json()["projects"]:
            self._call(ADMIN, "POST", "/projects", json={"code": PROJECT, "name": "示例大桥（虚构数据）"})
        for name in (ENGINEER, *INSPECTORS):
            role = "engineer" if name == ENGINEER else "inspector"
            self._call(ADMIN, "PUT", f"{_P}/members/{name}", json={"role": role})
        saved = self._import(ADMIN, "piles", (SAMPLES / "schedule.csv").read_bytes())
        return _IMPORTED.fill(piles=len(saved["piles"]), new=len(saved["created"]))

    def _measure(self) -> Iterator[Text]:
        setting = Setting(project=PROJECT, may_wait=True, timed=True)
        read = read_ledger("readings.csv", (SAMPLES / "readings.csv").read_bytes(), setting, Takes.READINGS)
        readings = [reading.record() for reading in read.readings]
        piles = list(dict.fromkeys(reading["pile"] for reading in readings))
        for turn, name in enumerate(INSPECTORS):
            with self._device(name) as device:
                device.capture_all([each for each in readings if each["pile"] in piles[turn::2]], author=name)
                yield _MEASURED.fill(name=name, piles=len(piles[turn::2]), waiting=device.waiting)
        for name in INSPECTORS:
            with self._device(name) as device:
                report = self._sync(device)
                yield _SYNCED.fill(name=name, stored=report.stored, pulled=report.pulled, waiting=report.waiting)

    def _sign(self, who: str, did: Text, hold_points: bool) -> Text:
        with self._device(who) as device:
            for pile in (pile for pile in self.piles() if pile["structure"] not in (_CAPACITY_PIER, troubles.PIER)):
                assessment = self._call(who, "GET", f"{_P}/piles/{pile['id']}/assessment").json()
                signed = {s["stage"] for s in assessment["signoffs"] if s["author"] == who and s["standing"] == "holds"}
                for stage in assessment["stages"] if hold_points else assessment["stages"][-1:]:
                    if stage["acceptable"] and stage["evidence"][1:] and stage["key"] not in signed:
                        signoff = {"kind": "signoff", "pile": pile["id"], "stage": stage["key"], "decision": "accept"}
                        seen = _seen(assessment, stage)
                        device.capture(signoff | seen, author=who)
            return _SIGNED.fill(who=who, did=did, count=self._sync(device).stored)

    def _decide(self, structure: str, code: str, **decision: str) -> None:
        """The engineer's final sign-off, unless the pile has had one."""
        pile = pile_id(PROJECT, structure, code)
        assessment = self._call(ENGINEER, "GET", f"{_P}/piles/{pile}/assessment").json()
        if not assessment["signoffs"]:
            seen = _seen(assessment, assessment["stages"][-1])
            with self._device(ENGINEER) as device:
                device.capture({"kind": "signoff", "pile": pile, "stage": "final"} | seen | decision, author=ENGINEER)
                self._sync(device)

    def _estimate(self) -> Iterator[Text]:
        self._import(ADMIN, "boreholes", (SAMPLES / "boreholes.csv").read_bytes())
        piles = self._import(ADMIN, "piles", (SAMPLES / "pier-5-schedule.csv").read_bytes())["piles"]
        self._import(INSPECTORS[0], "readings", (SAMPLES / "pier-5-readings.csv").read_bytes())
        for pile in piles:
            capacity = self._call(ENGINEER, "GET", f"{_P}/piles/{pile['id']}/capacity").json()
            yield _SMALL_BULB.fill(code=pile["code"], conclusion=Text(**capacity["conclusion"]))
        self._decide(_CAPACITY_PIER, "5-1", decision="concession", comment="承载力经复核满足", reference="虚构-001")

    def _make_trouble(self) -> Text:
        is_new = self._import(ADMIN, "piles", troubles.copied(SAMPLES / "schedule.csv"))["created"]
        self._import(INSPECTORS[0], "readings", troubles.copied(SAMPLES / "readings.csv"))
        self._decide(troubles.PIER, troubles.STALE, decision="accept")
        for who, record in troubles.mishaps() if is_new else ():
            with self._device(who) as device:
                device.capture(record, author=who)
                self._sync(device, may_quarantine=True)
        return _TROUBLES

    def _explain(self, structure: str, code: str) -> Text:
        found = self._call(ENGINEER, "GET", f"{_P}/piles/{pile_id(PROJECT, structure, code)}/assessment").json()
        why = Text(**found["findings"][0]["message"])
        return _STILL.fill(code=code, score=found["score"], verdict=in_words(found["verdict"], WORDS), why=why)

    def _archive(self) -> Text:
        (path := self.data / "dossier.zip").write_bytes(self._call(ENGINEER, "GET", f"{_P}/dossier.zip").content)
        if (found := verify(path)).faults:
            raise Problem("demo_failed", why=SENTENCES.join(found.faults))
        return _ARCHIVED.fill(path=path, files=found.files, records=found.records)

    def _print_records(self) -> Text:
        folder = self.data / "records"
        folder.mkdir(exist_ok=True)
        for pile in (piles := self.piles()):
            pdf = self._call(ENGINEER, "GET", f"{_P}/piles/{pile['id']}/record.pdf").content
            (folder / f"{file_name(pile['structure'], pile['code'])}.pdf").write_bytes(pdf)
        return _PRINTED.fill(count=len(piles), folder=folder)
