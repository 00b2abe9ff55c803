import io
import tempfile
from typing import Any

from flask import Response, send_file

from inspect_api.api.routes import BINARY, PROJECT, Routes
from inspect_api.exports import service
from inspect_api.exports.paper import Pen
from inspect_api.exports.schemas import CsvSchema, ExportSchema, PrintSchema
from inspect_api.people.projects.service import Member
from inspect_api.piles.summaries.service import try_catching_up
from inspect_api.web.access import for_members
from inspect_api.web.site import database, tablet_address
from inspect_api.web.transfer import XLSX

routes = Routes("Records", __name__, url_prefix=PROJECT, description="Printed records and exports")

_PDF = "application/pdf"
_TYPES = {"pdf": _PDF, "xlsx": XLSX, "csv": "text/csv"}
_SUMMARIES = {
    "export.xlsx": "Piles, readings and sign-offs, as a workbook",
    "export.csv": "Piles, readings, sign-offs or findings, as CSV",
    "ledger.xlsx": "The ledger: a row for each pile, with its design, values and verdict",
    "structures.xlsx": "Each structure's grade, and why",
    "summary.pdf": "The summary of the project",
    "structures.pdf": "Each structure's assessment form",
    "nonconformances.pdf": "The nonconformance register",
    "labels.pdf": "A QR label for each pile",
}


def send_record(member: Member, pile_id: str, lang: str) -> Response:
    try_catching_up(database(), member.code, most=100)
    with database().snapshot() as session:
        name, pdf = service.record_pdf(session, Pen(member.project, lang), pile_id)
    return send_file(io.BytesIO(pdf), _PDF, download_name=name)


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
    return send_file(out, _TYPES[suffix], as_attachment=suffix != "pdf", download_name=f"{named}.{suffix}")


@routes.get("/piles/<pile_id>/record.pdf")
@for_members()
@routes.arguments(PrintSchema, location="query")
@routes.response(200, BINARY, content_type=_PDF)
def print_record(query: dict[str, Any], member: Member, pile_id: str) -> Response:
    """A pile's acceptance record

    It is marked as a draft until the pile is accepted.
    """
    return send_record(member, pile_id, **query)


def _add_route(name: str) -> None:
    def export(query: dict[str, Any], member: Member) -> Response:
        return send_export(member, name, **query)

    export.__name__, export.__doc__ = name.replace(".", "_"), _SUMMARIES[name]
    described = routes.response(200, BINARY, content_type=_TYPES[name.partition(".")[2]])(export)
    parsed = routes.arguments(CsvSchema if name == "export.csv" else ExportSchema, location="query")(described)
    routes.get(f"/{name}")(for_members()(parsed))


for _name in service.EXPORTS:
    _add_route(_name)
