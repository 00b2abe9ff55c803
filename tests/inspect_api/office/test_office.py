"""The office's guards. Its pages are worked in tests/browser."""

import io
import os
import re
import time
from html import unescape
from pathlib import Path

import pytest
from sqlalchemy import event
from sqlmodel import select

from inspect_api.operations.backups.file import is_backup
from inspect_api.people.accounts.invitations import RESET, invite
from inspect_api.people.accounts.models import Event
from inspect_api.people.accounts.service import digest
from tests.support.access import ANYONE, PUBLIC
from tests.support.cases import correction, reading, record
from tests.support.office import PASSWORD, WHO_MAY, Visitor, pages_for
from tests.support.site import P


def test_every_page_is_listed_here(sqlite_site):
    rules = [rule for rule in sqlite_site.app.url_map.iter_rules() if not rule.rule.startswith("/api/")]
    assert {
        rule.rule.replace("/p/<code>", "P"): "POST" in rule.methods
        for rule in rules
        if WHO_MAY.get(rule.rule, 1) is not PUBLIC
    } == {rule: allowed[1] is not None for rule, allowed in WHO_MAY.items() if allowed is not PUBLIC}


def test_each_page_lets_in_only_its_roles_and_no_empty_or_odd_form_breaks_it(site):
    pile, _ = site.measured_pile()
    before = site.log()
    odd = dict.fromkeys(("user", "name", "pile", "entry", "token", "item", "comment", "nonce", "decision"), "a\0b")
    for who in (None, *ANYONE):
        visitor = Visitor(site, who)
        for rule in sorted(
            (rule for rule, allowed in WHO_MAY.items() if allowed is not PUBLIC), key="/sign-out".__eq__
        ):
            path = re.sub("<.*?>", "final", re.sub("<any.(\\w+).*?>", r"\1", rule.replace("<uuid:pile_id>", pile)))
            replies = [(visitor.get(path), WHO_MAY[rule][0])]
            forms = [{}, odd | {"action": "void"}][: 1 + (rule != "/sign-out")]
            replies += [(visitor.post(path, **form), WHO_MAY[rule][1]) for form in forms if WHO_MAY[rule][1]]
            for reply, allowed in replies:
                refused = "/sign-in" in reply.headers.get("Location", "") if who is None else reply.status_code == 403
                refused |= reply.status_code == 404 and b"not a member" in reply.data
                assert (refused, reply.status_code < 500) == (who not in allowed, True), (rule, who, reply.status_code)
    assert site.log() == before


@pytest.mark.parametrize("action", ["settle", "confirm", "mark", "deduct", "withdraw"])
def test_an_inspector_makes_no_decision(sqlite_site, action):
    reply = Visitor(sqlite_site, "inspector").post(f"P/piles/{sqlite_site.add_pile()}", action=action, comment="x")
    assert reply.status_code == 403


@pytest.mark.parametrize(
    ("item", "point", "typed", "kept"),
    [("equipment_lift", "1", "145 140 135", ["145", "140", "135"]), ("concrete_strength", "", "38,2 39,4 40,3", [])],
)
def test_spaces_part_values_and_a_decimal_comma_does_not(sqlite_site, item, point, typed, kept):
    path = f"P/piles/{sqlite_site.add_pile()}"
    Visitor(sqlite_site, "engineer").post(path, action="enter", item=item, point=point, value=typed)
    assert [entry["value"] for entry in sqlite_site.log("reading")] == kept


def test_a_form_needs_its_token_and_its_own_site(sqlite_site):
    path, visitor = f"P/piles/{sqlite_site.add_pile()}", Visitor(sqlite_site, "engineer")
    note = {"action": "note", "comment": "x"}
    assert visitor.post(path, **note, csrf="").status_code == 403
    assert visitor.post(path, **note, csrf=digest(f"csrf {Visitor(sqlite_site, 'viewer').secret}")).status_code == 403
    assert visitor.post(path, {"Sec-Fetch-Site": "cross-site"}, **note).status_code == 403
    assert sqlite_site.log("note") == []


@pytest.mark.parametrize(("point", "value"), [("4", "2100"), ("", "2230 2230 2230 2100"), ("1", "/")])
def test_a_reading_that_nothing_would_judge_is_refused(sqlite_site, point, value):
    path = f"P/piles/{sqlite_site.add_pile()}"
    reply = Visitor(sqlite_site, "engineer").post(path, action="enter", item="bulb_diameter", point=point, value=value)
    assert (reply.status_code, sqlite_site.log("reading")) == (422, [])


def test_a_form_sent_twice_records_once(site):
    path, visitor = f"P/piles/{site.add_pile()}", Visitor(site, "engineer")
    form = {"action": "deduct", "points": "5", "cause": "records", "comment": "x", "nonce": "once"}
    assert ([visitor.post(path, **form).status_code for _ in range(2)], len(site.log("deduction"))) == ([303, 303], 1)
    visitor.post(path, **form | {"points": "3"})
    assert len(site.log("deduction")) == 2


def test_a_correction_never_replaces_a_reading_that_was_not_shown(sqlite_site):
    (pile, _), visitor = sqlite_site.measured_pile(), Visitor(sqlite_site, "engineer")
    seen = re.search('name="seen" value="(.*?)"', visitor.get(f"P/piles/{pile}").text)[1]
    sqlite_site.store("inspector2", reading(pile, value="260"))
    reply = visitor.post(f"P/piles/{pile}", action="enter", item="sediment", value="45", reason="correction", seen=seen)
    assert (reply.status_code, sqlite_site.assessment(pile)["verdict"]) == (422, "conflict")


@pytest.mark.usefixtures("quick_hash")
def test_the_cookie_is_guarded_and_signing_in_never_leads_elsewhere(sqlite_site):
    sqlite_site.ok("admin", "POST", "/users", json={"name": "new", "password": PASSWORD})
    visitor = Visitor(sqlite_site)
    for target in ("//elsewhere.example", "/\\elsewhere.example", "https://elsewhere.example"):
        reply = Visitor(sqlite_site).post(f"/sign-in?next={target}", name="new", password=PASSWORD)
        assert reply.headers["Location"] == "/"
    assert {"HttpOnly", "SameSite=Lax"} <= set(reply.headers["Set-Cookie"].split("; "))
    page = visitor.get("/sign-in", base_url="https://localhost")
    assert "Secure" in page.headers["Set-Cookie"]
    assert page.headers["Content-Security-Policy"].startswith("default-src 'none'")


def test_a_new_batch_never_takes_the_place_of_another(sqlite_site):
    visitor, piles = Visitor(sqlite_site, "engineer"), [sqlite_site.measured_pile(code=code)[0] for code in "ab"]
    replies = [visitor.post("P/batches", action="make", name="B", mix="m", pile=pile) for pile in piles]
    assert [reply.status_code for reply in replies] == [303, 422]


@pytest.mark.usefixtures("quick_hash")
def test_a_new_password_ends_other_sign_ins_and_leaves_tablets_working(site):
    admin, elsewhere = Visitor(site, "admin"), Visitor(site, "engineer")
    link = re.search("/password/[0-9A-Z-]+", admin.post("/people", action="reset", user="engineer").text)[0]
    assert Visitor(site).post(link, password=PASSWORD, again="other").status_code == 422
    assert [Visitor(site).post(link, password=PASSWORD, again=PASSWORD).status_code for _ in range(2)] == [303, 401]
    assert ("/sign-in" in elsewhere.get("/account").location, site.call("engineer", "GET", "/me").ok) == (True, True)
    own = Visitor(site, "engineer")
    assert [
        own.post("/account", old=old, password=PASSWORD * 2, again=PASSWORD * 2).status_code
        for old in ("wrong", PASSWORD)
    ] == [401, 303]


def test_changes_to_people_roles_and_devices_are_logged(site):
    admin = Visitor(site, "admin")
    site.store("inspector")
    (device,) = (token for token in site.ok("admin", "GET", "/tokens")["tokens"] if token["synced_at"])
    admin.post("/people", action="revoke", token=device["id"])
    admin.post("/people", action="grant", user="viewer")
    admin.post("P/settings", action="role", user="inspector2", role="")
    with site.database.read() as session:
        last = [(e.actor, e.action, e.subject) for e in session.exec(select(Event).order_by(Event.at)).all()[-3:]]
    assert last == [
        ("admin", "device_revoked", "inspector"),
        ("admin", "admin_granted", "viewer"),
        ("admin", "role_removed", "inspector2"),
    ]
    assert site.call("inspector", "GET", P).status_code == 401


def test_cubes_fall_due_on_the_piles_that_were_poured(sqlite_site):
    poured, mistaken = (sqlite_site.add_pile(code=code) for code in "ab")
    slump = reading(mistaken, "slump/1", "200", "mm")
    sqlite_site.store("inspector", reading(poured), slump, correction(slump, None, "void"))
    listed = Visitor(sqlite_site, "engineer").get("P/piles?task=overdue").text
    assert (poured in listed, mistaken in listed) == (True, False)


def test_the_number_of_queries_does_not_grow_with_the_piles(sqlite_site):
    site, visitor, asked = sqlite_site, Visitor(sqlite_site, "engineer"), []
    event.listen(site.database.engine, "checkout", lambda connection, *_: connection.set_trace_callback(asked.append))

    def queries(numbers):
        for n in numbers:
            pile, _ = site.measured_pile(
                structure=f"{3 + n // 2}#墩", code=f"p{n}", changes={"sediment/1": "260"} if n % 2 else {}
            )
            site.push("inspector", *[reading(pile, unit="kg")] * (n % 2))
        counts = {}
        for path in (*pages_for("engineer"), "P/piles/{}"):
            visitor.get(path.format(pile))
            asked.clear()
            assert visitor.get(path.format(pile)).status_code == 200, path
            counts[path] = len(asked)
        return counts

    assert queries(range(4)) == queries(range(4, 24))


def test_a_pile_that_copies_another_is_flagged_wherever_it_can_be_signed(site):
    pile, _ = site.measured_pile(code="3-1")
    site.measured_pile(code="3-2")
    site.store("engineer", record("deduction", pile, points="2", cause="records", comment="no delivery note"))
    visitor = Visitor(site, "engineer")
    for path in (f"P/piles/{pile}", f"P/piles/{pile}/sign/final", "P/sign", "P/second-look"):
        assert "identical to another pile's: 3#墩 3-2." in unescape(visitor.get(path).text), path
    (copied,) = (each for each in site.assessment(pile)["findings"] if each["code"] == "copied_values")
    assert copied["message"]["en"].endswith("3#墩 3-2.")
    assert "no delivery note" in visitor.get("P/sign").text


def test_a_batch_whose_cubes_changed_is_in_the_queue(sqlite_site):
    (pile, taken), visitor = sqlite_site.measured_pile(), Visitor(sqlite_site, "engineer")
    assert visitor.post("P/batches", action="make", name="B", mix="M1", pile=pile).status_code == 303
    assert 'id="batch"' not in visitor.get("P/").text
    sqlite_site.store("inspector", correction(taken["concrete_strength/1.1"], "40"))
    assert 'id="batch"' in visitor.get("P/").text


def test_setting_a_password_ends_the_older_links(sqlite_site):
    with sqlite_site.database.write() as session:
        old, new = (invite(session, RESET, "viewer")[0] for _ in range(2))
    assert Visitor(sqlite_site).post(f"/password/{new}", password=PASSWORD, again=PASSWORD).status_code in (302, 303)
    assert Visitor(sqlite_site).get(f"/password/{old}").status_code == 401


def alert(reply):
    return " ".join(re.sub("<.*?>", "", unescape(re.search('(?s)role="alert">(.*?)</div>', reply.text)[1])).split())


def test_a_refusal_names_fields_by_their_labels_and_keeps_the_ticks(sqlite_site):
    chinese = {"Accept-Language": "zh"}
    reply = Visitor(sqlite_site, "admin").post("/new-project", chinese, action="details", code="a/b", name="桥")
    assert "项目代号（以后不能改）：最多 64 个" in alert(reply)
    (pile, _), engineer = sqlite_site.measured_pile(changes={"sediment/1": "210"}), Visitor(sqlite_site, "engineer")
    path = f"P/piles/{pile}/sign/final"
    form = {"shown": re.search('name="shown" value="(.*?)"', engineer.get(path).text)[1], "decision": "concession"}
    form["acknowledged"] = "sediment/1"
    ticked = lambda page: bool(re.search(r'value="sediment/1"\s+checked', page.text))
    reply = engineer.post(path, chinese, **form)
    assert alert(reply).endswith("理由或说明：必须填写。设计单位文件编号（让步接收时必填）：必须填写。")
    assert (ticked(reply), ticked(engineer.post(path, **form | {"shown": "older"}))) == (True, False)
    engineer.post(path, **form, comment="The designer agrees.", reference="D-1")
    assert all("Accepted by concession" in engineer.get(page).text for page in (f"P/piles/{pile}", "P/piles"))


def test_an_admin_is_told_that_there_is_no_backup_and_makes_one(sqlite_site):
    sqlite_site.add_pile()
    admin, warning = Visitor(sqlite_site, "admin"), "no backup from the last two days"
    assert warning in admin.get("P/").text
    assert warning not in Visitor(sqlite_site, "engineer").get("P/").text
    assert admin.post("/backups", action="back_up").status_code == 303
    folder, name = re.search("(?s)<code>(.*?)</code>.*?(manual-.*?)<", admin.get("/backups").text).groups()
    made = Path(folder, name)
    assert (is_backup(made), warning in admin.get("P/").text) == (True, False)
    os.utime(made, (0, time.time() - 49 * 3600))
    assert warning in admin.get("P/").text


def test_a_preview_names_each_item_as_its_piles_standard_does(sqlite_site):
    sqlite_site.add_pile(structure="A", code="a", standard="jtt855-2013")
    rows = b"structure,pile,item,point,value,unit,taken_at\nA,a,position,x,18,mm,2026-05-07T09:30:00+08:00\n"
    preview = Visitor(sqlite_site, "inspector").post("P/import/readings", file=(io.BytesIO(rows), "readings.csv"))
    assert "<td>Position</td>" in preview.text


def test_quarantine_says_why_in_chinese_and_a_record_is_dismissed_once(sqlite_site):
    pile, engineer = sqlite_site.add_pile(), Visitor(sqlite_site, "engineer")
    sqlite_site.push("inspector", record("deduction", pile, points="2", cause="records", comment="x"))
    refused = engineer.post("P/quarantine", {"Accept-Language": "zh"}, entry="another")
    assert (alert(refused).endswith("该记录已不再有效。"), "需要监理工程师角色" in refused.text) == (True, True)
    form = {"entry": sqlite_site.log("quarantine")[0]["id"], "comment": "Sent by mistake."}
    assert [engineer.post("P/quarantine", **form).status_code for _ in range(2)] == [303, 422]
    assert [entry["pile"] for entry in sqlite_site.log("dismissal")] == [pile]
