"""The backups that a folder holds."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

_OVERDUE = timedelta(days=2)


@dataclass(frozen=True, slots=True)
class Backup:
    written: datetime
    name: str
    size: int

    @property
    def megabytes(self) -> str:
        return f"{self.size / 1e6:.1f}"


def kept_in(folder: Path) -> list[Backup]:
    """The newest first. An unplugged disk holds none."""
    found = []
    with suppress(OSError):
        for path in folder.glob("[!.]*.pilebook"):
            with suppress(FileNotFoundError):  # the oldest is removed each day
                stat = path.stat()
                found.append(Backup(datetime.fromtimestamp(stat.st_mtime, UTC), path.name, stat.st_size))
    return sorted(found, key=lambda backup: backup.written, reverse=True)


def backup_overdue(folder: Path) -> bool:
    return not any(datetime.now(UTC) - backup.written < _OVERDUE for backup in kept_in(folder))
