"""Reads 10,000 rows and 100,000. Exits 1 if ten times the rows cost over 12 times the CPU time.

Each figure is the least of three runs (it takes about five minutes), from the file's bytes to records or designs,
with no database.
"""

import os
import sys
import time

from inspect_api.imports.readings import Setting, read_readings
from inspect_api.imports.schedule import read_schedule
from tests.support.imports import READINGS, SCHEDULE
from tests.support.tables import as_text, as_xlsx

SIZES, MOST, RUNS = (10_000, 100_000), 12, 3


def grown(rows, count):
    """The made-up bridge again and again, under other structures' names."""
    top, *body = rows
    return [top, *([f"{n // len(body)}-{body[n % len(body)][0]}", *body[n % len(body)][1:]] for n in range(count))]


def readings(data):
    return read_readings("file", data, Setting(project="bridge")).records


def schedule(data):
    return read_schedule("file", data).designs


def cost(read, data, count):
    started, used = time.perf_counter(), sum(os.times()[:4])
    found = read(data)
    wall, cpu = time.perf_counter() - started, sum(os.times()[:4]) - used
    assert len(found) == count
    return cpu, wall


def main():
    worst = 0
    for name, read, rows, write in (
        ("readings, CSV", readings, READINGS, as_text),
        ("readings, .xlsx", readings, READINGS, lambda rows: as_xlsx({"s": rows})),
        ("schedule, CSV", schedule, SCHEDULE, as_text),
    ):
        files = {count: write(grown(rows, count)) for count in SIZES}
        few, many = (min(cost(read, data, count) for _ in range(RUNS)) for count, data in files.items())
        worst = max(worst, many[0] / few[0])
        print(
            f"{name:16} CPU {few[0]:5.2f} s and {many[0]:5.2f} s ({many[0] / few[0]:4.1f} times); "
            f"wall {few[1]:5.2f} s and {many[1]:5.2f} s",
            flush=True,
        )
    print(f"Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores.")
    sys.exit(worst > MOST)


if __name__ == "__main__":
    main()
