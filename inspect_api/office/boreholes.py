"""Boreholes: the list, one borehole's layers in a form, and importing a table of them."""

from typing import Any

from flask import request
from sqlmodel import Session

from forms.design_schema import BoreholeSchema, LayerSchema
from forms.standard import shared_table
from inspect_api import limits
from inspect_api.boreholes.logs import Agreed
from inspect_api.boreholes.reader import COLUMNS, read_boreholes
from inspect_api.boreholes.service import drafts, versions_of
from inspect_api.office.importing import preview, uploaded
from inspect_api.office.pages import attempt, desk, done, page, page_of, render
from inspect_api.office.schema_forms import described, from_form, rows_from_form
from inspect_api.problems import invalid
from inspect_api.projects.service import Member
from inspect_api.web import database
from sync.records import ADMIN, ENGINEER, Entry, Record

_SPARE_ROWS, _MOST_ROWS = 8, 210


@page("/p/<code>/boreholes")
def boreholes(member: Member) -> Any:
    with database().read() as session:
        versions = versions_of(session, member.code)
    listed = page_of(list(versions.items()))
    return render("boreholes", listed=listed, agreed=Agreed(versions), layer_fields=described(LayerSchema()))


def _seen(versions: list[Entry]) -> str:
    return " ".join(entry["id"] for entry in versions)


@page("/p/<code>/boreholes/edit", ADMIN, ENGINEER, post=True)
def edit_borehole(member: Member) -> Any:
    code, name = member.code, request.args.get("name", "")
    with database().read() as session:
        versions = versions_of(session, code).get(name, [])
    if request.method == "POST":
        with attempt():
            layers = rows_from_form(LayerSchema(), "layers", _MOST_ROWS)
            named = {"name": name} if versions else {}
            borehole = BoreholeSchema().load(from_form(BoreholeSchema()) | {"layers": layers} | named)

            def draft(session: Session) -> list[Record]:
                if _seen(versions_of(session, code).get(borehole.name, [])) != request.form.get("seen", ""):
                    raise invalid({"name": "This borehole was saved meanwhile, or exists already. Open it again."})
                return drafts(session, code, [borehole])

            desk().record(draft)
            return done("boreholes")
    old = versions[0] if versions else {}
    return render(
        "borehole",
        old=old,
        seen=_seen(versions),
        rows=[*old.get("layers", ()), *[{}] * _SPARE_ROWS],
        layer_fields=described(LayerSchema()),
        known=shared_table("soils.v1"),
    )


@page("/p/<code>/import/boreholes", ADMIN, ENGINEER, post=True, body_limit=2 * limits.TABLE_BYTES)
def import_boreholes(member: Member) -> Any:
    found: dict[str, Any] = {}
    if upload := uploaded():
        with attempt():
            logs = read_boreholes(upload.name, upload.data, upload.mapping)
            if upload.confirmed:
                desk().record(lambda session: drafts(session, member.code, logs.boreholes))
                return done("boreholes")
            with database().read() as session:
                due = drafts(session, member.code, logs.boreholes)
            found = {"logs": logs, "due": due, "notices": logs.notices, "unknown": logs.unknown}
    return preview("boreholes", upload, {key: key for key in COLUMNS}, layer_fields=described(LayerSchema()), **found)
