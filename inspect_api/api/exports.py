from typing import Any

from flask import Response

from inspect_api.api.routes import BINARY, PROJECT, Routes
from inspect_api.exports import service
from inspect_api.exports.schemas import CsvSchema, ExportSchema, PrintSchema
from inspect_api.people.projects.service import Member
from inspect_api.web.access import for_members
from inspect_api.web.downloads import MEDIA_TYPES, PDF, send_export, send_record

routes = Routes("Records", __name__, url_prefix=PROJECT, description="Printed records and exports")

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


@routes.get("/piles/<pile_id>/record.pdf")
@for_members()
@routes.arguments(PrintSchema, location="query")
@routes.response(200, BINARY, content_type=PDF)
def print_record(query: dict[str, Any], member: Member, pile_id: str) -> Response:
    """A pile's acceptance record

    It is marked as a draft until the pile is accepted.
    """
    return send_record(member, pile_id, **query)


def _add_route(name: str) -> None:
    def export(query: dict[str, Any], member: Member) -> Response:
        return send_export(member, name, **query)

    export.__name__, export.__doc__ = name.replace(".", "_"), _SUMMARIES[name]
    described = routes.response(200, BINARY, content_type=MEDIA_TYPES[name.partition(".")[2]])(export)
    parsed = routes.arguments(CsvSchema if name == "export.csv" else ExportSchema, location="query")(described)
    routes.get(f"/{name}")(for_members()(parsed))


for _name in service.EXPORTS:
    _add_route(_name)
