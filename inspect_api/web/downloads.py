"""The replies that are files, the same from the API and from the office."""

import io
import tempfile

from flask import Response, send_file

from inspect_api.dossier.turns import in_turn
from inspect_api.exports import service
from inspect_api.exports.paper import Pen
from inspect_api.people.projects.service import Member
from inspect_api.piles.summaries.service import try_catching_up
from inspect_api.web.site import database, tablet_address

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
PDF = "application/pdf"
MEDIA_TYPES = {"pdf": PDF, "xlsx": XLSX, "csv": "text/csv"}


def send_record(member: Member, pile_id: str, lang: str) -> Response:
    try_catching_up(database(), member.code, most=100)
    with database().snapshot() as session:
        name, pdf = service.record_pdf(session, Pen(member.project, lang), pile_id)
    return send_file(io.BytesIO(pdf), PDF, download_name=name)


def send_export(
    member: Member, name: str, lang: str, structure: str | None, table: str = "readings", bridge: str | None = None
) -> Response:
    try_catching_up(database(), member.code)
    out = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    try:
        with database().snapshot() as session:
            scope = service.Scope(session, Pen(member.project, lang), structure, bridge=bridge)
            service.write_export(scope, name, out, table, tablet_address())
    except BaseException:
        out.close()
        raise
    out.seek(0)
    stem, _, suffix = name.partition(".")
    named = service.file_name(
        *filter(None, (member.code, structure, table if suffix == "csv" else stem)), bridge=bridge
    )
    return send_file(out, MEDIA_TYPES[suffix], as_attachment=suffix != "pdf", download_name=f"{named}.{suffix}")


def send_dossier(member: Member, lang: str) -> Response:
    steps = in_turn(database(), member.code, lang)
    next(steps)  # a refusal must come before the headers
    response = Response((step.part for step in steps), mimetype="application/zip")
    response.call_on_close(steps.close)
    response.headers.set("Content-Disposition", "attachment", filename="dossier.zip")
    return response


def as_download(content: bytes, media_type: str) -> Response:
    """A user's file must never run as a page of this site."""
    headers = {"Content-Disposition": "attachment", "Content-Security-Policy": "sandbox"}
    return Response(content, mimetype=media_type, headers=headers)
