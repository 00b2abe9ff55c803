import re
import subprocess

import pytest
from playwright.sync_api import expect

from inspect_api.dossier.verify import verify
from sync.media import describe
from tests.support import cases, process
from tests.support.browser import LAPTOP, TABLET, click, fill, look
from tests.support.cases import correction, reading, record
from tests.support.office import PASSWORD, pages_for
from tests.support.photos import photo, put
from tests.support.site import P


def test_from_an_empty_server_to_an_accepted_pile_with_no_command_line(new_page, tmp_path):
    with process.Server(tmp_path, stdout=subprocess.PIPE, text=True) as server:
        link = next(found[0] for line in server.process.stdout if (found := re.search(r"http\S+/set-up/\S+", line)))
        admin = new_page(viewport=LAPTOP)
        admin.goto(link)
        fill(admin, name="admin", password=PASSWORD, again=PASSWORD)
        click(admin, "Save and sign in")
        click(admin, "People", "link")
        fill(admin, name="engineer")
        click(admin, "Add")
        password_link = admin.locator("#link").inner_text()
        admin.goto(server.url)
        click(admin, "New project", "link")
        fill(admin, code="bridge", name="示例大桥", contractor="<b>施工单位</b>")
        click(admin, "Save")
        row = admin.get_by_role("row", name="engineer").last
        fill(row, role="engineer")
        row.get_by_role("button").click()
        click(admin, "Import a ledger or schedule", "link")
        admin.locator("[name=file]").set_input_files(cases.DATA / "schedule-site-office.csv")
        click(admin, "Preview")
        expect(admin.locator("#summary")).to_contain_text("12 piles were read: 12 new, 0 revised.")
        click(admin, "Import")
        expect(admin.get_by_role("row")).to_have_count(13)
        assert admin.goto(link).status == 401

        engineer = new_page(viewport=LAPTOP)
        engineer.goto(password_link)
        fill(engineer, password=PASSWORD, again=PASSWORD)
        click(engineer, "Save and sign in")
        click(engineer, "Piles", "link")
        click(engineer, "Import readings", "link")
        engineer.locator("[name=file]").set_input_files(cases.SAMPLES / "readings.csv")
        click(engineer, "Preview")
        click(engineer, "Import")
        click(engineer, "What needs me", "link")
        engineer.locator("#overdue").get_by_role("link", name="Enter them").click()
        fill(engineer.locator("#enter"), value="38.2 39.4 40.3 39.2 37.5 41.1 38.8 39.9 40.6")
        click(engineer, "Save the readings")
        click(engineer, "Review: Final acceptance", "link")
        click(engineer, "Sign")
        expect(engineer.locator("#verdict")).to_contain_text("Accepted Score 100.0")
        expect(engineer.get_by_role("row", name="Bulbs").first).to_contain_text("skipped")
        record = engineer.get_by_role("link", name="Record (PDF)").evaluate("link => link.href")
        assert engineer.request.get(record).body().startswith(b"%PDF")
        click(engineer, "Records", "link")
        key = engineer.locator("code").first.inner_text()
        click(engineer, "Write the dossier")
        with engineer.expect_download() as download:
            engineer.get_by_role("link", name="Download the dossier").click(timeout=120_000)
        expect(engineer.locator("progress").last).to_be_hidden()
        found = verify(download.value.path(), key)
        assert (found.faults, found.acceptances["accepted"]) == ([], 1)


def test_rejecting_reworking_and_conceding(sqlite_site, desk):
    site, page = sqlite_site, desk()
    pile, _ = site.measured_pile(changes={"sediment/1": "260", "bulb_diameter/2": "2150"})
    page.open(f"piles/{pile}/sign/bulbs")
    page.get_by_label("Reject").check()
    click(page, "Sign")
    expect(page.get_by_role("alert")).to_contain_text("Give the reason")
    fill(page, comment="Squeeze bulb 2 again.")
    click(page, "Sign")
    assert site.acceptance(pile) == "rejected"
    fill(page.locator("#enter"), item="bulb_diameter", point="2", value="221 cm", reason="rework")
    click(page, "Save the readings")
    click(page, "Review: Bulbs", "link")
    page.get_by_label("engineer measured 2150 mm again as 221 cm").check()
    click(page, "Sign")
    click(page, "Review: Final acceptance", "link")
    page.get_by_label("Concession", exact=True).check()
    fill(page, comment="The tip carries little.", reference="DR-7")
    click(page, "Sign")
    expect(page.get_by_role("alert")).to_contain_text("Acknowledge each failed point")
    for name in ("Sediment: 260 mm", "It failed, and was reworked"):
        page.get_by_label(name).check()
    click(page, "Sign")
    assert (site.acceptance(pile, "bulbs"), site.acceptance(pile)) == ("accepted", "accepted")
    page.open("nonconformances")
    expect(page.locator("tbody tr")).to_contain_text(["Closed by concession", "Closed by rework"])


def test_nothing_is_signed_over_a_change_and_a_stale_signoff_shows_it(sqlite_site, desk):
    site, page = sqlite_site, desk()
    pile, taken = site.measured_pile()
    page.open(f"piles/{pile}/sign/final")
    site.store("inspector", second := correction(taken["sediment/1"], "55"))
    click(page, "Sign")
    expect(page.get_by_role("alert")).to_contain_text("Nothing was signed")
    assert site.log("signoff") == []
    click(page, "Sign")
    site.store("inspector", correction(second, "60"))
    site.add_pile(hole_depth_m="42.6")
    page.open("")
    click(page, "See what changed", "link")
    changes = page.locator("#sign-offs .notice")
    for expected in ("New: Sediment 60 mm", "No longer in force: Sediment 55 mm", "Hole depth 42.5 → 42.6"):
        expect(changes).to_contain_text(expected)


def test_settling_marking_deducting_dismissing_and_withdrawing(sqlite_site, desk):
    site, page = sqlite_site, desk()
    pile, _ = site.measured_pile(changes={f"equipment_lift/{n}.1": None for n in (1, 2, 3)})
    successor = site.add_pile(code="3-1A")
    site.push("inspector2", reading(pile, value="260"), reading(pile, value="9,5"))
    page.open("")
    click(page, "Settle", "link")
    page.get_by_label("40 mm").first.check()
    fill(page.locator("#conflicts"), comment="The second was before the cleaning.")
    click(page, "Settle")
    for title, fields, button in (
        ("Mark an item not applicable", {"item": "equipment_lift", "comment": "A double-cylinder rig."}, "Mark it"),
        ("Make a deduction", {"points": "２.5", "cause": "records", "comment": "No cage record."}, "Deduct"),
    ):
        page.get_by_text(title).click()
        fill(page.locator("details[open]").first, **fields)
        click(page, button)
    click(page, "Look at it", "link")
    fill(page, comment="Typed twice.")
    click(page, "Dismiss")
    found = site.assessment(pile)
    assert (found["verdict"], found["score"], found["blockers"]) == ("pass", "97.5", [])
    page.open(f"piles/{pile}")
    page.get_by_text("Withdraw this pile").click()
    fill(page.locator("details[open]").first, comment="The hole collapsed.", successor="3-1A")
    click(page, "Withdraw")
    expect(page.locator("#verdict")).to_contain_text("Withdrawn")
    expect(page.get_by_role("link", name="3#墩 3-1A")).to_have_attribute("href", re.compile(successor))
    assert {entry["author"] for entry in site.log() if entry["device"] == "office"} == {"engineer"}


def test_signing_many_piles_and_judging_them_as_a_batch(sqlite_site, desk):
    site, page = sqlite_site, desk()
    piles = [
        site.measured_pile(code=f"3-{n}", changes={"inclination/1": tilt})[0]
        for n, tilt in enumerate(("10", "20", "450"))
    ]
    page.open("batches")
    for name in ("3#墩 3-0", "3#墩 3-1"):
        page.get_by_label(name).check()
    fill(page, name="May", mix="M-30")
    click(page, "Make the batch")
    expect(page.get_by_role("row", name="May")).to_contain_text("2 / 18")
    page.open("")
    click(page, "Review and sign them together", "link")
    page.get_by_label("3#墩 3-2").check()
    click(page, "Accept the ticked piles")
    expect(page.get_by_role("alert")).to_contain_text("Acknowledge each failed point")
    for name in ("3#墩 3-2", "Inclination: 450 mm"):
        page.get_by_label(name).check()
    click(page, "Accept the ticked piles")
    assert [site.acceptance(pile) for pile in piles] == ["accepted"] * 3


def test_a_pile_by_form_and_a_schedule_with_a_column_to_map(sqlite_site, desk):
    page = desk("admin")
    page.open("piles/new")
    design = cases.design(length_m="4０", diameter_mm="1.2")
    fill(page, **{key: value for key, value in design.items() if key != "bulbs"})
    for place, bulb in enumerate(design["bulbs"]):
        fill(page, **{f"bulbs.{place}.{key}": value for key, value in bulb.items()})
    click(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("Check the unit")
    fill(page, diameter_mm="1200")
    click(page, "Save")
    click(page, "Revise the design", "link")
    fill(page, hole_depth_m="43")
    click(page, "Save")
    assert [entry["design"]["hole_depth_m"] for entry in sqlite_site.log("design")] == ["42.5", "43"]
    page.open("import/schedule")
    text = (cases.SAMPLES / "schedule.csv").read_text("utf-8").replace("hole_depth_m", "钻进总深")
    odd = text.replace("bearing,", "").replace("friction,", "").encode()
    page.locator("[name=file]").set_input_files({"name": "odd.csv", "mimeType": "text/csv", "buffer": odd})
    click(page, "Preview")
    fill(page, **{"map 钻进总深": "hole_depth_m", "default bearing": "friction"})
    click(page, "Read it again this way")
    expect(page.locator("#summary")).to_contain_text("11 new, 1 revised")
    expect(page.locator("tbody tr", has_text="3#墩 3-1").first).to_contain_text("Hole depth 43 → 42.5")
    look(page, "office-en-preview")
    click(page, "Import")
    assert len(sqlite_site.log("design")) == 14


@pytest.mark.parametrize(("locale", "viewport"), [("zh-CN", LAPTOP), ("en", TABLET)])
def test_every_page_in_both_languages(sqlite_site, desk, locale, viewport):
    site = sqlite_site
    site.set_role("admin", "engineer")
    site.ok("admin", "POST", f"{P}/piles/import", files={"file": (cases.SAMPLES / "schedule.csv").read_bytes()})
    site.ok("inspector", "POST", f"{P}/readings/import", files={"file": (cases.SAMPLES / "readings.csv").read_bytes()})
    piles = [pile["id"] for pile in site.ok("viewer", "GET", f"{P}/piles")["piles"]]
    site.sign(piles[0])
    site.sign(pile := piles[9])
    put(site, content := photo())
    markup = "<script>alert(1)</script>"
    site.push("inspector2", reading(pile, value="45"), reading(pile, unit="kg"), record("note", pile, comment=markup))
    site.store("inspector", record("attachment", pile, stage="bulbs") | describe("bulb.jpg", content))
    page = desk("admin", locale=locale, viewport=viewport)
    pages = [path.removeprefix("P/") for path in pages_for("admin", "engineer")]
    for path in [*pages, "/sign-in", "/nothing", f"piles/{piles[2]}/sign/final", f"piles/{pile}"]:
        assert page.open(path).status == (404 if path == "/nothing" else 200), path
        look(
            page,
            f"office-{locale}-{re.sub('[^a-z]+', '-', re.sub('[0-9a-f-]{36}', 'one', path)).strip('-') or 'queue'}",
        )
    assert markup in page.locator("#history").text_content()


def test_an_engineer_works_through_the_findings_in_chinese(sqlite_site, desk):
    site, page = sqlite_site, desk(locale="zh-CN")
    unsound = {"tremie_embedment/1": "-0.5", "bulb_depth/1": "10", "concrete_volume/1": "110"}
    piles = [site.measured_pile(code=f"3-{n}", changes={slot: unsound[slot]})[0] for n, slot in enumerate(unsound)]
    cleared, taken = site.measured_pile(code="3-3", changes={"bulb_diameter/2": "2100"})
    site.store("inspector", correction(taken["bulb_diameter/2"], "2260", "rework") | {"comment": "补挤两次"})
    page.open("")
    look(page, "office-findings-queue")
    page.locator("#outlier").get_by_role("link", name="核实").click()
    fill(page.locator("#outliers"), comment="31 m 处遇溶洞")
    click(page, "确认属实")
    page.open(f"piles/{piles[1]}/sign/final")
    expect(page.locator("#findings li").first).to_contain_text("支盘偏离设计位置")
    expect(page.get_by_label("同意")).to_have_count(0)
    for name in ("支盘偏离设计位置", "让步接收"):
        page.get_by_label(name).first.check()
    fill(page, comment="设计已复核", reference="设变-7")
    look(page, "office-findings-sign")
    click(page, "签认")
    expect(page.locator("#findings li").first).to_contain_text("已让步接收")
    page.open("sign")
    for name in ("3#墩 3-3", "由 2100 mm 复测为 2260 mm"):
        page.get_by_label(name).check()
    look(page, "office-findings-many")
    click(page, "验收所选的桩")
    assert [site.acceptance(pile) for pile in (*piles, cleared)] == ["open", "accepted", "accepted", "accepted"]
