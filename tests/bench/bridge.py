"""What the benchmarks share: a large made-up project, and a way to report times."""

import itertools
import random
import statistics
import subprocess
import tempfile
import time
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path

from inspect_api.web.rate import Allowances
from tests.support import cases
from tests.support.site import P, Site


@contextmanager
def large_site(piles, measured=1.0, database_url=None):
    """Ten piles to a pier, with 23 or so readings on the `measured` share. One of those in twenty fails."""
    chance = random.Random(1)
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder) / "data", database_url) as site:
        site.piles = []
        for start in range(0, piles, 500):
            numbers = range(start, min(start + 500, piles))
            designs = [
                cases.design(
                    structure=f"{n // 10}#墩", code=f"{n // 10}-{n % 10}", x_m=str(n // 10 * 30), y_m=str(n % 10 * 3)
                )
                for n in numbers
            ]
            site.piles += [
                each["id"] for each in site.ok("admin", "POST", f"{P}/piles", json={"piles": designs})["piles"]
            ]
        waiting = []
        for pile in site.piles[: round(piles * measured)]:
            changes = {
                "bulb_diameter/1": str(2150 if chance.random() < 0.05 else chance.randint(2200, 2300)),
                "position/x": str(chance.randint(-60, 60)),
                "concrete_strength/1.1": str(Decimal(chance.randint(37000, 41000)) / 1000),
            }
            waiting += cases.readings(pile, changes=changes).values()
            if len(waiting) > 450:
                site.app.extensions["allowances"] = Allowances()
                site.store("inspector", *waiting)
                waiting = []
        site.store("inspector", *waiting)
        yield site


def timed(work, rounds):
    """Seconds for each round, after one that is not counted."""
    work()
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return times


def report(name, times):
    median, low, high = (1000 * figure(times) for figure in (statistics.median, min, max))
    print(f"{name:<44}median {median:7.0f} ms   range {low:.0f}–{high:.0f}", flush=True)


def fresh_readings(piles):
    """Readings of about 300 bytes without end: each pile's whole set in turn, as tablets send them.

    No two values are alike, so that nothing judged for one pile can serve for the next.
    A pile's next turn corrects its last.
    """
    chance, comment, last = random.Random(2), "A made-up reading, with a remark that gives it its size.", {}
    for pile in itertools.cycle(piles):
        for slot, record in cases.readings(pile).items():
            value = Decimal(record["value"]) + Decimal(chance.randrange(10**4)).scaleb(-6)
            again = {"replaces": [last[pile, slot]], "reason": "correction"} if (pile, slot) in last else {}
            last[pile, slot] = record["id"]
            yield record | again | {"value": str(value), "comment": comment}


def memory(pid):
    """In MB, of a server's processes together, each shared page counted once. Needs Linux."""
    members = subprocess.check_output(["pgrep", "-g", str(pid)], text=True).split()
    lines = (line for each in members for line in Path(f"/proc/{each}/smaps_rollup").read_text().splitlines())
    return sum(int(line.split()[1]) for line in lines if line.startswith("Pss:")) // 1024
