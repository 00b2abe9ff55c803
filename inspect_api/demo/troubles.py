"""One more made-up pier, with a pile in each state that needs an engineer."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path

from inspect_api.demo.stage import ENGINEER, INSPECTORS, PROJECT
from sync.canonical import pile_id
from sync.records import Record

PIER = "6#墩"
READY, CONFLICT, STALE, QUARANTINED, BROKEN, REJECTED = CODES = ("6-1", "6-2", "6-3", "6-4", "6-5", "6-6")
_MODEL, _POURED = "3-1", "2026-05-13T15:00:00+08:00"


def copied(sample: Path) -> bytes:
    """The sample's rows of one sound pile, for each of this pier's. Only the last two share all their values."""
    head, *rows = csv.reader(io.StringIO(sample.read_text("utf-8-sig")))
    (writer := csv.writer(out := io.StringIO())).writerow(head)
    for number, code in enumerate(CODES, 1):
        for row in ([PIER, code, *row[2:]] for row in rows if row[1] == _MODEL):
            if row[2:4] in (["position", "x"], ["concrete_strength", "1.1"]):
                row[4] = str(36 + min(number, len(CODES) - 1))
            writer.writerow(row)
    return out.getvalue().encode()


def mishaps() -> Iterator[tuple[str, Record]]:
    """Each with its author. They arrive after the stale pile was accepted."""

    def on(code: str, kind: str, **fields: str) -> Record:
        return {"kind": kind, "pile": pile_id(PROJECT, PIER, code), **fields}

    yield INSPECTORS[1], on(CONFLICT, "reading", item="bulb_diameter", point="2", value="2185", unit="mm")
    yield INSPECTORS[1], on(STALE, "reading", item="sediment", point="2", value="65", unit="mm")
    yield INSPECTORS[1], on(QUARANTINED, "reading", item="sediment", point="2", value="3", unit="inch")
    pulled_out = {"item": "tremie_embedment", "point": "1", "value": "-0.5", "unit": "m", "taken_at": _POURED}
    yield INSPECTORS[1], on(BROKEN, "reading", **pulled_out)
    yield ENGINEER, on(REJECTED, "signoff", stage="cage", decision="reject", comment="箍筋焊点开裂（虚构）")
