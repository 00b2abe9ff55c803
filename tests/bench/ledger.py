"""A ledger of 10,000 rows and 57 columns, from the upload to the durable commit. Needs Linux, for the peak memory.

Exits 1 if an import takes 30 s or the server 500 MB, or if ten times the rows cost over 12 times as long.
"""

import random
import sys
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from decimal import Decimal
from pathlib import Path

from tests.bench.bridge import memory
from tests.support.ledgers import ANSWERS, SAMPLE
from tests.support.site import P, Site
from tests.support.tables import as_text, as_xlsx

ROWS, MOST_S, MOST_MB, MOST_RATIO = 10_000, 30, 500, 12


def grown(count, week=1):
    """Each pile has values of its own. In the second week, one in ten has a changed cell."""
    chance, rows = random.Random(1), [SAMPLE[0]]
    for n in range(count):
        casing, over, silt = (Decimal(chance.randint(*span)) / 100 for span in ((30100, 30900), (10, 90), (2, 19)))
        day = f"2026/{n % 12 + 1}/{n % 28 + 1}"
        cells = dict(zip(SAMPLE[0], SAMPLE[1], strict=True)) | {
            "序号": n + 1,
            "桥名": f"示例{n // 500 + 1}号桥",
            "墩台号": f"{n % 500 // 4}#墩",
            "桩号": f"Z{n % 500}",
            "护筒顶标高": casing,
            "护筒底标高": casing - 3,
            "设计孔深m": casing - 275,
            "沉渣厚度m": silt,
            "成孔深度m": casing - 275 + over,
            "灌注前孔深m": casing - 275 + over - silt,
            "成孔孔底标高m": 275 - over,
            "灌注前孔底标高m": 275 - over + silt,
            "开钻日期": day,
            "成孔日期": day,
            "灌注混凝土日期": day,
            "实际方量（m³）": 45 + over * 10,
            "实测桩径m": Decimal(chance.randint(1500, 1560) + (week > 1 and n % 10 == 0)) / 1000,
        }
        rows.append(list(map(str, cells.values())))
    return rows


@contextmanager
def watching(server):
    """Samples what all the server's processes hold, twice a second."""
    held, done = [], threading.Event()

    def watch():
        while not done.wait(0.5):
            with suppress(OSError):  # the process that reads a workbook may just have ended
                held.append(memory(server.process.pid))

    threading.Thread(target=watch, daemon=True).start()
    yield held
    done.set()


def imports(write, count):
    """Seconds for the first week's and for the second's, and the peak memory."""
    times, peaks = [], []
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder, "data")) as site, site.server() as server:
        for week, new in ((1, 20 * count), (2, count // 10)):
            site.ok("admin", "GET", f"{P}/structures")  # a week is time enough for the summaries
            files, start = {"file": write(grown(count, week))}, time.perf_counter()
            with watching(server) as held:
                assert site.ok("admin", "POST", f"{P}/piles/import", files=files, data=ANSWERS)["new"] == new
            times.append(time.perf_counter() - start)
            peaks += held
    return times, max(peaks)


def main():
    missed = False
    for name, write in (("CSV", as_text), (".xlsx", lambda rows: as_xlsx({"台账": rows}))):
        (few, _), ((first, second), peak) = imports(write, ROWS // 10)[0], imports(write, ROWS)
        print(f"{name:6} {first:4.1f} s ({first / few:.1f} times a tenth); next week {second:4.1f} s; {peak} MB")
        missed |= max(first, second) >= MOST_S or peak >= MOST_MB or first / few > MOST_RATIO
    sys.exit(missed)


if __name__ == "__main__":
    main()
