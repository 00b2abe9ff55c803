"""`pilebook demo`, as a newcomer runs it."""

import os
import re
import subprocess
from contextlib import closing

import pytest

from inspect_api.folder import DataFolder
from inspect_api.summaries import queries
from tests.support import cases, process
from tests.support.process import pilebook


@pytest.mark.slow
def test_the_demo_runs_twice_and_the_second_run_adds_nothing(tmp_path):
    (tmp_path / "forms.py").write_text("raise SystemExit('the wrong forms')")
    first = pilebook("demo", "--once", cwd=tmp_path, env={"PYTHONSAFEPATH": "1"}).stdout
    for structure, code, verdict, score in cases.expected():
        assert re.search(rf"{structure} +{code} +{verdict} +{score or '-'} ", first)
    assert len(list((tmp_path / "pilebook-demo" / "records").glob("*.pdf"))) >= len(cases.expected())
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
