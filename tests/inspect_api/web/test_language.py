"""The API speaks English unless it is asked for Chinese. What it stores is the same either way."""

import pytest

from inspect_api.piles.checks import why_held
from tests.support import cases
from tests.support.site import P

CHINESE = {"Accept-Language": "zh-CN,zh;q=0.9,en;q=0.8"}


@pytest.mark.parametrize(
    ("asked", "chinese"),
    [(None, False), ("*", False), ("fr", False), ("en,zh;q=0.5", False), ("zh", True), ("en;q=0.1,ZH-tw", True)],
)
def test_an_error_follows_accept_language(sqlite_site, asked, chinese):
    headers = {"Accept-Language": asked} if asked else {}
    refused = sqlite_site.call("admin", "POST", "/projects", json={"code": "new"}, headers=headers).json()
    fault = "必须填写。" if chinese else "Missing data for required field."
    opening = "请改正后重试。name：" if chinese else "Correct this and try again. name: "
    assert refused == {"code": "invalid", "message": opening + fault, "fields": {"name": [fault]}}


def test_a_quarantined_record_is_explained_as_asked_and_stored_in_english(sqlite_site):
    pile = sqlite_site.add_pile()
    odd = cases.readings(pile)["bulb_diameter/1"] | {"unit": "kg"}
    body = {"device": "tablet", "sent_at": cases.WHEN, "records": [odd]}
    (first,) = sqlite_site.ok("inspector", "POST", f"{P}/sync/push", json=body, headers=CHINESE)["results"]
    assert sqlite_site.ok("inspector", "POST", f"{P}/sync/push", json=body, headers=CHINESE)["results"] == [first]
    (again,), (held,) = sqlite_site.push("inspector", odd), sqlite_site.log("quarantine")
    assert first["message"].startswith("'kg' 不是此桩")
    assert again["message"] == held["message"] == "'kg' is no unit for bulb_diameter on this pile. Use mm or cm or m."
    assert why_held(held, "jtt855-2013").zh == first["message"]
    # A cause that today's checks would not give is never passed off as another.
    assert why_held(held | {"message": "An older cause."}, None).zh.endswith("An older cause.")
