"""A device's own database: what it captured, and its replica of the project's log. Nothing is ever deleted."""

import json
import sqlite3
import threading
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from bilingual.message import Explained, text_of
from bilingual.system import system_said
from bilingual.text import Text
from sync.canonical import FIRST_HASH, canonical
from sync.records import ARRIVAL, DECISIONS, ENGINEER, QUARANTINE, BadRecord, Entry, Record, unstamped

_APPLICATION_ID = 0x50424F58  # "PBOX"

# One list of statements for each format version. Add a step; never change a released one.
_STEPS = [
    [
        f"PRAGMA application_id = {_APPLICATION_ID}",
        "CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT)",
        """CREATE TABLE captured (
            place INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, author TEXT NOT NULL, record TEXT NOT NULL,
            role TEXT, status TEXT NOT NULL DEFAULT 'waiting', code TEXT, message TEXT)""",
        "CREATE INDEX captured_status ON captured (status, author, place)",
        """CREATE TABLE replica (
            hash TEXT PRIMARY KEY, id TEXT NOT NULL, seq INTEGER NOT NULL, entry TEXT NOT NULL,
            current INTEGER NOT NULL)""",
        "CREATE INDEX replica_id ON replica (id, current)",
        "CREATE INDEX replica_seq ON replica (current, seq)",
        """CREATE TABLE files (
            sha256 TEXT PRIMARY KEY, sent INTEGER NOT NULL DEFAULT 0, content BLOB NOT NULL)""",
    ]
]

_UNOPENED = Text("{path} 无法作为发件箱打开：{why}。", "{path} cannot be opened as an outbox: {why}.")
_OTHER_DATABASE = Text("{path} 是别的数据库，不是发件箱。", "{path} is some other database, not an outbox.")
_NEWER = Text(
    "{path} 由更新版本的 Pilebook 写入，请升级本程序后再打开。",
    "{path} was written by a newer Pilebook. Upgrade this one to open it.",
)
_OTHER_PROJECT = Text(
    "{path} 是项目 {owner} 的发件箱。请为 {project} 另选一个文件。",
    "{path} is the outbox of project {owner}. Give {project} a file of its own.",
)
_FROZEN = Text(
    "已采集的记录不能改动。请另采集一条来替换它。", "A captured record is frozen. Capture a new one that replaces it."
)


class OutboxError(Explained):
    """The file cannot serve as this project's outbox."""

    def __init__(self, message: object = "", *more: object) -> None:
        super().__init__(text_of(message))
        self.args += more


@dataclass(frozen=True, slots=True)
class Result:
    """The server's word on one record: `stored`, `duplicate` or `quarantined`."""

    id: str
    status: str
    code: str | None = None
    message: str | None = None


@dataclass(frozen=True, slots=True)
class Queued:
    """`role` is the one to send it under, if that must not be left to the token."""

    id: str
    author: str
    role: str | None
    text: str


def role_to_claim(text: str, role: str | None) -> str | None:
    """A decision waits until its author has its role again. A reading must arrive, whatever became of them."""
    return None if role == ENGINEER and json.loads(text)["kind"] not in DECISIONS else role


class Outbox:
    def __init__(self, path: Path, project: str | None = None) -> None:
        """With no project named, the outbox must exist already."""
        self._lock = threading.RLock()
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._db = sqlite3.connect(path, timeout=60, isolation_level=None, check_same_thread=False)
            # A rollback journal keeps the outbox to one file, so a copy of it is whole. EXTRA also syncs
            # the journal's removal, which is the commit.
            self._db.execute("PRAGMA synchronous = EXTRA")
            self._db.execute("PRAGMA fullfsync = ON")
            self._prepare(path, project)
        except (OSError, sqlite3.Error) as error:
            raise OutboxError(_UNOPENED.fill(path=path, why=system_said(error))) from error

    def _prepare(self, path: Path, project: str | None) -> None:
        with self._transaction() as db:
            (version,) = db.execute("PRAGMA user_version").fetchone()
            empty = db.execute("SELECT 1 FROM sqlite_master").fetchone() is None
            if not (empty and project) and db.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
                raise OutboxError(_OTHER_DATABASE.fill(path=path))
            if version > len(_STEPS):
                raise OutboxError(_NEWER.fill(path=path))
            for number, step in enumerate(_STEPS[version:], version + 1):
                for statement in (*step, f"PRAGMA user_version = {number}"):
                    db.execute(statement)
            if empty:
                self._set(project=project, device=f"client-{uuid.uuid4().hex[:12]}")
            if project not in (None, owner := self.setting("project")):
                raise OutboxError(_OTHER_PROJECT.fill(path=path, owner=owner, project=project))

    def close(self) -> None:
        with self._lock:
            self._db.close()

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        with self._lock, self._db:
            self._db.execute("BEGIN IMMEDIATE")
            yield self._db

    def _rows(self, query: str, *values: object) -> list[sqlite3.Row]:
        with self._lock:
            return self._db.execute(query, values).fetchall()

    def _set(self, **settings: str | None) -> None:
        self._db.executemany("INSERT OR REPLACE INTO settings VALUES (?, ?)", settings.items())

    def setting(self, name: str) -> str | None:
        return next((row[0] for row in self._rows("SELECT value FROM settings WHERE name = ?", name)), None)

    def learn_roles(self, roles: Mapping[str, str]) -> None:
        if self.setting("roles") != canonical(roles):
            with self._transaction():
                self._set(roles=canonical(roles))

    def add(
        self, records: Sequence[Record], author: str, role: str | None = None, files: Mapping[str, bytes] | None = None
    ) -> None:
        """With no `role`, the one that the author had at the last sync."""
        with self._transaction() as db:
            db.executemany("INSERT OR IGNORE INTO files (sha256, content) VALUES (?, ?)", (files or {}).items())
            role = role or json.loads(self.setting("roles") or "{}").get(author)
            for record in records:
                row = {"id": record["id"], "author": author, "role": role, "record": canonical(record)}
                # Capturing again what has never reached the server puts a mistyped author right.
                db.execute(
                    """INSERT INTO captured (id, author, role, record) VALUES (:id, :author, :role, :record)
                       ON CONFLICT (id) DO UPDATE SET author = :author, role = :role WHERE author != :author
                       AND status = 'waiting' AND NOT EXISTS (SELECT 1 FROM replica WHERE id = :id)""",
                    row,
                )
                if db.execute("SELECT record FROM captured WHERE id = :id", row).fetchone()[0] != row["record"]:
                    raise BadRecord("id_reused", _FROZEN)

    def waiting(self, or_sent: bool = False) -> list[Queued]:
        which = "status != 'theirs'" if or_sent else "status = 'waiting'"
        query = f"SELECT id, author, role, record FROM captured WHERE {which} ORDER BY place"  # noqa: S608
        return [Queued(key, author, role_to_claim(text, role), text) for key, author, role, text in self._rows(query)]

    def waiting_files(self, or_sent: bool = False) -> dict[str, list[str]]:
        """By hash, with who attached each. Smallest first, so that on a poor link most get through."""
        files: dict[str, list[str]] = {
            row[0]: []
            for row in self._rows("SELECT sha256 FROM files WHERE sent <= ? ORDER BY length(content)", or_sent)
        }
        query = "SELECT json_extract(record, '$.sha256'), author FROM captured WHERE record LIKE '%\"sha256\"%'"
        for sha256, author in self._rows(query) if files else ():
            files.get(sha256, []).append(author)
        return files

    def file(self, sha256: str) -> bytes:
        return bytes(self._rows("SELECT content FROM files WHERE sha256 = ?", sha256)[0][0])

    def acknowledge_file(self, sha256: str, receipt: str) -> None:
        with self._transaction() as db:
            db.execute("UPDATE files SET sent = 1 WHERE sha256 = ?", (sha256,))
            self._set(receipt=receipt)

    def quarantined(self) -> list[Result]:
        query = "SELECT id, status, code, message FROM captured WHERE status = 'quarantined' ORDER BY place"
        return [Result(*row) for row in self._rows(query)]

    def acknowledge(self, results: Sequence[Result], role: str, receipt: str) -> None:
        with self._transaction() as db:
            db.executemany(
                "UPDATE captured SET status = ?, code = ?, message = ?, role = coalesce(role, ?) WHERE id = ?",
                [(result.status, result.code, result.message, role, result.id) for result in results],
            )
            self._set(receipt=receipt)

    def last_hash(self) -> str:
        rows = self._rows("SELECT hash FROM replica WHERE current = 1 ORDER BY seq DESC LIMIT 1")
        return rows[0][0] if rows else FIRST_HASH

    def extend_replica(self, entries: Sequence[Entry], cursor: str) -> None:
        with self._transaction() as db:
            db.executemany(
                "INSERT OR REPLACE INTO replica VALUES (?, ?, ?, ?, 1)",
                [(entry["hash"], entry["id"], entry["seq"], canonical(entry)) for entry in entries],
            )
            # Seen in the log, a record has left quarantine, and the log says whose it is and in which role.
            # A waiting one stays waiting: only a receipt marks it sent.
            db.executemany(
                """UPDATE captured SET code = NULL, message = NULL, role = iif(author = :author, :role, role),
                   status = iif(status = 'waiting', status, iif(author = :author, 'stored', 'theirs'))
                   WHERE id = :id AND record = :record""",
                [entry | {"record": canonical(unstamped(entry))} for entry in entries],
            )
            self._set(cursor=cursor)

    def entries(self) -> list[Entry]:
        return [json.loads(row[0]) for row in self._rows("SELECT entry FROM replica WHERE current = 1 ORDER BY seq")]

    def start_over(self) -> None:
        """The server has lost history: queue everything again, and read its log afresh beside the old one."""
        with self._transaction() as db:
            db.execute("UPDATE captured SET status = 'waiting' WHERE status != 'theirs'")
            db.execute("UPDATE files SET sent = 0")
            db.execute("UPDATE replica SET current = 0")
            self._set(cursor=None, receipt=None)

    def lost(self) -> list[Entry]:
        """Other people's entries that this device once pulled, and the server's log now lacks."""
        query = """SELECT entry FROM replica AS old WHERE current = 0
                   AND NOT EXISTS (SELECT 1 FROM replica WHERE id = old.id AND current = 1) ORDER BY seq, rowid"""
        gone = {entry["id"]: entry for entry in (json.loads(row[0]) for row in self._rows(query))}
        if not gone:
            return []
        own, log = {row[0] for row in self._rows("SELECT id FROM captured WHERE status != 'theirs'")}, self.entries()
        stored, held = {entry["id"] for entry in log}, {e["claimed_id"] for e in log if e["kind"] == QUARANTINE}

        def is_back(entry: Entry) -> bool:
            if entry["kind"] != QUARANTINE:
                # An arrival comes back with its file, from the device that has it.
                return entry["kind"] == ARRIVAL or entry["id"] in own or entry["id"] in held
            claimed = entry["claimed_id"]
            return claimed in own or (entry["code"] != "id_reused" and claimed in stored)

        return [entry for entry in gone.values() if not is_back(entry)]
