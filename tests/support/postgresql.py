"""A scratch database for the run, with a schema in it for each test."""

import os
import uuid

import pytest
from sqlalchemy import make_url

SERVER = os.environ.get("TEST_POSTGRESQL_URL", "postgresql://127.0.0.1/postgres")


def execute(url, statement):
    import psycopg

    with psycopg.connect(url, autocommit=True, connect_timeout=5) as connection:
        connection.execute(statement)


def scratch_database():
    psycopg = pytest.importorskip("psycopg", reason="Install psycopg[binary] to run the PostgreSQL tests.")
    name = f"pilebook_test_{uuid.uuid4().hex[:12]}"
    try:
        execute(SERVER, f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
    except psycopg.Error as error:
        pytest.skip(
            "Install and start PostgreSQL, and set TEST_POSTGRESQL_URL to a role that may create databases "
            f"({str(error).splitlines()[0]})."
        )
    yield make_url(SERVER).set(database=name).render_as_string(hide_password=False)
    execute(SERVER, f"DROP DATABASE {name} WITH (FORCE)")


def new_schema(url):
    name = f"test_{uuid.uuid4().hex[:12]}"
    execute(url, f"CREATE SCHEMA {name}")
    return make_url(url).update_query_dict({"options": f"-csearch_path={name}"}).render_as_string(hide_password=False)
