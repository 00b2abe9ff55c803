import shutil

import pytest

from inspect_api.log import admission
from inspect_api.log import entries as log
from inspect_api.log import push as service
from tests.sync.simulation import simulate


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        metafunc.parametrize("seed", range(metafunc.config.getoption("--seeds")))


def test_after_any_run_of_faults_nothing_is_missing_or_doubled(tmp_path, seed):
    assert simulate(tmp_path, seed)
    shutil.rmtree(tmp_path)


def test_the_same_holds_on_postgresql(tmp_path, postgresql_url):
    assert simulate(tmp_path, 0, postgresql_url)["restore"]


def test_the_simulation_fails_without_idempotency(tmp_path, monkeypatch):
    def blind_to_ids(session, code, column, *rest):
        return log.entries_where(session, code, column, *rest) if column == "pile" else []

    monkeypatch.setattr(admission, "entries_where", blind_to_ids)
    with pytest.raises(AssertionError, match="internal_error"):
        simulate(tmp_path, 0)


def test_the_simulation_fails_without_the_restore_check(tmp_path, monkeypatch):
    def trusting(session, code, text, which):
        seq, _, claimed = (text or str(log.Position())).partition("-")
        return log.Position(int(seq), claimed)

    monkeypatch.setattr(service, "find_position", trusting)
    monkeypatch.setattr("inspect_api.log.pull.find_position", trusting)
    monkeypatch.setattr("inspect_api.log.attachments.service.find_position", trusting)
    with pytest.raises(AssertionError, match=r"chain_broken|missing or doubled"):
        simulate(tmp_path, 0)
