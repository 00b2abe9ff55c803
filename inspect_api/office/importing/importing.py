"""Importing a ledger, a schedule or readings: first a preview of what would change, then the import."""

from typing import Any

from flask import Response, g, request

from inspect_api.base import limits
from inspect_api.base.problems import invalid
from inspect_api.imports.piles.ledger import columns_of
from inspect_api.imports.piles.sides import Takes
from inspect_api.imports.piles.template import template
from inspect_api.imports.tables.table import FileProblem
from inspect_api.office.frame.addresses import done
from inspect_api.office.frame.language import language
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import NO_FILE, attempt
from inspect_api.office.importing import import_questions
from inspect_api.office.importing.carried_file import carried_file
from inspect_api.office.importing.import_outcome import outcome_of
from inspect_api.people.projects.service import Member
from inspect_api.piles.importing.answers import Answers
from inspect_api.piles.importing.service import Upload, import_file
from inspect_api.web.downloads import XLSX
from inspect_api.web.site import database
from sync.records import ADMIN, WRITERS


def _import(member: Member, takes: Takes) -> Any:
    asking, outcome = None, None
    if upload := carried_file():
        sent = Upload(upload.name, upload.data, Answers(upload.mapping, upload.defaults))
        with attempt():
            if not upload.data:
                raise invalid({"file": NO_FILE})
            shown = request.form.get("shown") if upload.confirmed else None
            imported = import_file(database(), member, sent, takes, not upload.confirmed, shown)
            if upload.confirmed:
                return done("piles")
            asking, outcome = import_questions.of_reading(sent.answers, imported), outcome_of(imported)
        if isinstance(problem := g.get("problem"), FileProblem):
            asking = import_questions.of_refusal(sent.answers, problem.table, columns_of(problem.table))
            if problem.table.only_asks:
                g.pop("problem")
    return render(
        "import",
        designs_too=takes is Takes.ALL,
        upload=upload,
        # The next file may be this one corrected, or be about another bridge or structure.
        kept=upload.answer_fields(without=("bridge", "structure")) if upload else {},
        asking=asking,
        outcome=outcome,
    )


@page("/p/<code>/import/schedule", ADMIN, post=True, body_limit=2 * limits.TABLE_BYTES)
def import_schedule(member: Member) -> Any:
    return _import(member, Takes.ALL)


@page("/p/<code>/import/readings", *WRITERS, post=True, body_limit=2 * limits.TABLE_BYTES)
def import_file_of_readings(member: Member) -> Any:
    return _import(member, Takes.READINGS)


@page("/templates/<any(ledger, schedule, readings, boreholes):kind>.xlsx")
def blank_template(kind: str) -> Response:
    return Response(template(kind, language()), mimetype=XLSX, headers={"Content-Disposition": "attachment"})
