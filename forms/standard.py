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


def newest_versions() -> str:
    """Changes with each release that has a new version of any standard's data."""
    return " ".join(f"{key}.v{latest_version(key)}" for key in versions())


def standard(key: str, version: int) -> Data:
    return _read("standards", f"{key}.v{version}")


def shared_table(name: str) -> Data:
    """`name` has the version, as in `soils.v1`."""
    return _read("tables", name)


def rows(of: Data) -> list[Data]:
    """A standard's own items, then those of the shared lists that it includes."""
    return [*of["item"], *(row for name in of.get("include", ()) for row in shared_table(name)["item"])]


def table(of: Data, name: str) -> Data:
    """A table that several standards share. Each names the version that it uses."""
    return shared_table(of["tables"][name])


def files_of(key: str, version: int) -> dict[str, Path]:
    """A standard's own file, and under `tables/` those that it uses."""
    own, data = f"{key}.v{version}.toml", standard(key, version)
    shared = [f"tables/{name}.toml" for name in (*data.get("include", ()), *data["tables"].values())]
    return {own: _HOME / "standards" / own} | {name: _HOME / name for name in shared}
