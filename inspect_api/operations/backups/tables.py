"""Copies every table from one database to another, of either kind and any schema revision."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, LargeBinary, MetaData, Row, Table, event

MANIFEST = "backup_manifest"

_reflected: dict[frozenset[str], tuple[Table, ...]] = {}  # by the schema's text: reflecting is slow


def tables_of(sqlite: Connection) -> Sequence[Table]:
    """Parents first. Taken from the SQLite side, so that a stranger's tables in PostgreSQL are never touched."""
    query = "SELECT hex(sql) FROM sqlite_master WHERE tbl_name != ?"
    schema = frozenset(sqlite.exec_driver_sql(query, (MANIFEST,)).scalars())
    if schema not in _reflected:
        _reflected[schema] = tuple(_reflect(sqlite))
    return _reflected[schema]


def _reflect(sqlite: Connection) -> list[Table]:
    metadata = MetaData()

    @event.listens_for(metadata, "column_reflect")
    def make_generic(_inspector: object, _table: object, column: dict[str, Any]) -> None:
        column["type"] = column["type"].as_generic()

    metadata.reflect(sqlite, only=lambda name, _: name not in ("alembic_version", MANIFEST))
    return metadata.sorted_tables


def _parts(connection: Connection, table: Table) -> Iterator[Sequence[Row[Any]]]:
    bulky = any(isinstance(column.type, LargeBinary) for column in table.columns)
    return connection.execute(table.select().execution_options(yield_per=8 if bulky else 2000)).partitions()


def _sum(rows: Sequence[Row[Any]]) -> int:
    """A sum, so that the order of rows does not matter."""
    total = 0
    for row in rows:
        digest = hashlib.sha256()
        for value in row:
            data = value if isinstance(value, bytes) else f"{type(value).__name__}:{value}".encode()
            digest.update(b"%d:%b" % (len(data), data))
        total += int.from_bytes(digest.digest())
    return total


def digest_of(connection: Connection, table: Table) -> str:
    return format(sum(_sum(rows) for rows in _parts(connection, table)), "x")


def copy_table(source: Connection, target: Connection, table: Table) -> str:
    """Returns the digest of what was read."""
    total = 0
    for rows in _parts(source, table):
        target.execute(table.insert(), [row._asdict() for row in rows])
        total += _sum(rows)
    return format(total, "x")
