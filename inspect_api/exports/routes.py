import io
import re

from flask import Response, send_file

from inspect_api.acceptance.service import state_of
from inspect_api.exports.record import record_pdf
from inspect_api.projects.service import Member
from inspect_api.web import BINARY, PROJECT, Routes, database, for_members

routes = Routes("Records", __name__, url_prefix=PROJECT, description="Printed acceptance records")


def file_name(*parts: str) -> str:
    """Safe on every system, whatever a pile is called."""
    return re.sub(r'[<>:"/\\|?*\s]+', "_", "_".join(parts)).strip(".")[:80]


@routes.get("/piles/<pile_id>/record.pdf")
@for_members()
@routes.response(200, BINARY, content_type="application/pdf")
def print_record(member: Member, pile_id: str) -> Response:
    """A pile's acceptance record

    It is marked as a draft until the pile is accepted.
    """
    return pile_record(member, pile_id)


def pile_record(member: Member, pile_id: str) -> Response:
    with database().read() as session:
        state = state_of(session, member.project.code, pile_id)
    name = file_name(state.design.structure, state.design.code)
    return send_file(io.BytesIO(record_pdf(member.project, state)), "application/pdf", download_name=f"{name}.pdf")
