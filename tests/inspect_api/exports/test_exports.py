"""The printed forms and the spreadsheets, read back. TEST_SCREENSHOTS keeps the PDFs."""

import csv
import io
import os
import re
import zipfile
from datetime import datetime
from pathlib import Path

import pytest
import typst
import zxingcpp
from PIL import Image
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from inspect_api.exports import spreadsheets
from inspect_api.exports.paper import Pen
from inspect_api.exports.service import file_name
from inspect_api.exports.sheets.project import labels
from inspect_api.piles.designs.models import Pile
from tests.support import cases, process
from tests.support.cases import correction
from tests.support.printed import attach, fill_in, pages_of
from tests.support.site import P, Site, error

MARKUP = '#panic("x")$a$<b>=*c*\\'


def printed(site, path, keep=None, **query):
    reply = site.call("viewer", "GET", f"{P}/{path}", params=query)
    assert reply.headers["Content-Type"] == "application/pdf", reply.text
    if keep and (folder := os.environ.get("TEST_SCREENSHOTS")):
        Path(folder, f"{keep}.pdf").write_bytes(reply.content)
    return reply.content


def record(site, pile, keep=None, **query):
    return pages_of(printed(site, f"piles/{pile}/record.pdf", keep, **query))


def page_with(pages, title):
    return next(page for page in pages if title in page)


def lacking(text, *expected):
    return [each for each in expected if each not in text]


def test_a_record_holds_every_form_with_the_logs_values(site):
    bulbs = [bulb | {"volume_m3": "1.8"} for bulb in cases.design()["bulbs"]]
    pile, taken = site.measured_pile(changes={"cage_bottom_level/1": "-36.13"}, top_level_m="3.75", bulbs=bulbs)
    fill_in(site, pile)
    site.store("inspector", correction(taken["sediment/1"], "45"))
    attach(site, pile)
    site.sign(pile, who="inspector")
    site.sign(pile, taken_at="2026-06-01T16:05:00Z")
    pdf = printed(site, f"piles/{pile}/record.pdf", "record")
    pages = pages_of(pdf)
    whole = "".join(pages)
    assert not lacking(whole, "示例大桥", "≥2200mm", "2号盘2220", "-36.13×", "权值得分", "得分93.3", "质量等级合格")
    assert not lacking(
        whole, "inspector施工单位自检同意", "engineer监理工程师同意2026-06-0200:05", "更正记录", "hole.jpg"
    )
    assert not lacking(
        page_with(pages, "成孔记录"), "ZJ-07", "终孔时间2026-05-0407:30", "灌注前孔底标高(m)-36.30", "粉质黏土12.4-6.15"
    )
    assert not lacking(
        page_with(pages, "现场记录表"), "YZJ-1100", "2026-05-0408:05～2026-05-0411:40", "-18.25", "入孔24.51m"
    )
    assert not lacking(page_with(pages, "灌注记录"), "2026-05-0414:2034.97.6539.54.699", "954", "理论", "1号盘")
    reader = PdfReader(io.BytesIO(pdf))
    assert sum(len(page.images) for page in reader.pages) == 1
    assert b"pdfaid:part>2<" in reader.root_object["/Metadata"].get_data()
    assert {tuple(sorted(map(round, page.mediabox[2:]))) for page in reader.pages} == {(595, 842)}
    hashes = {re.search("依据哈希([0-9a-f]{64})", page)[1] for page in pages}
    assert len(hashes) == 1
    for number, page in enumerate(pages, 1):
        assert not lacking(page, f"第{number}页共{len(pages)}页", "JT/T855—2013（数据第2版）")
    site.store("inspector", cases.reading(pile, "sediment/2", "41"))
    assert hashes.pop() not in record(site, pile)[0]


def test_appendix_f_gives_diameters_in_cm_and_an_empty_field_prints_empty(sqlite_site):
    pile, taken = sqlite_site.measured_pile("dx")
    page = page_with(pages := record(sqlite_site, pile, "record-dx"), "挤扩记录表")
    assert f"检测盘径(cm){int(taken['bulb_diameter/1']['value']) / 10:g}" in page
    assert not lacking(page, "挤扩机号桩号", "作业序号作业时间", "监理工程师工程负责人")
    assert "监理工程师" in pages[0]  # the longest grading form, with its signatures on its own page


def test_the_2017_layout_judges_each_item_and_english_is_an_option(tmp_path):
    with Site(tmp_path, grading="f80-2017") as site:
        pile, _ = site.measured_pile(changes={"cage_bottom_level/1": "-36.13"})
        text = "".join(record(site, pile))
        assert not lacking(text, "合格率(%)合格判定", "0.0不合格", "质量等级不合格")
        assert "权值" not in text
        english = "".join(record(site, pile, "record-en", lang="en"))
        assert set(re.findall("[一-鿿]+", english)) == {"示例大桥", "墩"}


def test_every_page_is_a_draft_unless_the_pile_is_accepted(sqlite_site):
    site = sqlite_site
    pile, taken = site.measured_pile()
    assert all("草稿·未验收" in page for page in record(site, pile))
    site.sign(pile)
    assert not any("草稿" in page for page in record(site, pile))
    site.store("inspector", correction(taken["sediment/1"], "45"))
    stale = record(site, pile)
    assert all("草稿·签认已失效" in page for page in stale)
    assert "监理工程师engineer" not in "".join(stale)
    site.sign(pile, decision="reject", comment="重做")
    assert all("草稿·不予验收" in page for page in record(site, pile))


@pytest.mark.parametrize("baseline", ["plate", "dx"])
def test_a_long_case_loses_nothing_and_users_text_stays_text(sqlite_site, baseline):
    site, name = sqlite_site, "跨线桥左幅第十二号墩承台" * 5
    bulbs = [cases.design(baseline)["bulbs"][0] | {"depth_m": str(4 * n), "strokes": 20} for n in range(1, 9)]
    pile, _ = site.measured_pile(baseline, structure=name, code=f"{MARKUP}/../𪚥", bulbs=bulbs)
    strokes = {f"{bulb}.{stroke}": f"1{bulb}.{stroke:02}" for bulb in range(1, 9) for stroke in range(13, 21)}
    fill_in(site, pile, {f"squeeze_pressure/{point}": (value, "MPa") for point, value in strokes.items()})
    site.store("inspector", cases.record("note", pile, stage="bulbs", comment=f"{MARKUP}\0⌀" + "W" * 300))
    pages = record(site, pile, f"record-long-{baseline}")
    start = next(n for n, page in enumerate(pages) if "表A.3" in page or "表F.1" in page)
    form = "".join(pages[start : next(n for n, page in enumerate(pages) if "灌注记录" in page)])
    assert not lacking(form, name, f"{MARKUP}/../[U+2A6A5]", f"{MARKUP}[U+0000][U+2300]{'W' * 300}", *strokes.values())


def test_a_structure_is_printed_pooled_with_the_summary_and_the_register(site):
    site.sign(site.measured_pile(code="3-1")[0])
    site.measured_pile(code="3-2", changes={"cage_bottom_level/1": "-36.13"})
    site.measured_pile(structure="4#墩", code="4-1")
    score = site.ok("viewer", "GET", f"{P}/structures")["structures"][0]["score"]
    form = "".join(pages_of(printed(site, "structures.pdf", "structure", structure="3#墩")))
    assert not lacking(form, "3-2-36.13×", "50.0150.0", f"得分{score}", "草稿·未全部验收")
    assert "4-1" not in form
    assert not lacking(
        "".join(pages_of(printed(site, "summary.pdf", "summary"))), "桩数3", f"1/2{score}", "3-293.3合格待签认1"
    )
    assert not lacking(
        "".join(pages_of(printed(site, "nonconformances.pdf", "register"))), "3#墩3-2", "-36.13m", "未关闭"
    )
    assert not lacking("".join(pages_of(printed(site, "labels.pdf", "labels"))), "3#墩3-1", "4#墩4-1")
    assert error(site.call("viewer", "GET", f"{P}/export.csv", params={"structure": "9"})) == (
        404,
        "structure_not_found",
    )


def test_a_record_prints_the_estimate_of_capacity(sqlite_site):
    for what, name in (("boreholes", "boreholes"), ("piles", "pier-5-schedule"), ("readings", "pier-5-readings")):
        sample = {"file": ("a.csv", (cases.SAMPLES / f"{name}.csv").read_bytes())}
        sqlite_site.ok("admin", "POST", f"{P}/{what}/import", files=sample)
    pile = sqlite_site.log("design")[1]["pile"]
    built = sqlite_site.ok("viewer", "GET", f"{P}/piles/{pile}/capacity")["as_built"]["allowable_kn"]
    assert not lacking(
        "".join(record(sqlite_site, pile, "record-capacity")), f"成桩约{int(float(built))}kN", "估算", "不属于签认依据"
    )


def test_a_double_tube_pile_has_its_site_record_remedies_and_documents(sqlite_site):
    schedule = "桩号,墩台号,标准,成桩工艺,抗压抗拔,桩径(mm),桩长(m),混凝土等级,设计贯入度(mm),夯填混凝土量(m3)\n"
    sample = {"file": ("a.csv", f"{schedule}H-1,J1,双管复合扩底桩,锤击,抗压,450,12,C30,150,0.5".encode())}
    pile = sqlite_site.ok("admin", "POST", f"{P}/piles/import", files=sample)["piles"][0]["id"]
    taken = {"fill_volume/1": ("0.35", "m3"), "fill_material/1": ("碎砖", "text"), "hole_diameter/1": ("400", "mm")}
    fill_in(sqlite_site, pile, taken | {"test_load/1": ("800", "kN"), "test_settlement/1": ("3.2", "mm")})
    pages = record(sqlite_site, pile, "record-tube")
    assert not lacking(page_with(pages, "施工记录表"), "碎砖", "0.35", "400×", "锤击")
    assert not lacking("".join(pages), "可能原因", "表C.0.1", "成桩检测")
    dossier = zipfile.ZipFile(io.BytesIO(sqlite_site.call("viewer", "GET", f"{P}/dossier.zip").content))
    assert "".join(pages_of(dossier.read("documents.pdf"))).count("□") == 10


def test_a_label_opens_its_pile(sqlite_site):
    pile = Pile(id=sqlite_site.add_pile(), project="bridge", seq=1, structure="3#墩", code="3-1", standard="")
    svg = labels(Pen(None), [pile], "https://site.test").tables[0].cells[0].picture.content

    page = typst.compile({"main.typ": b'#image("qr.svg", width: 48mm)', "qr.svg": svg.encode()}, format="png")
    assert zxingcpp.read_barcode(Image.open(io.BytesIO(page))).text == f"https://site.test/app/#/pile/{pile.id}"


def with_odd_texts(site):
    pile, taken = site.measured_pile(code="3-1")
    site.store("inspector", correction(taken["bulb_diameter/1"], "223.5") | {"unit": "cm", "comment": "=1+1"})
    site.sign(pile, comment="@SUM(A1)", taken_at="2026-06-01T16:05:00Z")
    site.add_pile(structure="<r>4</r>", code="007")


def test_the_workbook_has_real_numbers_and_dates_and_no_formula(site, monkeypatch):
    with_odd_texts(site)
    content = site.call("viewer", "GET", f"{P}/export.xlsx", params={"lang": "en"}).content
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    tables = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    piles, readings, signoffs = ([dict(zip(head, row, strict=True)) for row in rows] for head, *rows in tables.values())
    assert [(each["Structure"].strip(), each["Pile"], each["Score"]) for each in piles] == [
        ("3#墩", "3-1", 100),
        ("<r>4</r>", "007", ""),
    ]
    assert {row["ID"]: row["As entered"] for row in readings} == {
        e["id"]: float(e["value"]) for e in site.log("reading")
    }
    assert [readings[-1][key] for key in ("Value", "Unit", "Entered in", "Comment", "In force")] == [
        2235,
        "mm",
        "cm",
        "=1+1",
        "yes",
    ]
    assert [row["In force"] for row in readings].count("no") == 1
    assert signoffs[0]["Time (Asia/Shanghai)"] == datetime.fromisoformat("2026-06-02T00:05")
    for sheet in (1, 2, 3):
        xml = zipfile.ZipFile(io.BytesIO(content)).read(f"xl/worksheets/sheet{sheet}.xml")
        assert (b"<f>" in xml, b'state="frozen"' in xml, b"<autoFilter" in xml) == (False, True, True)
    monkeypatch.setattr(spreadsheets, "SHEET_ROWS", 10)
    book = CalamineWorkbook.from_filelike(io.BytesIO(site.call("viewer", "GET", f"{P}/export.xlsx").content))
    assert sum(book.get_sheet_by_name(name).height - 1 for name in book.sheet_names if "读数" in name) == len(readings)


def test_the_csv_suits_chinese_excel(sqlite_site):
    with_odd_texts(sqlite_site)

    def rows(**query):
        content = sqlite_site.call("viewer", "GET", f"{P}/export.csv", params=query).content
        assert content.startswith("\ufeff墩台号".encode())
        return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))

    assert [row["桩基编号"] for row in rows(table="piles")] == ["3-1\t", "007\t"]
    assert [row["桩基编号"] for row in rows(table="piles", structure="3#墩")] == ["3-1\t"]
    assert (rows()[-1]["录入值"], rows()[-1]["备注"], rows(table="signoffs")[0]["说明"]) == (
        "223.5",
        "'=1+1",
        "'@SUM(A1)",
    )
    assert any(row["实测值"].startswith("-36.") for row in rows())


def test_the_command_writes_each_kind_and_no_file_when_it_fails(sqlite_site, tmp_path):
    sqlite_site.measured_pile()
    data = ("--data", sqlite_site.data)
    process.pilebook("export", "bridge", out := tmp_path / "a.pdf", "--structure", "3#墩", "--pile", "3-1", *data)
    assert "成孔记录" in "".join(pages_of(out.read_bytes()))
    process.invoke("export", "bridge", out := tmp_path / "a.csv", "--table", "piles", *data)
    assert "100.0" in out.read_text("utf-8")
    assert "No such project" in process.invoke("export", "other", tmp_path / "b.zip", *data, expect=1).stderr
    assert not list(tmp_path.glob("*b.zip*"))


@pytest.mark.parametrize(("name", "safe"), [("../a\\b", "_a_b"), ("CON", "_CON"), ("..", "_"), ("3#墩 1", "3#墩_1")])
def test_a_file_name_is_safe_everywhere(name, safe):
    assert file_name(name) == safe
