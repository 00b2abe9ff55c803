"""The client for instruments, labs and scripts."""

import random
import time
import uuid
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Self

import requests
from filelock import FileLock

from sync.exchange import Exchange
from sync.fields import now
from sync.link import Link, Setback
from sync.outbox import Outbox, Result
from sync.records import Entry, read_record
from sync.report import Report

_LONGEST_WAIT_S = 60


def _backoff(failures: int) -> float:
    # Jitter, or every device that lost the same network would come back in the same second.
    return random.uniform(0.5, 1) * min(_LONGEST_WAIT_S, 2.0 ** min(failures - 1, 10))  # noqa: S311


class Client:
    """One device's outbox and replica of one project, in the file at `path`. Tokens are never written to it."""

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

    def capture(self, record: Mapping[str, Any], *, author: str) -> str:
        """Freeze a record under its author's name, and return its id once that is committed to disk.

        `id` and `taken_at` are filled in if absent. Raises BadRecord if it is malformed.
        """
        return self.capture_all([record], author=author)[0]

    def capture_all(self, records: Iterable[Mapping[str, Any]], *, author: str) -> list[str]:
        """As `capture`, in one commit: all or none."""
        frozen = [read_record({"id": str(uuid.uuid4()), "taken_at": now(), **record}) for record in records]
        self._outbox.add(frozen, author)
        return [record["id"] for record in frozen]

    @property
    def waiting(self) -> int:
        """How many captured records have no receipt yet."""
        return len(self._outbox.waiting())

    def quarantined(self) -> list[Result]:
        return self._outbox.quarantined()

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
        report.waiting = self.waiting
        return report

    def _try(self, exchange: Exchange) -> Setback | None:
        exchange.report.retry_after = None
        try:
            exchange.run()
        except Setback as setback:
            return setback
        return None
