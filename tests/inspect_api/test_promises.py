"""What each version stored still opens whole, and what its API promised still holds. The data is made up."""

import copy
import json
import lzma

import pytest

from inspect_api.dossier.verify import verify
from inspect_api.folder import DataFolder
from tests.support.contract import breaks, names
from tests.support.ledger import faults
from tests.support.site import P
from tests.support.snapshots import VERSIONS

pytestmark = pytest.mark.parametrize("folder", sorted(VERSIONS.iterdir()), ids=lambda folder: folder.name)


def kept(folder, name):
    return lzma.decompress((folder / f"{name}.xz").read_bytes())


def results(piles):
    return [[pile[key] for key in ("id", "verdict", "score", "acceptance")] for pile in piles]


def test_its_dossier_verifies(folder):
    found = verify(folder / "dossier.zip")
    assert (found.faults, found.acceptances["accepted"]) == ([], 1)


def test_its_database_opens_whole(folder, tmp_path):
    (tmp_path / "pilebook.sqlite3").write_bytes(kept(folder, "pilebook.sqlite3"))
    database = DataFolder(tmp_path).open()
    assert faults(database) == [None]
    with database.read() as session:
        count = session.connection().exec_driver_sql("SELECT count(*) FROM log").scalar()
    database.close()
    assert count == len(json.loads(kept(folder, "expected.json"))["log"])


def test_its_backup_restores_with_the_same_results_and_its_outbox_is_delivered(folder, site, tmp_path):
    expected = json.loads(kept(folder, "expected.json"))
    for name in ("backup.pilebook", "device.outbox"):
        (tmp_path / name).write_bytes(kept(folder, name))
    site.restore(tmp_path / "backup.pilebook")
    for name in ("admin", "inspector"):
        site.new_token(name)
    log, end = site.log(), len(expected["log"])
    assert log[:end] == expected["log"]
    to_move = [pile["id"] for pile in expected["piles"] if pile["acceptance"] != "accepted"]
    assert all(entry["why"] and entry["pile"] in to_move for entry in log[end:])
    assert results(site.ok("admin", "GET", f"{P}/piles")["piles"]) == results(expected["piles"])
    with site.client() as device:
        assert device.sync({"inspector": site.tokens["inspector"]}).stored == 1


def test_nothing_that_its_api_promised_is_broken(folder, sqlite_site):
    promised, now = json.loads(kept(folder, "openapi.json")), sqlite_site.ok(None, "GET", "/openapi.json")
    assert list(breaks(promised, now)) == []
    for change, said in (
        (lambda paths, _: paths.pop("/api/v1/projects/{code}/structures"), "structures query: gone"),
        (lambda _, schemas: schemas["Pushed"]["properties"].pop("receipt"), "receipt: gone"),
        (lambda _, schemas: schemas["Push"]["required"].append("receipt"), "required"),
        (lambda _, schemas: schemas["Assessment"]["properties"]["score"].update(type="number"), "score: type"),
        (lambda _, schemas: schemas["Signoff"]["properties"]["decision"]["enum"].pop(), "decision: choices"),
        (lambda _, schemas: schemas["Assessment"]["properties"]["verdict"].update(enum=["ok"]), "verdict: choices"),
        (lambda _, schemas: schemas.pop("Dismissal"), "record Dismissal: gone"),
        (lambda _, schemas: schemas["Reading"]["properties"]["point"].update(pattern="^1$"), "point: pattern"),
        (lambda _, schemas: schemas["Push"]["properties"]["records"].update(minItems=5), "records: minItems"),
        (lambda _, schemas: schemas["Reading"].update(additionalProperties=False), "Reading: closed"),
        (lambda _, schemas: schemas["Project"]["properties"]["grading"].update(default="f80-2017"), "grading: default"),
        (lambda paths, _: paths["/api/v1/tokens"]["post"].pop("security"), "with no token: gone"),
        (lambda paths, _: paths["/api/v1/tokens/{token_id}"]["delete"]["responses"].pop("204"), "204: gone"),
    ):
        broken = copy.deepcopy(now)
        change(broken["paths"], broken["components"]["schemas"])
        assert said in " ".join(breaks(promised, broken))


def test_its_commands_flags_and_exports_are_all_still_there(folder):
    promised = set(json.loads(kept(folder, "names.json")))
    assert {"pilebook serve --lan", "forms.assess(values) at 1", "sync.Client.sync"} <= promised <= set(names())
