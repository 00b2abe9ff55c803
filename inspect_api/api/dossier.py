from typing import Any

from flask import Response

from inspect_api.api.routes import BINARY, PROJECT, Routes
from inspect_api.exports.schemas import PrintSchema
from inspect_api.people.projects.service import Member
from inspect_api.web.access import for_members
from inspect_api.web.downloads import send_dossier

routes = Routes("Dossier", __name__, url_prefix=PROJECT, description="The signed archive of a project")


@routes.get("/dossier.zip")
@for_members()
@routes.arguments(PrintSchema, location="query")
@routes.response(200, BINARY, content_type="application/zip")
def download_dossier(query: dict[str, Any], member: Member) -> Response:
    """The sealed records, the log, the attachments and the standards' data, under a signed manifest

    It is sent as it is written. Check it with `pilebook verify`.
    """
    return send_dossier(member, query["lang"])
