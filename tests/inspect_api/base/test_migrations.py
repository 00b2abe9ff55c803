from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import inspect
from sqlmodel import SQLModel

from inspect_api import create_app
from inspect_api.base.database import Database
from inspect_api.base.problems import Problem
from inspect_api.folder import DataFolder
from tests.support import postgresql
from tests.support.forks import Forked
from tests.support.process import SETTINGS


def test_the_migrations_and_the_models_agree(site):
    with site.database.read() as session:
        context = MigrationContext.configure(session.connection(), opts={"compare_server_default": True})
        assert compare_metadata(context, SQLModel.metadata) == []
        # Alembic does not compare primary keys.
        built = inspect(session.connection())
        for table in SQLModel.metadata.sorted_tables:
            assert built.get_pk_constraint(table.name)["constrained_columns"] == table.primary_key.columns.keys()


def test_processes_that_start_together_migrate_once(tmp_path, database_url):
    where = ["--data", tmp_path, *["--database", database_url] * bool(database_url)]
    names = ["one", "two", "three"]
    started = [Forked(["user", "add", name, *where], SETTINGS, output=tmp_path / name) for name in names]
    assert [each.wait() for each in started] == [0, 0, 0]
    assert all("Added" in (tmp_path / name).read_text("utf-8") for name in names)


def test_a_database_from_a_newer_pilebook_is_left_alone(tmp_path, database_url):
    with closing(DataFolder(tmp_path).open(database_url)) as database, database.write() as session:
        session.connection().exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(Problem, match="a newer Pilebook wrote it"):
        create_app(tmp_path, database_url)


def test_sqlite_commits_durably(sqlite_site):
    with sqlite_site.database.write() as session:
        ask = session.connection().exec_driver_sql
        assert (ask("PRAGMA journal_mode").scalar(), ask("PRAGMA synchronous").scalar()) == ("wal", 2)


def test_postgresql_commits_durably_even_if_its_default_is_not_to(postgresql_database):
    database = Database(postgresql.new_schema(postgresql_database) + "+-csynchronous_commit%3Doff")
    with database.write() as session:
        assert session.connection().exec_driver_sql("SHOW synchronous_commit").scalar() == "on"
    database.close()


def test_postgresql_refreshes_its_statistics_of_the_log_however_large_it_is(tmp_path, postgresql_database):
    url = postgresql.new_schema(postgresql_database)
    with closing(DataFolder(tmp_path).open(url)) as database, database.read() as session:
        ask = session.connection().exec_driver_sql
        options = ask("SELECT reloptions FROM pg_class WHERE oid = 'log'::regclass").scalar()
    assert options == ["autovacuum_analyze_scale_factor=0", "autovacuum_analyze_threshold=2000"]
