"""What the demo stands on: its people, and a real server."""

import os
import secrets
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import requests
from sqlmodel import select

from bilingual.text import Text
from inspect_api.base.problems import Problem
from inspect_api.folder import DataFolder
from inspect_api.people.accounts import service as accounts
from inspect_api.people.accounts.models import User
from inspect_api.people.projects.models import Project
from inspect_api.server import LOOPBACK, claim_port

PROJECT = "demo"
ADMIN, ENGINEER, INSPECTORS = "demo-admin", "demo-engineer", ("demo-inspector-1", "demo-inspector-2")


@dataclass(frozen=True, slots=True)
class Person:
    name: str
    password: str
    token: str


def add_cast(data: Path) -> list[Person]:
    """Passwords and tokens are new on each run, and the last run's stop working."""
    folder, cast = DataFolder(data), []
    with closing(folder.open()) as database, database.write() as session:
        if session.exec(select(Project).where(Project.code != PROJECT)).first():
            raise Problem("not_a_demo", folder=folder.path)
        for name in (ADMIN, ENGINEER, *INSPECTORS):
            user = session.get(User, name) or accounts.add_user(session, name, admin=name == ADMIN)
            accounts.set_password(session, user, password := secrets.token_urlsafe(9))
            for old in accounts.list_tokens(session, user):
                if old.user_name == name:
                    accounts.revoke_token(session, user, old.id)
            cast.append(Person(name, password, accounts.issue_token(session, name, "demo")[1]))
    return cast


def loopback_session() -> requests.Session:
    session = requests.Session()
    session.trust_env = False  # an office's proxy cannot reach this machine's loopback
    return session


@contextmanager
def running_server(data: Path, port: int, lang: str) -> Iterator[tuple[str, "subprocess.Popen[bytes]"]]:
    port = claim_port(port)
    url = f"http://{LOOPBACK}:{port}"
    # -P keeps the current folder off the path: a user's own forms/ or sync.py must not shadow ours.
    command = [sys.executable, "-P", "-m", "inspect_api", "serve", "--data", str(data), "--port", str(port)]
    command += ["--lang", lang]
    settings = {name: value for name, value in os.environ.items() if not name.startswith("PILEBOOK_")}
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # so that the server is stopped too
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, env=settings) as process:  # noqa: S603
        try:
            _wait_for(url, process)
            yield url, process
        finally:
            process.terminate()


def _wait_for(url: str, process: "subprocess.Popen[bytes]") -> None:
    deadline = time.monotonic() + 60
    with loopback_session() as http:
        while process.poll() is None and time.monotonic() < deadline:
            with suppress(requests.RequestException):
                if http.get(f"{url}/healthz", timeout=5).ok:
                    return
            time.sleep(0.1)
    raise Problem("demo_failed", why=Text("服务器未能启动。", "the server did not start."))
