"""Boreholes: the list, one borehole's layers in a form, confirming its soils, and importing a file of them."""

from dataclasses import dataclass
from typing import Any

from flask import g, request

from inspect_api.base import limits
from inspect_api.imports.boreholes.reader import read_boreholes
from inspect_api.imports.tables.table import FileProblem
from inspect_api.office.designs import namings
from inspect_api.office.designs.borehole_preview import column_questions, shown_of
from inspect_api.office.designs.layers import (
    LayerTable,
    known_words,
    layer_grid,
    table_of_record,
    table_with_offers,
    typed_borehole,
)
from inspect_api.office.frame.addresses import done
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.paging import PAGE_SIZE, page_of
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt, desk
from inspect_api.office.importing.carried_file import carried_file
from inspect_api.people.projects.service import Member
from inspect_api.piles.boreholes.editing import confirm_soils, find_borehole, import_logs, preview_logs, save_borehole
from inspect_api.piles.boreholes.logs import Agreed
from inspect_api.piles.boreholes.proposals import proposals_for
from inspect_api.piles.boreholes.service import versions_of
from inspect_api.web.site import database
from sync.records import ADMIN, ENGINEER, Entry


@dataclass(frozen=True, slots=True)
class _Listed:
    """`unconfirmed` counts the layers that have a proposal."""

    name: str
    versions: list[tuple[Entry, LayerTable]]
    in_conflict: bool
    unconfirmed: int


def _listed(name: str, live: list[Entry], agreed: Agreed) -> _Listed:
    # Asking `agreed` reads the borehole, which is slow, so it is asked only where the answer can matter.
    is_described = any("description" in layer for layer in live[0]["layers"])
    return _Listed(
        name=name,
        versions=[(entry, table_of_record(entry)) for entry in live],
        in_conflict=len(live) > 1 and name not in agreed,
        unconfirmed=len(proposals_for([agreed[name]])) if is_described and name in agreed else 0,
    )


@page("/p/<code>/boreholes")
def boreholes(member: Member) -> Any:
    with database().read() as session:
        versions = versions_of(session, member.code)
    names, agreed = page_of(list(versions)), Agreed(versions)
    return render(
        "boreholes",
        names=names,
        listed=[_listed(name, versions[name], agreed) for name in names[:PAGE_SIZE]],
        may_edit=member.admin or member.role == ENGINEER,
    )


@page("/p/<code>/boreholes/edit", ADMIN, ENGINEER, post=True)
def edit_borehole(member: Member) -> Any:
    name, action = request.args.get("name", ""), request.form.get("action")
    with database().read() as session:
        held = find_borehole(session, member.code, name)
    if request.method == "POST":
        seen = request.form.get("seen", "")
        with attempt():
            if action == "confirm":
                confirm_soils(desk(), name, seen, namings.chosen)
            else:
                save_borehole(desk(), typed_borehole(name if held.versions else None), seen)
            return done("boreholes")
    old = held.versions[0] if held.versions else {}
    offers = namings.offered(held.proposals).get(name)
    return render(
        "borehole",
        old=old,
        proposed=table_with_offers(held.agreed, offers) if held.agreed and offers else None,
        seen=held.seen,
        # A refused grid keeps what was typed, so it still rests on the versions that it was first shown.
        grid_seen=held.seen if action else request.form.get("seen", held.seen),
        grid=layer_grid(old),
        known=known_words(),
    )


@page("/p/<code>/import/boreholes", ADMIN, ENGINEER, post=True, body_limit=2 * limits.TABLE_BYTES)
def import_boreholes(member: Member) -> Any:
    logs, preview, unknown = None, None, []
    if upload := carried_file():
        with attempt():
            logs = read_boreholes(upload.name, upload.data, upload.mapping)
            if upload.confirmed:
                import_logs(desk(), logs, request.form.get("proposals"), namings.chosen)
                return done("boreholes")
    if logs:
        unknown = logs.unknown
        with database().read() as session:
            preview = preview_logs(session, member.code, logs)
    elif isinstance(problem := g.get("problem"), FileProblem):
        unknown = problem.table.unknown
    return render(
        "import_boreholes",
        upload=upload,
        kept=upload.mapping_fields() if upload else {},
        questions=column_questions(unknown, upload.mapping if upload else {}),
        preview=preview,
        shown=shown_of(preview) if preview and preview.found.boreholes else None,
        known=known_words(),
    )
