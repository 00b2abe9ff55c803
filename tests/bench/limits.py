"""Tries each limit on a real server whose processes may map 1 GB each. Exits 1 unless each is named within 2 s.

It needs Linux. CPU time is the server's, with its children's.
"""

import gzip
import io
import json
import os
import resource
import sys
import tempfile
import time
from pathlib import Path

from PIL import Image

from inspect_api.base import limits
from sync.records import MAX_ATTACHMENT_BYTES
from tests.support import cases
from tests.support.imports import FILLED, OVER, READINGS, SCHEDULE, changed, repeated
from tests.support.printed import attach
from tests.support.site import P, Site
from tests.support.tables import as_text, as_xlsx

MEMORY, SECONDS = 10**9, 2


def cpu_seconds(session):
    ticks = 0
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            fields = path.read_text().rpartition(")")[2].split()
        except OSError:
            continue
        ticks += sum(map(int, fields[11:15])) if int(fields[3]) == session else 0
    return ticks / os.sysconf("SC_CLK_TCK")


def trials(site):
    """(what is sent, the words that the refusal must have, the request)"""

    def post(path, data, **options):
        return lambda: site.call("admin", "POST", f"{P}/{path}", data=data, **options)

    def table(data):
        return post("piles/import", None, files={"file": data})

    def push(*records):
        return post("sync/push", json.dumps({"device": "x", "sent_at": cases.WHEN, "records": records}))

    pile = site.add_pile()
    yield "body", "16 MiB", post("sync/push", bytes(limits.BODY_BYTES + 1))
    packed = gzip.compress(bytes(64 * limits.MIB)) * 64
    yield "gzip of 4 GiB", "16 MiB", post("sync/push", packed, headers={"Content-Encoding": "gzip"})
    yield "JSON values", "500000 JSON values", post("sync/push", b"[" + b"[]," * 5_000_000)
    yield "JSON nesting", "900 levels", post("sync/push", b"[" * 400_000)
    yield "records in a batch", "5000 records", push(*[cases.reading(pile)] * (limits.BATCH_RECORDS + 1))
    yield "designs", "20000 designs", post("piles", json.dumps({"piles": [{}] * (limits.DESIGNS + 1)}))
    yield (
        "a record's text",
        "4000",
        push(cases.record("signoff", pile, stage="final", decision="reject", evidence=[], comment="x" * 4001)),
    )
    yield "a record's size", "262144", push(cases.reading(pile, trace="x" * 15_000_000))
    yield "a record's nesting", "8 deep", push(cases.reading(pile, trace=json.loads("[" * 800 + "]" * 800)))
    yield "a record's number", "plain decimal", push(cases.reading(pile, value="9" * 5000))
    for limit, make in OVER.items():
        yield f"table: {limit}", f"limit of {limit}", table(make())
    readings = lambda data: post("readings/import", None, files={"file": data})
    yield "table: 16 million empty rows", "200,000 rows", readings(b"\r" * 16_000_000 + b"a")
    yield "table: rows of readings", "200,000 rows", readings(as_text([READINGS[1]] * (limits.ROWS + 1)))
    yield "table: rows of a workbook", "200,000 rows", readings(as_xlsx({"s": [READINGS[1]] * (limits.ROWS + 1)}))
    yield "table: a repeated row in .ods", "4,000,000 cells", table(repeated(FILLED))
    yield "table: digits", "12 digits", table(as_text(changed(SCHEDULE, "length_m", lambda _: "9" * 1999)))
    Image.new("1", (8000, 8000)).save(picture := io.BytesIO(), "PNG")
    sha256 = attach(site, pile, content=picture.getvalue(), name="a.png", media_type="image/png")
    yield "pixels", "60 megapixels", lambda: site.call("admin", "GET", f"{P}/attachments/{sha256}/preview")
    address = f"{P}/attachments/{'0' * 64}?size={MAX_ATTACHMENT_BYTES + 1}"
    yield "attachment", str(MAX_ATTACHMENT_BYTES), lambda: site.call("admin", "PUT", address)

    def hurry():
        """Each try at a sign-in counts as 100 requests."""
        return next(
            reply for reply in iter(lambda: site.call(None, "POST", "/tokens"), None) if reply.status_code == 429
        )

    yield "request rate", "500 requests a second", hurry


def main():
    missed = 0
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder)) as site:
        cap = lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        with site.server(preexec_fn=cap) as server:
            print(f"{'':32}status  wall s  CPU s")
            for what, words, send in trials(site):
                started, used = time.perf_counter(), cpu_seconds(server.process.pid)
                reply = send()
                wall, cpu = time.perf_counter() - started, cpu_seconds(server.process.pid) - used
                fault = (
                    f"does not say {words!r}: {reply.text[:200]}"
                    if words not in reply.text
                    else "slow" * (wall > SECONDS)
                )
                missed += bool(fault)
                print(f"{what:32}{reply.status_code:6}{wall:8.2f}{cpu:7.2f}  {fault}", flush=True)
    print(f"Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores.")
    sys.exit(bool(missed))


if __name__ == "__main__":
    main()
