"""The failures that a command explains in a sentence, with no traceback."""

import errno
import sqlite3

import click
from marshmallow import ValidationError
from sqlalchemy.exc import DBAPIError

from bilingual.text import Text
from inspect_api.base.database import cause
from inspect_api.base.problems import Problem, invalid
from inspect_api.cli.language import say
from sync import BadRecord, OutboxError

# The system's own words follow these, since they name the file.
_CAUSES = {
    errno.ENOENT: "文件或文件夹不存在",
    errno.ENOTDIR: "路径中有一级不是文件夹",
    errno.EEXIST: "已有同名的文件",
    errno.EACCES: "没有访问权限",
    errno.EROFS: "磁盘为只读",
    errno.ENOSPC: "磁盘已满",
}


class BadInput(click.ClickException):
    exit_code = 2


def _from_system(error: Exception) -> Text:
    why = _CAUSES.get(getattr(error, "errno", 0), "读写失败")
    return Text(f"{why}（{error}）", str(error))


def explained(error: Exception) -> click.ClickException | None:
    if isinstance(error, ValidationError):
        error = invalid(error.messages)
    elif isinstance(error, DBAPIError):
        error = Problem("database_unavailable", why=cause(error))
    if isinstance(error, OSError | sqlite3.OperationalError):
        return click.ClickException(say(_from_system(error)))
    if not isinstance(error, Problem | BadRecord | OutboxError):
        return None
    bad_input = isinstance(error, Problem) and error.status == 422
    return (BadInput if bad_input else click.ClickException)(say(error.text))
