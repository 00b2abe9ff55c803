"""What each version stored still opens whole, and what its API promised still holds. The data is made up."""

import copy
import json
import lzma

import pytest

from inspect_api.dossier.verify import verify
from inspect_api.folder import DataFolder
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
    assert site.log() == expected["log"]
    assert results(site.ok("admin", "GET", f"{P}/piles")["piles"]) == results(expected["piles"])
    with site.client() as device:
        assert device.sync({"inspector": site.tokens["inspector"]}).stored == 1


def inlined(node, document):
    if isinstance(node, dict) and "$ref" in node:
        _, _, kind, name = node["$ref"].split("/")
        return inlined(document["components"][kind][name], document)
    if isinstance(node, dict):
        return {key: inlined(value, document) for key, value in node.items()}
    return [inlined(each, document) for each in node] if isinstance(node, list) else node


def own_breaks(old, new, sent, where):
    """What a client sends must still be taken, and what it reads must still be there and no wider."""
    narrow, wide = (old, new) if sent else (new, old)
    types = [
        {each["type"]} if isinstance(each.get("type"), str) else set(each.get("type", ())) for each in (narrow, wide)
    ]
    if types[1] and not (types[0] and types[0] <= types[1]):
        yield f"{where}: type"
    if set(wide.get("required", ())) - set(narrow.get("required", ())):
        yield f"{where}: required"
    if sent and "enum" in new and not ("enum" in old and all(each in new["enum"] for each in old["enum"])):
        yield f"{where}: choices"
    for bound, sign in (("maximum", 1), ("maxLength", 1), ("maxItems", 1), ("minimum", -1), ("minLength", -1)):
        if sent and bound in new and (bound not in old or sign * float(new[bound]) < sign * float(old[bound])):
            yield f"{where}: {bound}"


def schema_breaks(old, new, sent, where):
    yield from own_breaks(old, new, sent, where)
    for name, inner in old.get("properties", {}).items():
        if name not in new.get("properties", {}):
            yield f"{where}.{name}: gone"
        else:
            yield from schema_breaks(inner, new["properties"][name], sent, f"{where}.{name}")
    for key in {"items", "additionalProperties"} & old.keys():
        if isinstance(old[key], dict) and isinstance(new.get(key), dict):
            yield from schema_breaks(old[key], new[key], sent, f"{where}[]")
    for key in {"anyOf", "allOf", "oneOf"} & old.keys():
        yield from schema_breaks(old[key][0], new.get(key, [new])[0], sent, where)


def surface(document):
    """Every schema that a client sends or reads, by its place."""
    found = {}
    for path, methods in inlined(document["paths"], document).items():
        for method, operation in ((key, value) for key, value in methods.items() if key != "parameters"):
            given = [each for each in operation.get("parameters", ()) if each["in"] == "query"]
            query = {"properties": {each["name"]: each["schema"] for each in given}}
            found[f"{method} {path} query", True] = query | {
                "required": [e["name"] for e in given if e.get("required")]
            }
            for place, body in {"body": operation.get("requestBody", {}), **operation["responses"]}.items():
                for media, content in body.get("content", {}).items():
                    found[f"{method} {path} {place} {media}", place == "body"] = content["schema"]
    for kind in ("Reading", "Signoff", "Attachment", "Note", "Deduction", "NotApplicable", "Batch", "Gauge"):
        found[f"record {kind}", True] = inlined(document["components"]["schemas"][kind], document)
    return found


def breaks(old, new):
    now = surface(new)
    for (where, sent), schema in surface(old).items():
        yield from schema_breaks(schema, now[where, sent], sent, where) if (where, sent) in now else [f"{where}: gone"]


def test_nothing_that_its_api_promised_is_broken(folder, sqlite_site):
    promised, now = json.loads(kept(folder, "openapi.json")), sqlite_site.ok(None, "GET", "/openapi.json")
    assert list(breaks(promised, now)) == []
    for change, said in (
        (lambda paths, _: paths.pop("/api/v1/projects/{code}/structures"), "structures query: gone"),
        (lambda _, schemas: schemas["Pushed"]["properties"].pop("receipt"), "receipt: gone"),
        (lambda _, schemas: schemas["Push"]["required"].append("receipt"), "required"),
        (lambda _, schemas: schemas["Assessment"]["properties"]["score"].update(type="number"), "score: type"),
        (lambda _, schemas: schemas["Signoff"]["properties"]["decision"]["enum"].pop(), "decision: choices"),
    ):
        broken = copy.deepcopy(now)
        change(broken["paths"], broken["components"]["schemas"])
        assert said in " ".join(breaks(promised, broken))
