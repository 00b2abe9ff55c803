from typing import Any

from inspect_api.api.routes import PROJECT, Routes
from inspect_api.api.schemas.rescue import RescuedSchema, RescueUploadSchema
from inspect_api.base import limits
from inspect_api.base.dataclass_parts import parts
from inspect_api.operations.rescue import service
from inspect_api.people.projects.service import Member
from inspect_api.web.access import allow_bytes, for_members
from inspect_api.web.language import api_language
from inspect_api.web.site import database
from sync.records import ADMIN

routes = Routes("Rescue", __name__, url_prefix=PROJECT, description="Work from a device that cannot sync")


@routes.post("/rescue")
@for_members(ADMIN)
@allow_bytes(limits.RESCUE_BYTES)
@routes.arguments(RescueUploadSchema, location="files", unknown="raise")
@routes.response(200, RescuedSchema)
def import_rescue(form: dict[str, Any], member: Member) -> dict[str, Any]:
    """Import a rescue file (admin)

    Its records keep their authors, and name you as the importer. Try `dry_run` first, to see whose decisions it holds.
    """
    rescued = service.import_rescue(database(), member, form["file"].stream, form["dry_run"])
    return parts(rescued) | {"left_out": [why.say(api_language()) for why in rescued.left_out]}
