"""Adds every resource to the app, with the OpenAPI document and its page."""

from importlib.metadata import version

from flask import Flask
from flask_smorest import Api
from flask_swagger_ui import get_swaggerui_blueprint

from inspect_api.api import (
    acceptance,
    accounts,
    attachments,
    boreholes,
    capacity,
    dossier,
    exports,
    imports,
    pile_tests,
    piles,
    projects,
    rescue,
    sync,
    tablets,
)
from inspect_api.api.routes import API
from inspect_api.web.errors import ErrorSchema
from sync.records import SCHEMAS

# In the order of the documentation.
_RESOURCES = (
    accounts,
    projects,
    piles,
    acceptance,
    capacity,
    boreholes,
    pile_tests,
    imports,
    sync,
    attachments,
    rescue,
    tablets,
    exports,
    dossier,
)


class _Api(Api):  # type: ignore[misc]
    ERROR_SCHEMA = ErrorSchema


def install_api(app: Flask) -> None:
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
    api = _Api(app)
    for resource in _RESOURCES:
        api.register_blueprint(resource.routes)
    for schema in SCHEMAS.values():
        api.spec.components.schema(type(schema).__name__.removesuffix("Schema"), schema=schema)
    # With no validatorUrl, the page asks nothing of the internet.
    page = {"app_name": "Pilebook API", "validatorUrl": None, "layout": "BaseLayout"}
    app.register_blueprint(get_swaggerui_blueprint(f"{API}/docs", f"{API}/openapi.json", config=page))
