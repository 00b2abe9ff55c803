"""The supervising engineer's pages. They call the same services as the API."""

from importlib import import_module

from flask import Flask

from inspect_api.base import limits
from inspect_api.office.frame.pages import office

# Each adds its pages to the blueprint as it is imported.
_WITH_PAGES = {
    "admin": ("entrance", "people", "backups", "projects", "tablets", "rescue"),
    "project": (
        "queue",
        "pile_list",
        "quarantine",
        "register",
        "project_findings",
        "overview",
        "trends",
        "batches",
        "records",
        "dossier",
    ),
    "pile": ("pile", "pile_tests", "signing", "reappraisals", "capacity"),
    "importing": ("importing",),
    "designs": ("designs", "boreholes"),
}


def install(app: Flask) -> None:
    # The preview of an import carries its file in a field.
    app.config.update(MAX_FORM_MEMORY_SIZE=2 * limits.TABLE_BYTES, MAX_FORM_PARTS=5000)
    for package, modules in _WITH_PAGES.items():
        for module in modules:
            import_module(f"{__name__}.{package}.{module}")
    app.register_blueprint(office)
