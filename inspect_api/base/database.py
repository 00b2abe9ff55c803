"""Connections and transactions, the same on SQLite and PostgreSQL. A commit is durable on both."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import URL, Connection, Engine, MetaData, create_engine, event, make_url
from sqlalchemy.engine.interfaces import DBAPICursor
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlmodel import Session, SQLModel

from bilingual.text import Text
from inspect_api.base.problems import Problem

T = TypeVar("T")

# SQLite can only alter a constraint that has a name.
SQLModel.metadata.naming_convention = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
).naming_convention

WAIT_S: float = 30  # for another writer; then the request gets a 503, and its device tries again

_PRAGMAS = (
    "journal_mode = WAL",
    "synchronous = FULL",
    "fullfsync = ON",
    "foreign_keys = ON",
    # Ids are random, so a batch changes a page of their index for each record. Let it keep those pages, and copy
    # them out of the WAL less often. The heap limit is for all connections together.
    "cache_size = -16000",
    "soft_heap_limit = 48000000",
    "wal_autocheckpoint = 4000",
)
# A server that loses power in mid-push holds its lock until PostgreSQL finds it gone: by default, for two hours.
_KEEPALIVES = {"keepalives_idle": 30, "keepalives_interval": 10, "keepalives_count": 3}


class Database:
    def __init__(self, where: Path | str, info: dict[str, Any] | None = None) -> None:
        """A SQLite file, or a PostgreSQL URL. Each session that writes carries `info`."""
        self._info = info
        self.engine = _sqlite(where) if isinstance(where, Path) else _postgresql(where)
        self._writer = self.engine.execution_options(writing=True)

    def __str__(self) -> str:
        url = self.engine.url
        return str(url.database) if self.is_sqlite else url.set(drivername="postgresql", query={}).render_as_string()

    @property
    def is_sqlite(self) -> bool:
        return self.engine.dialect.name == "sqlite"

    @contextmanager
    def read(self) -> Iterator[Session]:
        with Session(self.engine) as session:
            yield session

    @contextmanager
    def snapshot(self) -> Iterator[Session]:
        """Every statement sees the same moment, while writers go on."""
        one_moment = {} if self.is_sqlite else {"isolation_level": "REPEATABLE READ"}
        with Session(self.engine.execution_options(**one_moment)) as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        """One transaction, committed when the block ends."""
        with Session(self._writer, expire_on_commit=False, info=self._info) as session, session.begin():
            yield session

    def close(self) -> None:
        self.engine.dispose()


class DriverCursor:
    """The driver's own cursor, raising the errors that SQLAlchemy would."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def __enter__(self) -> DBAPICursor:
        self._cursor = self._connection.connection.cursor()
        return self._cursor

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        self._cursor.close()
        dialect = self._connection.dialect
        if error and isinstance(error, driver_error := dialect.loaded_dbapi.Error):
            if dialect.is_disconnect(error, self._connection.connection, None):
                self._connection.invalidate(error)
            raise DBAPIError.instance(None, None, error, driver_error, dialect=dialect) from error


def _sqlite(path: Path) -> Engine:
    # Last in, first out: the connection that wrote last has the pages in its cache.
    engine = create_engine(
        URL.create("sqlite", database=str(path)), connect_args={"timeout": WAIT_S}, pool_size=16, pool_use_lifo=True
    )

    @event.listens_for(engine, "connect")
    def prepare(connection: sqlite3.Connection, _: object) -> None:
        connection.isolation_level = None  # `begin` below starts transactions, DDL included
        for pragma in _PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A writer takes the lock before it reads; upgrading later fails at once instead of waiting.
        with DriverCursor(connection) as cursor:
            cursor.execute("BEGIN IMMEDIATE" if connection.get_execution_options().get("writing") else "BEGIN")

    return engine


def _postgresql(address: str) -> Engine:
    try:
        url = make_url(address)
    except (ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("postgresql", "postgres"):
        raise Problem(
            "database_unusable",
            why=Text(
                "请给出 postgresql://user@host/pilebook 这样的地址。",
                "give a URL such as postgresql://user@host/pilebook.",
            ),
        )
    try:
        engine = create_engine(
            url.set(drivername="postgresql+psycopg"),
            # The log's lock relies on each statement seeing what was committed while it waited.
            isolation_level="READ COMMITTED",
            connect_args={"connect_timeout": 10, "client_encoding": "utf8", **_KEEPALIVES},
            pool_pre_ping=True,
            pool_size=10,
        )
    except ImportError:
        raise Problem(
            "database_unusable",
            why=Text(
                "使用 PostgreSQL 须安装驱动：pip install 'psycopg[binary]'。",
                "PostgreSQL needs its driver: pip install 'psycopg[binary]'.",
            ),
        ) from None

    @event.listens_for(engine, "connect")
    def prepare(connection: Any, _: object) -> None:
        # A receipt promises a durable commit, whatever the server's default is.
        if connection.execute("SHOW synchronous_commit").fetchone()[0] == "off":
            connection.execute("SET synchronous_commit = on")
        settings = {f"tcp_{name}": value for name, value in _KEEPALIVES.items()}
        settings |= {"tcp_user_timeout": 60_000, "lock_timeout": round(WAIT_S * 1000)}
        connection.execute("; ".join(f"SET {name} = {value}" for name, value in settings.items()))
        connection.commit()

    return engine


def cause(error: DBAPIError) -> str:
    """The driver's own first line, without the statement or its values."""
    return str(error.orig).strip().partition("\n")[0]


def is_out_of_room(error: DBAPIError) -> bool:
    """SQLite reports some full disks as a failed write or sync."""
    name = getattr(error.orig, "sqlite_errorname", "")
    return name.startswith(("SQLITE_FULL", "SQLITE_IOERR")) or getattr(error.orig, "sqlstate", None) == "53100"


def in_parts(values: Sequence[T], size: int = 1000) -> Iterator[Sequence[T]]:
    """Both databases limit the number of values in one statement."""
    return (values[start : start + size] for start in range(0, len(values), size))
