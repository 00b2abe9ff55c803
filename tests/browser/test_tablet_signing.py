"""Signing on the tablet."""

from playwright.sync_api import expect

from tests.support import cases


def test_an_engineer_signs_offline_on_a_shared_tablet_with_their_own_pin(sqlite_site, host, new_tablet):
    pile, _ = sqlite_site.measured_pile(changes={"inclination/1": "450"})
    tablet = new_tablet("engineer").enrol("inspector", first=False)
    host.stop()
    tablet.open(pile, "final")
    tablet.page.locator("#check").click()
    tablet.sheet.get_by_role("checkbox").check()
    tablet.tap("Sign")
    expect(tablet.page.locator("#check")).to_contain_text("has checked")
    tablet.page.locator("#sign").click()
    tablet.sign()
    expect(tablet.sheet).to_contain_text("Acknowledge each failed point")
    tablet.sheet.get_by_role("checkbox").check()
    tablet.sign("1111")
    expect(tablet.sheet).to_contain_text("That PIN is wrong")
    tablet.sign()
    expect(tablet.page.locator("#verdict")).to_contain_text("Accepted")
    host.start()
    tablet.sync()
    found = sqlite_site.assessment(pile)
    assert (found["acceptance"], [each["author"] for each in found["signoffs"]]) == (
        "accepted",
        ["inspector", "engineer"],
    )
    tablet.open(pile, "pre_pour")
    tablet.slot("sediment/1").click()
    tablet.page.locator("#entry").fill("55")
    tablet.page.keyboard.press("Enter")
    asked = tablet.page.get_by_role("dialog", name="Why the change?")
    expect(asked).to_contain_text("An engineer has signed for this value (Final acceptance)")


def test_the_engineer_is_told_what_blocks_final_acceptance_before_signing(sqlite_site, new_tablet):
    pile, _ = sqlite_site.measured_pile()
    sqlite_site.sign(pile, "hole", "reject", comment="The gauge was bent.")
    sqlite_site.push("inspector", cases.reading(pile, unit="kg"))
    tablet = new_tablet("engineer")
    tablet.open(pile, "final")
    tablet.page.locator("#sign").click()
    expect(tablet.sheet).to_contain_text("“Hole” stands rejected")
    expect(tablet.sheet).to_contain_text("An engineer must dismiss it")


def test_nothing_is_signed_if_the_record_changed_during_the_review(sqlite_site, new_tablet):
    pile, taken = sqlite_site.measured_pile()
    tablet = new_tablet("engineer")
    tablet.open(pile, "final")
    tablet.page.locator("#sign").click()
    expect(tablet.sheet).to_contain_text("42.62 m")
    expect(tablet.sheet).to_contain_text("bulb 3: ")
    sqlite_site.store("inspector", cases.correction(taken["concrete_strength/1.1"], "38.3"))
    tablet.page.evaluate("import('./link/sync.js').then((sync) => sync.syncNow())")
    expect(tablet.slot("concrete_strength/1.1")).to_contain_text("38.3")
    tablet.sign()
    expect(tablet.sheet).to_contain_text("nothing was signed")
