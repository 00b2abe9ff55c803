"""Changes a database behind the product's back, and audits it."""

from sqlalchemy import text

from inspect_api.operations.audit import audit


def tamper(database, statement):
    with database.write() as session:
        session.connection().execute(text(statement))


def faults(database):
    with database.snapshot() as session:
        return [each.fault for each in audit(session)]
