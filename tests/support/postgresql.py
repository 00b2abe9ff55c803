"""A scratch database for the run, with a schema in it for each test."""

import os
import shutil
import subprocess
import tempfile
import uuid
from contextlib import suppress
from pathlib import Path

import pytest
from sqlalchemy import make_url

from inspect_api.server import claim_port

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


class Cluster:
    """A PostgreSQL of the test's own, on loopback, which it may therefore stop."""

    def __init__(self):
        found = shutil.which("pg_ctl") or max(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"), default=None)
        if not found:
            pytest.skip("Put PostgreSQL's pg_ctl on the PATH, to test a restart of the database.")
        self.pg_ctl, self.folder, self.port = found, tempfile.mkdtemp(), claim_port(0)
        self.url = f"postgresql://pilebook@127.0.0.1:{self.port}/postgres"
        self.user = "postgres" if os.name == "posix" and os.geteuid() == 0 else None  # it refuses to run as root

    def _run(self, *arguments):
        command = [self.pg_ctl, *arguments, "-D", f"{self.folder}/data"]
        subprocess.run(command, user=self.user, cwd=self.folder, check=True, stdout=subprocess.DEVNULL, timeout=120)

    def start(self):
        settings = f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories="
        self._run("start", "-l", f"{self.folder}/log", "-o", settings)

    def crash(self):
        self._run("stop", "-m", "immediate")

    def __enter__(self):
        if self.user:
            shutil.chown(self.folder, self.user)
        self._run("initdb", "-o", "--username=pilebook --auth=trust --encoding=UTF8 --no-locale --no-sync")
        self.start()
        return self

    def __exit__(self, *_):
        with suppress(subprocess.CalledProcessError):
            self.crash()
        shutil.rmtree(self.folder)
