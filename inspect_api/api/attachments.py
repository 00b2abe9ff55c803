from typing import Any

from flask import Response

from inspect_api.api.routes import BINARY, PROJECT, Routes
from inspect_api.api.schemas.attachments import UploadSchema
from inspect_api.base.photos import preview
from inspect_api.log.attachments import service
from inspect_api.log.attachments.schemas import PlaceSchema
from inspect_api.log.push import stamp_for
from inspect_api.people.projects.service import Member
from inspect_api.web.access import for_members
from inspect_api.web.downloads import as_download
from inspect_api.web.site import database
from inspect_api.web.transfer import body
from sync.records import WRITERS

routes = Routes("Attachments", __name__, url_prefix=PROJECT, description="Photos and other files, by their SHA-256")


@routes.put("/attachments/<sha256>")
@for_members(*WRITERS)
@routes.arguments(PlaceSchema, location="query")
@routes.doc(requestBody={"content": {"application/octet-stream": {"schema": BINARY}}})
@routes.response(200, UploadSchema)
def upload_chunk(place: dict[str, Any], member: Member, sha256: str) -> service.Upload:
    """Send one chunk of a file

    An empty body asks how much has arrived. The file is checked against its hash when it is whole.
    """
    return service.add_chunk(database(), member.code, stamp_for(member), sha256, body(), **place)


@routes.get("/attachments/<sha256>")
@for_members()
@routes.response(200, BINARY, content_type="*/*")
def download(member: Member, sha256: str) -> Response:
    """A file, as it was captured"""
    with database().read() as session:
        content, media_type = service.read_file(session, member.code, sha256)
    return as_download(content, media_type)


@routes.get("/attachments/<sha256>/preview")
@for_members()
@routes.response(200, BINARY, content_type="image/jpeg")
def show_preview(member: Member, sha256: str) -> Response:
    """A photo, upright and at most 1280 pixels wide or high"""
    with database().read() as session:
        content, _ = service.read_file(session, member.code, sha256)
    return Response(preview(content), mimetype="image/jpeg")
