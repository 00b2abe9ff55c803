import io
import re

from pypdf import PdfReader

from tests.support.cases import correction
from tests.support.site import P


def pages(site, pile):
    reply = site.call("viewer", "GET", f"{P}/piles/{pile}/record.pdf")
    assert reply.headers["Content-Type"] == "application/pdf"
    return [re.sub(r"\s", "", page.extract_text()) for page in PdfReader(io.BytesIO(reply.content)).pages]


def test_the_record_has_limits_values_the_result_and_who_signed_when(site):
    pile, _ = site.measured_pile(changes={"cage_bottom_level/1": "-36.13"})
    site.sign(pile, who="inspector")
    site.sign(pile, taken_at="2026-06-01T16:05:00Z")
    text = "".join(pages(site, pile))
    for expected in ("示例大桥", "3#墩", "≥2200mm", "2号盘2220mm", "-36.13m（不合格）", "得分93.3", "评定结果合格"):
        assert expected in text
    assert "inspector施工单位自检同意" in text
    assert "engineer监理工程师同意2026-06-0200:05" in text


def test_every_page_is_a_draft_unless_the_pile_is_accepted(site):
    pile, taken = site.measured_pile()
    assert all("草稿·未验收" in page for page in pages(site, pile))
    site.sign(pile)
    assert not any("草稿" in page for page in pages(site, pile))
    site.store("inspector", correction(taken["sediment/1"], "45"))
    assert all("草稿·签认已失效" in page for page in pages(site, pile))


def test_users_text_stays_text_and_a_missing_glyph_shows(site):
    markup = '#panic("x")$a$<b>=*c*\\'
    pile, _ = site.measured_pile(code=f"{markup}/../𪚥")
    site.sign(pile, comment=f"{markup}\0⌀")
    text = "".join(pages(site, pile))
    assert f"{markup}/../[U+2A6A5]" in text
    assert f"{markup}[U+0000][U+2300]" in text
