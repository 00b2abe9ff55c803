"""The server's backups, for an admin who never sees its terminal."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from flask import request

from inspect_api.base.problems import Problem
from inspect_api.office.addresses import done
from inspect_api.office.pages import page
from inspect_api.office.paging import PAGE_SIZE
from inspect_api.office.rendering import render
from inspect_api.office.sent_forms import attempt
from inspect_api.operations.backups.rota import back_up
from inspect_api.web.site import data_folder, database
from sync.records import ADMIN

_OVERDUE = timedelta(days=2)


@dataclass(frozen=True, slots=True)
class _Backup:
    written: datetime
    name: str
    size: int

    @property
    def megabytes(self) -> str:
        return f"{self.size / 1e6:.1f}"


def _kept() -> list[_Backup]:
    """The newest first. An unplugged disk holds none."""
    found = []
    with suppress(OSError):
        for path in data_folder().backups.glob("[!.]*.pilebook"):
            with suppress(FileNotFoundError):  # the oldest is removed each day
                stat = path.stat()
                found.append(_Backup(datetime.fromtimestamp(stat.st_mtime, UTC), path.name, stat.st_size))
    return sorted(found, key=lambda backup: backup.written, reverse=True)


def backup_overdue() -> bool:
    return not any(datetime.now(UTC) - backup.written < _OVERDUE for backup in _kept())


@page("/backups", ADMIN, post=True)
def backups() -> Any:
    if request.method == "POST":
        with attempt():
            if request.form.get("action") == "back_up":
                path, findings = back_up(database(), data_folder().backups, "manual")
                if fault := next((finding for finding in findings if finding.fault), None):
                    raise Problem("bad_backup", file=path.name, why=fault)
            return done("backups")
    return render("backups", folder=data_folder().backups, kept=_kept()[:PAGE_SIZE])
