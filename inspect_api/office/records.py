"""The printed records, the exports and the dossier."""

import re
import secrets
import time
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from flask import Response, g, request, send_file, stream_with_context
from sqlmodel import col, func, select

from forms.names import StructureName, by_bridge
from inspect_api.base.keys.service import fingerprint
from inspect_api.base.problems import Problem
from inspect_api.dossier.seal import Seal, server_identity, set_organisation_key
from inspect_api.dossier.turns import in_turn
from inspect_api.dossier.write import Progress
from inspect_api.exports.schemas import CsvSchema
from inspect_api.exports.service import EXPORTS
from inspect_api.exports.tables import LISTINGS
from inspect_api.office.pages import attempt, done, page, render
from inspect_api.people.projects.service import Member
from inspect_api.piles.designs.models import Pile
from inspect_api.web.access import demand_role
from inspect_api.web.downloads import send_dossier, send_export, send_record
from inspect_api.web.site import data_folder, database
from sync.files import drafted
from sync.records import ADMIN, ENGINEER, INSPECTOR, VIEWER

_KEPT_S = 24 * 3600
_PLACE = "<!-- progress -->"


def _chosen() -> dict[str, Any]:
    """One list chooses a bridge or a structure of it: `part` is their names, parted by a tab, which no name holds."""
    asked = {name: value for name, value in request.args.items() if value}
    if "part" in asked:
        asked["bridge"], _, asked["structure"] = asked["part"].partition("\t")
    with attempt():
        return dict(CsvSchema().load(asked, unknown="exclude"))
    raise g.problem


@page("/p/<code>/piles/<uuid:pile_id>/record.pdf")
def record(member: Member, pile_id: object) -> Any:
    return send_record(member, str(pile_id), _chosen()["lang"])


@page("/p/<code>/records", post=True)
def records(member: Member) -> Any:
    if request.method == "POST":
        demand_role(g.user, member, [ADMIN])
        with attempt():
            content = request.files["file"].read() if "file" in request.files else b""
            own = request.form.get("action") == "own"
            set_organisation_key(database(), None if own else content, request.form.get("password", ""))
            return done("records")
    with database().read() as session:
        names = select(Pile.bridge, Pile.structure).where(Pile.project == member.code)
        found = session.exec(names.group_by(col(Pile.bridge), col(Pile.structure)).order_by(func.min(Pile.seq)))
        structures = by_bridge(map(StructureName._make, found), lambda each: each.bridge)
    key = fingerprint(server_identity(database()).certificate)
    return render("records", structures=structures, key=key, seal=Seal(database()))


@page("/p/<code>/export")
def export(member: Member) -> Any:
    name, _, table = request.args.get("what", EXPORTS[0]).partition(":")
    if name not in EXPORTS or table not in ("", *LISTINGS):
        raise Problem("not_found")
    return send_export(member, name, **_chosen() | ({"table": table} if table else {}))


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
            return send_dossier(member, _chosen()["lang"])  # the file is old, or on another server's disk
        return send_file(path, as_attachment=True, download_name=f"{member.code}_dossier.zip")
    ticket = secrets.token_hex(16)
    steps = in_turn(database(), member.code, "en" if request.form.get("lang") == "en" else "zh")
    next(steps)

    def parts() -> Iterator[str]:
        top, _, bottom = render("dossier")[0].partition(_PLACE)
        yield top
        with attempt():
            try:
                for percent in _written(steps, _dossier_file(member, ticket)):
                    yield render("dossier_step", percent=percent)[0]
            except OSError as error:
                raise Problem("export_failed", why=error.strerror) from error
        yield render("dossier_step", ticket=ticket)[0] + bottom

    response = Response(stream_with_context(parts()), headers={"X-Accel-Buffering": "no"})
    response.call_on_close(steps.close)
    return response
