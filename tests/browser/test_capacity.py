from playwright.sync_api import expect

from tests.support.browser import click, fill, look
from tests.support.ground import LAYERS, READINGS, SCHEDULE
from tests.support.site import upload


def test_a_pile_that_falls_short_gets_its_reserve_bulb(sqlite_site, desk):
    site, page = sqlite_site, desk("admin")
    for kind, file in (("boreholes", LAYERS), ("schedule", SCHEDULE)):
        page.open(f"import/{kind}")
        page.locator("[name=file]").set_input_files(file)
        click(page, "Preview")
        click(page, "Import")
    upload(site, "inspector", "readings", READINGS)
    click(page, "5#墩 5-2", "link")
    click(page, "Capacity", "link")
    expect(page.locator("#conclusion")).to_contain_text("It falls short")
    look(page, "capacity")

    click(page, "Add the bulb at 15 m…", "link")
    fill(page, spacing_m="3")
    look(page, "capacity-revision")
    click(page, "Save")
    expect(page.locator("#warnings")).to_contain_text("Spacing of piles: 3 m; it must be ≥ 3.3 m")
    click(page, "Go to the pile", "link")
    click(page, "Capacity", "link")
    expect(page.locator("#conclusion")).to_contain_text("Enough: as built it allows about 7213 kN")
    expect(page.get_by_text("Not yet measured, and counted at the design's diameter: Bulb 4")).to_be_visible()

    click(page, "Boreholes", "link")
    click(page, "Edit", "link")
    look(page, "borehole")
    fill(page, **{"layers.6.bottom_m": "60", "layers.6.name": "卵石"})
    click(page, "Save")
    expect(page.get_by_role("cell", name="卵石")).to_be_visible()
