"""Importing a ledger, a schedule or readings: first a preview of what would change, then the import."""

import base64
import binascii
from typing import Any

from flask import Response, g, request

from forms.design_schema import dump_design
from inspect_api.base import limits
from inspect_api.base.problems import invalid
from inspect_api.imports.piles.ledger import columns_of
from inspect_api.imports.piles.sides import Takes
from inspect_api.imports.piles.template import template
from inspect_api.imports.tables.table import FileProblem
from inspect_api.office import import_questions
from inspect_api.office.names import item_name
from inspect_api.office.pages import attempt, done, language, page, render
from inspect_api.people.projects.service import Member
from inspect_api.piles.designs.revisions import changes
from inspect_api.piles.importing.answers import Answers
from inspect_api.piles.importing.changes import Effect
from inspect_api.piles.importing.service import PREVIEWED, Imported, Upload, import_file
from inspect_api.web.downloads import XLSX
from inspect_api.web.site import database
from sync.records import ADMIN, WRITERS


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


def uploaded() -> _Upload | None:
    return _Upload() if request.method == "POST" else None


def _outcome(imported: Imported) -> dict[str, Any]:
    """What the import would do, with what touches stored values first."""
    states = {state.id: state for state in imported.states}
    revised = {
        pile: changes(states[pile].revisions[:-1], states[pile].design)
        for pile in states.keys() & imported.saved.revised
    }
    standards = {pile: state.design.standard for pile, state in states.items()}
    listed = {effect: imported.of(effect)[: 5 * PREVIEWED] for effect in Effect}
    return {
        "imported": imported,
        "listed": listed,
        "piles": [(state, dump_design(state.design), revised.get(pile)) for pile, state in states.items()],
        "item_name": lambda reading: item_name(reading.item, standards.get(reading.pile)),
        # What is odd in one row is news. How a whole column was read is the same each week.
        "notices": sorted(imported.notices, key=lambda line: ", row " not in line),
    }


def _import(member: Member, takes: Takes) -> Any:
    found: dict[str, Any] = {}
    if upload := uploaded():
        sent = Upload(upload.name, upload.data, Answers(upload.mapping, upload.defaults))
        with attempt():
            if not upload.data:
                raise invalid({"file": "Choose a file."})
            shown = request.form.get("shown") if upload.confirmed else None
            imported = import_file(database(), member, sent, takes, not upload.confirmed, shown)
            if upload.confirmed:
                return done("piles")
            found = _outcome(imported) | import_questions.of_reading(sent.answers, imported)
        if isinstance(problem := g.get("problem"), FileProblem):
            found = import_questions.of_refusal(sent.answers, problem.table, columns_of(problem.table))
            if problem.table.only_asks:
                g.pop("problem")
    return render("import", takes=takes, upload=upload, most=PREVIEWED, **found)


@page("/p/<code>/import/schedule", ADMIN, post=True, body_limit=2 * limits.TABLE_BYTES)
def import_schedule(member: Member) -> Any:
    return _import(member, Takes.ALL)


@page("/p/<code>/import/readings", *WRITERS, post=True, body_limit=2 * limits.TABLE_BYTES)
def import_file_of_readings(member: Member) -> Any:
    return _import(member, Takes.READINGS)


@page("/templates/<any(ledger, schedule, readings, boreholes):kind>.xlsx")
def blank_template(kind: str) -> Response:
    return Response(template(kind, language()), mimetype=XLSX, headers={"Content-Disposition": "attachment"})
