"""`pilebook demo`, as a newcomer runs it."""

import os
import re
import subprocess
from contextlib import closing, contextmanager

import pytest

from inspect_api.folder import DataFolder
from inspect_api.piles.summaries import queries
from tests.support import cases, process
from tests.support.process import invoke, pilebook


@contextmanager
def at_a_terminal(*arguments, until):
    """What a command has shown so far. It must then stop cleanly when told to."""
    pty = pytest.importorskip("pty", reason="This needs a POSIX terminal.")
    ours, theirs = pty.openpty()
    with subprocess.Popen([*process.COMMAND, *arguments], stdin=theirs, stdout=theirs, env=process.SETTINGS) as running:
        os.close(theirs)
        try:
            screen = b""
            while until not in screen:
                screen += os.read(ours, 4096)
            yield screen.decode()
        finally:
            running.terminate()
    os.close(ours)
    assert running.returncode == 0


def test_the_demo_ends_in_a_pipe_and_run_again_at_a_terminal_adds_nothing_and_keeps_serving(tmp_path):
    (tmp_path / "forms.py").write_text("raise SystemExit('the wrong forms')")
    first = pilebook("demo", cwd=tmp_path, env={"PYTHONSAFEPATH": "1"}).stdout
    for structure, code, verdict, score in cases.expected():
        assert re.search(rf"{structure} +{code} +{verdict} +{score or '-'} ", first)
    assert len(list((tmp_path / "pilebook-demo" / "records").glob("*.pdf"))) >= len(cases.expected())
    assert "verified it" in first
    assert "6-5 scores 100.0, and its verdict is still “fail”. The tremie came out" in " ".join(first.split())
    with closing(DataFolder(tmp_path / "pilebook-demo").open()) as database, database.read() as session:
        states, tasks = queries.counts(session, "demo")
        assert {"ready", "fail", "conflict", "stale", "overdue", "rejected"} <= set(+tasks)
        assert (len(queries.in_quarantine(session, "demo")), states["accepted"] > 0) == (1, True)

    with at_a_terminal("demo", "--data", tmp_path / "pilebook-demo", until=b"Ctrl+C") as second:
        url = re.search(r"http://127\.0\.0\.1:\d+", second)[0]
        password = re.search(r"  demo-engineer +(\S+)", second)[1]
        assert process.session().post(f"{url}/api/v1/tokens", json={"name": "demo-engineer", "password": password}).ok
    assert set(re.findall(r"(\d+) (?:stored|new sign-offs|of them new)", second)) == {"0"}
    assert re.search(r"\d+ records are intact", first)[0] in second


def test_the_demo_keeps_out_of_real_data(sqlite_site):
    assert "real projects" in invoke("demo", "--once", "--data", sqlite_site.data, expect=1).stderr
