"""A pile from a ledger, on the tablet."""

import json

from playwright.sync_api import expect

from tests.support.browser import look
from tests.support.sources import FILE, WORKED, imported_pile

MEAN = "slurry_density/mean"


def test_one_value_for_the_mean_is_shown_corrected_and_joined_by_samples(sqlite_site, new_tablet):
    pile, _ = imported_pile(sqlite_site)
    tablet = new_tablet()
    tablet.open(pile, "pre_pour")
    expect(tablet.slot(MEAN)).to_contain_text("one value for the mean1.06Pass, 0.03 to spare")
    for unasked in ("slurry_density/top", "slurry_sand/mean"):
        expect(tablet.slot(unasked)).to_have_count(0)
    look(tablet.page, "one-for-the-mean")
    tablet.enter(MEAN, "1.07", reason="Entered wrongly")
    tablet.tap("＋ Add the samples")
    for sample in ("1.11", "1.12", "1.13"):
        tablet.type(sample)
    tablet.close()
    expect(tablet.slot("slurry_density/top")).to_contain_text("out by 0.02")
    expect(tablet.slot(MEAN)).to_contain_text("0.03 to spare")
    tablet.sync()
    assert sqlite_site.stage(pile, "pre_pour")["failed_points"] == [
        f"slurry_density/{place}" for place in ("top", "middle", "bottom")
    ]


def test_the_signer_the_history_and_the_rescue_file_are_told_where_values_came_from(sqlite_site, new_tablet):
    pile, _ = imported_pile(sqlite_site)
    tablet = new_tablet("engineer")
    tablet.open(pile, "hole")
    tablet.slot("hole_depth/1").click()
    cell = f"{FILE}, sheet “一号桥”, row 5, column “<i>hole_depth/1”, worked out as {WORKED['en']}"
    expect(tablet.sheet.get_by_label("History")).to_contain_text(cell)
    tablet.close()
    tablet.open(pile, "pre_pour")
    tablet.tap("Engineer: review and sign")
    expect(tablet.sheet).to_contain_text("one value for the mean: 1.06")
    text = tablet.page.evaluate("async () => (await (await import('./store/rescue.js')).rescueFile(true)).text()")
    lines = [line for line in map(json.loads, text.splitlines()) if line.get("device") == "import"]
    assert [line["imported_from"] for line in lines] == [entry["imported_from"] for entry in sqlite_site.log("reading")]
    assert not any("imported_from" in line["record"] for line in lines)
    assert sqlite_site.try_rescue(text.encode()).json()["quarantined"] == 0
