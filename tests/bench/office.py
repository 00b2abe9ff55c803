"""Each page of the office, on a real server with 10,000 piles."""

import sys
import time

from inspect_api.base.database import in_parts
from inspect_api.piles.summaries.service import catch_up
from inspect_api.web.rate import Allowances
from tests.bench.bridge import large_site, report, timed
from tests.support import other_piles, process
from tests.support.office import Visitor
from tests.support.other_piles import load_test
from tests.support.site import P

PAGES = (
    "/ /overview /piles /piles?q=77-&state=ready /structure?name=7%23墩 /trends "
    "/nonconformances /second-look /batches /sign /quarantine /records /tests /boreholes"
)
PILE_PAGES = ("", "/sign/final", "/capacity", "/tests")


def add_ground_and_tests(site):
    """A borehole of 12 layers for each pier's first pile, an integrity test on every pile, and a load test on 1 %."""
    layers = [{"bottom_m": str(5 * n), "name": "clay", "side_kpa": "60", "end_kpa": "1500"} for n in range(1, 13)]
    for piers in in_parts(range(len(site.piles) // 10), 200):
        boreholes = [{"name": f"ZK{pier}", "layers": layers} for pier in piers]
        site.ok("admin", "POST", f"{P}/boreholes", json={"boreholes": boreholes})
    steps = load_test(*((1000 * n, n * n / 2) for n in range(1, 11)))
    for part in in_parts(list(enumerate(site.piles)), 100):
        records, designs = [], []
        for n, pile in part:
            dates = {"cast_at/1": "2026-05-04T12:00:00Z", "integrity_tested/1": f"2026-06-{n % 30 + 1:02}T12:00:00Z"}
            taken = dates | {"integrity_class/1": "1"} | (steps if n % 100 == 0 else {})
            records += other_piles.readings(pile, "hammered", taken, only=True)
        for n, pile in part[::10]:
            design = site.ok("admin", "GET", f"{P}/piles/{pile}")["design"]
            designs.append(design | {"borehole": f"ZK{n // 10}", "length_m": str(38 + n // 10 % 40 / 10)})
        site.app.extensions["allowances"] = Allowances()
        site.ok("admin", "POST", f"{P}/piles", json={"piles": designs})
        site.store("inspector", *records)


def main(piles=10_000):
    with large_site(piles) as site:
        add_ground_and_tests(site)
        start = time.perf_counter()
        catch_up(site.database, "bridge")
        print(f"Summaries of {piles} piles, made from nothing: {time.perf_counter() - start:.0f} s")
        cookies, pile = {"pilebook": Visitor(site, "engineer").secret}, site.piles[piles // 2]
        with site.server() as server, process.session() as http:
            for page in (*PAGES.split(), *(f"/piles/{pile}{page}" for page in PILE_PAGES)):

                def fetch(page=page):
                    assert (
                        http.get(f"{server.url}/p/bridge{page}", cookies=cookies, allow_redirects=False).status_code
                        == 200
                    )

                report(page.replace(pile, "ID"), timed(fetch, 7))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
