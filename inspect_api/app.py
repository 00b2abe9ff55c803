"""Puts the Flask app together."""

from importlib.metadata import version

from flask import Flask
from flask_smorest import Api
from flask_swagger_ui import get_swaggerui_blueprint

from inspect_api import office
from inspect_api.api.acceptance import routes as acceptance_routes
from inspect_api.api.accounts import routes as account_routes
from inspect_api.api.attachments import routes as attachment_routes
from inspect_api.api.boreholes import routes as borehole_routes
from inspect_api.api.capacity import routes as capacity_routes
from inspect_api.api.dossier import routes as dossier_routes
from inspect_api.api.exports import routes as export_routes
from inspect_api.api.imports import routes as import_routes
from inspect_api.api.monitoring import monitoring
from inspect_api.api.pile_tests import routes as testing_routes
from inspect_api.api.piles import routes as pile_routes
from inspect_api.api.projects import routes as project_routes
from inspect_api.api.rescue import routes as rescue_routes
from inspect_api.api.routes import API
from inspect_api.api.sync import routes as ledger_routes
from inspect_api.api.tablets import routes as tablet_routes
from inspect_api.base.database import Database
from inspect_api.folder import DataFolder
from inspect_api.tablet.pages import pages as tablet_pages
from inspect_api.web import errors, rate, transfer
from sync.records import SCHEMAS


class _Api(Api):  # type: ignore[misc]
    ERROR_SCHEMA = errors.ErrorSchema


def build_app(database: Database, folder: DataFolder) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.extensions.update(database=database, folder=folder)
    app.config.update(
        API_TITLE="Pilebook",
        API_VERSION=version("pilebook"),
        OPENAPI_VERSION="3.1.0",
        OPENAPI_URL_PREFIX=API,
        API_SPEC_OPTIONS={
            "security": [{"bearer": []}],
            "components": {"securitySchemes": {"bearer": {"type": "http", "scheme": "bearer"}}},
        },
    )
    app.register_blueprint(monitoring)  # first, so that it sees even a request that is refused at once
    api = _Api(app)
    for routes in (
        account_routes,
        project_routes,
        pile_routes,
        acceptance_routes,
        capacity_routes,
        borehole_routes,
        testing_routes,
        import_routes,
        ledger_routes,
        attachment_routes,
        rescue_routes,
        tablet_routes,
        export_routes,
        dossier_routes,
    ):
        api.register_blueprint(routes)
    for schema in SCHEMAS.values():
        api.spec.components.schema(type(schema).__name__.removesuffix("Schema"), schema=schema)
    # With no validatorUrl, the page asks nothing of the internet.
    page = {"app_name": "Pilebook API", "validatorUrl": None, "layout": "BaseLayout"}
    app.register_blueprint(get_swaggerui_blueprint(f"{API}/docs", f"{API}/openapi.json", config=page))
    app.register_blueprint(tablet_pages)
    office.install(app)
    rate.install(app)
    transfer.install(app)
    errors.install(app)
    return app
