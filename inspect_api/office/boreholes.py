"""Boreholes: the list, one borehole's layers in a form, confirming its soils, and importing a file of them."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from flask import g, request
from sqlmodel import Session

from forms.design_schema import BoreholeSchema, LayerSchema
from forms.standard import shared_table
from inspect_api.base import limits
from inspect_api.base.problems import invalid
from inspect_api.imports.boreholes.columns import COLUMNS
from inspect_api.imports.boreholes.reader import Logs, read_boreholes
from inspect_api.imports.tables.table import IGNORE, FileProblem
from inspect_api.office import namings
from inspect_api.office.importing import uploaded
from inspect_api.office.pages import attempt, desk, done, page, page_of, render, say
from inspect_api.office.schema_forms import described, from_form, rows_from_form
from inspect_api.people.accounts.service import digest
from inspect_api.people.projects.service import Member
from inspect_api.piles.boreholes.logs import Agreed
from inspect_api.piles.boreholes.proposals import Naming, proposals_for
from inspect_api.piles.boreholes.service import confirmations, drafts, imported, versions_of
from inspect_api.piles.wording import WORDS
from inspect_api.web.site import database
from sync.records import ADMIN, ENGINEER, Entry, Record

_SPARE_ROWS, _MOST_ROWS = 8, 210
_PREVIEWED = 200
_SAVED_MEANWHILE = "This borehole was saved meanwhile, or exists already. Open it again."


@page("/p/<code>/boreholes")
def boreholes(member: Member) -> Any:
    with database().read() as session:
        versions = versions_of(session, member.code)
    listed, agreed = page_of(list(versions.items())), Agreed(versions)
    described_ones = (name for name, live in listed if any("description" in layer for layer in live[0]["layers"]))
    waiting = Counter(
        each.borehole for each in proposals_for(agreed[name] for name in described_ones if name in agreed)
    )
    return render("boreholes", listed=listed, agreed=agreed, waiting=waiting, layer_fields=described(LayerSchema()))


def _seen(versions: list[Entry]) -> str:
    return " ".join(entry["id"] for entry in versions)


def _demand_as_seen(session: Session, code: str, name: str) -> None:
    if _seen(versions_of(session, code).get(name, [])) != request.form.get("seen", ""):
        raise invalid({"name": _SAVED_MEANWHILE})


def _save(code: str, name: str | None) -> None:
    layers = rows_from_form(LayerSchema(), "layers", _MOST_ROWS)
    borehole = BoreholeSchema().load(
        from_form(BoreholeSchema()) | {"layers": layers} | ({"name": name} if name else {})
    )

    def draft(session: Session) -> list[Record]:
        _demand_as_seen(session, code, borehole.name)
        return drafts(session, code, [borehole])

    desk().record(draft)


def _confirm(code: str, name: str, proposals: Sequence[Naming]) -> None:
    def draft(session: Session) -> list[Record]:
        _demand_as_seen(session, code, name)
        if not (chosen := namings.chosen(proposals)):
            raise invalid({"layers": "Tick the layers that you confirm."})
        return confirmations(session, code, chosen)

    desk().record(draft)


@page("/p/<code>/boreholes/edit", ADMIN, ENGINEER, post=True)
def edit_borehole(member: Member) -> Any:
    code, name = member.code, request.args.get("name", "")
    with database().read() as session:
        versions = versions_of(session, code).get(name, [])
    agreed = Agreed({name: versions}).get(name) if versions else None
    proposals = proposals_for([agreed] if agreed else [])
    if request.method == "POST":
        with attempt():
            if request.form.get("action") == "confirm":
                _confirm(code, name, proposals)
            else:
                _save(code, name if versions else None)
            return done("boreholes")
    old = versions[0] if versions else {}
    return render(
        "borehole",
        old=old,
        agreed=agreed,
        offered=namings.offered(proposals).get(name),
        seen=_seen(versions),
        rows=[*old.get("layers", ()), *[{}] * _SPARE_ROWS],
        layer_fields=described(LayerSchema()),
        known=shared_table("soils.v1"),
    )


def _fingerprint(proposals: Sequence[Naming]) -> str:
    return digest(ascii(proposals))


def _import(code: str, logs: Logs) -> None:
    def draft(session: Session) -> list[Record]:
        proposals = proposals_for(imported(session, code, logs).boreholes)
        # The form knows a proposal by its number, which someone else's confirmation would move.
        if proposals and request.form.get("proposals") != _fingerprint(proposals):
            raise invalid({"layers": "These boreholes were changed after the preview. Look at it again."})
        return drafts(session, code, imported(session, code, logs, namings.chosen(proposals)).boreholes)

    desk().record(draft)


def _preview(code: str, logs: Logs) -> dict[str, Any]:
    with database().read() as session:
        found = imported(session, code, logs)
        due = {record["name"] for record in drafts(session, code, found.boreholes)}
    proposals = proposals_for(found.boreholes)
    offered = namings.offered(proposals)
    shown = [each for each in found.boreholes if each.name in due or each.name in offered]
    return {
        "read": len(found.boreholes),
        "due": due,
        "shown": shown[:_PREVIEWED],
        "cut_short": len(shown) > _PREVIEWED or len(proposals) > namings.MOST_OFFERED,
        "offered": offered,
        "fingerprint": _fingerprint(proposals),
        "notices": found.notices,
    }


@page("/p/<code>/import/boreholes", ADMIN, ENGINEER, post=True, body_limit=2 * limits.TABLE_BYTES)
def import_boreholes(member: Member) -> Any:
    logs, found = None, {}
    if upload := uploaded():
        with attempt():
            logs = read_boreholes(upload.name, upload.data, upload.mapping)
            if upload.confirmed:
                _import(member.code, logs)
                return done("boreholes")
    if logs:
        found = _preview(member.code, logs)
    unknown = g.problem.table.unknown if isinstance(g.get("problem"), FileProblem) else logs.unknown if logs else []
    targets = {key: say(WORDS[key]) for key in COLUMNS} | {"top_level_m": say(["孔口标高", "Ground level"])}
    return render(
        "import_boreholes",
        upload=upload,
        mapped=dict.fromkeys([*unknown, *(upload.mapping if upload else ())]),
        targets={IGNORE: IGNORE} | targets,
        layer_fields=described(LayerSchema()),
        known=shared_table("soils.v1"),
        **found,
    )
