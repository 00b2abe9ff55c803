"""Adding a pile, or revising its design, in a form."""

from typing import Any

from flask import request

from forms.names import PileName
from inspect_api.office.designs.design_form import bulb_grid, groups, typed_design
from inspect_api.office.frame.addresses import done
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt
from inspect_api.people.projects.service import Member
from inspect_api.piles.designs.bridges import bridges_of
from inspect_api.piles.designs.editing import asks_for_bridge, latest_revision, save_design
from inspect_api.piles.designs.service import Saved
from inspect_api.web.site import database
from sync.records import ADMIN


def _after_saving(saved: Saved) -> Any:
    """Straight on to the pile, unless there is something to say of its design."""
    pile, warnings = saved.piles[0], saved.warnings
    if not (warnings or saved.notices):
        return done("pile", pile_id=pile["id"])
    name = PileName.given_in(pile)
    return render("design_saved", pile_id=pile["id"], name=name, warnings=warnings, notices=saved.notices)


def _form(member: Member, pile: str | None) -> Any:
    with database().read() as session:
        latest = latest_revision(session, member.code, pile) if pile else None
        bridges = bridges_of(session, member.code)
        unasked = () if asks_for_bridge(session, member.code) else ("bridge",)
    old = latest.record["design"] if latest else {}
    if request.method == "POST":
        with attempt():
            design = typed_design(old)
            with database().write() as session:
                saved = save_design(session, member, design, request.form.get("revision"), adding=not latest)
            return _after_saving(saved)
    return render(
        "design",
        latest=latest,
        # A refused form still rests on the revision that it was first shown.
        seen=request.form.get("revision", latest.id) if latest else None,
        groups=groups(old, PileName._fields if latest else unasked, bridges),
        bulbs=bulb_grid(old, request.args.get("reserve")),
    )


@page("/p/<code>/piles/new", ADMIN, post=True)
def new_pile(member: Member) -> Any:
    return _form(member, None)


@page("/p/<code>/piles/<uuid:pile_id>/edit", ADMIN, post=True)
def edit_pile(member: Member, pile_id: object) -> Any:
    return _form(member, str(pile_id))
