"""Finds the data files. Each is named KEY.vN.toml, and every version stays, for the piles that were given it."""

import tomllib
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

Data = dict[str, Any]

_HOME = Path(__file__).parent


@cache
def _read(folder: str, name: str) -> Data:
    return tomllib.loads((_HOME / folder / f"{name}.toml").read_text("utf-8"), parse_float=Decimal)


@cache
def versions() -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for path in sorted((_HOME / "standards").glob("*.toml")):
        key, _, version = path.stem.rpartition(".v")
        found.setdefault(key, []).append(int(version))
    return found


def standard_keys() -> list[str]:
    return list(versions())


def latest_version(key: str) -> int:
    return max(versions()[key])


def standard(key: str, version: int) -> Data:
    return _read("standards", f"{key}.v{version}")


def rows(of: Data) -> list[Data]:
    """A standard's own items, then those of the shared lists that it includes."""
    return [*of["item"], *(row for name in of.get("include", ()) for row in _read("tables", name)["item"])]


def table(of: Data, name: str) -> Data:
    """A table that several standards share. Each names the version that it uses."""
    return _read("tables", of["tables"][name])
