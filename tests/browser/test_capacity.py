from playwright.sync_api import expect

from inspect_api.accounts.service import issue_token
from inspect_api.office.pages import SESSION_LASTS
from tests.browser.test_office import LAPTOP, click, fill
from tests.inspect_api.test_capacity import LAYERS, READINGS, SCHEDULE, upload
from tests.support.browser import look


def test_a_pile_that_falls_short_gets_its_reserve_bulb(sqlite_site, host, new_page):
    site, page = sqlite_site, new_page(viewport=LAPTOP)
    with site.database.write() as session:
        secret = issue_token(session, "admin", lasts=SESSION_LASTS)[1]
    page.context.add_cookies([{"name": "pilebook", "value": secret, "url": host.url}])
    for kind, file in (("boreholes", LAYERS), ("schedule", SCHEDULE)):
        page.goto(f"{host.url}/p/bridge/import/{kind}")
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
    expect(page.locator("#conclusion")).to_contain_text("Enough: as built it allows about 7737 kN")
    expect(page.get_by_text("Not yet measured, and counted at the design's diameter: Bulb 4")).to_be_visible()

    click(page, "Boreholes", "link")
    click(page, "Edit", "link")
    look(page, "borehole")
    fill(page, **{"layers.6.bottom_m": "60", "layers.6.name": "卵石"})
    click(page, "Save")
    expect(page.get_by_role("cell", name="卵石")).to_be_visible()
