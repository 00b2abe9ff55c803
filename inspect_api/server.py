"""Runs the app under granian."""

import multiprocessing
import os
import signal
import socket
import threading
from functools import partial
from multiprocessing.process import BaseProcess
from pathlib import Path

from flask import Flask
from granian import Granian
from granian.constants import Interfaces
from granian.log import LogLevels

from inspect_api import create_app
from inspect_api.backups.rota import back_up_daily
from inspect_api.folder import DataFolder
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

    def watch(parent: BaseProcess) -> None:
        parent.join()
        os._exit(1)

    if parent := multiprocessing.parent_process():
        threading.Thread(target=watch, args=[parent], daemon=True).start()


def _load(data: Path, url: str | None) -> Flask:
    _die_with_parent()
    return create_app(data, url)


def _back_up(data: Path, url: str | None, keep: int) -> None:
    _die_with_parent()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    folder = DataFolder(data)
    back_up_daily(folder.connect(url), folder.backups, keep)


def serve(data: Path, url: str | None, port: int, workers: int, keep: int) -> None:
    # In a process of its own, so that a long backup takes no time from a worker.
    multiprocessing.Process(target=_back_up, args=(data, url, keep), daemon=True).start()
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
