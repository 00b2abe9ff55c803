"""Writing the dossier while its page shows how far it is, and sending it."""

import re
import secrets
import time
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from flask import Response, request, send_file, stream_with_context

from bilingual.system import cause_of
from inspect_api.base.problems import Problem
from inspect_api.dossier.turns import in_turn
from inspect_api.dossier.write import Progress
from inspect_api.office.frame.addresses import to
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt
from inspect_api.office.project.records import chosen
from inspect_api.people.projects.service import Member
from inspect_api.web.downloads import send_dossier
from inspect_api.web.site import data_folder, database
from sync.files import drafted
from sync.records import ADMIN, ENGINEER, INSPECTOR, VIEWER

_KEPT_S = 24 * 3600
_PLACE = "<!-- progress -->"


def _dossier_file(member: Member, ticket: str) -> Path:
    return data_folder().exports / f"{ticket}-{member.code}.zip"


def _written(steps: Generator[Progress, None, None], target: Path) -> Iterator[int]:
    """Yields each new percentage. Leaving the page closes this, which ends the work and drops the draft."""
    target.parent.mkdir(mode=0o700, exist_ok=True)
    for old in target.parent.iterdir():
        with suppress(OSError):
            if old.stat().st_mtime < time.time() - _KEPT_S:
                old.unlink()
    shown = None
    with closing(steps), drafted(target) as draft, draft.open("wb") as out:
        for step in steps:
            out.write(step.part)
            if (percent := 100 * step.done // max(step.total, 1)) != shown:
                yield (shown := percent)


@page("/p/<code>/dossier", ADMIN, ENGINEER, INSPECTOR, VIEWER, post=True)
def dossier(member: Member) -> Any:
    """The page arrives bit by bit, and its style shows only the last bit: progress with no script."""
    if request.method == "GET":
        ticket = request.args.get("ticket", "")
        if not re.fullmatch("[0-9a-f]{32}", ticket) or not (path := _dossier_file(member, ticket)).exists():
            return send_dossier(member, chosen()["lang"])  # the file is old, or on another server's disk
        return send_file(path, as_attachment=True, download_name=f"{member.code}_dossier.zip")
    ticket, lang = secrets.token_hex(16), request.form.get("lang")
    steps = in_turn(database(), member.code, "en" if lang == "en" else "zh")
    next(steps)

    def parts() -> Iterator[str]:
        top, _, bottom = render("dossier")[0].partition(_PLACE)
        yield top
        with attempt():
            try:
                for percent in _written(steps, _dossier_file(member, ticket)):
                    yield render("dossier_step", percent=percent)[0]
            except OSError as error:
                raise Problem("export_failed", why=cause_of(error.errno or 0)) from error
        yield render("dossier_step", download=to("dossier", ticket=ticket, lang=lang))[0] + bottom

    response = Response(stream_with_context(parts()), headers={"X-Accel-Buffering": "no"})
    response.call_on_close(steps.close)
    return response
