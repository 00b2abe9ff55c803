"""The server's backups, for an admin who never sees its terminal."""

from typing import Any

from flask import request

from inspect_api.base.problems import Problem
from inspect_api.office.frame.addresses import done
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.paging import PAGE_SIZE
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt
from inspect_api.operations.backups.kept import kept_in
from inspect_api.operations.backups.rota import back_up
from inspect_api.web.site import data_folder, database
from sync.records import ADMIN


@page("/backups", ADMIN, post=True)
def backups() -> Any:
    if request.method == "POST":
        with attempt():
            if request.form.get("action") == "back_up":
                path, audits = back_up(database(), data_folder().backups, "manual")
                if unsound := next((each for each in audits if each.fault), None):
                    raise Problem("bad_backup", file=path.name, why=unsound.text)
            return done("backups")
    return render("backups", folder=data_folder().backups, kept=kept_in(data_folder().backups)[:PAGE_SIZE])
