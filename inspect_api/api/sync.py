import json
from collections import Counter
from functools import partial
from typing import Any

from flask import Response, g, jsonify

from bilingual.message import text_of
from inspect_api.api.routes import PROJECT, Routes
from inspect_api.api.schemas.sync import PulledSchema, PullSchema, PushedSchema, PushSchema
from inspect_api.base.dataclass_parts import parts
from inspect_api.log.pull import read_page
from inspect_api.log.push import push as push_records
from inspect_api.operations.metrics import RECORDS
from inspect_api.people.accounts.service import note_sync
from inspect_api.people.projects.service import Member, list_members
from inspect_api.piles.designs.bridges import ids_within
from inspect_api.web.access import for_members
from inspect_api.web.language import api_language
from inspect_api.web.site import database
from sync.records import WRITERS

routes = Routes("Sync", __name__, url_prefix=PROJECT, description="The project's log")


@routes.post("/sync/push")
@for_members(*WRITERS)
@routes.arguments(PushSchema)
@routes.response(200, PushedSchema)
def push(body: dict[str, Any], member: Member) -> Response:
    """Send records

    Each gets its own result, in order. The reply follows a durable commit. Show the last receipt on each
    push and pull; never pull from it.
    """
    pushed = push_records(database(), member, **body)
    for status, count in Counter(result["status"] for result in pushed.results).items():
        RECORDS.labels(status).inc(count)
    for result in pushed.results:
        if "message" in result:
            result["message"] = text_of(result["message"]).say(api_language())
    note_sync(database(), g.user)
    return jsonify(parts(pushed))  # already in the schema's shape, and dumping it again was a tenth of a push


@routes.get("/sync/pull")
@for_members()
@routes.arguments(PullSchema, location="query")
@routes.response(200, PulledSchema)
def pull(query: dict[str, Any], member: Member) -> Response:
    """Read the log after a cursor"""
    structures, bridges = query.pop("structure", ()), query.pop("bridge", ())
    with database().read() as session:
        only = partial(ids_within, session, member.code, structures, bridges) if structures or bridges else None
        page = read_page(session, member.code, only=only, **query)
        roles = {each.user_name: each.role for each in list_members(session, member.project)}
    note_sync(database(), g.user)
    rest = json.dumps({"cursor": page.cursor, "more": page.more, "roles": roles, "total": member.project.last_seq})
    return Response(f'{{"records":[{",".join(page.entries)}],{rest[1:]}', mimetype="application/json")
