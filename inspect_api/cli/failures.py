"""The failures that a command explains in a sentence, with no traceback."""

import sqlite3

import click
from marshmallow import ValidationError
from sqlalchemy.exc import DBAPIError

from bilingual.system import system_said
from inspect_api.base.database import cause
from inspect_api.base.problems import Problem, invalid
from inspect_api.cli.language import say
from sync import BadRecord, OutboxError


class BadInput(click.ClickException):
    exit_code = 2


def explained(error: Exception) -> click.ClickException | None:
    if isinstance(error, ValidationError):
        error = invalid(error.messages)
    elif isinstance(error, DBAPIError):
        error = Problem("database_unavailable", why=cause(error))
    if not isinstance(error, Problem | BadRecord | OutboxError | OSError | sqlite3.OperationalError):
        return None
    bad_input = isinstance(error, Problem) and error.status == 422
    return (BadInput if bad_input else click.ClickException)(say(system_said(error)))
