"""Brings a database to the current schema, through Alembic."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, func, select

from bilingual.text import Text
from inspect_api.base.database import Database
from inspect_api.base.problems import Problem

_PACKAGE = Path(__file__).parents[1]
# Inside the package in a wheel, beside it in a checkout.
_SCRIPTS = _PACKAGE / "migrations" if (_PACKAGE / "migrations").is_dir() else _PACKAGE.parent / "migrations"
_MIGRATION_LOCK = 0x50494C45


def _config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_SCRIPTS).replace("%", "%%"))
    return config


@cache
def revisions() -> list[str]:
    """Newest first."""
    return [script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()]


def revision_of(connection: Connection) -> str | None:
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision is not None and revision not in revisions():
        raise Problem(
            "database_unusable",
            why=Text("它由更新版本的 Pilebook 写入，请升级本程序。", "a newer Pilebook wrote it. Upgrade this one."),
        )
    return revision


def migrate(database: Database, to: str | None = None, before: Callable[[], object] | None = None) -> None:
    """All in one transaction, and one process at a time. `before` runs first if there is data to migrate."""
    target = to or revisions()[0]
    with database.read() as session:
        if revision_of(session.connection()) == target:
            return
    with database.write() as session:
        if not database.is_sqlite:
            session.connection().exec_driver_sql("SET LOCAL lock_timeout = 0")  # another may be taking its backup
            session.connection().execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        if before and revision_of(session.connection()) not in (None, target):
            before()
        command.upgrade(_config(session.connection()), target)
