"""What kind of file an attachment is, by its content and never by its name."""

import hashlib
import re
from typing import Any

from sync.records import MAX_ATTACHMENT_BYTES, BadRecord

_SIGNATURES = {
    "image/jpeg": rb"\xff\xd8\xff",
    "image/png": rb"\x89PNG\r\n\x1a\n",
    "image/webp": rb"RIFF....WEBP",
    "image/heic": rb"....ftyp(heic|heix|hevc|hevx|mif1|msf1)",
    "application/pdf": rb"%PDF-",
}


def media_type(content: bytes) -> str:
    known = (name for name, start in _SIGNATURES.items() if re.match(start, content, re.DOTALL))
    return next(known, "application/octet-stream")


def describe(name: str, content: bytes) -> dict[str, Any]:
    """The fields of a file's `attachment` record. Refuses now what nobody could use later."""
    if not 0 < len(content) <= MAX_ATTACHMENT_BYTES:
        raise BadRecord("invalid_record", f"{name} must have from 1 byte to {MAX_ATTACHMENT_BYTES // 2**20} MiB.")
    if (kind := media_type(content)) == "image/heic":
        raise BadRecord("invalid_record", f"{name} is HEIC, which most computers cannot open. Save it as JPEG.")
    sha256 = hashlib.sha256(content).hexdigest()
    return {"kind": "attachment", "sha256": sha256, "size": len(content), "name": name, "media_type": kind}
