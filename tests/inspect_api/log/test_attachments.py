import gzip
import io

import pytest
import requests
from PIL import Image

from inspect_api.base.limits import BODY_BYTES
from sync import BadRecord
from sync.media import describe
from tests.support.cases import reading, record
from tests.support.photos import address, photo, put
from tests.support.site import P, error


def test_a_file_arrives_in_chunks_that_may_repeat_overlap_or_come_early(site):
    content = photo()
    steps = [(0, 0), (0, 100), (0, 100), (500, 600), (50, 300)]
    assert [put(site, content, *step).json()["received"] for step in steps] == [0, 100, 100, 100, 300]
    assert error(site.call("viewer", "GET", address(content))) == (404, "attachment_not_found")
    assert put(site, content, 300).json()["receipt"] == put(site, content, 0, 0).json()["receipt"] is not None
    reply = site.call("viewer", "GET", address(content))
    assert (reply.content, reply.headers["Content-Type"], len(site.log("arrival"))) == (content, "image/jpeg", 1)


def test_content_that_does_not_match_its_hash_is_dropped_and_can_be_sent_again(site):
    content = photo()
    assert error(put(site, content, data=content[::-1])) == (422, "hash_mismatch")
    assert put(site, content, 0, 0).json()["received"] == 0
    assert put(site, content).json()["receipt"]


def test_a_file_that_has_not_arrived_says_so_and_blocks_final_acceptance(site):
    pile, _ = site.measured_pile()
    attached = record("attachment", pile, item="bulb_diameter") | describe("caliper.jpg", content := photo())
    site.store("inspector", attached)
    site.sign(pile)
    assessment = site.assessment(pile)
    assert (assessment["acceptance"], assessment["attachments"][0]["arrived"]) == ("open", False)
    assert "caliper.jpg" in assessment["blockers"][0]["message"]["en"]
    assert [stage["key"] for stage in assessment["stages"] if attached["id"] in stage["evidence"]] == ["bulbs", "final"]
    put(site, content)
    assert site.acceptance(pile) == "accepted"


def test_a_portrait_photo_has_an_upright_preview_and_keeps_its_original(sqlite_site):
    put(sqlite_site, content := photo((1600, 800), orientation=6))
    shown = Image.open(io.BytesIO(sqlite_site.call("viewer", "GET", f"{address(content)}/preview").content))
    red, green, _ = shown.getpixel((620, 20))
    assert (shown.size, red > 200, green < 50) == ((640, 1280), True, True)
    assert sqlite_site.call("viewer", "GET", address(content)).content == content


@pytest.mark.parametrize("content", [photo()[:900], b"%PDF-1.7", b"<script>alert(1)</script>"], ids=len)
def test_what_has_no_preview_is_still_kept_and_never_runs_as_a_page(sqlite_site, content):
    put(sqlite_site, content)
    assert error(sqlite_site.call("viewer", "GET", f"{address(content)}/preview")) == (415, "unsupported_media_type")
    reply = sqlite_site.call("viewer", "GET", address(content))
    assert (reply.content, reply.headers["Content-Disposition"]) == (content, "attachment")
    assert "html" not in reply.headers["Content-Type"]


def test_heic_is_refused_at_capture(sqlite_site, tmp_path):
    (path := tmp_path / "renamed.jpg").write_bytes(b"\0\0\0\x18ftypheic" + bytes(50))
    with sqlite_site.client() as device, pytest.raises(BadRecord, match="HEIC"):
        device.attach(path, {"pile": sqlite_site.add_pile()}, author="inspector")


def test_an_upload_resumes_where_it_broke_off(site, tmp_path):
    (path := tmp_path / "hole.jpg").write_bytes(content := photo())
    sent = []

    def three_chunks_a_connection(request):
        if request.method == "PUT" and request.body:
            if sent and len(sent) % 4 == 3:
                sent.append(0)
                raise requests.ConnectionError
            sent.append(len(request.body))
        return site.wire.deliver(request)

    with site.client(batch_bytes=5000) as device:
        device.attach(path, {"pile": site.add_pile()}, author="inspector")
        path.unlink()
        site.wire.carry = three_chunks_a_connection
        report = device.sync(site.tokens, attempts=20, sleep=lambda seconds: None)
    assert (report.uploaded, report.complete, sum(sent), 0 in sent) == (1, True, len(content), True)


@pytest.mark.parametrize("refusal", [500, 422])
def test_one_bad_photo_holds_up_no_reading_and_no_other_photo(sqlite_site, tmp_path, refusal):
    site, pile, bad = sqlite_site, sqlite_site.add_pile(), photo((20, 20))
    refused = (refusal, [], b'{"code": "refused", "message": "Not this one."}')
    site.wire.carry = lambda request: refused if address(bad) in request.url else site.wire.deliver(request)
    with site.client() as device:
        for content in (bad, photo()):
            (path := tmp_path / "hole.jpg").write_bytes(content)
            device.attach(path, {"pile": pile}, author="inspector")
        device.capture(reading(pile), author="inspector")
        report = device.sync(site.tokens, attempts=1)
    assert (report.stored, report.uploaded, report.waiting_files, report.complete) == (3, 1, 1, False)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (gzip.compress(b" " * (BODY_BYTES + 1)), (413, "too_large")),
        (gzip.compress(b'{"records": []}')[:-4], (400, "bad_request")),
        (b"{}", (400, "bad_request")),
    ],
    ids=["bomb", "cut short", "not gzip"],
)
def test_bad_gzip_is_refused_by_name(sqlite_site, body, expected):
    reply = sqlite_site.call("inspector", "POST", f"{P}/sync/push", {"Content-Encoding": "gzip"}, data=body)
    assert error(reply) == expected
