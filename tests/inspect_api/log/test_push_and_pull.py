import hashlib
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

from inspect_api.base.limits import BATCH_RECORDS
from sync import pile_id
from tests.support import cases
from tests.support.cases import correction, reading, record
from tests.support.site import P, error

PILE = pile_id("bridge", "3#墩", "3-1")


def statuses(results):
    return [result.get("code", result["status"]) for result in results]


def test_the_log_is_one_hash_chain_that_anyone_can_check(site):
    site.measured_pile()
    site.push("inspector", "nonsense", reading(PILE, "slump/1", "200", comment='说明 \0 "\u2028'))
    previous = "0" * 64
    for seq, entry in enumerate(site.log(), 1):
        claimed = entry.pop("hash")
        text = json.dumps(entry, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
        previous = hashlib.sha256((previous + text).encode()).hexdigest()
        assert (entry["seq"], claimed) == (seq, previous)
    assert seq == 28


def test_author_and_role_come_from_the_credential_and_stay(site):
    site.add_pile()
    site.store("inspector", reading(PILE, author="engineer", role="engineer", seq=99), role="engineer")
    site.set_role("inspector", "engineer")
    (entry,) = site.log("reading")
    assert [entry[key] for key in ("author", "role", "device", "seq")] == ["inspector", "inspector", "tablet", 2]


def test_records_captured_by_someone_else_are_not_taken_under_this_token(site):
    assert error(site.try_push("inspector2", reading(PILE), captured_by="inspector")) == (403, "wrong_author")


def test_the_same_record_again_is_a_duplicate_and_other_content_is_quarantined(site):
    site.add_pile()
    first = reading(PILE)
    changed = first | {"value": "41"}
    assert statuses(site.push("inspector", first, first, changed)) == ["stored", "duplicate", "id_reused"]
    assert statuses(site.push("inspector2", changed, first, *site.log("reading"))) == ["id_reused", *["duplicate"] * 2]
    assert [entry["kind"] for entry in site.log()] == ["design", "reading", "quarantine"]
    assert json.loads(site.log("quarantine")[0]["text"])["value"] == "41"


def test_retries_that_race_make_one_record_and_all_get_a_receipt(site):
    site.add_pile()
    batch = list(cases.readings(PILE).values())
    with ThreadPoolExecutor(6) as pool:
        replies = [reply.json() for reply in pool.map(lambda _: site.try_push("inspector", *batch), range(6))]
    assert sorted(reply["results"][0]["status"] for reply in replies) == ["duplicate"] * 5 + ["stored"]
    assert len({reply["receipt"] for reply in replies}) == 1
    assert len(site.log("reading")) == len(batch)


BAD = [
    (None, "invalid_record"),
    ([1], "invalid_record"),
    ({}, "unknown_kind"),
    ({"kind": ["reading"]}, "unknown_kind"),
    (record("design", PILE, design=cases.design()), "unknown_kind"),
    (reading(PILE, id="7"), "invalid_record"),
    (reading(PILE, id={"a": 1}), "invalid_record"),
    (reading(PILE, id=PILE), "invalid_record"),
    (reading(PILE, value="1,5"), "invalid_record"),
    (reading(PILE, value=40.5), "invalid_record"),
    (reading(PILE, value=None), "invalid_record"),
    (reading(PILE, reason="void"), "invalid_record"),
    (reading(PILE, comment="\ud800"), "invalid_record"),
    (reading(PILE, extra=json.loads("[" * 300 + "]" * 300)), "invalid_record"),
    (reading(PILE, extra=0.1), "invalid_record"),
    (reading(PILE, item="sediment\0"), "unknown_item"),
    (reading(PILE, "position/z"), "unknown_point"),
    (reading(PILE, "concrete_strength/1.4"), "unknown_point"),
    (reading(PILE, unit="MPa"), "unknown_unit"),
    (reading(PILE, "inclination/1", unit="%"), "unknown_unit"),
    (reading(pile_id("bridge", "no", "such")), "unknown_pile"),
    (record("signoff", PILE, stage="lunch", decision="accept"), "unknown_stage"),
    (record("signoff", PILE, stage="final", decision="concession", comment="No reference"), "invalid_record"),
    (record("not_applicable", PILE, item="inclination", comment="Not mine to say"), "not_allowed"),
]


def test_a_bad_record_is_kept_and_never_costs_the_rest_of_its_batch(site):
    site.add_pile()
    batch = [each for bad, _ in BAD for each in (bad, reading(PILE))]
    results = site.push("inspector", *batch)
    assert statuses(results) == [each for _, code in BAD for each in (code, "stored")]
    assert all(result["status"] == "quarantined" and result["message"] for result in results[::2])
    kept = site.log("quarantine")
    assert [entry["code"] for entry in kept] == [code for _, code in BAD]
    assert json.loads(kept[8]["text"]) == BAD[8][0]
    assert statuses(site.push("inspector", *batch)) == [each for _, code in BAD for each in (code, "duplicate")]
    assert site.log("quarantine") == kept
    assert site.assessment(PILE)["verdict"] == "incomplete"


def test_a_quarantined_records_id_is_spent(site):
    site.add_pile()
    bad = reading(PILE, unit="kg")
    site.push("inspector", bad)
    assert statuses(site.push("inspector", bad | {"unit": "mm"})) == ["id_reused"]


def test_what_lacked_only_its_pile_is_released_when_the_pile_appears(site):
    early = list(cases.readings(PILE).values())
    assert set(statuses(site.push("inspector", *early))) == {"unknown_pile"}
    held = site.log()
    site.add_pile()
    released = site.log("reading")
    assert [entry["id"] for entry in released] == [each["id"] for each in early]
    assert {(entry["author"], entry["received_at"]) for entry in released} == {("inspector", held[0]["received_at"])}
    assert released[0]["seq"] > held[-1]["seq"]
    assert set(statuses(site.push("inspector", *early))) == {"duplicate"}
    site.sign(PILE)
    assert site.acceptance(PILE) == "accepted"


def test_a_correction_may_arrive_before_what_it_replaces(site):
    pile, _ = site.measured_pile(changes={"sediment/1": None})
    wrong = reading(pile, value="400")
    site.store("inspector", correction(wrong, "40"))
    site.store("inspector", wrong)
    assert site.assessment(pile)["verdict"] == "pass"
    assert wrong["id"] in [entry["id"] for entry in site.log()]


def test_a_conflict_stands_until_an_engineer_replaces_both_readings(site):
    pile, taken = site.measured_pile()
    first = taken["bulb_diameter/1"]
    rival = correction(first, "2190")
    site.store("inspector2", rival)
    assessment = site.assessment(pile)
    (point,) = (p for item in assessment["items"] for p in item["points"] if p["status"] == "conflict")
    assert (assessment["verdict"], point["values"]) == ("conflict", ["2190", "2210"])
    assert set(point["readings"]) == {first["id"], rival["id"]}
    site.store("engineer", correction(first, "2205", "resolution") | {"replaces": point["readings"]})
    assert site.assessment(pile)["verdict"] == "pass"


def test_a_void_conflicts_with_nothing(site):
    pile, taken = site.measured_pile()
    site.store("inspector", correction(taken["sediment/1"], None, "void"))
    assert site.assessment(pile)["verdict"] == "incomplete"
    site.store("inspector2", reading(pile, value="55"))
    assert site.assessment(pile)["verdict"] == "pass"


def test_a_wrong_clock_is_flagged_and_orders_nothing(site):
    pile, taken = site.measured_pile()
    now = datetime.now(UTC)
    late = correction(taken["sediment/1"], "260") | {"taken_at": "1970-01-01T08:00:00+08:00"}
    site.store("inspector", late, sent_at=(now + timedelta(days=2)).isoformat())
    site.store("inspector", reading(pile, "slump/1", "200"), sent_at=now.isoformat())
    skewed, sound = site.log()[-2:]
    assert (skewed["taken_at"], round(skewed["clock_skew_s"] / 3600)) == ("1970-01-01T00:00:00Z", 48)
    assert "clock_skew_s" not in sound
    assert site.assessment(pile)["verdict"] == "fail"


def test_pull_comes_in_pages_and_an_empty_one_keeps_the_cursor(site):
    site.measured_pile()
    pages = [{"cursor": None}]
    for _ in range(4):
        pages.append(site.ok("viewer", "GET", f"{P}/sync/pull", params={"cursor": pages[-1]["cursor"], "limit": 10}))
    assert [(len(page["records"]), page["more"]) for page in pages[1:]] == [
        (10, True),
        (10, True),
        (6, False),
        (0, False),
    ]
    assert pages[-1]["cursor"] == pages[-2]["cursor"]


@pytest.mark.parametrize(
    "position", ["1-" + "f" * 64, "999-" + "f" * 64, "nonsense", "9" * 30 + "-x", "1-\0"], ids=ascii
)
def test_a_cursor_or_receipt_from_another_history_is_refused(site, position):
    site.add_pile()
    for name in ("cursor", "receipt"):
        assert error(site.call("viewer", "GET", f"{P}/sync/pull", params={name: position})) == (409, "cursor_unknown")
    assert error(site.try_push("inspector", reading(PILE), receipt=position)) == (409, "cursor_unknown")
    assert site.log("reading") == []


def test_too_many_records_in_a_batch_asks_for_a_split(sqlite_site):
    assert error(sqlite_site.try_push("inspector", *[{}] * (BATCH_RECORDS + 1))) == (413, "too_large")


def test_a_reading_that_its_pile_cannot_take_is_held_whichever_came_first(site):
    site.push("inspector", reading(PILE, "inclination/1", "5", unit="%"))
    site.measured_pile()
    assessment = site.assessment(PILE)
    assert (assessment["verdict"], [blocker["code"] for blocker in assessment["blockers"]]) == ("pass", ["quarantine"])
