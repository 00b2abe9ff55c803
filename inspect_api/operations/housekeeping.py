"""What the server does by itself: the daily backup, and summaries while nobody is writing."""

import logging
import time
from pathlib import Path

from sqlmodel import select

from inspect_api.base.database import Database
from inspect_api.operations.backups.rota import back_up_if_due
from inspect_api.people.projects.models import Project
from inspect_api.piles.summaries.service import catch_up

_log = logging.getLogger(__name__)
_PAUSE_S = 5
_BACKUP_EVERY_S = 600  # a look, since a site laptop is seldom awake at a set hour


def keep_house(database: Database, backups: Path, keep: int) -> None:
    seen: set[tuple[str, str]] = set()
    done: set[tuple[str, str]] = set()
    next_backup = 0.0
    while True:
        try:
            if time.monotonic() >= next_backup:
                next_backup = time.monotonic() + _BACKUP_EVERY_S
                back_up_if_due(database, backups, keep)
            with database.read() as session:
                heads = {(code, head) for code, head in session.exec(select(Project.code, Project.last_hash))}
            quiet, seen = heads & seen, heads
            done = (done & heads) | {head for head in quiet - done if catch_up(database, head[0], most=1000)}
        except Exception as error:  # noqa: BLE001 (an unplugged disk today must not end tomorrow's backups)
            _log.error("Housekeeping failed, and will be tried again. %s", error)
        time.sleep(_PAUSE_S)
