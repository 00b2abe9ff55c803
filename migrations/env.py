"""Alembic's entry point. The server passes its own connection; the `alembic` command uses a data folder."""

from alembic import context
from sqlalchemy import Connection
from sqlmodel import SQLModel


def run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=SQLModel.metadata, render_as_batch=True)
    context.run_migrations()


if (given := context.config.attributes.get("connection")) is not None:
    run(given)
else:
    import inspect_api.app  # noqa: F401 (brings in every model)
    from inspect_api.folder import DataFolder

    folder = DataFolder(context.get_x_argument(as_dictionary=True).get("data", "pilebook-data"))
    with folder.connect().write() as session:
        run(session.connection())
