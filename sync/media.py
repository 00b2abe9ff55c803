"""What kind of file an attachment is, by its content and never by its name."""

import hashlib
import re
from typing import Any

from bilingual.text import Text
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
        raise BadRecord(
            "invalid_record",
            Text("{name} 的大小须在 1 字节至 {most} MiB 之间。", "{name} must have from 1 byte to {most} MiB.").fill(
                most=MAX_ATTACHMENT_BYTES // 2**20, name=name
            ),
        )
    if (kind := media_type(content)) == "image/heic":
        raise BadRecord(
            "invalid_record",
            Text(
                "{name} 是 HEIC 格式，多数电脑打不开。请另存为 JPEG。",
                "{name} is HEIC, which most computers cannot open. Save it as JPEG.",
            ).fill(name=name),
        )
    sha256 = hashlib.sha256(content).hexdigest()
    return {"kind": "attachment", "sha256": sha256, "size": len(content), "name": name, "media_type": kind}
