import gzip
import io
import os
import shutil
import subprocess

import pytest
import requests
import segno
from PIL import Image
from playwright.sync_api import expect
from werkzeug import Response

from inspect_api.tablet import pages
from tests.browser.tablet import Tablet
from tests.inspect_api.test_office import Visitor
from tests.support import cases, process
from tests.support.browser import PHONE, TABLET, Host, launch_options, look
from tests.support.photos import photo
from tests.support.site import P

# Each hold point's first slot, and what is typed from there with nothing but Enter.
PILE = {
    "hole": ("position/x", ["18", "-24", "42.62", "1225", "150"]),
    "bulbs": ("squeeze_pressure/3.1", ["14.5", "145", "", "13.5", "140", "", "12.5", "135", "", "2230", "2220"]),
    "cage": ("cage_bottom_level/1", ["-36.185"]),
    "pre_pour": ("sediment/1", ["40"]),
    "final": ("concrete_strength/1.1", ["38.2", "39.4", "40.3", "39.2", "37.5", "41.1"]),
}


@pytest.mark.parametrize("viewport", [TABLET, PHONE], ids=["tablet", "phone"])
def test_a_whole_pile_with_no_network_arrives_once_with_the_same_verdict(chromium, sqlite_site, tmp_path, viewport):
    site, pile = sqlite_site, sqlite_site.add_pile()
    server = site.server()

    def start_browser():
        context = chromium.launch_persistent_context(
            tmp_path / "profile", viewport=viewport, locale="en", **launch_options()
        )
        return context, Tablet(context.pages[0], site, server.url)

    context, tablet = start_browser()
    with server:
        tablet.enrol("inspector")
    page = tablet.page
    page.reload()
    page.get_by_role("link", name="3#墩").click()
    expect(page.get_by_role("link", name="3-1")).to_contain_text("Next: Hole")
    for stage, (first, typed) in PILE.items():
        tablet.open(pile, stage)
        tablet.slot(first).click()
        for value in typed:
            tablet.type(value)
        tablet.close()
    tablet.open(pile, "bulbs")
    tablet.slot("bulb_diameter/1").click()
    tablet.tap("cm")
    for key in "216":
        tablet.tap(key)
    expect(page.locator("#finding")).to_have_text("2160 mm · Fail, out by 40 mm")
    tablet.tap("Save, next")
    expect(page.locator("#saved")).to_contain_text("216 cm")
    expect(page.locator("#verdict")).to_contain_text("Fail")
    expect(page.locator('[data-bulb="1"]')).to_have_class("fail")
    page.locator("#entry").fill("221")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Reworked").click()
    expect(page.locator("#verdict")).to_contain_text("Pass Score 100.0")
    tablet.close()
    with page.expect_file_chooser() as chooser:
        page.locator("#add-photo").click()
    chooser.value.set_files({"name": "bulb.jpg", "mimeType": "image/jpeg", "buffer": photo((1200, 900))})
    expect(page.locator("#sync")).to_contain_text("25 waiting")
    context.close()

    context, tablet = start_browser()
    tablet.open(pile, "final")
    expect(tablet.page.locator("#sync")).to_contain_text("25 waiting")
    with server:
        tablet.sync()
        found = site.assessment(pile)
        assert (found["verdict"], found["score"], found["attachments"][0]["arrived"]) == ("pass", "100.0", True)
        assert [(entry["author"], entry.get("reason")) for entry in site.log("reading")] == [
            *[("inspector", None)] * 22,
            ("inspector", "rework"),
        ]
    context.close()


def test_two_tablets_in_conflict_see_each_other_and_an_engineer_settles_it(sqlite_site, new_tablet):
    pile = sqlite_site.add_pile()
    first, second = new_tablet("inspector"), new_tablet("engineer")
    for tablet, value in ((first, "40"), (second, "260")):
        tablet.page.context.set_offline(True)
        tablet.open(pile, "pre_pour")
        tablet.enter("sediment/1", value)
    for tablet in (first, second, first):
        tablet.page.context.set_offline(False)
        tablet.sync()
    first.open(pile, "pre_pour")
    expect(first.slot("sediment/1")).to_have_text("40 mm / 260 mmConflict")
    second.open(pile, "pre_pour")
    second.enter("sediment/1", "45", reason="Settles the conflict")
    second.sync()
    assert sqlite_site.stage(pile, "pre_pour")["verdict"] == "pass"


def test_a_minus_starts_a_correction_afresh(sqlite_site, new_tablet):
    pile, tablet = sqlite_site.add_pile(), new_tablet()
    tablet.open(pile, "hole")
    tablet.enter("position/x", "5")
    tablet.slot("position/x").click()
    for key in ("Minus", "3"):
        tablet.tap(key)
    expect(tablet.page.locator("#entry")).to_have_value("-3")


def test_two_tabs_share_one_outbox_and_each_keeps_its_own_person(sqlite_site, host, new_tablet):
    pile, first = sqlite_site.add_pile(), new_tablet("inspector")
    second = Tablet(first.page.context.new_page(), sqlite_site, host.url).enrol("inspector2", first=False)
    for tablet in (first, second):
        tablet.open(pile, "hole")
    first.enter("hole_depth/1", "42.6")
    expect(second.slot("hole_depth/1")).to_contain_text("42.6")
    second.enter("inclination/1", "150")
    for tablet in (first, second):
        tablet.sync()
    assert [(entry["item"], entry["author"]) for entry in sqlite_site.log("reading")] == [
        ("hole_depth", "inspector"),
        ("inclination", "inspector2"),
    ]


def test_enter_skips_a_time_unless_one_is_given(sqlite_site, new_tablet):
    pile, tablet = sqlite_site.add_pile(), new_tablet()
    tablet.open(pile, "hole")
    tablet.slot("hole_started/1").click()
    tablet.type(tablet.page.locator("#entry").input_value())
    tablet.tap("Now")
    tablet.tap("Save, next")
    expect(tablet.slot("hole_finished/1")).not_to_contain_text("—")
    expect(tablet.slot("hole_started/1")).to_contain_text("—")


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


def test_the_engineer_is_told_what_blocks_final_acceptance_before_signing(sqlite_site, new_tablet):
    pile, _ = sqlite_site.measured_pile()
    sqlite_site.sign(pile, "hole", "reject", comment="The gauge was bent.")
    sqlite_site.push("inspector", cases.reading(pile, unit="kg"))
    tablet = new_tablet("engineer")
    tablet.open(pile, "final")
    tablet.page.locator("#sign").click()
    expect(tablet.sheet).to_contain_text("“Hole” stands rejected")
    expect(tablet.sheet).to_contain_text("An engineer must dismiss it")


def test_on_a_large_project_it_takes_only_the_chosen_structures(sqlite_site, host, new_page):
    designs = [cases.design(structure="Near" if n < 2 else "Far", code=str(n)) for n in range(501)]
    saved = sqlite_site.ok("admin", "POST", f"{P}/piles", json={"piles": designs})["piles"]
    tablet = Tablet(new_page(), sqlite_site, host.url)
    tablet.page.goto(f"{host.url}/app/#/enrol/{tablet.invitation('inspector')['code']}")
    tablet.page.locator("#carry-on").click()
    tablet.page.locator("#code").press("Enter")
    tablet.sheet.get_by_label("Near").check()
    tablet.tap("Download")
    expect(tablet.page.locator("main .badge.pass").first).to_contain_text("Ready for offline")
    held = tablet.page.evaluate("import('./store/piles.js').then((store) => store.allPiles())")
    assert [pile["id"] for pile in held] == [pile["id"] for pile in saved[:2]]


def test_offline_it_warns_of_soft_ground_and_gives_the_first_charge(sqlite_site, host, new_tablet):
    layers = [{"bottom_m": "60", "name": "细砂", "state": "中密"}]
    pile, tablet = sqlite_site.add_pile(layers=layers, rig="plain_rig", tremie_diameter_mm="250"), new_tablet()
    host.stop()
    tablet.open(pile, "bulbs")
    tablet.enter("squeeze_pressure/3.1", "21")
    expect(tablet.page.locator("main")).not_to_contain_text("Softer ground")
    tablet.enter("squeeze_pressure/2.1", "9")
    expect(tablet.page.locator("main")).to_contain_text("Softer ground than expected")
    tablet.open(pile, "pour")
    expect(tablet.page.locator("#aids")).to_contain_text("m³")
    look(tablet.page, "aids")
    host.start()


def test_a_second_tap_does_not_leave_a_failure(sqlite_site, new_tablet):
    pile, tablet = sqlite_site.add_pile(), new_tablet()
    tablet.open(pile, "bulbs")
    tablet.slot("bulb_diameter/2").click()
    tablet.page.evaluate("performance.now = () => 0")
    tablet.page.locator("#entry").fill("2100")
    tablet.tap("Save, next")
    expect(tablet.page.locator("#saved")).to_be_visible()
    tablet.tap("Save, next")
    tablet.tap("cm")
    expect(tablet.page.locator("#saved")).to_contain_text("bulb 2 2100 mm")


def test_nothing_is_signed_if_the_record_changed_during_the_review(sqlite_site, new_tablet):
    pile, taken = sqlite_site.measured_pile()
    tablet = new_tablet("engineer")
    tablet.open(pile, "final")
    tablet.page.locator("#sign").click()
    expect(tablet.sheet).to_contain_text("42.62 m")
    sqlite_site.store("inspector", cases.correction(taken["concrete_strength/1.1"], "38.3"))
    tablet.page.evaluate("import('./link/sync.js').then((sync) => sync.syncNow())")
    expect(tablet.slot("concrete_strength/1.1")).to_contain_text("38.3")
    tablet.sign()
    expect(tablet.sheet).to_contain_text("nothing was signed")


def test_it_says_when_it_holds_only_part_of_a_batch(sqlite_site, new_tablet):
    tablet = new_tablet()
    tablet.page.evaluate("import('./store/database.js').then((store) => store.change({structures: ['A']}))")
    piles = [sqlite_site.measured_pile(structure=name)[0] for name in "AB"]
    Visitor(sqlite_site, "engineer").post("P/batches", action="make", name="B", mix="m", pile=piles)
    tablet.sync()
    tablet.open(piles[0], "final")
    expect(tablet.page.locator("main")).to_contain_text("structures that this tablet lacks")


def test_an_unlikely_value_asks_once_and_readings_move_to_the_right_pile(sqlite_site, new_tablet):
    wrong, right = sqlite_site.add_pile("dx"), sqlite_site.add_pile("dx", code="1-2")
    tablet = new_tablet()
    tablet.open(wrong, "bulbs")
    tablet.slot("bulb_diameter/2").click()
    for typed, shown in (("1,5", "not a comma"), ("23800", "23800 mm: did you mean 2380?")):
        tablet.page.locator("#entry").fill(typed)
        tablet.page.keyboard.press("Enter")
        expect(tablet.sheet).to_contain_text(shown)
    tablet.tap("Use 2380")
    expect(tablet.slot("bulb_diameter/2")).to_contain_text("2380 mmPass, 30 mm to spare")
    tablet.close()
    tablet.page.locator("#move").click()
    tablet.sheet.get_by_label("The right pile").select_option(label="1#墩 1-2")
    tablet.tap("Move")
    expect(tablet.page.locator("h1")).to_contain_text("1-2")
    tablet.sync()
    found = [(entry["pile"], entry["value"]) for entry in sqlite_site.log("reading")]
    assert found == [(wrong, "2380"), (wrong, None), (right, "2380")]


def test_a_gauge_gives_the_diameter_from_the_drop_and_both_are_kept(sqlite_site, new_tablet):
    pile, tablet = sqlite_site.add_pile("dx"), new_tablet()
    tablet.open(pile, "bulbs")
    tablet.slot("bulb_diameter/1").click()
    tablet.page.locator("#entry").fill("23800")
    tablet.page.keyboard.press("Enter")
    expect(tablet.sheet).to_contain_text("did you mean")
    tablet.tap("From a rope-drop gauge")
    tablet.sheet.get_by_label("The gauge's number").fill("G-1")
    tablet.sheet.get_by_label("Its table").fill("0 1500\n300 2200\n600 2600")
    tablet.tap("Save")
    tablet.sheet.get_by_label("Drop between").fill("440")
    tablet.tap("Look it up")
    expect(tablet.page.locator("#finding")).to_contain_text("2386 mm")  # 2200 + 400 × 140 / 300, rounded down
    tablet.tap("Save, next")
    expect(tablet.slot("bulb_diameter/1")).to_contain_text("2386")
    tablet.close()
    tablet.sync()
    (entry,) = sqlite_site.log("reading")
    assert (entry["value"], entry["gauge"]["drop_mm"], entry["gauge"]["id"]) == (
        "2386",
        "440",
        sqlite_site.log("gauge")[0]["id"],
    )


def measured_once(site, tablet):
    tablet.open(pile := site.add_pile(), "pre_pour")
    tablet.enter("sediment/1", "40")
    return pile


def test_an_expired_sign_in_keeps_the_queue_and_asks_for_the_person(sqlite_site, new_tablet):
    sqlite_site.add_pile()
    tablet = new_tablet()
    sqlite_site.ok("admin", "DELETE", f"/tokens/{sqlite_site.ok('admin', 'GET', '/tokens')['tokens'][-1]['id']}")
    measured_once(sqlite_site, tablet)
    tablet.sync("1 waiting")
    expect(tablet.page.locator("header")).to_contain_text("inspector must sign in again")
    tablet.enrol("inspector", first=False).sync()
    assert len(sqlite_site.log("reading")) == 1


@pytest.mark.parametrize(
    "reply",
    [
        Response("<h1>Site Wi-Fi</h1>", mimetype="text/html"),
        Response('{"results": [], "receipt": "1-a", "records": "none"}', mimetype="application/json"),
    ],
    ids=["portal page", "wrong receipt"],
)
def test_a_portal_is_no_receipt_and_never_replaces_the_app(sqlite_site, host, new_tablet, reply):
    sqlite_site.add_pile()
    tablet = new_tablet()
    host.answer = reply
    measured_once(sqlite_site, tablet)
    tablet.page.reload()
    tablet.sync("1 waiting")
    expect(tablet.page.locator("header")).to_contain_text("Something other than Pilebook answered")
    host.answer = host.app
    tablet.sync()
    assert len(sqlite_site.log("reading")) == 1


def test_a_backlog_is_split_when_the_server_states_a_limit(sqlite_site, host, new_tablet, monkeypatch):
    pile = sqlite_site.add_pile()
    tablet = new_tablet()
    host.stop()
    tablet.open(pile, "final")
    tablet.slot("concrete_strength/1.1").click()
    for value in PILE["final"][1]:
        tablet.type(value)
    monkeypatch.setattr("inspect_api.limits.BATCH_RECORDS", 2)
    host.start()
    tablet.sync()
    assert len(sqlite_site.log("reading")) == 6


def test_after_a_restore_it_sends_again_and_offers_the_rest_in_a_rescue_file(sqlite_site, new_tablet):
    site, pile = sqlite_site, sqlite_site.add_pile()
    tablet = new_tablet()
    backup = site.backup()
    measured_once(site, tablet)
    site.sign(pile, "hole", "reject", comment="Made in the office. 说明")
    tablet.sync()
    site.restore(backup)
    tablet.sync()
    assert [entry["kind"] for entry in site.log()] == ["design", "reading"]
    expect(tablet.page.locator("header")).to_contain_text("Write a rescue file")
    with tablet.page.expect_download() as download:
        tablet.page.locator("#rescue").click()
    assert site.try_rescue(download.value.path().read_bytes()).json()["stored"] == 1
    tablet.sync()
    expect(tablet.page.locator("header")).not_to_contain_text("rescue")
    assert site.acceptance(pile) == "rejected"


def test_a_rescue_file_carries_unsent_readings_and_photos(sqlite_site, host, new_tablet):
    sqlite_site.add_pile()
    tablet = new_tablet()
    host.stop()
    pile = measured_once(sqlite_site, tablet)
    for name, content in (("heic.jpg", b"\0\0\0\x18ftypheic" + bytes(99)), ("hole.jpg", photo((900, 600)))):
        tablet.close()
        with tablet.page.expect_file_chooser() as chooser:
            tablet.page.locator("#add-photo").click()
        chooser.value.set_files({"name": name, "mimeType": "image/jpeg", "buffer": content})
        expect(tablet.page.locator("body")).to_contain_text("may be HEIC" if name == "heic.jpg" else "3 waiting")
    tablet.page.locator("#sync").click()
    with tablet.page.expect_download() as download:
        tablet.page.locator("#rescue").click()
    rescued = sqlite_site.try_rescue(download.value.path().read_bytes()).json()
    assert (rescued["stored"], rescued["files"], sqlite_site.assessment(pile)["blockers"]) == (2, 1, [])
    host.start()


def test_an_update_is_whole_or_not_at_all_and_keeps_a_full_outbox(sqlite_site, host, new_tablet, tmp_path, monkeypatch):
    sqlite_site.add_pile()
    tablet = new_tablet()
    page, broken = tablet.page, ["/api/", "/rules/assess.js"]
    portal = Response("<h1>Site Wi-Fi</h1>", mimetype="text/html")
    host.answer = lambda environ, start: (portal if any(part in environ["PATH_INFO"] for part in broken) else host.app)(
        environ, start
    )
    measured_once(sqlite_site, tablet)
    tablet.sync("1 waiting")
    old = page.locator("#version").inner_text()
    newer = shutil.copytree(pages.APP, tmp_path / "app")
    (newer / "style.css").write_text("h1 { color: green }")
    files = pages.bundle(newer)
    monkeypatch.setattr(pages, "bundle", lambda: files)
    install = """async () => {
        const worker = (await (await navigator.serviceWorker.ready).update()).installing;
        while (worker.state === "installing") await new Promise((next) => worker.addEventListener("statechange", next));
        return worker.state;
    }"""
    assert page.evaluate(install) == "redundant"
    broken.pop()
    assert page.evaluate(install) == "installed"
    page.get_by_role("button", name="A new version is ready").click()
    expect(page.locator("#version")).not_to_have_text(old)
    expect(page.locator("#sync")).to_contain_text("1 waiting")
    broken.pop()
    tablet.sync()
    assert len(sqlite_site.log("reading")) == 1


def test_when_storage_is_refused_it_never_says_saved(sqlite_site, host, new_tablet, new_page):
    pile = sqlite_site.add_pile()
    tablet = new_tablet()
    tablet.page.locator("#sync").click()
    expect(tablet.page.locator("#persistence")).to_contain_text("has not promised")
    tablet.open(pile, "pre_pour")
    # The write is taken, and the commit then fails, as on a full disk.
    tablet.page.evaluate("""() => {
        const add = IDBObjectStore.prototype.add;
        IDBObjectStore.prototype.add = function (row) {
            window.durability = this.transaction.durability;
            add.call(this, row).onsuccess = () => this.transaction.abort();
        };
    }""")
    tablet.slot("sediment/1").click()
    tablet.page.locator("#entry").fill("40")
    tablet.page.keyboard.press("Enter")
    expect(tablet.sheet).to_contain_text("NOT saved")
    expect(tablet.page.locator("#entry")).to_have_value("40")
    assert (tablet.page.locator("#saved").count(), tablet.page.evaluate("durability")) == (0, "strict")

    page = new_page()
    page.add_init_script("IDBFactory.prototype.databases = () => Promise.reject(new DOMException('', 'SecurityError'))")
    page.goto(f"{host.url}/app/")
    expect(page.locator("main")).to_contain_text("storage cannot be used")


def test_the_installed_app_delivers_its_work_to_a_new_address(sqlite_site, host, new_tablet):
    sqlite_site.add_pile()
    tablet = new_tablet()
    host.stop()
    measured_once(sqlite_site, tablet)
    moved = Host(sqlite_site.app)
    tablet.page.locator("#sync").click()
    tablet.page.locator("#address").click()
    tablet.sheet.get_by_label("Address").fill(moved.url)
    tablet.tap("Save")
    expect(tablet.page.locator("#sync")).to_contain_text("All sent")
    assert len(sqlite_site.log("reading")) == 1
    moved.stop()
    host.start()


@pytest.mark.slow
def test_it_works_offline_over_the_sites_own_tls(chromium, sqlite_site, tmp_path):
    if not shutil.which("certutil"):
        pytest.skip("Install libnss3-tools, so that the test can make Chromium trust a certificate.")
    site, pile = sqlite_site, sqlite_site.add_pile()
    server = process.Server(site.data, "--lan", "--host", "127.0.0.1", "--name", "site.local")
    server.url = server.url.replace("http", "https")
    (store := tmp_path / "home" / ".pki" / "nssdb").mkdir(parents=True)
    with server, process.session() as http:
        with pytest.raises(requests.exceptions.SSLError):
            http.get(f"{server.url}/healthz", timeout=30)
        authority = site.http.get(f"{site.url}/trust/pilebook.crt").content
        subprocess.run(["certutil", "-d", f"sql:{store}", "-N", "--empty-password"], check=True)
        subprocess.run(["certutil", "-d", f"sql:{store}", "-A", "-t", "C,,", "-n", "site"], input=authority, check=True)
        browser = chromium.launch(env=os.environ | {"HOME": str(tmp_path / "home")}, **launch_options())
        page = browser.new_page(locale="en", viewport=TABLET)
        page.goto(f"https://site.local:{server.port}/trust/")
        look(page, "tablet-trust")
        tablet = Tablet(page, site, f"https://site.local:{server.port}").enrol("inspector")
    page.reload()
    tablet.open(pile, "pre_pour")
    tablet.enter("sediment/1", "40")
    with server:
        tablet.sync()
    assert len(site.log("reading")) == 1
    browser.close()


def test_over_plain_http_on_a_lan_it_says_that_it_is_not_ready(host, new_page):
    page = new_page()
    page.goto(f"http://site.local:{host.port}/app/")
    expect(page.locator("main")).to_contain_text("Not ready for offline use")


@pytest.mark.parametrize(("locale", "viewport"), [("zh-CN", TABLET), ("en", PHONE)])
@pytest.mark.slow
def test_every_screen_from_a_photographed_qr_code_on(sqlite_site, host, new_page, locale, viewport):
    site = sqlite_site
    site.ok("admin", "POST", f"{P}/piles/import", files={"file": (cases.SAMPLES / "schedule.csv").read_bytes()})
    pile, _ = site.measured_pile(changes={"bulb_diameter/2": "2160", "squeeze_pressure/3.2": "13", "slump/1": "170"})
    tablet = Tablet(page := new_page(locale=locale, viewport=viewport), site, host.url)
    see = lambda name: look(page, f"tablet-{locale}-{name}")
    page.goto(f"{host.url}/app/")
    expect(page.locator("#carry-on")).to_be_visible()
    see("install")
    page.locator("#carry-on").click()
    see("enrol")
    segno.make_qr(tablet.invitation("engineer")["link"]).save(code := io.BytesIO(), "png", scale=9)
    Image.open(code).convert("RGB").rotate(17, expand=True, fillcolor="grey").save(shot := io.BytesIO(), "JPEG")
    page.locator("main input[type=file]").set_input_files(
        {"name": "qr.jpg", "mimeType": "image/jpeg", "buffer": shot.getvalue()}
    )
    for place in (0, 1):
        tablet.sheet.locator("input").nth(place).fill("2468")
    page.keyboard.press("Enter")
    expect(page.locator(".tile")).to_have_count(4)
    expect(page.locator("main .badge.pass")).to_be_visible()
    see("structures")
    page.locator("#search").fill("３-")
    expect(page.locator(".tile")).to_have_count(4)
    see("search")
    for stage in ("hole", "pour", "final", "bulbs"):
        tablet.open(pile, stage)
        see(stage)
    tablet.slot("bulb_diameter/2").click()
    see("entry")
    tablet.close()
    page.locator("#sign").click()
    expect(tablet.sheet.locator("form")).to_be_visible()
    see("signing")
    tablet.close()
    page.locator("#sync").click()
    expect(page.locator("#sync-now")).to_be_visible()
    see("status")


def test_the_app_is_under_150_kb_gzipped():
    assert sum(len(gzip.compress(content)) for content in pages.bundle().values()) < 150_000
