"""A backup is one SQLite file at the source's schema revision, with a digest of each table."""

import hashlib
import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from bilingual.system import system_said
from bilingual.text import Text, same
from inspect_api.base.database import Database, cause
from inspect_api.base.migrate import migrate, revision_of
from inspect_api.base.problems import Problem
from inspect_api.operations.audit import Audit, audit
from inspect_api.operations.backups.tables import MANIFEST, copy_table, digest_of, tables_of
from sync.files import drafted

_APPLICATION_ID = b"PBAK"  # SQLite keeps it at byte 68 of the file

_OTHER_FILE = Text("它是别的文件，未作改动。", "it is some other file, and was left alone.")
_UNSOUND = Text("{fault}原有备份保留，本次备份另存为 {aside}。", "{fault} The older backup stays; this one is {aside}.")
_NO_DATA = Text("{database} 中没有 Pilebook 数据。", "{database} holds no Pilebook data.")
_DAMAGED = Text("文件已损坏（{how}）。", "it is damaged ({how}).")
_SCHEMA_CHANGED = Text("其表结构与写入时不符。", "its schema is not as it was written.")
_TABLE_CHANGED = Text("其中的表 {table} 与写入时不符。", "its table {table} is not as it was written.")


def is_backup(path: Path) -> bool:
    with path.open("rb") as file:
        header = file.read(72)
    return header.startswith(b"SQLite format 3\0") and header[68:] == _APPLICATION_ID


def _why(error: Exception) -> Text:
    return same(cause(error)) if isinstance(error, DBAPIError) else system_said(error)


def write_backup(database: Database, path: Path) -> list[Audit]:
    """One moment of a live database, read back and checked before it takes its name."""
    try:
        if path.exists() and path.stat().st_size and not is_backup(path):
            raise Problem("backup_failed", file=path, why=_OTHER_FILE)
        path.parent.mkdir(parents=True, exist_ok=True)
        with drafted(path) as draft:
            with closing(Database(draft)) as copy:
                _fill(copy, database, path)
                audits = check_backup(copy, path)
            # With no write-ahead log it is one file, and opens from a read-only disk.
            with closing(sqlite3.connect(draft)) as raw:
                raw.execute("PRAGMA journal_mode = DELETE")
            if (fault := next((each for each in audits if each.fault), None)) and path.exists():
                draft.replace(aside := path.with_name(f"{path.name}.unsound"))
                raise Problem("backup_failed", file=path, why=_UNSOUND.fill(fault=fault.text, aside=aside))
    except (OSError, sqlite3.Error, DBAPIError) as error:
        raise Problem("backup_failed", file=path, why=_why(error)) from error
    return audits


def _fill(copy: Database, database: Database, path: Path) -> None:
    with database.snapshot() as reading:
        source = reading.connection()
        if (revision := revision_of(source)) is None:
            raise Problem("backup_failed", file=path, why=_NO_DATA.fill(database=database))
        migrate(copy, revision)
        with copy.write() as writing:
            target = writing.connection()
            digests = [(table.name, copy_table(source, target, table)) for table in tables_of(target)]
            target.exec_driver_sql(f"CREATE TABLE {MANIFEST} (name TEXT PRIMARY KEY, digest TEXT NOT NULL)")
            digests.append(("sqlite_master", _schema_digest(target)))
            target.exec_driver_sql(f"INSERT INTO {MANIFEST} VALUES (?, ?)", digests)  # noqa: S608
            target.exec_driver_sql(f"PRAGMA application_id = {int.from_bytes(_APPLICATION_ID)}")


def _schema_digest(connection: Connection) -> str:
    rows = connection.exec_driver_sql("SELECT hex(type), hex(name), hex(tbl_name), hex(sql) FROM sqlite_master").all()
    return hashlib.sha256(repr(sorted(map(tuple, rows))).encode()).hexdigest()


def check_backup(copy: Database, name: Path) -> list[Audit]:
    """Raises if the file is not as it was written. The audits say whether the logs in it are sound."""
    try:
        with copy.read() as session:
            connection = session.connection()
            if (state := connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar()) != "ok":
                raise Problem("bad_backup", file=name, why=_DAMAGED.fill(how=state))
            written = {row[0]: row[-1] for row in connection.exec_driver_sql(f"SELECT * FROM {MANIFEST}")}  # noqa: S608
            # First, since nothing can be read soundly through a damaged schema.
            if written.pop("sqlite_master", None) != _schema_digest(connection):
                raise Problem("bad_backup", file=name, why=_SCHEMA_CHANGED)
            revision_of(connection)
            found = {table.name: digest_of(connection, table) for table in tables_of(connection)}
            if changed := sorted(key for key in written | found if written.get(key) != found.get(key)):
                raise Problem("bad_backup", file=name, why=_TABLE_CHANGED.fill(table=changed[0]))
            return audit(session)
    except (DBAPIError, UnicodeDecodeError) as error:
        raise Problem("bad_backup", file=name, why=_DAMAGED.fill(how=_why(error))) from error
