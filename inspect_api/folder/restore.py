"""Puts a backup in the place of a database, and keeps what it replaces."""

import shutil
import tempfile
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from bilingual.text import Text
from inspect_api.base.database import Database, is_out_of_room
from inspect_api.base.migrate import migrate
from inspect_api.base.problems import Problem
from inspect_api.folder import DataFolder
from inspect_api.operations.audit import Audit
from inspect_api.operations.backups.file import check_backup, is_backup
from inspect_api.operations.backups.rota import back_up
from inspect_api.operations.backups.tables import copy_table, digest_of, tables_of
from inspect_api.piles.acceptance.moves import upgrade_piles
from inspect_api.piles.meaning import MEANING

_NO_BACKUP = Text("它不是 pilebook backup 写出的文件。", "'pilebook backup' did not write it.")
_UNSOUND = Text("{fault}如仍要恢复，请加 --force。", "{fault} To restore it even so, add --force.")


@dataclass(frozen=True, slots=True)
class Restored:
    """`kept` is the backup of what was replaced; `set_aside` holds a database too damaged to back up."""

    audits: list[Audit]
    kept: Path | None
    set_aside: Path | None


def restore(path: Path, folder: DataFolder, url: str | None = None, force: bool = False) -> Restored:
    if not is_backup(path):
        raise Problem("bad_backup", file=path, why=_NO_BACKUP)
    with (
        closing(folder.connect(url)) as database,
        tempfile.TemporaryDirectory(dir=folder.path) as scratch,
        # On a copy: the backup itself is never opened for writing.
        closing(Database(Path(shutil.copyfile(path, Path(scratch, "backup"))), MEANING.as_session_info())) as source,
    ):
        audits = check_backup(source, path)
        if (fault := next((each for each in audits if each.fault), None)) and not force:
            raise Problem("bad_backup", file=path, why=_UNSOUND.fill(fault=fault.text))
        migrate(source)
        upgrade_piles(source)  # before it is in place, since a server may be running
        set_aside = _set_aside(database, folder) if database.is_sqlite and _is_damaged(database) else None
        with closing(folder.open(url)) as target:
            kept = _replace(target, source, folder)
    if url:
        folder.remember(database=url)
    return Restored(audits, kept, set_aside)


def _is_damaged(database: Database) -> bool:
    """Too damaged to be backed up."""
    try:
        with database.read() as session:
            connection = session.connection()
            if connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar() != "ok":
                return True
            for table in tables_of(connection):
                digest_of(connection, table)
            return connection.exec_driver_sql("PRAGMA foreign_key_check").first() is not None
    except DBAPIError as error:
        # A lock or a full disk is no damage, and must not cost the database its place.
        name = getattr(error.orig, "sqlite_errorname", "")
        if is_out_of_room(error) or name.startswith(("SQLITE_BUSY", "SQLITE_CANTOPEN")):
            raise
        return True


def _set_aside(database: Database, folder: DataFolder) -> Path:
    database.close()
    aside = Path(tempfile.mkdtemp(dir=folder.path, prefix=f"damaged-{datetime.now(UTC):%Y%m%d}-"))
    for part in folder.path.glob(f"{folder.sqlite_file.name}*"):
        part.rename(aside / part.name)
    return aside


def _keep(database: Database, folder: DataFolder) -> Path:
    try:
        return back_up(database, folder.backups, "before-restore")[0]
    except Problem:
        # The backups' disk may be the very thing that failed.
        return back_up(database, folder.path, "before-restore")[0]


def _replace(target: Database, source: Database, folder: DataFolder) -> Path | None:
    """One transaction, with writers locked out from before the old data is kept, so it is safe beside a server."""
    with source.read() as reading, target.write() as writing:
        old, new = writing.connection(), reading.connection()
        tables = tables_of(new)
        if not target.is_sqlite:
            # Projects first, as every writer of the log takes them, or the two could deadlock.
            names = sorted((table.name for table in tables), key=lambda name: name != "projects")
            old.exec_driver_sql(f"LOCK TABLE {', '.join(names)} IN EXCLUSIVE MODE")
        in_use = any(old.execute(table.select().limit(1)).first() for table in tables)
        kept = _keep(target, folder) if in_use else None
        for table in reversed(tables):
            old.execute(table.delete())
        for table in tables:
            copy_table(new, old, table)
    return kept
