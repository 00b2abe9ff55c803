"""Two bridges may name their structures and piles alike."""

import csv
import io
import json
import re
from urllib.parse import quote, unquote

import pytest
from python_calamine import CalamineWorkbook

from inspect_api.cli.score import print_verdicts
from inspect_api.dossier.verify import verify
from inspect_api.exports.service import file_name
from sync.canonical import pile_id
from tests.support import cases, other_piles
from tests.support.bridges import CODE, PIER, RAMP, RIVER, two_bridges
from tests.support.dossiers import download, forged, packed, unpacked
from tests.support.ledger import faults
from tests.support.office import Visitor, pages_for
from tests.support.printed import pages_of
from tests.support.process import invoke
from tests.support.site import P, error


def listed(site, **query):
    return [pile["id"] for pile in site.ok("viewer", "GET", f"{P}/piles", params=query)["piles"]]


def linked(page):
    return list(dict.fromkeys(re.findall(r'href="/p/bridge/piles/([0-9a-f-]{36})', page.text)))


def headings(page):
    return re.findall(r'<tr class="bridge">\s*<th[^>]*>(.*?)</th>', page.text)


def export(site, name, **query):
    return site.call("viewer", "GET", f"{P}/{name}", params=query)


def test_namesakes_on_two_bridges_are_two_piles_in_two_structures(site):
    _, ramp, plain, later = two_bridges(site)
    assert (plain, ramp) == (pile_id("bridge", PIER, "旧1"), pile_id("bridge", PIER, CODE, RAMP))

    def structures(**query):
        found = site.ok("viewer", "GET", f"{P}/structures", params=query)
        return [(each["bridge"], each["name"], each["verdict"]) for each in found["structures"]], found["score"]

    rest = [(RIVER, "左幅6#", "incomplete"), (RAMP, PIER, "fail"), (None, PIER, "incomplete")]
    assert structures() == ([(RIVER, PIER, "pass"), *rest], None)
    assert structures(bridge=RAMP) == ([(RAMP, PIER, "fail")], site.assessment(ramp)["score"])
    site.store("engineer", cases.record("withdrawal", ramp, comment="moved"))
    assert structures(bridge=RAMP) == ([(RAMP, PIER, "incomplete")], None)
    site.store("engineer", cases.record("withdrawal", ramp, comment="moved", reference="设变-7"))
    assert structures()[0] == [(RIVER, PIER, "pass"), rest[0], rest[2]]
    for part in ("", "/assessment", "/tests", "/capacity"):
        assert [site.ok("viewer", "GET", f"{P}/piles/{pile}{part}")["bridge"] for pile in (later, plain)] == [
            RIVER,
            None,
        ]


def test_the_list_and_the_pull_narrow_by_bridge_and_a_structures_name_alone_is_every_bridges(site):
    river, ramp, plain, later = two_bridges(site)
    for query, piles in (
        ({}, [river, ramp, plain, later]),
        ({"structure": PIER}, [river, ramp, plain]),
        ({"bridge": RIVER}, [river, later]),
        ({"bridge": RAMP, "structure": PIER}, [ramp]),
        ({"bridge": ""}, [plain]),
        ({"bridge": "none such"}, []),
    ):
        pulled = site.ok("viewer", "GET", f"{P}/sync/pull", params=query)
        assert listed(site, **query) == list(dict.fromkeys(entry["pile"] for entry in pulled["records"])) == piles
        assert pulled["cursor"].startswith(f"{pulled['total']}-")
    both = site.ok("viewer", "GET", f"{P}/sync/pull", params={"bridge": [RAMP, ""]})["records"]
    assert {entry["pile"] for entry in both} == {ramp, plain}
    for path in ("piles", "structures", "sync/pull", "export.csv"):
        assert error(export(site, path, bridge="a\0")) == (422, "invalid")


def test_a_cap_holds_only_its_own_bridges_piles(site):
    for bridge, count in ((RIVER, 2), (RAMP, 5)):
        designs = [
            other_piles.design("hammered", bridge=bridge, code=str(code), cap_piles=None) for code in range(count)
        ]
        site.ok("admin", "POST", f"{P}/piles", json={"piles": designs})
    quotas = site.ok("viewer", "GET", f"{P}/tests")["quotas"]
    assert [(pile["bridge"], pile["code"]) for each in quotas for pile in each["owed"]] == [(RIVER, "0"), (RIVER, "1")]


def test_a_batch_keeps_namesakes_cubes_apart(sqlite_site):
    river, ramp, *_ = two_bridges(sqlite_site)
    Visitor(sqlite_site, "engineer").post("P/batches", action="make", name="B", mix="m", pile=[river, ramp])
    strength = sqlite_site.assessment(river)["items"][0]
    assert {point["point"] for point in strength["points"]} == {
        f"{bridge} · {PIER} · {CODE}:{group}" for bridge in (RIVER, RAMP) for group in "123"
    }
    assert strength["status"] == "pass"


def test_the_office_groups_its_lists_by_bridge_and_narrows_them(site, monkeypatch):
    river, ramp, plain, later = two_bridges(site)
    viewer = Visitor(site, "viewer")
    for path in ("P/piles", "P/overview"):
        page = viewer.get(path)
        assert (linked(page), headings(page)) == ([river, later, ramp, plain], [RIVER, RAMP, "No bridge named"])
    for path, piles in (
        (f"P/piles?bridge={RIVER}", [river, later]),
        ("P/piles?bridge=+", [plain]),
        ("P/piles?bridge=&q=5a 匝道", [ramp]),
        (f"P/overview?bridge={RAMP}", [ramp]),
        (f"P/structure?name={quote(PIER)}&bridge={RIVER}", [river]),
        (f"P/structure?name={quote(PIER)}", [plain]),
        (f"P/nonconformances?bridge={RAMP}", [ramp]),
        (f"P/nonconformances?bridge={RIVER}", []),
    ):
        assert linked(viewer.get(path)) == piles, path
    assert re.findall(r"<b>(\d+)</b>([A-Z][\w ]+)</a>", viewer.get(f"P/overview?bridge={RAMP}").text) == [
        ("1", "Fails")
    ]
    assert viewer.get("P/piles?bridge=%00").status_code == 404
    monkeypatch.setattr("inspect_api.office.frame.paging.PAGE_SIZE", 2)
    assert [linked(viewer.get(f"P/piles?page={page}")) for page in (1, 2)] == [[river, later], [ramp, plain]]


def test_a_project_with_no_bridges_is_shown_none(sqlite_site):
    pile, _ = sqlite_site.measured_pile(changes={"bulb_diameter/1": "2100"})
    admin = Visitor(sqlite_site, "admin")
    for path in (*pages_for("admin"), f"P/piles/{pile}", f"P/piles/{pile}/edit"):
        assert not re.search('name="(bridge|part)"|class="bridge"|No bridge', admin.get(path).text), path
    assert export(sqlite_site, "export.csv").content.decode("utf-8-sig").startswith("墩台号,")
    files = unpacked(download(sqlite_site))
    assert "桥名" not in pages_of(files["records/001_3#墩/01_3-1.pdf"])[0] + files["index.html"].decode()
    assert "bridge" not in json.loads(files["manifest.json"])["piles"][pile]


def test_the_design_form_sets_a_bridge_once_and_for_good(sqlite_site):
    admin = Visitor(sqlite_site, "admin")
    form = {key: value for key, value in cases.design().items() if isinstance(value, str)}
    form |= {f"bulbs.0.{key}": value for key, value in cases.design()["bulbs"][0].items()}
    assert 'name="bridge"' in admin.get("P/piles/new").text
    for bridge in ("", RIVER):
        admin.post("P/piles/new", **form, bridge=bridge)
    for pile in (piles := listed(sqlite_site)):
        revision = sqlite_site.ok("admin", "GET", f"{P}/piles/{pile}")["revisions"][-1]["id"]
        admin.post(f"P/piles/{pile}/edit", **form | {"hole_depth_m": "43"}, bridge=RAMP, revision=revision)
    stored = [(entry["pile"], entry["design"].get("bridge")) for entry in sqlite_site.log("design")]
    assert stored == [(piles[0], None), (piles[1], RIVER)] * 2


def test_a_successor_is_found_on_the_bridge_that_is_named(sqlite_site):
    river, ramp, plain, later = two_bridges(sqlite_site)

    def withdraw(pile, **form):
        engineer = Visitor(sqlite_site, "engineer")
        return engineer.post(f"P/piles/{pile}", action="withdraw", comment="x", structure=PIER, successor=CODE, **form)

    assert f"has no pile {CODE} in {PIER}" in withdraw(plain).text
    assert "cannot take its own place" in withdraw(ramp).text
    withdraw(later)
    withdraw(plain, bridge=RAMP)
    assert [entry["successor"] for entry in sqlite_site.log("withdrawal")] == [river, ramp]


def test_spreadsheets_lead_with_the_bridge(site):
    two_bridges(site)

    def names(reply):
        return [row[:2] for row in csv.reader(io.StringIO(reply.content.decode("utf-8-sig")))]

    rows = [["桥名", "墩台号"], [RIVER, PIER], [RIVER, "左幅6#"], [RAMP, PIER], ["", PIER]]
    assert names(export(site, "export.csv", table="piles")) == rows
    book = CalamineWorkbook.from_filelike(io.BytesIO(export(site, "export.xlsx").content))
    assert [row[:2] for row in book.get_sheet_by_index(0).to_python()] == rows
    viewer = Visitor(site, "viewer")
    for part, chosen in ((f"{RIVER}\t", rows[1:3]), (f"{RAMP}\t{PIER}", rows[3:4]), ("\t", rows[4:])):
        reply = viewer.get("P/export", query_string={"what": "export.csv:piles", "part": part})
        assert [row[:2] for row in csv.reader(io.StringIO(reply.text))][1:] == chosen
    assert error(export(site, "export.csv", bridge="none such")) == (404, "bridge_not_found")
    assert error(export(site, "export.csv", bridge=RAMP, structure="左幅6#")) == (404, "structure_not_found")


def test_printed_forms_and_their_files_name_the_bridge(sqlite_site):
    _, ramp, *_ = two_bridges(sqlite_site)
    record = export(sqlite_site, f"piles/{ramp}/record.pdf")
    assert unquote(record.headers["Content-Disposition"]).endswith(f"{RAMP}_{PIER}_{CODE}.pdf")
    assert f"桥名{RAMP}" in pages_of(record.content)[0]

    def bridges_in(name, **query):
        return re.findall(f"{RIVER}|{RAMP}|未写桥名", "".join(pages_of(export(sqlite_site, name, **query).content)))

    assert bridges_in("structures.pdf", structure=PIER) == [RIVER, RIVER, RAMP, RAMP]  # heading, and grade
    assert bridges_in("summary.pdf") == [RIVER, RAMP, "未写桥名"] * 2
    assert bridges_in("summary.pdf", bridge=RIVER) == [RIVER]
    assert bridges_in("labels.pdf") == [RIVER, RIVER, RAMP]
    assert bridges_in("nonconformances.pdf") == [RAMP]


def test_a_long_bridge_name_leaves_the_pile_in_a_files_name():
    assert file_name(PIER, CODE, bridge="桥" * 100).endswith(f"桥_{PIER}_{CODE}")
    assert len(f"{file_name('墩' * 100, '桩', bridge='桥' * 100)}.xlsx".encode()) < 255


def test_the_dossier_has_a_folder_for_each_bridge_and_verifies_each_piles(sqlite_site):
    river, ramp, plain, later = two_bridges(sqlite_site)
    files = unpacked(download(sqlite_site))
    manifest = json.loads(files["manifest.json"])
    assert [(pile, result["record"]) for pile, result in manifest["piles"].items()] == [
        (river, f"records/01_{RIVER}/001_{PIER}/01_{CODE}.pdf"),
        (later, f"records/01_{RIVER}/002_左幅6#/01_左幅6a-0#.pdf"),
        (ramp, f"records/02_{RAMP}/001_{PIER}/01_{CODE}.pdf"),
        (plain, f"records/001_{PIER}/01_旧1.pdf"),
    ]
    assert re.findall('colspan="5">(.*?)<', files["index.html"].decode()) == [RIVER, RAMP, "未写桥名 No bridge named"]
    assert verify(packed(files)).faults == []
    for pile in (ramp, plain):
        manifest["piles"][pile]["bridge"] = RIVER
    found = verify(packed(forged(files | {"manifest.json": json.dumps(manifest).encode()}))).faults
    assert [f"its bridge is given as {RIVER}" in fault.en for fault in found] == [True, True]


def test_bridges_come_back_from_a_backup_and_from_a_devices_rescue_file(site, tmp_path):
    empty, piles = site.backup(), two_bridges(site)
    full = site.backup()
    with site.client() as device:
        device.sync({"inspector": site.tokens["inspector"]})
        device.write_rescue(rescue := tmp_path / "rescue.jsonl", everything=True)
    for recover in (lambda: site.try_rescue(rescue.read_bytes()), lambda: site.restore(full)):
        site.restore(empty)
        recover()
        assert (listed(site), listed(site, bridge=RAMP), faults(site.database)) == (piles, piles[1:2], [None])


def test_the_export_command_asks_which_bridge_only_if_it_must(sqlite_site, tmp_path):
    two_bridges(sqlite_site)

    def run(file, *flags, **options):
        return invoke("export", "bridge", tmp_path / file, "--data", sqlite_site.data, *flags, **options)

    assert "Choose with --bridge" in run("a.pdf", "--structure", PIER, "--pile", CODE, expect=2).stderr
    assert "Leave out --bridge" in run("a.zip", "--bridge", RAMP, expect=2).stderr
    run("a.pdf", "--bridge", RAMP, "--structure", PIER, "--pile", CODE)
    run("b.pdf", "--structure", "左幅6#", "--pile", "左幅6a-0#")
    for file, bridge in (("a.pdf", RAMP), ("b.pdf", RIVER)):
        assert f"桥名{bridge}" in pages_of((tmp_path / file).read_bytes())[0]


def test_the_printed_verdicts_are_grouped_by_bridge(sqlite_site, capsys):
    two_bridges(sqlite_site)
    print_verdicts(sqlite_site.ok("viewer", "GET", f"{P}/piles")["piles"], "zh")
    assert re.findall(f"桥名|{RIVER}|{RAMP}|旧1", capsys.readouterr().out) == ["桥名", RIVER, RIVER, RAMP, "旧1"]


@pytest.mark.parametrize(("flags", "bridges"), [((), [RIVER, RAMP]), (("--bridge", RAMP), [RAMP])])
def test_capacity_names_and_chooses_the_bridge(tmp_path, flags, bridges):
    designs = [cases.design(bridge=RIVER), cases.design(bridge=RAMP, code="3-2")]
    (path := tmp_path / "piles.json").write_text(json.dumps({"piles": designs}))
    assert [
        pile["bridge"] for pile in json.loads(invoke("capacity", path, "--json", *flags).stdout)["piles"]
    ] == bridges
    assert f"{RAMP} 3#墩 3-2" in invoke("capacity", path, *flags).stdout
