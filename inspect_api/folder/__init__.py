"""The data folder: where one installation keeps its things."""

import json
import os
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from bilingual.message import text_of
from bilingual.text import Text
from inspect_api.base.database import Database, cause
from inspect_api.base.migrate import migrate
from inspect_api.base.problems import Problem
from inspect_api.operations.backups.rota import back_up
from inspect_api.piles.meaning import MEANING
from sync.files import drafted

_DAMAGED = Text("{file} 已损坏（{how}）。", "{file} is damaged ({how}).")


class DataFolder:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).absolute()
        self.sqlite_file = self.path / "pilebook.sqlite3"
        self.exports = self.path / "exports"
        self._settings_file = self.path / "settings.json"

    def _settings(self) -> dict[str, str]:
        try:
            return dict(json.loads(self._settings_file.read_text("utf-8-sig")))
        except FileNotFoundError:
            return {}
        except (TypeError, ValueError) as error:
            why = _DAMAGED.fill(file=self._settings_file, how=text_of(error))
            raise Problem("database_unusable", why=why) from None

    def remember(self, **settings: str) -> None:
        """Otherwise a later command with no URL would quietly work on an empty SQLite file."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        if (merged := self._settings() | settings) != self._settings():
            with drafted(self._settings_file) as draft:
                draft.write_text(json.dumps(merged, indent=1), "utf-8")

    @property
    def in_use(self) -> bool:
        return self.sqlite_file.exists() or "database" in self._settings()

    @property
    def backups(self) -> Path:
        return Path(self._settings().get("backups", self.path / "backups"))

    def connect(self, url: str | None = None) -> Database:
        """The database at `url`, else the one that this folder remembers, else its SQLite file."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        return Database(url or self._settings().get("database") or self.sqlite_file, MEANING.as_session_info())

    def open(self, url: str | None = None) -> Database:
        """Connect, and migrate. With no backup there is no migration."""
        database = self.connect(url)
        try:
            migrate(database, before=lambda: back_up(database, self.backups, "before-upgrade"))
        except DBAPIError as error:
            raise Problem("database_unusable", why=f"{database}: {cause(error)}") from error
        return database
