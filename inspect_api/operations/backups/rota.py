"""The backups that Pilebook takes by itself."""

import logging
from datetime import UTC, datetime, timedelta
from pathlib import Path

from filelock import FileLock
from sqlalchemy import func, select

from inspect_api.base.database import Database
from inspect_api.operations.audit import Audit
from inspect_api.operations.backups.file import write_backup
from inspect_api.people.projects.models import Project

_log = logging.getLogger(__name__)
_STAMP = "%Y%m%dT%H%M%S.%fZ"


def _name(occasion: str, moment: datetime) -> str:
    return f"{occasion}-{moment.strftime(_STAMP)}.pilebook"


def back_up(database: Database, folder: Path, occasion: str) -> tuple[Path, list[Audit]]:
    path = folder / _name(occasion, datetime.now(UTC))
    return path, write_backup(database, path)


def back_up_if_due(database: Database, folder: Path, keep: int) -> Path | None:
    with database.read() as session:
        if not session.connection().scalar(select(func.count()).select_from(Project)):
            return None
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / ".daily.lock"):
        older, now = sorted(folder.glob("daily-*.pilebook")), datetime.now(UTC)
        # One named for the future, by a clock that was wrong, must not put off today's.
        if any(_name("daily", now - timedelta(days=1)) < path.name <= _name("daily", now) for path in older):
            return None
        for unfinished in folder.glob(".daily-*.draft*"):
            unfinished.unlink()
        path, audits = back_up(database, folder, "daily")
        faults = [each.text.en for each in audits if each.fault]
        for fault in faults:
            _log.error("The log is not sound, so no older backup was removed. %s", fault)
        for old in [] if faults else older[: max(len(older) - keep + 1, 0)]:
            old.unlink()
    return path
