import gc
import os

import pytest
from argon2 import PasswordHasher
from argon2.profiles import CHEAPEST
from hypothesis import HealthCheck, settings

from tests.support import postgresql
from tests.support.copies import PostgresqlCopies, SqliteCopies

gc.set_threshold(50_000)

# Seeded, so that a run is repeatable, and with no deadline: speed is not tested here.
settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """More than the cores, since tests also wait on disks, browsers and servers."""
    return min((os.cpu_count() or 1) + 1, 10)


def pytest_collection_finish():
    gc.freeze()  # what was imported lives for good, and need not be walked again


def pytest_addoption(parser):
    parser.addoption("--seeds", type=int, default=4, help="Seeds of the sync simulation to run.")
    parser.addoption("--kills", type=int, default=3, help="Times to kill a server under load.")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome, report.longrepr = "failed", f"Under CI=true a skip fails. {report.longrepr[-1]}"
    return report


@pytest.fixture(scope="session")
def postgresql_database():
    yield from postgresql.scratch_database()


@pytest.fixture
def postgresql_url(postgresql_database):
    return postgresql.new_schema(postgresql_database)


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request):
    return request.getfixturevalue("postgresql_url") if request.param == "postgresql" else None


@pytest.fixture(scope="session")
def sqlite_copies(tmp_path_factory):
    return SqliteCopies(tmp_path_factory.mktemp("original"))


@pytest.fixture(scope="session")
def postgresql_copies(tmp_path_factory, postgresql_database):
    copies = PostgresqlCopies(tmp_path_factory.mktemp("original"), postgresql.new_schema(postgresql_database))
    yield copies
    copies.database.close()


@pytest.fixture(params=["sqlite", "postgresql"])
def site(request, tmp_path):
    """A project with its people and no piles, on each database in turn."""
    with request.getfixturevalue(f"{request.param}_copies").site(tmp_path / "data") as made:
        yield made


@pytest.fixture
def sqlite_site(sqlite_copies, tmp_path):
    """For what does not depend on the database."""
    with sqlite_copies.site(tmp_path / "data") as made:
        yield made


@pytest.fixture
def quick_hash(monkeypatch):
    """Argon2 at its lowest cost, for a test that tries many passwords and is not about how they are stored."""
    monkeypatch.setattr("inspect_api.people.accounts.service._hasher", PasswordHasher.from_parameters(CHEAPEST))
