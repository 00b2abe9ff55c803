"""The rescue file: a device's work as JSON lines, ending in a hash of them all."""

import base64
import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from bilingual.message import Explained
from bilingual.text import Text
from sync.canonical import canonical
from sync.fields import now
from sync.files import drafted
from sync.outbox import Outbox, OutboxError
from sync.records import ARRIVAL, unstamped

FORMAT, VERSION = "pilebook-rescue", 1
_CHUNK_BYTES = 2**20
_LONGEST_LINE = 64 * 2**20

Line = dict[str, Any]

_ANOTHERS = Text(
    "{path} 不是本设备的抢救文件，未作改动。请换一个文件名。",
    "{path} is not this device's rescue file, and was left alone. Choose another name.",
)
_CHANGED = Text(
    "文件导出后被改动过，请在设备上重新导出。",
    "The file was changed after it was written. Write it again on the device.",
)
_CUT_SHORT = Text(
    "文件不完整。请重新复制，或在设备上重新导出。",
    "The file is cut short. Copy it again, or write it again on the device.",
)
_DAMAGED = Text(
    "第 {number} 行不完整或已损坏。请重新复制，或重新导出。",
    "Line {number} is cut short or damaged. Copy the file again, or write it again.",
)
_NEWER = Text("此文件由更新版本的 Pilebook 导出，请升级本程序。", "A newer Pilebook wrote this file. Upgrade this one.")


class BadRescue(Explained, ValueError):
    """Not a whole rescue file."""


def source_stamp(stamped: Line) -> Line:
    """An imported reading's file and row, which no server could tell again."""
    return {"imported_from": stamped["imported_from"]} if "imported_from" in stamped else {}


def _lines(outbox: Outbox, everything: bool) -> Iterator[Line]:
    project, device = outbox.setting("project"), outbox.setting("device")
    yield {"format": FORMAT, "version": VERSION, "project": project, "device": device, "written_at": now()}
    for entry in [*outbox.lost(), *(outbox.entries() if everything else ())]:
        if entry["kind"] != ARRIVAL:
            made_by = {name: entry[name] for name in ("author", "role", "device")}
            yield {"record": unstamped(entry)} | made_by | source_stamp(entry)
    for queued in outbox.waiting(everything):
        yield {"record": json.loads(queued.text), "author": queued.author, "role": queued.role, "device": device}
    for sha256, (author, *_) in outbox.waiting_files(everything).items():
        content = outbox.file(sha256)
        for offset in range(0, len(content), _CHUNK_BYTES):
            data = base64.b64encode(content[offset : offset + _CHUNK_BYTES]).decode()
            yield {"file": sha256, "author": author, "size": len(content), "offset": offset, "data": data}


def write_rescue(outbox: Outbox, path: Path, everything: bool = False) -> int:
    if path.exists() and path.stat().st_size:
        with path.open("rb") as old:
            heading = old.readline(1000)
            if FORMAT.encode() not in heading or f'"{outbox.setting("device")}"'.encode() not in heading:
                raise OutboxError(_ANOTHERS.fill(path=path))
    digest, records = hashlib.sha256(), 0
    with drafted(path) as draft, draft.open("wb") as file:
        for line in _lines(outbox, everything):
            digest.update(text := f"{canonical(line)}\n".encode())
            file.write(text)
            records += "record" in line
        file.write(f"{canonical({'end': digest.hexdigest()})}\n".encode())
    return records


def read_rescue(file: IO[bytes]) -> Iterator[Line]:
    """The heading, then each line. Raises BadRescue at the end if the file was not whole, so read it twice."""
    file.seek(0)
    digest, number = hashlib.sha256(), 0
    while text := file.readline(_LONGEST_LINE):
        # A mail program or an editor may have added a byte-order mark, or changed the line ends.
        if not (text := text.removeprefix(b"\xef\xbb\xbf").strip()):
            continue
        line = _parse(text, number := number + 1)
        if "end" in line:
            if line["end"] != digest.hexdigest() or file.read(1000).strip():
                raise BadRescue(_CHANGED)
            return
        digest.update(text + b"\n")
        yield line
    raise BadRescue(_CUT_SHORT)


def _parse(text: bytes, number: int) -> Line:
    try:
        line = json.loads(text)
    except (ValueError, RecursionError):
        line = None
    if number == 1 and not (isinstance(line, dict) and line.get("format") == FORMAT):
        raise BadRescue(Text("这不是 Pilebook 抢救文件。", "This is not a Pilebook rescue file."))
    if not isinstance(line, dict):
        raise BadRescue(_DAMAGED.fill(number=number))
    if number == 1 and line.get("version") != VERSION:
        raise BadRescue(_NEWER)
    return line
