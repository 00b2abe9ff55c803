"""Made-up piles with every box of the forms filled, and PDFs read back."""

import hashlib
import io
import re

from pypdf import PdfReader

from tests.support import cases
from tests.support.photos import photo
from tests.support.site import P

FIELDS = {
    "casing_level/1": ("6.25", "m"),
    "casing_length/1": ("3.5", "m"),
    "drill_rig/1": ("ZJ-07", "text"),
    "hole_started/1": ("2026-05-03T07:10:00+08:00", "time"),
    "hole_finished/1": ("2026-05-03T23:30:00Z", "time"),
    "stratum_bottom/1": ("12.4", "m"),
    "stratum_name/1": ("粉质黏土", "text"),
    "depth_before_pour/1": ("42.55", "m"),
    "squeeze_contractor/1": ("示例挤扩队", "text"),
    "rig_number/1": ("YZJ-1100", "text"),
    "squeeze_started/1": ("2026-05-04T08:05:00+08:00", "time"),
    "squeeze_finished/1": ("2026-05-04T11:40:00+08:00", "time"),
    "depth_before/1": ("42.61", "m"),
    "depth_after/1": ("41.93", "m"),
    "bulb_depth/1": ("2451", "cm"),
    **{f"load_volume/{n}": ("9", "m3") for n in range(1, 7)},
    **{f"load_time/{n}": (f"2026-05-04T{13 + n}:20:00+08:00", "time") for n in range(1, 7)},
    **{f"sounding/{n}": (depth, "m") for n, depth in enumerate(["34.9", "29.1", "23.2", "15.8", "8.3", "1.6"], 1)},
    "tremie_length/1": ("39.5", "m"),
    "tremie_embedment/1": ("4.6", "m"),
}


def fill_in(site, pile, fields=FIELDS):
    site.store("inspector", *(cases.reading(pile, slot, value, unit) for slot, (value, unit) in fields.items()))


def attach(site, pile, content=None, name="hole.jpg", media_type="image/jpeg"):
    content = content or photo()
    digest = hashlib.sha256(content).hexdigest()
    site.ok("inspector", "PUT", f"{P}/attachments/{digest}", params={"offset": 0, "size": len(content)}, data=content)
    about = {"sha256": digest, "size": len(content), "name": name, "media_type": media_type}
    site.store("inspector", cases.record("attachment", pile, **about))
    return digest


def pages_of(pdf):
    """Each page's text, without its white space."""
    return [re.sub(r"\s", "", page.extract_text()) for page in PdfReader(io.BytesIO(pdf)).pages]
