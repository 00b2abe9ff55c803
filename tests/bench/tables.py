"""Reads 10,000 rows and 100,000. Exits 1 if ten times the rows cost over 12 times the CPU time.

From the file's bytes to records or designs, with no database. Ten reads of the small file alternate with one of the
large, so that both sides last as long and meet the same swings in the machine's speed. Each is the least of three.
"""

import os
import sys

from inspect_api.imports.piles.ledger import read_ledger
from inspect_api.imports.piles.setting import Setting
from inspect_api.imports.piles.sides import Takes
from tests.support.imports import READINGS, SCHEDULE
from tests.support.tables import as_text, as_xlsx

SIZES, MOST, RUNS = (10_000, 100_000), 12, 3


def grown(rows, count):
    """The made-up bridge again and again, under other structures' names."""
    top, *body = rows
    return [top, *([f"{n // len(body)}-{body[n % len(body)][0]}", *body[n % len(body)][1:]] for n in range(count))]


def readings(data):
    return [each.record() for each in read_ledger("file", data, Setting(may_wait=True), Takes.READINGS).readings]


def schedule(data):
    return read_ledger("file", data, Setting(), Takes.SCHEDULE).designs


def cost(read, data, count):
    """Seconds of CPU for one read."""
    times, used = max(SIZES) // count, sum(os.times()[:4])
    for _ in range(times):
        assert len(read(data)) == count
    return (sum(os.times()[:4]) - used) / times


def main():
    worst = 0
    for name, read, rows, write in (
        ("readings, CSV", readings, READINGS, as_text),
        ("readings, .xlsx", readings, READINGS, lambda rows: as_xlsx({"s": rows})),
        ("schedule, CSV", schedule, SCHEDULE, as_text),
    ):
        files = {count: write(grown(rows, count)) for count in SIZES}
        runs = [[cost(read, data, count) for count, data in files.items()] for _ in range(RUNS)]
        few, many = map(min, zip(*runs, strict=True))
        worst = max(worst, many / few)
        print(f"{name:16} CPU {few:5.2f} s and {many:5.2f} s ({many / few:4.1f} times)", flush=True)
    print(f"Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores.")
    sys.exit(worst > MOST)


if __name__ == "__main__":
    main()
