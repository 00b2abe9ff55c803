"""The data folder: where one installation keeps its things."""

import os
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from inspect_api.database import Database, cause
from inspect_api.migrate import migrate
from inspect_api.problems import Problem


class DataFolder:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).absolute()
        self.sqlite_file = self.path / "pilebook.sqlite3"
        self._url_file = self.path / "database-url"

    @property
    def in_use(self) -> bool:
        return self.sqlite_file.exists() or self._url_file.exists()

    def connect(self, url: str | None = None) -> Database:
        """The database at `url`, else the one that this folder remembers, else its SQLite file."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        if url is None and self._url_file.exists():
            url = self._url_file.read_text("utf-8").strip()
        return Database(url or self.sqlite_file)

    def open(self, url: str | None = None) -> Database:
        """Connect and migrate."""
        database = self.connect(url)
        try:
            migrate(database)
        except DBAPIError as error:
            raise Problem("database_unusable", why=f"{database}: {cause(error)}") from error
        return database

    def remember(self, url: str) -> None:
        """Otherwise a later command with no URL would quietly work on an empty SQLite file."""
        draft = self._url_file.with_suffix(f".{os.getpid()}")
        draft.touch(mode=0o600)
        draft.write_text(url + "\n", "utf-8")
        draft.replace(self._url_file)
