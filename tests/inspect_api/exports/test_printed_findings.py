"""Findings on the printed record, in the spreadsheets and in the dossier."""

import csv
import io
import json
import lzma
import re
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from inspect_api.dossier.verify import verify
from tests.support.cases import correction, record
from tests.support.dossiers import download, forged, packed, unpacked
from tests.support.printed import pages_of
from tests.support.site import P, Site
from tests.support.snapshots import VERSIONS

TREMIE_OUT = "导管脱离混凝土面，可能断桩"


@pytest.fixture(scope="module")
def pier(tmp_path_factory):
    """A pile that scores 100 and fails, a grave one, and a correction that a released client and a new one signed."""
    with Site(tmp_path_factory.mktemp("pier")) as site:
        site.measured_pile(code="broken", changes={"tremie_embedment/1": "-0.5", "position/x": "11"})
        leaning, _ = site.measured_pile(code="leaning", changes={"inclination/1": "3000"})
        site.store("engineer", record("not_applicable", leaning, item="inclination", comment="No gauge."))
        for code in ("old", "new"):
            pile, taken = site.measured_pile(code=code, changes={"bulb_diameter/2": "1700"})
            site.store("inspector", correction(taken["bulb_diameter/2"], "2700") | {"comment": "=看错了" * 200})
            keys = [each["key"] for each in site.assessment(pile)["findings"]]
            site.sign(pile, acknowledged=keys if code == "new" else [])
        site.files = unpacked(download(site))
        yield site


def first_page(pier, code):
    return pages_of(next(pdf for name, pdf in pier.files.items() if name.endswith(f"_{code}.pdf")))[0]


def test_a_record_prints_its_findings_before_its_table(pier):
    findings = first_page(pier, "broken").partition("检查项目")[0]
    assert all(each in findings for each in ("致命问题", TREMIE_OUT, "立即报监理", "DB13/T9996.6.4.3", "未处理"))
    leaning = "".join(pages_of(pier.files["records/001_3#墩/02_leaning.pdf"]))
    assert ("质量等级评分合格，有严重问题" in leaning, "Nogauge.(engineer)不生效" in leaning) == (True, True)


def test_a_record_says_whether_each_notice_was_acknowledged(pier):
    old, new = first_page(pier, "old"), first_page(pier, "new")
    assert all("inspector将1700mm改为2700mm" in page and "完全相同" in page for page in (old, new))
    assert ("已确认知悉" in old, "整盘只记录了一次挤扩" in old, "（未确认知悉）" in old) == (False, True, True)
    # The copy was found only after the signing.
    assert (new.count("未确认知悉"), "（已确认知悉）" in new) == (1, True)


def test_a_pile_that_version_1_accepted_prints_as_it_did(sqlite_site, tmp_path):
    (backup := tmp_path / "old.pilebook").write_bytes(
        lzma.decompress((VERSIONS / "0.1.0/backup.pilebook.xz").read_bytes())
    )
    sqlite_site.restore(backup)
    sqlite_site.new_token("admin")
    released = zipfile.ZipFile(VERSIONS / "0.1.0/dossier.zip")
    claims = json.loads(released.read("manifest.json"))["piles"]
    ((pile, claimed),) = ((pile, each) for pile, each in claims.items() if each["acceptance"] == "accepted")
    assert sqlite_site.assessment(pile)["findings"]
    now = sqlite_site.call("admin", "GET", f"{P}/piles/{pile}/record.pdf").content
    was, printed = (pages_of(pdf)[0].partition("△关键项目")[0] for pdf in (released.read(claimed["record"]), now))
    assert printed == was


def test_only_what_the_2017_text_leaves_unconfirmed_is_marked(tmp_path):
    with Site(tmp_path, grading="f80-2017") as site:
        piles = [site.measured_pile(code="a", sediment_limit_mm="100")[0], site.measured_pile(code="b")[0]]
        given, default = (
            "".join(pages_of(site.call("viewer", "GET", f"{P}/piles/{p}/record.pdf").content)) for p in piles
        )
    assert ("†" in given, "二手资料" in given) == (False, False)
    assert (default.count("†"), "沉淀厚度†" in default, "†该项限值取自二手资料" in default) == (2, True, True)


def rows_of(pier, name):
    content = pier.call("viewer", "GET", f"{P}/{name}").content
    top, *rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    return content, [dict(zip(top, row, strict=True)) for row in rows]


def test_the_spreadsheets_carry_the_findings(pier):
    for name in ("export.xlsx", "ledger.xlsx"):
        assert rows_of(pier, name)[1][0]["问题与提示"].startswith(f"【致命问题】{TREMIE_OUT}")
    listed = pier.call("viewer", "GET", f"{P}/export.csv", params={"table": "findings", "lang": "en"}).content
    rows = csv.DictReader(io.StringIO(listed.decode("utf-8-sig")))
    assert [(row["Pile"], row["Grade"], row["Signed"]) for row in rows if row["Code"][:3] in ("tre", "far", "fai")] == [
        ("broken", "fatal", "not resolved"),
        ("leaning", "grave", "not resolved"),
        ("old", "notice", "not acknowledged"),
        ("new", "notice", "acknowledged"),
    ]


@pytest.mark.parametrize("lang", ["zh", "en"])
def test_a_ledger_with_findings_imports_again_with_no_change(pier, lang):
    before, (content, _) = pier.log(), rows_of(pier, f"ledger.xlsx?lang={lang}")
    reply = pier.ok("admin", "POST", f"{P}/piles/import", files={"file": ("ledger.xlsx", content)})
    assert (reply["unknown_columns"], reply["read"] > 0, pier.log()) == ([], True, before)


def test_a_dossier_holds_the_findings_and_their_rules(pier):
    found = verify(packed(pier.files))
    assert (found.faults, found.notes) == ([], [])
    assert 'code = "tremie_out"' in pier.files["standards/tables/findings.v2.toml"].decode()
    assert TREMIE_OUT in pier.files["index.html"].decode()


@pytest.mark.parametrize(
    ("place", "forge", "said"),
    [
        (1, lambda findings: findings.pop(0), "far_out:inclination is given as absent, and the log makes it grave"),
        (0, lambda findings: findings[0].update(grade="notice"), "given as notice, and the log makes it fatal"),
        (2, lambda findings: findings[0].update(acknowledged=True), "whether failure_corrected"),
        (2, lambda findings: findings.pop(0), "a notice that the dossier does not list. A failed reading"),
    ],
)
def test_verify_tells_of_a_finding_that_was_left_out_or_changed(pier, place, forge, said):
    manifest = json.loads(pier.files["manifest.json"])
    forge(list(manifest["piles"].values())[place]["findings"])
    found = verify(packed(forged(pier.files | {"manifest.json": json.dumps(manifest).encode()})))
    (told,) = found.notes if "does not list" in said else found.faults
    assert said in told.en


def test_the_ledger_has_room_for_its_words_and_prints_on_few_pages(pier):
    sheet = zipfile.ZipFile(io.BytesIO(rows_of(pier, "ledger.xlsx")[0])).read("xl/worksheets/sheet1.xml").decode()
    assert float(re.search('<col min="3" max="3" width="(.*?)"', sheet)[1]) > len("JT/T 855—2013") + 1
    assert {"1", "2"} <= set(re.findall('<row r="([0-9]+)"[^>]* customHeight', sheet))
    assert re.search('<pageSetup paperSize="8" fitToWidth="[23]" fitToHeight="0" orientation="landscape"', sheet)
