import csv
import json
import os
import re
import subprocess
from contextlib import closing

import pytest

from inspect_api.folder import DataFolder
from inspect_api.summaries import queries
from tests.support import cases, process
from tests.support.process import Server, eventually, pilebook

SCHEDULE, READINGS = cases.SAMPLES / "schedule.csv", cases.SAMPLES / "readings.csv"


def expected():
    with (cases.DATA / "expected.csv").open(encoding="utf-8") as file:
        return [(row["structure"], row["code"], row["verdict"], row["score"] or None) for row in csv.DictReader(file)]


def verdicts(piles):
    return [(pile["structure"], pile["code"], pile["verdict"], pile["score"]) for pile in piles]


def test_score_gives_the_expected_results_on_the_samples():
    printed = pilebook("score", SCHEDULE, READINGS, "--json", env={"PYTHONIOENCODING": "ascii"}).stdout
    assert verdicts(json.loads(printed)["piles"]) == expected()


def test_score_prints_a_table_with_the_reasons_in_either_language():
    assert re.search(
        r"1-3 +fail +97.5 +Fails: Bulb diameter \(bulb 2 2310", pilebook("score", SCHEDULE, READINGS).stdout
    )
    chinese = pilebook("score", SCHEDULE, READINGS, "--lang", "zh", "--grading", "f80-2017").stdout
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
    assert "bad.csv" in pilebook("score", bad, READINGS, expect=2).stderr


@pytest.mark.slow
def test_a_user_and_a_token_made_beside_a_running_server_work_at_once(tmp_path, database_url):
    with Server(tmp_path, "--workers", 2, database=database_url) as server, process.session() as http:
        pilebook("user", "add", "质检员", "--password-stdin", "--data", tmp_path, input="a long enough password\n")
        (token,) = pilebook("token", "质检员", "--data", tmp_path).stdout.splitlines()
        me = lambda: http.get(f"{server.url}/api/v1/me", headers={"Authorization": f"Bearer {token}"})
        assert me().json()["name"] == "质检员"
        token_id = pilebook("token", "质检员", "--list", "--data", tmp_path).stdout.split()[0]
        pilebook("token", "质检员", "--revoke", token_id, "--data", tmp_path)
        assert me().status_code == 401
        assert http.post(
            f"{server.url}/api/v1/tokens", json={"name": "质检员", "password": "a long enough password"}
        ).ok
        assert "cannot be used" in pilebook("serve", "--data", tmp_path, "--port", server.port, expect=1).stderr
    assert server.process.returncode == 0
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
    assert "holds no Pilebook data" in pilebook("token", "admin", "--data", tmp_path / "typo", expect=1).stderr
    assert "postgresql://" in pilebook("serve", "--data", tmp_path, "--port", 0, "--database", "x", expect=1).stderr
    assert "name:" in pilebook("user", "add", "a/b", "--data", tmp_path, expect=2).stderr
    (tmp_path / "pilebook.sqlite3").write_text("not a database" * 100)
    assert "not a database" in pilebook("user", "add", "admin", "--data", tmp_path, expect=1).stderr


@pytest.mark.slow
def test_the_demo_runs_twice_and_the_second_run_adds_nothing(tmp_path):
    (tmp_path / "forms.py").write_text("raise SystemExit('the wrong forms')")
    first = pilebook("demo", "--once", cwd=tmp_path, env={"PYTHONSAFEPATH": "1"}).stdout
    for structure, code, verdict, score in expected():
        assert re.search(rf"{structure} +{code} +{verdict} +{score or '-'} ", first)
    assert len(list((tmp_path / "pilebook-demo" / "records").glob("*.pdf"))) >= len(expected())
    assert "verified it" in first
    with closing(DataFolder(tmp_path / "pilebook-demo").open()) as database, database.read() as session:
        states, tasks = queries.counts(session, "demo")
        assert {"ready", "fail", "conflict", "stale", "overdue", "rejected"} <= set(+tasks)
        assert (len(queries.in_quarantine(session, "demo")), states["accepted"] > 0) == (1, True)
    second = pilebook("demo", "--data", tmp_path / "pilebook-demo").stdout
    assert set(re.findall(r"(\d+) (?:stored|new sign-offs|of them new)", second)) == {"0"}
    assert re.search(r"\d+ records are intact", first)[0] in second


def test_the_demo_keeps_out_of_real_data(sqlite_site):
    assert "real projects" in pilebook("demo", "--data", sqlite_site.data, expect=1).stderr


@pytest.mark.slow
def test_at_a_terminal_the_demo_keeps_serving_and_its_sign_ins_work(tmp_path):
    pty = pytest.importorskip("pty", reason="This needs a POSIX terminal.")
    ours, theirs = pty.openpty()
    command = [*process.COMMAND, "demo", "--data", str(tmp_path)]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, env=process.SETTINGS) as demo:
        os.close(theirs)
        try:
            screen = b""
            while b"Ctrl+C" not in screen:
                screen += os.read(ours, 4096)
            url = re.search(rb"http://127\.0\.0\.1:\d+", screen)[0].decode()
            password = re.search(rb"  demo-engineer +(\S+)", screen)[1].decode()
            assert (
                process.session().post(f"{url}/api/v1/tokens", json={"name": "demo-engineer", "password": password}).ok
            )
        finally:
            demo.terminate()
    os.close(ours)
    assert demo.returncode == 0
