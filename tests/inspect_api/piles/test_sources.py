"""An imported reading names its file and row, and one value for a mean says that it is one."""

import csv
import io

import pytest
from markupsafe import escape

from inspect_api.dossier.verify import verify
from inspect_api.piles.acceptance.sources import source_of
from tests.support import cases
from tests.support.office import Visitor
from tests.support.printed import pages_of
from tests.support.rescue import written
from tests.support.site import P, error
from tests.support.sources import FILE, ROW, WORKED, imported_pile, store_imported

CELL = ROW | {"column": "沉渣"}


def sources(site):
    return {entry["id"]: entry.get("imported_from") for entry in site.log("reading")}


def printed(site, path):
    return "".join(pages_of(site.call("viewer", "GET", f"{P}/{path}").content))


def test_a_device_cannot_claim_a_source_and_it_is_no_part_of_a_record(sqlite_site):
    site, pile = sqlite_site, sqlite_site.add_pile()
    claimed, imported = cases.reading(pile, imported_from=CELL), cases.reading(pile)
    store_imported(site, (imported, CELL))
    results = site.push("inspector", claimed, imported, device="import")
    assert [result["status"] for result in results] == ["stored", "duplicate"]
    assert sources(site) == {claimed["id"]: None, imported["id"]: CELL}


def test_sources_outlive_a_restore_and_a_rescue_and_the_dossier_verifies(site, tmp_path):
    empty = site.backup()
    pile, _ = imported_pile(site)
    site.sign(pile)
    before, whole = sources(site), site.backup()
    with site.client() as device:
        device.sync(site.tokens)
        site.restore(empty)
        device.sync(site.tokens)
        assert sources(site) == {}
        site.rescue(device)
    assert (sources(site), site.acceptance(pile)) == (before, "accepted")
    (tmp_path / "dossier.zip").write_bytes(site.call("viewer", "GET", f"{P}/dossier.zip").content)
    assert verify(tmp_path / "dossier.zip").faults == []
    site.restore(whole)
    assert sources(site) == before


def test_a_rescue_file_of_the_first_version_keeps_an_imports_source_but_not_a_tablets_claim(sqlite_site):
    site, pile = sqlite_site, sqlite_site.add_pile()
    records = {device: cases.reading(pile, imported_from=CELL) for device in ("import", "tablet")}
    lines = [{"record": record, "author": "inspector", "device": device} for device, record in records.items()]
    assert site.try_rescue(written(lines[0], lines[1] | {"imported_from": CELL})).ok
    assert sources(site) == {records["import"]["id"]: CELL, records["tablet"]["id"]: None}


@pytest.mark.parametrize("change", [{"row": 1.5}, {"row": 2**70}, {"file": "\ud800"}, {"worked": "x"}], ids=ascii)
def test_a_rescue_file_with_a_damaged_source_is_refused_by_its_line(sqlite_site, change):
    line = {"record": cases.reading(sqlite_site.add_pile()), "author": "inspector", "device": "import"}
    reply = sqlite_site.try_rescue(written(line | {"imported_from": CELL | change}))
    assert error(reply)[1] == "bad_rescue"
    assert "Line 2" in reply.text
    assert "imported_from" in reply.text


@pytest.mark.parametrize("own", ["a logger", {"file": "a.dat"}, ["file"], None])
def test_an_instruments_own_field_of_that_name_is_no_source(own):
    assert source_of({"imported_from": own}) is None


def test_the_office_shows_both_as_text(sqlite_site):
    pile, _ = imported_pile(sqlite_site)
    engineer = Visitor(sqlite_site, "engineer")
    page, signing = (engineer.get(f"P/piles/{pile}{path}").text for path in ("", "/sign/final"))
    assert str(escape(f"{FILE}, sheet “一号桥”, row 5, column “<i>sediment/1”")) in page
    for shown in (page, signing):
        assert str(escape(f"{FILE}, row 5, worked out as {WORKED['en']}")) in shown
        assert "<td>one value for the mean</td>" in shown
        assert FILE not in shown
    assert "Slurry relative density: one value for the mean" in engineer.get("P/sign").text


def test_the_record_names_a_row_once_and_says_how_a_value_was_worked(sqlite_site):
    pile, taken = imported_pile(sqlite_site)
    record = printed(sqlite_site, f"piles/{pile}/record.pdf")
    assert (record.count(FILE), record.count("第5行")) == (1, 1)
    assert f"孔深{taken['hole_depth/1']['value']}m，算式：6.25m−(−36.37m)" in record
    assert "1.06(单值代表平均值)" in record
    assert "单值代表平均值1.06" in printed(sqlite_site, "structures.pdf")
    sqlite_site.store("engineer", cases.correction(taken["position/x"], "3"))
    record = printed(sqlite_site, f"piles/{pile}/record.pdf")
    assert f"{FILE}第5行" in record
    label = cases.checklist("dx").item("position")
    assert f"{label.label.zh}{label.point('y').label.zh}".replace(" ", "") in record.partition("导入来源")[2]


def test_the_spreadsheet_has_both_in_its_last_column(sqlite_site):
    _, taken = imported_pile(sqlite_site)
    text = sqlite_site.call("viewer", "GET", f"{P}/export.csv").content.decode("utf-8-sig")
    headings, *rows = csv.reader(io.StringIO(text))
    last = {row[-2]: row[-1] for row in rows}
    assert headings[-3:] == ["项目代码", "ID", "数据来源"]
    assert last[taken["hole_depth/1"]["id"]] == f"'{FILE} 工作表“一号桥” 第5行“<i>hole_depth/1”列，算式：{WORKED['zh']}"
    assert last[taken["slurry_density/mean"]["id"]].startswith(f"单值代表平均值；{FILE}")


def test_a_failed_mean_is_a_nonconformance_and_its_void_asks_for_the_samples_again(sqlite_site):
    site = sqlite_site
    pile, taken = imported_pile(site, density="1.2")
    register = lambda: Visitor(site, "engineer").get("P/nonconformances").text
    assert "one value for the mean 1.2, limit" in register()
    site.store("engineer", cases.correction(taken["slurry_density/mean"], None, "void"))
    (item,) = (each for each in site.assessment(pile)["items"] if each["key"] == "slurry_density")
    assert (item["status"], [each["point"] for each in item["points"]]) == ("missing", ["top", "middle", "bottom"])
    page = Visitor(site, "engineer").get(f"P/piles/{pile}").text
    assert "one value for the mean 1.2, limit" in page
    assert "Changed; open until an engineer signs" in page
