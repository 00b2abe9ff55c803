import json
import re

import pytest

from tests.support import cases, process
from tests.support.cases import expected
from tests.support.process import Server, eventually, invoke, pilebook

SCHEDULE, READINGS = cases.SAMPLES / "schedule.csv", cases.SAMPLES / "readings.csv"


def verdicts(piles):
    return [(pile["structure"], pile["code"], pile["verdict"], pile["score"]) for pile in piles]


def test_score_gives_the_expected_results_on_the_samples():
    printed = pilebook("score", SCHEDULE, READINGS, "--json", env={"PYTHONIOENCODING": "ascii"}).stdout
    assert verdicts(json.loads(printed)["piles"]) == expected()


def test_score_prints_a_table_with_the_reasons_in_either_language():
    assert re.search(r"1-3 +fail +97.5 +Fails: Bulb diameter \(bulb 2 2310", invoke("score", SCHEDULE, READINGS).stdout)
    chinese = invoke("score", SCHEDULE, READINGS, "--lang", "zh", "--grading", "f80-2017").stdout
    assert re.search("3-2 +不合格 +93.3 +不合格：钢筋骨架底面高程", chinese)


def test_score_names_the_file_row_and_column_of_every_fault(tmp_path):
    lines = READINGS.read_text("utf-8").splitlines()
    for row, (old, new) in {
        2: (",18,", ",1_8,"),
        3: (",mm,", ",MPa,"),
        4: (",1-1,", ",9-9,"),
        5: ("hole_d", "mole_d"),
    }.items():
        lines[row - 1] = lines[row - 1].replace(old, new)
    (bad := tmp_path / "bad.csv").write_text("\n".join(lines), "utf-8")
    done = pilebook("score", SCHEDULE, bad, expect=2)
    places = re.findall(r"bad\.csv, row (\d+), column (\w+)", done.stderr)
    assert (places, done.stdout) == ([("2", "value"), ("3", "unit"), ("4", "pile"), ("5", "item")], "")


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02\xff", b'structure,"pile\n'])
def test_score_refuses_a_file_that_is_no_table(tmp_path, content):
    (bad := tmp_path / "bad.csv").write_bytes(content)
    assert "bad.csv" in invoke("score", bad, READINGS, expect=2).stderr


def test_a_user_and_a_token_made_beside_a_running_server_work_at_once(tmp_path, database_url):
    with Server(tmp_path, "--workers", 2, database=database_url, forked=True) as server, process.session() as http:
        pilebook("user", "add", "质检员", "--password-stdin", "--data", tmp_path, input="a long enough password\n")
        (token,) = pilebook("token", "质检员", "--data", tmp_path).stdout.splitlines()
        me = lambda: http.get(f"{server.url}/api/v1/me", headers={"Authorization": f"Bearer {token}"})
        assert me().json()["name"] == "质检员"
        token_id = invoke("token", "质检员", "--list", "--data", tmp_path).stdout.split()[0]
        invoke("token", "质检员", "--revoke", token_id, "--data", tmp_path)
        assert me().status_code == 401
        assert http.post(
            f"{server.url}/api/v1/tokens", json={"name": "质检员", "password": "a long enough password"}
        ).ok
        assert "cannot be used" in invoke("serve", "--data", tmp_path, "--port", server.port, expect=1).stderr
    assert server.process.poll() == 0
    assert (tmp_path / "pilebook.sqlite3").exists() == (database_url is None)


def test_a_killed_server_leaves_no_worker_on_its_port(tmp_path):
    def refuses():
        try:
            return not process.session().get(f"{server.url}/healthz", timeout=5)
        except OSError:
            return True

    with Server(tmp_path) as server:
        server.process.kill()
        assert eventually(refuses, "the worker to go")


def test_commands_explain_what_is_wrong(tmp_path):
    assert "holds no Pilebook data" in invoke("token", "admin", "--data", tmp_path / "typo", expect=1).stderr
    assert "postgresql://" in invoke("serve", "--data", tmp_path, "--port", 0, "--database", "x", expect=1).stderr
    assert "name:" in invoke("user", "add", "a/b", "--data", tmp_path, expect=2).stderr
    (tmp_path / "pilebook.sqlite3").write_text("not a database" * 100)
    assert "not a database" in pilebook("user", "add", "admin", "--data", tmp_path, expect=1).stderr
