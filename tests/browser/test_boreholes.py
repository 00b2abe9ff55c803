from playwright.sync_api import expect

from tests.support.boreholes import CLAY, ags
from tests.support.browser import click, fill, look

PARAGRAPH = "粉质黏土：<b>黄褐色</b>，可塑～硬塑。\n局部夹粉砂薄层。"


def preview(page, name, data):
    page.open("import/boreholes")
    page.locator("[name=file]").set_input_files({"name": name, "mimeType": "text/plain", "buffer": data})
    click(page, "预览")


def test_an_engineer_imports_logs_and_confirms_their_soils(sqlite_site, desk):
    page = desk("engineer", locale="zh-CN")
    preview(page, "site.ags", ags())
    look(page, "boreholes-preview")
    page.get_by_label("已核对 BH1 的全部建议").check()
    click(page, "导入")
    expect(page.get_by_role("cell", name="中砂")).to_be_visible()
    expect(page.get_by_role("columnheader", name="标贯击数")).to_have_count(0)
    look(page, "boreholes-waiting")

    click(page, "去确认", "link")
    look(page, "borehole-proposals")
    page.get_by_label("BH2 9.5 m 土的状态").fill("软塑")
    click(page, "确认")
    expect(page.get_by_text("待确认")).to_have_count(0)
    layer = {"bottom_m": "9.5", "name": "黏性土", "state": "软塑", "description": CLAY}
    assert sqlite_site.log("borehole")[-1]["layers"] == [layer]

    preview(page, "地层.csv", f'岩性描述,ZK1,ZK2\n"{PARAGRAPH}",8,7'.encode())
    look(page, "boreholes-asked")
    fill(page, **{"map ZK1": "thickness_m"})
    click(page, "按此重新读取")
    click(page, "导入")
    page.open("boreholes/edit?name=ZK1")
    fill(page, top_level_m="3.5")
    click(page, "保存")
    expect(page.get_by_text("孔口标高 3.5 m")).to_be_visible()
    assert sqlite_site.log("borehole")[-1]["layers"] == [{"bottom_m": "8", "description": PARAGRAPH}]
