"""The installation that a request has come to."""

from flask import current_app, request

from inspect_api.base.database import Database
from inspect_api.folder import DataFolder


def database() -> Database:
    found: Database = current_app.extensions["database"]
    return found


def data_folder() -> DataFolder:
    found: DataFolder = current_app.extensions["folder"]
    return found


def tablet_address() -> str:
    """The office may be open on localhost, which a tablet cannot reach."""
    return str(current_app.config.get("TABLET_ADDRESS") or request.host_url.rstrip("/"))
