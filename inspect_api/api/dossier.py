from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from threading import BoundedSemaphore
from typing import Any

from flask import Response

from inspect_api.api.routes import BINARY, PROJECT, Routes
from inspect_api.base.database import Database
from inspect_api.base.problems import Problem
from inspect_api.dossier.write import Progress, write_dossier
from inspect_api.exports.schemas import PrintSchema
from inspect_api.people.projects.service import Member
from inspect_api.web.access import for_members
from inspect_api.web.site import database

routes = Routes("Dossier", __name__, url_prefix=PROJECT, description="The signed archive of a project")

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


@routes.get("/dossier.zip")
@for_members()
@routes.arguments(PrintSchema, location="query")
@routes.response(200, BINARY, content_type="application/zip")
def download_dossier(query: dict[str, Any], member: Member) -> Response:
    """The sealed records, the log, the attachments and the standards' data, under a signed manifest

    It is sent as it is written. Check it with `pilebook verify`.
    """
    return send_dossier(member, query["lang"])


def send_dossier(member: Member, lang: str) -> Response:
    steps = in_turn(database(), member.code, lang)
    next(steps)  # a refusal must come before the headers
    response = Response((step.part for step in steps), mimetype="application/zip")
    response.call_on_close(steps.close)
    response.headers.set("Content-Disposition", "attachment", filename="dossier.zip")
    return response
