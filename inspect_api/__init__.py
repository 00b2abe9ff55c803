"""The Pilebook server."""

from os import PathLike
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flask import Flask

__all__ = ["create_app"]


def create_app(data: str | PathLike[str] = "pilebook-data", database: str | None = None) -> "Flask":
    """The WSGI app on a data folder, with its database upgraded. `database` is a PostgreSQL URL."""
    # Imported here, so that `pilebook score` and `--help` never pay for Flask.
    from inspect_api.app import open_app

    return open_app(data, database)
