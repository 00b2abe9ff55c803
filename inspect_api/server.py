"""Runs the app under granian."""

import gc
import multiprocessing
import os
import signal
import socket
import tempfile
import threading
from dataclasses import dataclass
from functools import partial
from multiprocessing.process import BaseProcess
from pathlib import Path

from flask import Flask
from granian import Granian
from granian.constants import Interfaces, SSLProtocols
from granian.log import LogLevels
from werkzeug.middleware.proxy_fix import ProxyFix

from bilingual.system import cause_of
from inspect_api import create_app
from inspect_api.base.problems import Problem
from inspect_api.folder import DataFolder
from inspect_api.operations.housekeeping import keep_house
from inspect_api.web.logs import log_as_json

LOOPBACK = "127.0.0.1"
EVERYWHERE = "0.0.0.0"  # noqa: S104 (only with --lan)


def claim_port(port: int, host: str = LOOPBACK) -> int:
    """The port, or a free one for 0. granian would share a port with another server and not say so."""
    try:
        with socket.create_server((host, port)) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        raise Problem("port_unusable", port=port, why=cause_of(error.errno or 0)) from None


def _die_with_parent() -> None:
    """A worker that outlived a killed server would keep its port."""

    def watch(parent: BaseProcess) -> None:
        parent.join()
        os._exit(1)

    if parent := multiprocessing.parent_process():
        threading.Thread(target=watch, args=[parent], daemon=True).start()


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """`address` is where tablets reach the server, if that is not where a browser happens to ask."""

    data: Path
    url: str | None
    host: str
    port: int
    workers: int
    keep: int
    tls: tuple[Path, Path] | None = None
    address: str | None = None
    proxies: int = 0
    log_level: str = "warning"


def _load(settings: Settings) -> Flask:
    _die_with_parent()
    log_as_json(settings.log_level)
    app = create_app(settings.data, settings.url)  # loaded in the worker, once it is known where metrics are kept
    app.config.update(TABLET_ADDRESS=settings.address, METRICS_TOKEN=os.environ.get("PILEBOOK_METRICS_TOKEN"))
    if hops := settings.proxies:  # with none, any client could claim these headers
        app.wsgi_app = ProxyFix(app.wsgi_app, x_for=hops, x_proto=1, x_host=1)  # type: ignore[method-assign]
    gc.freeze()  # what was loaded lives for good, and need not be walked again under load
    gc.set_threshold(20_000)  # a request makes thousands of objects, and nearly all are freed without the collector
    return app


def _keep_house(settings: Settings) -> None:
    _die_with_parent()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    log_as_json(settings.log_level)
    folder = DataFolder(settings.data)
    keep_house(folder.connect(settings.url), folder.backups, settings.keep)


def serve(settings: Settings) -> None:
    # In a process of its own, so that a long backup takes no time from a worker.
    multiprocessing.Process(target=_keep_house, args=[settings], daemon=True).start()
    server = Granian(
        "inspect_api",
        address=settings.host,
        port=settings.port,
        ssl_cert=settings.tls[0] if settings.tls else None,
        ssl_key=settings.tls[1] if settings.tls else None,
        ssl_protocol_min=SSLProtocols.tls12,
        interface=Interfaces.WSGI,
        workers=settings.workers,
        # A tablet on a poor link holds a thread for as long as its body takes.
        blocking_threads=64,
        log_level=LogLevels.error,
        respawn_failed_workers=True,
        workers_kill_timeout=10,
    )
    with tempfile.TemporaryDirectory(prefix="pilebook-metrics-") as counts:
        if settings.workers > 1:
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = counts
        server.serve(target_loader=partial(_load, settings), wrap_loader=False)
