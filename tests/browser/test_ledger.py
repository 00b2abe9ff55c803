"""The main job, from a site's own ledger, as a new user would do it in Chinese. The data is made up."""

import io

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support import cases
from tests.support.browser import click, fill, look
from tests.support.ledgers import ANSWERS, SAMPLE, with_cells
from tests.support.tables import as_xlsx


def test_from_the_ledger_to_a_signed_record_and_the_next_weeks_ledger(sqlite_site, desk):
    page = desk("admin", locale="zh-CN")
    page.open("/new-project")
    fill(page, code="road", name="示例公路", grading="f80-2017")
    click(page, "保存")
    row = page.get_by_role("row", name="admin").last
    fill(row, role="engineer")
    row.get_by_role("button").first.click()
    click(page, "导入台账或桩基表", "link")
    page.locator("[name=file]").set_input_files(cases.SAMPLES / "ledger.csv")
    click(page, "预览")
    look(page, "ledger-asked")
    fill(page, **{f"default {key}": value for key, value in ANSWERS.items()})
    click(page, "按此重新读取")
    expect(page.locator("#summary")).to_contain_text("读到 3 根桩：新增 3 根")
    expect(page.locator("#piles tbody tr").nth(1)).to_contain_text("不合格")
    page.locator("#columns summary").click()
    expect(page.locator("#columns").get_by_role("row", name="沉渣厚度m")).to_contain_text("实测值：沉淀")
    look(page, "ledger-preview")
    click(page, "导入")
    look(page, "ledger-piles")
    page.get_by_role("link", name="左幅5a-0#").first.click()
    for item, value in (("position", "18 -24"), ("integrity_class", "1"), ("concrete_strength", "38 39 40 " * 3)):
        fill(page.locator("#enter"), item=item, value=value)
        click(page, "保存读数")
    look(page, "ledger-pile")
    click(page, "审核：成桩验收", "link")
    click(page, "签认")
    expect(page.locator("#verdict")).to_contain_text("已验收")
    record = page.request.get(page.get_by_role("link", name="PDF").first.evaluate("link => link.href")).body()
    printed = "".join("".join(sheet.extract_text().split()) for sheet in PdfReader(io.BytesIO(record)).pages)
    assert all(words in printed for words in ("示例一号桥", "单值代表平均值", "ledger.csv"))

    later = with_cells(with_cells(SAMPLE, 2, {"沉渣厚度m": "0.09"}), 1, {"实测桩径m": "1.53"})
    page.open("/p/road/import/schedule")
    book = {"name": "第2周.xlsx", "mimeType": "application/zip", "buffer": as_xlsx({"台账": later})}
    page.locator("[name=file]").set_input_files(book)
    click(page, "预览")
    expect(page.locator("#correction tbody tr")).to_contain_text(["1.53 m", "0.09 m"])
    expect(page.locator("#stale")).to_contain_text("示例一号桥 左幅5# 左幅5a-0#")
    look(page, "ledger-next-week")
