"""The supervising engineer's pages. They call the same services as the API."""

from importlib import import_module

from flask import Flask

from inspect_api.base import limits

_PARTS = (
    "entrance",
    "people",
    "backups",
    "projects",
    "tablets",
    "rescue",
    "queue",
    "pile_list",
    "quarantine",
    "register",
    "project_findings",
    "overview",
    "trends",
    "batches",
    "pile",
    "pile_tests",
    "signing",
    "reappraisals",
    "designs",
    "importing",
    "boreholes",
    "capacity",
    "records",
    "dossier",
)


def install(app: Flask) -> None:
    # The preview of an import carries its file in a field.
    app.config.update(MAX_FORM_MEMORY_SIZE=2 * limits.TABLE_BYTES, MAX_FORM_PARTS=5000)
    for part in _PARTS:
        import_module(f"{__name__}.{part}")  # each adds its pages to the blueprint
    app.register_blueprint(import_module(f"{__name__}.pages").office)
