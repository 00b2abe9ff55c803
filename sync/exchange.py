"""One pass of a sync: push what waits, then pull."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from bilingual.message import Message
from bilingual.text import Text
from sync.canonical import canonical, link
from sync.fields import now
from sync.link import Link, Setback, not_pilebook
from sync.outbox import Outbox, Queued, Result
from sync.records import ENGINEER, INSPECTOR, Entry
from sync.report import Report

_STATUSES = ("stored", "duplicate", "quarantined")
_BATCH_RECORDS = 500

_SIGN_IN = Text("有记录须等 {author} 登录后才能发送。", "Records wait for {author} to sign in.")
_NOBODY = Text("无人登录。", "Nobody is signed in.")
_OF_RECORD = Text("记录 {id}：{why}", "Record {id}: {why}")
_NO_PAGE = Text("不是日志的内容", "not a page of the log")
_STALLED = Text("文件 {sha256} 的上传没有进展。", "The upload of {sha256} makes no headway.")
_CHANGED = Text(
    "日志第 {seq} 条记录与其哈希不符。请在服务器上运行 pilebook check。",
    "Record {seq} of the log does not match its hash. Run 'pilebook check' on the server.",
)


class Exchange:
    def __init__(
        self,
        outbox: Outbox,
        server: Link,
        tokens: Mapping[str, str],
        batch_bytes: int,
        progress: Callable[[int], None] | None,
    ) -> None:
        self.outbox, self.server, self.tokens = outbox, server, dict(tokens)
        self.batch_bytes, self.progress = batch_bytes, progress
        self.report = Report()

    def run(self) -> None:
        """Raises a Setback that stops the whole pass. One that concerns only an author goes in the report."""
        self._push()
        broken = None
        try:
            self._pull()
        except Setback as setback:
            if setback.code != "chain_broken":
                raise
            broken = setback
        # Last, so that no file can hold up a record.
        uploaded = self.report.uploaded
        self._upload_files()
        if broken:
            raise broken
        if self.report.uploaded > uploaded:
            self._pull()

    def _set_aside(self, author: str, setback: Setback) -> None:
        if setback.passing or setback.code == "cursor_unknown":
            raise setback
        self.report.problems[setback.code] = setback.message
        if setback.code in ("unauthenticated", "wrong_author"):
            self.report.needs_sign_in.add(author)

    def _token(self, author: str) -> str:
        if author not in self.tokens:
            raise Setback("unauthenticated", _SIGN_IN.fill(author=author), 401)
        return self.tokens[author]

    def _push(self) -> None:
        queues: dict[tuple[str, str | None], list[Queued]] = {}
        for queued in self.outbox.waiting():
            queues.setdefault((queued.author, queued.role), []).append(queued)
        for (author, _), queue in queues.items():
            try:
                for batch in self._batches(queue):
                    self._send(batch)
            except Setback as setback:
                self._set_aside(author, setback)

    def _batches(self, queue: Sequence[Queued]) -> Iterator[list[Queued]]:
        batch: list[Queued] = []
        size = 0
        for queued in queue:
            length = len(queued.text.encode())
            if batch and (size + length > self.batch_bytes or len(batch) == _BATCH_RECORDS):
                yield batch
                batch, size = [], 0
            batch.append(queued)
            size += length
        yield batch

    def _send(self, batch: Sequence[Queued]) -> None:
        body = {
            "device": self.outbox.setting("device"),
            "sent_at": now(),
            "receipt": self.outbox.setting("receipt"),
            "captured_by": batch[0].author,
            "captured_as": batch[0].role,
            "records": [json.loads(queued.text) for queued in batch],
        }
        try:
            reply = self.server.call("POST", "/sync/push", self._token(batch[0].author), json=body)
        except Setback as setback:
            if setback.status != 413:
                raise
            self._split(batch, setback)
            return
        results = _results(reply, batch)
        self.outbox.acknowledge(results, reply["role"], reply["receipt"])
        self.report.stored += sum(result.status == "stored" for result in results)
        self.report.duplicates += sum(result.status == "duplicate" for result in results)
        self.report.quarantined += [result for result in results if result.status == "quarantined"]
        if self.progress:
            self.progress(len(batch))

    def _split(self, batch: Sequence[Queued], setback: Setback) -> None:
        if len(batch) == 1:
            # It stays in the outbox, and holds up nothing behind it.
            self.report.problems[setback.code] = Message(_OF_RECORD.fill(id=batch[0].id, why=setback.text))
            return
        self.batch_bytes = min(self.batch_bytes, sum(len(queued.text.encode()) for queued in batch) // 2)
        self._send(batch[: len(batch) // 2])
        self._send(batch[len(batch) // 2 :])

    def _pull(self) -> None:
        refusals = {}
        for author, token in self.tokens.items():
            try:
                while self._pull_page(token):
                    pass
            except Setback as setback:
                if setback.status not in (401, 404):
                    raise
                refusals[author] = setback
            else:
                return
        for author, refusal in refusals.items():
            self._set_aside(author, refusal)
        if not self.tokens:
            self.report.problems["unauthenticated"] = Message(_NOBODY)

    def _pull_page(self, token: str) -> bool:
        shown = {name: self.outbox.setting(name) for name in ("cursor", "receipt")}
        page = self.server.call("GET", "/sync/pull", token, params=shown)
        if not isinstance(page.get("cursor"), str) or not isinstance(page.get("records"), list):
            raise not_pilebook(_NO_PAGE)
        _check_chain(page["records"], self.outbox.last_hash())
        if page["records"]:
            self.outbox.extend_replica(page["records"], page["cursor"])
        self.report.pulled += len(page["records"])
        if isinstance(roles := page.get("roles"), dict):
            self.outbox.learn_roles({name: role for name, role in roles.items() if role in (ENGINEER, INSPECTOR)})
        return bool(page.get("more") and page["records"])

    def _upload_files(self) -> None:
        deferred = None
        for sha256, authors in self.outbox.waiting_files().items():
            author = next((name for name in authors if name in self.tokens), authors[0])
            try:
                self._upload(sha256, self._token(author))
            except Setback as setback:
                # One file that makes the server fail must not starve those behind it.
                if setback.status == 500:
                    deferred = setback
                else:
                    self._set_aside(author, setback)
        if deferred:
            raise deferred

    def _upload(self, sha256: str, token: str) -> None:
        content = self.outbox.file(sha256)
        # The first request carries nothing: it asks how much the server has.
        offset, chunk, stalls = 0, b"", 0
        while stalls < 3:
            place = {"size": len(content), "offset": offset, "receipt": self.outbox.setting("receipt")}
            try:
                reply = self.server.call("PUT", f"/attachments/{sha256}", token, params=place, data=chunk)
            except Setback as setback:
                if setback.status != 413 or len(chunk) < 2048:
                    raise
                self.batch_bytes = len(chunk) // 2
            else:
                if reply.get("sha256") != sha256 or not isinstance(reply.get("received"), int):
                    raise not_pilebook(Text("与此文件无关", "not about this file"))
                if isinstance(reply.get("receipt"), str):
                    self.outbox.acknowledge_file(sha256, reply["receipt"])
                    self.report.uploaded += 1
                    return
                stalls += bool(chunk) and reply["received"] <= offset
                offset = reply["received"]
            chunk = content[offset : offset + max(self.batch_bytes, 1024)]
            stalls += not chunk
        raise Setback("stalled", _STALLED.fill(sha256=sha256))


def _results(reply: dict[str, Any], batch: Sequence[Queued]) -> list[Result]:
    """Only a reply that accounts for each record sent, in order, is a receipt."""
    try:
        results = [Result(r["id"], r["status"], r.get("code"), r.get("message")) for r in reply["results"]]
        whole = all(isinstance(reply[key], str) and reply[key] for key in ("receipt", "role"))
    except (KeyError, TypeError):
        raise not_pilebook(Text("不是回执", "not a receipt")) from None
    if not whole or [r.id for r in results if r.status in _STATUSES] != [queued.id for queued in batch]:
        raise not_pilebook(Text("不是这些记录的回执", "not a receipt for these records"))
    return results


def _check_chain(entries: Sequence[Entry], previous: str) -> None:
    for entry in entries:
        if not isinstance(entry, dict) or "hash" not in entry:
            raise not_pilebook(_NO_PAGE)
        previous = link(previous, canonical({key: value for key, value in entry.items() if key != "hash"}))
        if previous != entry["hash"]:
            raise Setback("chain_broken", _CHANGED.fill(seq=entry.get("seq")))
