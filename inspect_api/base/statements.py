"""Statements that every push, pull or assessment runs.

SQLAlchemy takes far longer to bind a statement and wrap its rows than SQLite takes to run it. So these are compiled
once, and run on the driver's own cursor, in the session's transaction. Nothing is converted on the way: text and whole
numbers are safe, and a boolean may come back as 0 or 1.
"""

import json
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from sqlalchemy import ClauseElement, ColumnElement, Connection, Dialect, bindparam
from sqlalchemy.dialects import sqlite
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.functions import FunctionElement
from sqlmodel import Session

from inspect_api.base.database import DriverCursor

_SQLITE = sqlite.dialect(paramstyle="named")


class Statement:
    def __init__(self, clause: ClauseElement) -> None:
        self._clause = clause
        self._compiled: dict[str, tuple[str, dict[str, Any]]] = {}

    def rows(self, session: Session | Connection, **values: str | int | Collection[str]) -> list[tuple[Any, ...]]:
        """Runs it once. A collection of values is for `among`."""
        connection = session if isinstance(session, Connection) else session.connection()
        sql, fixed = self._for(connection.dialect)
        for name, value in values.items():
            if not isinstance(value, str | int):
                values[name] = json.dumps(list(value)) if connection.dialect.name == "sqlite" else list(value)
        with DriverCursor(connection) as cursor:
            cursor.execute(sql, fixed | values)
            return list(cursor.fetchall()) if cursor.description else []

    def run_for_each(self, session: Session, rows: Sequence[Mapping[str, str | int | None]]) -> None:
        connection = session.connection()
        with DriverCursor(connection) as cursor:
            cursor.executemany(self._for(connection.dialect)[0], rows)

    def _for(self, dialect: Dialect) -> tuple[str, dict[str, Any]]:
        """The SQL, and the values that are written in the statement itself."""
        if (found := self._compiled.get(dialect.name)) is None:
            compiled = self._clause.compile(dialect=_SQLITE if dialect.name == "sqlite" else dialect)
            fixed = {name: value for name, value in compiled.params.items() if value is not None}
            found = self._compiled[dialect.name] = compiled.string, fixed
        return found


class _Among(FunctionElement[bool]):
    inherit_cache = True


def among(column: Any, name: str) -> ColumnElement[bool]:
    """The column is one of a list. The list is one value, so any length gives the same SQL and meets no limit."""
    return _Among(column, bindparam(name))


@compiles(_Among)
def _write_among(element: _Among, compiler: SQLCompiler, **options: Any) -> str:
    column, values = (compiler.process(each, **options) for each in element.clauses)
    if compiler.dialect.name == "sqlite":
        return f"{column} IN (SELECT value FROM json_each({values}))"  # noqa: S608 (both are the compiler's own)
    return f"{column} = ANY({values})"
