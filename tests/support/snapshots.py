"""Writes what this version stores and promises, for later versions to be held to.

    python -m tests.support.snapshots

It adds a folder under tests/data/versions. Never change one that a release has written.
"""

import json
import lzma
import sqlite3
import sys
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from tests.support import cases
from tests.support.contract import names
from tests.support.photos import photo
from tests.support.printed import attach, fill_in
from tests.support.site import P, Site

VERSIONS = Path(__file__).parents[1] / "data" / "versions"


def write(folder):
    with tempfile.TemporaryDirectory() as scratch, Site(Path(scratch) / "data") as site:
        pile, taken = site.measured_pile()
        fill_in(site, pile)
        attach(site, pile, photo((40, 20)))
        site.store("inspector", cases.correction(taken["sediment/1"], "45"))
        site.sign(pile)
        other, _ = site.measured_pile("dx", structure="3#墩")
        site.push("inspector", cases.reading(other, unit="inch"))
        with site.client() as device:
            device.capture(cases.reading(other, "sediment/2"), author="inspector")
        folder.mkdir(parents=True)
        (folder / "dossier.zip").write_bytes(site.call("viewer", "GET", f"{P}/dossier.zip").content)
        expected = {"log": site.log(), "piles": site.ok("viewer", "GET", f"{P}/piles")["piles"]}
        kept = {
            "expected.json": json.dumps(expected).encode(),
            "openapi.json": site.call(None, "GET", "/openapi.json").content,
            "names.json": json.dumps(names()).encode(),
            "backup.pilebook": site.backup().read_bytes(),
        }
        for name, path in (
            ("pilebook.sqlite3", site.data / "pilebook.sqlite3"),
            ("device.outbox", site.data.parent / "device.outbox"),
        ):
            with closing(sqlite3.connect(path)) as database:
                database.execute("VACUUM INTO ?", [str(copy := Path(scratch) / f"copy-{name}")])
            kept[name] = copy.read_bytes()
    for name, content in kept.items():
        (folder / f"{name}.xz").write_bytes(lzma.compress(content))


if __name__ == "__main__":
    if (folder := VERSIONS / version("pilebook")).exists():
        sys.exit(f"Version {folder.name} has its fixtures. Raise the version in pyproject.toml, and install again.")
    write(folder)
