"""Lets only two dossiers be written at once."""

from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from threading import BoundedSemaphore

from inspect_api.base.database import Database
from inspect_api.base.problems import Problem
from inspect_api.dossier.write import Progress, write_dossier

# Each takes a thread and a connection for minutes, and syncs must always find one free.
_TURNS = BoundedSemaphore(2)


@contextmanager
def _turn() -> Iterator[None]:
    if not _TURNS.acquire(blocking=False):
        raise Problem("export_busy", retry_after=30)
    try:
        yield
    finally:
        _TURNS.release()


def in_turn(source: Database, code: str, lang: str) -> Generator[Progress, None, None]:
    with _turn(), closing(write_dossier(source, code, lang)) as steps:
        yield from steps
