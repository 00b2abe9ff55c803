"""What the commands share."""

import pkgutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bilingual.text import Text
from inspect_api.cli.declaring import option

if TYPE_CHECKING:
    from rich.console import Console

    from inspect_api.base.database import Database


class ChoiceFrom(click.Choice[str]):
    """Its choices are kept in another module, as "module:NAME", which is imported only if they are needed."""

    case_sensitive = True

    def __init__(self, where: str) -> None:
        self._where = where

    @property
    def choices(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(pkgutil.resolve_name(self._where))


FOLDER = click.Path(file_okay=False, path_type=Path)
INPUT = click.Path(exists=True, dir_okay=False, path_type=Path)
OUTPUT = click.Path(dir_okay=False, path_type=Path)

data = option(
    "--data",
    type=FOLDER,
    default="pilebook-data",
    envvar="PILEBOOK_DATA",
    show_default=True,
    about=Text("数据文件夹。", "The data folder."),
)
database = option(
    "--database",
    "url",
    metavar="URL",
    envvar="PILEBOOK_DATABASE",
    about=Text(
        "PostgreSQL 的 URL。不给则沿用该文件夹上次运行服务器时的 URL，没有则用 SQLite。",
        "A PostgreSQL URL. Without one: the URL that the folder was last served with, else SQLite.",
    ),
)
columns = option(
    "--column",
    "columns",
    multiple=True,
    metavar="HEADING=COLUMN",
    about=Text("指明某个表头的含义；设为 ignore 则忽略该列。", "Say what a heading means, or map it to ignore."),
)
defaults = option(
    "--default",
    "defaults",
    multiple=True,
    metavar="COLUMN=VALUE",
    about=Text("表中所缺某列的默认值。", "The value of a column that the sheet lacks."),
)


@contextmanager
def opened(folder: Path, url: str | None, create: bool = False, migrated: bool = True) -> Iterator["Database"]:
    from inspect_api.base.problems import Problem
    from inspect_api.folder import DataFolder

    found = DataFolder(folder)
    if not (create or url or found.in_use):
        raise Problem("no_data", folder=found.path)
    with closing(found.open(url) if migrated else found.connect(url)) as connected:
        yield connected


def console(stderr: bool = False) -> "Console":
    from rich.console import Console

    # Names and comments are never markup. Piped output is not folded to a screen that is not there.
    made = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not made.is_terminal:
        made.width = 200
    return made
