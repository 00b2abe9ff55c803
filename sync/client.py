"""The client for instruments, labs and scripts."""

import random
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Self

import requests
from filelock import FileLock

from bilingual.text import Text
from sync.exchange import Exchange
from sync.fields import now
from sync.link import Link, Setback
from sync.media import describe
from sync.outbox import Outbox, Result
from sync.records import MAX_ATTACHMENT_BYTES, BadRecord, Entry, Record, read_record
from sync.report import Report
from sync.rescue import write_rescue

_LONGEST_WAIT_S = 60
_NO_AUTHOR = Text("author：请填写采集人的用户名。", "author: Give the user name of whoever captured it.")


def _backoff(failures: int) -> float:
    # Jitter, or every device that lost the same network would come back in the same second.
    return random.uniform(0.5, 1) * min(_LONGEST_WAIT_S, 2.0 ** min(failures - 1, 10))  # noqa: S311


def _name(author: str) -> str:
    if not isinstance(author, str) or not author.strip():
        raise BadRecord("invalid_record", _NO_AUTHOR)
    return author.strip()


def _freeze(record: Mapping[str, Any]) -> Record:
    return read_record({"id": str(uuid.uuid4()), "taken_at": now(), **record})


class Client:
    """One device's outbox and replica of one project, in the file at `path`. Tokens are never written to it.

    The server's messages are English, unless the `session` has an Accept-Language header that asks for Chinese.
    """

    def __init__(
        self,
        path: str | PathLike[str],
        server: str,
        project: str,
        *,
        session: requests.Session | None = None,
        batch_bytes: int = 256 * 1024,
    ) -> None:
        self._outbox = Outbox(Path(path), project)
        self._link = Link(server, project, session)
        self._batch_bytes = batch_bytes
        # Two syncs at once could keep the older of two receipts. Capturing never waits for this.
        self._one_sync = FileLock(f"{Path(path)}.lock")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._outbox.close()

    def capture(self, record: Mapping[str, Any], *, author: str, role: str | None = None) -> str:
        """Freeze a record under its author's name, and return its id once that is committed to disk.

        `id` and `taken_at` are filled in if absent. Raises BadRecord if it is malformed.
        It keeps the role that its author had at the last sync, unless `role` is given.
        """
        return self.capture_all([record], author=author, role=role)[0]

    def capture_all(self, records: Iterable[Mapping[str, Any]], *, author: str, role: str | None = None) -> list[str]:
        """As `capture`, in one commit: all or none."""
        frozen = [_freeze(record) for record in records]
        self._outbox.add(frozen, _name(author), role)
        return [record["id"] for record in frozen]

    def attach(self, file: str | PathLike[str], record: Mapping[str, Any], *, author: str) -> str:
        """Capture a photo or other file, with a copy of its content. `record` gives at least the `pile`.

        It may also give a `stage`, an `item` and `point`, and a `comment`.
        """
        with Path(file).open("rb") as source:
            content = source.read(MAX_ATTACHMENT_BYTES + 1)
        about = describe(Path(file).name, content)
        frozen = _freeze({**record, **about})
        self._outbox.add([frozen], _name(author), files={about["sha256"]: content})
        return str(frozen["id"])

    @property
    def waiting(self) -> int:
        """How many captured records have no receipt yet."""
        return len(self._outbox.waiting())

    def quarantined(self) -> list[Result]:
        return self._outbox.quarantined()

    def lost(self) -> list[Entry]:
        """Other people's records that this device holds, and a restored server lacks."""
        return self._outbox.lost()

    def entries(self) -> list[Entry]:
        """The project's log, as far as it has been pulled."""
        return self._outbox.entries()

    def sync(
        self,
        tokens: Mapping[str, str],
        *,
        attempts: int = 5,
        progress: Callable[[int], None] | None = None,
        sleep: Callable[[float], object] = time.sleep,
    ) -> Report:
        """Send each author's records under their token (`tokens` is name: token), then pull.

        Trouble with the network or the server is reported, not raised. `progress` is told of each batch's size.
        """
        exchange = Exchange(self._outbox, self._link, tokens, self._batch_bytes, progress)
        report = exchange.report
        with self._one_sync:
            for attempt in range(1, attempts + 1):
                report.problems.clear()
                setback = self._try(exchange)
                if setback is None:
                    break
                report.problems[setback.code], report.retry_after = setback.message, setback.retry_after
                if not setback.passing or attempt == attempts or (setback.retry_after or 0) > _LONGEST_WAIT_S:
                    break
                sleep((setback.retry_after or 0) + _backoff(attempt))
        report.waiting, report.waiting_files = self.waiting, len(self._outbox.waiting_files())
        report.lost = len(self._outbox.lost())
        return report

    def _try(self, exchange: Exchange) -> Setback | None:
        exchange.report.retry_after = None
        try:
            try:
                exchange.run()
            except Setback as setback:
                if setback.code != "cursor_unknown":
                    raise
                self._outbox.start_over()
                exchange.report.started_over = True
                exchange.run()
        except Setback as setback:
            return setback
        return None

    def keep_syncing(
        self,
        tokens: Mapping[str, str],
        stop: threading.Event,
        *,
        every: float = 30,
        on_report: Callable[[Report], None] | None = None,
    ) -> None:
        """Sync now, and then on a timer until `stop` is set. It never gives up. Run it in a thread."""
        failures = 0
        while not stop.is_set():
            report = self.sync(tokens, attempts=1)
            if on_report:
                on_report(report)
            failures = failures + 1 if report.problems else 0
            stop.wait((report.retry_after or 0) + _backoff(failures) if failures else every)

    def write_rescue(self, path: str | PathLike[str], *, everything: bool = False) -> int:
        """Write the unsent work, and what the server has lost, to one file for an admin. Returns its records.

        `everything` adds what has a receipt, and the whole replica, for a server that may have been restored since.
        """
        return write_rescue(self._outbox, Path(path), everything)
