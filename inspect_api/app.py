"""Puts the Flask app together."""

from os import PathLike

from flask import Flask

from inspect_api import office
from inspect_api.api.install import install_api
from inspect_api.api.monitoring import monitoring
from inspect_api.base.database import Database
from inspect_api.folder import DataFolder
from inspect_api.office.frame.pages import problem_page
from inspect_api.piles.acceptance.moves import upgrade_piles
from inspect_api.tablet.pages import pages as tablet_pages
from inspect_api.web import errors, rate, transfer


def open_app(data: str | PathLike[str], url: str | None) -> Flask:
    """On a data folder, with its database and its piles upgraded."""
    folder = DataFolder(data)
    database = folder.open(url)
    upgrade_piles(database)
    return build_app(database, folder)


def build_app(database: Database, folder: DataFolder) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.extensions.update(database=database, folder=folder)
    app.register_blueprint(monitoring)  # first, so that it sees even a request that is refused at once
    install_api(app)
    app.register_blueprint(tablet_pages)
    office.install(app)
    rate.install(app)
    transfer.install(app)
    errors.install(app, problem_page)
    return app
