"""New processes that skip a second of imports, as forks of one that has done them and nothing else."""

import multiprocessing
import os

from inspect_api.cli import main

FORKS = multiprocessing.get_context("forkserver" if os.name == "posix" else "spawn")
# What `pilebook serve` imports before it starts its workers, and PostgreSQL's driver.
FORKS.set_forkserver_preload([__name__, "inspect_api.server", "psycopg", "sqlalchemy.dialects.postgresql"])


def _run(arguments, settings, output):
    if os.name == "posix":
        os.setsid()
    os.dup2(os.open(output, os.O_WRONLY | os.O_CREAT), 1)
    os.environ.clear()
    os.environ.update(settings)
    multiprocessing.set_start_method(None, force=True)  # the platform's own, as in a new interpreter
    main(arguments, prog_name="pilebook")


class Forked:
    """A `pilebook` command in a session of its own, with as much of `Popen` as the tests use."""

    def __init__(self, arguments, settings, output=os.devnull):
        self._process = FORKS.Process(target=_run, args=[list(map(str, arguments)), settings, output])
        self._process.start()
        self.pid, self.terminate = self._process.pid, self._process.terminate

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=240):
        self._process.join(timeout)
        assert self.poll() is not None, "It did not exit."
        return self.poll()
