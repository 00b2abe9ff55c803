"""What the tablet holds reaches the server, whatever the network, the storage or an update does."""

import os
import shutil
import subprocess

import pytest
import requests
from playwright.sync_api import expect
from werkzeug import Response

from inspect_api.tablet import pages
from tests.support import cases, process
from tests.support.browser import PHONE, TABLET, Host, launch_options, look
from tests.support.office import Visitor
from tests.support.photos import photo
from tests.support.site import P
from tests.support.tablet import PILE, Tablet


@pytest.mark.parametrize("viewport", [TABLET, PHONE], ids=["tablet", "phone"])
def test_a_whole_pile_with_no_network_arrives_once_with_the_same_verdict(chromium, sqlite_site, tmp_path, viewport):
    site, pile = sqlite_site, sqlite_site.add_pile()
    server = site.server(forked=True)

    def start_browser():
        context = chromium.launch_persistent_context(
            tmp_path / "profile", viewport=viewport, locale="en", **launch_options(shell=True)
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
    expect(page.locator("#judged")).to_have_text("2160 mm · Fail, out by 40 mm")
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
    expect(page.locator("#sync")).to_contain_text("28 waiting")
    context.close()

    context, tablet = start_browser()
    tablet.open(pile, "final")
    expect(tablet.page.locator("#sync")).to_contain_text("28 waiting")
    with server:
        tablet.sync()
        found = site.assessment(pile)
        assert (found["verdict"], found["score"], found["attachments"][0]["arrived"]) == ("pass", "100.0", True)
        assert [(entry["author"], entry.get("reason")) for entry in site.log("reading")] == [
            *[("inspector", None)] * 25,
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


def test_it_says_when_it_holds_only_part_of_a_batch(sqlite_site, new_tablet):
    tablet = new_tablet()
    tablet.page.evaluate("import('./store/database.js').then((store) => store.change({structures: ['A']}))")
    piles = [sqlite_site.measured_pile(structure=name)[0] for name in "AB"]
    Visitor(sqlite_site, "engineer").post("P/batches", action="make", name="B", mix="m", pile=piles)
    tablet.sync()
    tablet.open(piles[0], "final")
    expect(tablet.page.locator("main")).to_contain_text("structures that this tablet lacks")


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
    monkeypatch.setattr("inspect_api.base.limits.BATCH_RECORDS", 2)
    host.start()
    tablet.sync()
    assert len(sqlite_site.log("reading")) == 9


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
