"""Importing a schedule or readings: first a preview of what was read and what would change, then the import."""

import base64
import binascii
from typing import Any

from flask import Response, g, request
from sqlmodel import col, select

from forms.design_schema import DesignSchema, dump_design
from forms.points import item_rows
from inspect_api import limits
from inspect_api.imports.schedule import COLUMNS, read_schedule
from inspect_api.imports.service import import_readings
from inspect_api.imports.table import FileProblem
from inspect_api.imports.template import template
from inspect_api.office.names import item_name, name_of
from inspect_api.office.pages import attempt, done, language, page, render, say
from inspect_api.office.schema_forms import described
from inspect_api.piles.models import Pile
from inspect_api.piles.revisions import changes
from inspect_api.piles.service import revisions_of, save_designs
from inspect_api.problems import invalid
from inspect_api.projects.service import Member
from inspect_api.web import XLSX, database
from sync.records import ADMIN, WRITERS

_PREVIEWED = 200


def _chosen(prefix: str) -> dict[str, str]:
    return {key.removeprefix(prefix): value for key, value in request.form.items() if key.startswith(prefix) and value}


class _Upload:
    """The file goes back to the browser inside the preview's form, so the server holds nothing half done."""

    def __init__(self) -> None:
        form, fresh = request.form, request.files.get("file")
        try:
            self.data = fresh.read() if fresh else base64.b64decode(form.get("content", ""))
        except (binascii.Error, ValueError):
            self.data = b""
        self.name = (fresh.filename if fresh else form.get("name")) or "file"
        self.encoded = base64.b64encode(self.data).decode()
        self.mapping, self.defaults = _chosen("map "), _chosen("default ")
        # Only what the last preview showed is imported: a changed choice is previewed first.
        self.choices = repr((sorted(self.mapping.items()), sorted(self.defaults.items())))
        self.confirmed = form.get("action") == "import" and not fresh and form.get("choices") == self.choices


def preview(kind: str, upload: _Upload | None, targets: dict[str, str], **found: Any) -> Any:
    problem = g.get("problem")
    if isinstance(problem, FileProblem):
        lacking = {
            place.rpartition("column ")[2] for place, why in problem.table.faults if why.startswith("The headings lack")
        }
        found |= {"unknown": problem.table.unknown, "lacking": lacking}
    mapped = dict.fromkeys([*found.pop("unknown", ()), *(upload.mapping if upload else ())])
    wanted = found.pop("lacking", set()) | set(upload.defaults if upload else ())
    absent = [field for field in described(DesignSchema()) if field["name"] in wanted - {"code"} and kind == "schedule"]
    return render(
        "import", kind=kind, upload=upload, targets=targets, mapped=mapped, absent=absent, most=_PREVIEWED, **found
    )


def uploaded() -> _Upload | None:
    return _Upload() if request.method == "POST" else None


@page("/p/<code>/import/schedule", ADMIN, post=True, body_limit=2 * limits.TABLE_BYTES)
def import_schedule(member: Member) -> Any:
    found: dict[str, Any] = {}
    if upload := uploaded():
        with attempt():
            schedule = read_schedule(upload.name, upload.data, upload.defaults, upload.mapping)
            with database().write() as session:
                saved = save_designs(session, member, schedule.designs, dry_run=not upload.confirmed)
                earlier = revisions_of(session, member.code, saved.revised[:_PREVIEWED])
            if upload.confirmed:
                return done("piles")
            pairs = [(pile["id"], design) for pile, design in zip(saved.piles, schedule.designs, strict=True)]
            pairs.sort(key=lambda pair: pair[0] not in earlier)
            changed = {pile: changes(earlier[pile], design) for pile, design in pairs if pile in earlier}
            designs = [(pile, dump_design(design)) for pile, design in pairs[:_PREVIEWED]]
            found = {
                "saved": saved,
                "designs": designs,
                "changed": changed,
                "notices": schedule.notices,
                "unknown": schedule.unknown,
            }
    return preview("schedule", upload, {key: say(name) for key in COLUMNS if (name := name_of(key))}, **found)


@page("/p/<code>/import/readings", *WRITERS, post=True, body_limit=2 * limits.TABLE_BYTES)
def import_file_of_readings(member: Member) -> Any:
    found: dict[str, Any] = {}
    labels = {key: say(item_name(key)) for key in item_rows()}
    if upload := uploaded():
        with attempt():
            if not upload.data:
                raise invalid({"file": "Choose a file."})
            imported = import_readings(
                database(), member, upload.name, upload.data, upload.mapping, not upload.confirmed
            )
            if upload.confirmed:
                return done("piles")
            new = [record for record in imported.read.records if record["id"] in imported.new][:_PREVIEWED]
            with database().read() as session:
                piles = {
                    pile.id: pile
                    for pile in session.exec(select(Pile).where(col(Pile.id).in_({r["pile"] for r in new})))
                }
            found = {
                "imported": imported,
                "new": new,
                "piles": piles,
                "notices": imported.read.notices,
                "unknown": imported.read.unknown,
            }
    plain = {key: key for key in ("structure", "code", "item", "point", "value", "unit", "taken_at")}
    units = {f"{key} ({unit})": f"{labels[key]} ({unit})" for key, rows in item_rows().items() for unit in _units(rows)}
    return preview("readings", upload, plain | units, item_name=item_name, **found)


def _units(rows: list[dict[str, Any]]) -> list[str]:
    own = {row["unit"] for row in rows if not isinstance(row["points"], dict)} - {"1", "text", "time"}
    return sorted(own | ({"cm"} if "mm" in own else set()))


@page("/templates/<any(schedule, readings, boreholes):kind>.xlsx")
def blank_template(kind: str) -> Response:
    return Response(template(kind, language()), mimetype=XLSX, headers={"Content-Disposition": "attachment"})
