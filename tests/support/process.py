"""The real `pilebook` command, in processes of its own."""

import os
import subprocess
import sys
import time
from contextlib import suppress

import requests
from click.testing import CliRunner

from inspect_api.cli import main
from inspect_api.server import claim_port
from tests.support.forks import Forked

COMMAND = [sys.executable, "-m", "inspect_api"]
ENGLISH = {"LC_ALL": "C.UTF-8"}  # whatever the language of whoever runs the tests
SETTINGS = {name: value for name, value in os.environ.items() if not name.startswith("PILEBOOK_")} | ENGLISH


def pilebook(*arguments, expect=0, env=None, **options):
    options.setdefault("input", "")
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env=SETTINGS | (env or {}),
        timeout=240,
        **options,
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == expect, done.stdout + done.stderr
    return done


def invoke(*arguments, expect=0, env=None, input=""):
    """The same command in this process, which saves a second of imports. Each command also has a test by `pilebook`."""
    settings = dict.fromkeys(os.environ.keys() - SETTINGS.keys()) | ENGLISH | (env or {})
    done = CliRunner().invoke(main, list(map(str, arguments)), input, settings, catch_exceptions=False)
    assert done.exit_code == expect, done.output
    return done


def session():
    made = requests.Session()
    made.trust_env = False
    return made


def eventually(check, what, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := check()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.05)
    return found


class Server:
    def __init__(self, data, *arguments, database=None, port=0, forked=False, **options):
        """`forked` starts it sooner, for a test that is not about its start, and takes none of `Popen`'s options."""
        assert not (forked and options)
        self.forked = forked
        self.port = claim_port(port)
        self.url = f"http://127.0.0.1:{self.port}"
        self.command = [*COMMAND, "serve", "--data", str(data), "--port", str(self.port), *map(str, arguments)]
        self.command += ["--database", database] if database else []
        self.options = {"env": SETTINGS, "stdout": subprocess.DEVNULL} | options

    def start(self):
        if self.forked:
            self.process = Forked(self.command[len(COMMAND) :], SETTINGS)
        else:
            self.process = subprocess.Popen(self.command, start_new_session=True, **self.options)
        try:
            eventually(self._answers, "the server to start")
        except BaseException:
            self.stop()
            raise
        return self

    def _answers(self):
        assert self.process.poll() is None, "The server exited."
        with suppress(requests.RequestException), session() as http:
            try:
                return http.get(f"{self.url}/healthz", timeout=5).ok
            except requests.exceptions.SSLError:
                return True  # it answers, with a certificate that is for the test to judge
        return False

    def stop(self):
        self.process.terminate()
        self.process.wait(60)

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()
