"""Acting on a form that was sent."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager

from flask import g, request
from marshmallow import ValidationError
from werkzeug.datastructures import FileStorage

from bilingual.text import Text
from inspect_api.base.problems import Problem, invalid
from inspect_api.imports.tables.numbers import Unreadable
from inspect_api.log.desk import Desk
from inspect_api.people.accounts.service import digest
from inspect_api.web.site import database

NO_FILE = Text("请选择文件。", "Choose a file.")


@contextmanager
def attempt() -> Iterator[None]:
    """A refusal is shown above the form, which keeps what was typed."""
    try:
        yield
    except ValidationError as error:
        g.problem = invalid(error.messages)
    except Unreadable as error:
        g.problem = invalid({"value": error.text})
    except Problem as problem:
        g.problem = problem


def typed(*names: str) -> dict[str, str]:
    """The form's fields of these names that are not empty."""
    return {name: value for name in names if (value := field(name))}


def sent_file() -> FileStorage:
    if not (upload := request.files.get("file")):
        raise invalid({"file": NO_FILE})
    return upload


def desk() -> Desk:
    """The same form with other values, after Stop or Back, is a new request and no repeat."""
    files = [upload.filename for upload in request.files.values()]
    sent = digest(ascii((request.path, sorted(request.form.lists()), files)))
    return Desk(database(), g.member, sent if request.form.get("nonce") else secrets.token_hex())


def field(name: str) -> str:
    return request.form.get(name, "").strip()
