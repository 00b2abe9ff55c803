"""Importing the rescue file of a tablet that cannot sync."""

from typing import Any

from flask import request

from inspect_api.base import limits
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt, sent_file
from inspect_api.operations.rescue.service import import_rescue
from inspect_api.people.projects.service import Member
from inspect_api.piles.wording import KINDS
from inspect_api.web.site import database
from sync.records import ADMIN


@page("/p/<code>/rescue", ADMIN, post=True, body_limit=limits.RESCUE_BYTES)
def rescue(member: Member) -> Any:
    rescued, trial = None, request.form.get("action") != "import"
    if request.method == "POST":
        with attempt():
            rescued = import_rescue(database(), member, sent_file().stream, trial)
    return render("rescue", rescued=rescued, trial=trial, KINDS=KINDS)
