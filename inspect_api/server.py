"""Runs the app under granian."""

import multiprocessing
import os
import socket
import threading
from functools import partial
from pathlib import Path

from flask import Flask
from granian import Granian
from granian.constants import Interfaces
from granian.log import LogLevels

from inspect_api import create_app
from inspect_api.problems import Problem

LOOPBACK = "127.0.0.1"


def claim_port(port: int) -> int:
    """The port, or a free one for 0. granian would share a port with another server and not say so."""
    try:
        with socket.create_server((LOOPBACK, port)) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        raise Problem("port_unusable", port=port, why=os.strerror(error.errno or 0)) from None


def _die_with_parent() -> None:
    """A worker that outlived a killed server would keep its port."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _load(data: Path, url: str | None) -> Flask:
    if multiprocessing.parent_process():
        threading.Thread(target=_die_with_parent, daemon=True).start()
    return create_app(data, url)


def serve(data: Path, url: str | None, port: int, workers: int) -> None:
    server = Granian(
        "inspect_api",
        address=LOOPBACK,
        port=port,
        interface=Interfaces.WSGI,
        workers=workers,
        # A tablet on a poor link holds a thread for as long as its body takes.
        blocking_threads=64,
        log_level=LogLevels.error,
        respawn_failed_workers=True,
        workers_kill_timeout=10,
    )
    server.serve(target_loader=partial(_load, data, url), wrap_loader=False)
