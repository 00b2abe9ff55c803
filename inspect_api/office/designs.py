"""Adding a pile, or revising its design, in a form."""

from typing import Any

from flask import request

from forms import load_design
from forms.design_schema import BulbSchema, DesignSchema
from forms.names import PileName
from inspect_api.base.problems import invalid
from inspect_api.office.pages import attempt, done, page, render
from inspect_api.office.schema_forms import described, from_form, rows_from_form
from inspect_api.people.projects.service import Member, lock_project
from inspect_api.piles.designs.bridges import bridges_of
from inspect_api.piles.designs.service import count_piles, find_pile, revisions_of, save_designs
from inspect_api.web.site import database
from sync.canonical import pile_id as id_of
from sync.records import ADMIN

_SPARE_ROWS, _MOST_ROWS = 4, 60
# The form folds away the values from each of these to the next.
_FOLDS = {
    "cube_groups": ["试件要求与判定阈值（一般留空）", "Cubes, and thresholds of findings (seldom needed)"],
    "driving": ["双管复合扩底桩", "Double-tube piles"],
    "cap_piles": ["桩群与检测", "The group, and tests"],
    "loading": ["承载力", "Capacity"],
    "upper_diameter_mm": ["变径、配筋与导管", "Step, steel and tremie"],
}


def _groups(hidden: tuple[str, ...]) -> list[tuple[list[str] | None, list[dict[str, Any]]]]:
    groups: list[tuple[list[str] | None, list[dict[str, Any]]]] = [(None, [])]
    for field in described(DesignSchema(exclude=hidden)):
        groups += [(_FOLDS[field["name"]], [])] if field["name"] in _FOLDS else []
        groups[-1][1].append(field)
    return groups


def _design(old: dict[str, Any]) -> dict[str, Any]:
    rows = rows_from_form(BulbSchema(), "bulbs", _MOST_ROWS)
    rows = [row for row in rows if row.get("depth_m") or (row.keys() - {"kind", "number"} and "number" not in row)]
    reserves = [
        {key: value for key, value in row.items() if key != "number"} | {"kind": "bulb"}
        for row in rows
        if row.get("kind") == "reserve"
    ]
    lists = {"bulbs": [row for row in rows if row.get("kind") != "reserve"], "layers": old.get("layers", [])}
    # A pile's name is its identity: a mistyped one is withdrawn, never renamed.
    named = {key: old.get(key) for key in PileName._fields if old}
    return from_form(DesignSchema()) | lists | ({"reserves": reserves} if reserves else {}) | named


def _form(member: Member, pile: str | None) -> Any:
    code = member.code
    with database().read() as session:
        latest = revisions_of(session, code, [find_pile(session, code, pile).id]).popitem()[1][-1] if pile else None
        bridges = bridges_of(session, code)
        # A project whose piles name no bridge is not asked for one.
        unasked = () if bridges or not count_piles(session, code) else ("bridge",)
    old = latest.record["design"] if latest else {}
    if request.method == "POST":
        with attempt():
            design = load_design(_design(old))
            with database().write() as session:
                lock_project(session, code)
                held = revisions_of(
                    session, code, [id_of(code, design.structure, design.code, design.bridge)]
                ).popitem()[1]
                if held and held[-1].id != request.form.get("revision"):
                    why = "Someone else has revised this pile meanwhile. Load the page again."
                    raise invalid({"code": why if pile else "This pile exists already. Edit it instead."})
                saved = save_designs(session, member, [design])
                pile_id, name = saved.piles[0]["id"], PileName.given_in(saved.piles[0])
                if not held and not saved.created:  # raised inside the transaction, which undoes the revision
                    raise invalid({"code": f"This pile exists already, as {str(name)!r}. Edit it instead."})
            if (warnings := saved.warnings) or saved.notices:
                return render("design_saved", pile_id=pile_id, name=name, warnings=warnings, notices=saved.notices)
            return done("pile", pile_id=pile_id)
    # Coming from the capacity page, the chosen reserve is shown as a bulb, ready to save.
    chosen = request.args.get("reserve")
    rows: list[dict[str, Any]] = [
        *old.get("bulbs", ()),
        *(each | {"kind": "bulb" if each["depth_m"] == chosen else "reserve"} for each in old.get("reserves", ())),
        *[{}] * _SPARE_ROWS,
    ]
    return render(
        "design",
        old=old,
        latest=latest,
        rows=rows,
        groups=_groups(PileName._fields if latest else unasked),
        bridges=bridges,
        bulb_fields=described(BulbSchema()),
    )


@page("/p/<code>/piles/new", ADMIN, post=True)
def new_pile(member: Member) -> Any:
    return _form(member, None)


@page("/p/<code>/piles/<uuid:pile_id>/edit", ADMIN, post=True)
def edit_pile(member: Member, pile_id: object) -> Any:
    return _form(member, str(pile_id))
