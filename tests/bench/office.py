"""Each page of the office, on a real server with 10,000 piles."""

import sys
import time

from inspect_api.summaries.service import catch_up
from tests.bench.bridge import large_site, report, timed
from tests.support import process
from tests.support.office import Visitor

PAGES = (
    "/ /overview /piles /piles?q=77-&state=ready /structure?name=7%23墩 /trends "
    "/nonconformances /second-look /batches /sign /quarantine /records"
)


def main(piles=10_000):
    with large_site(piles) as site:
        start = time.perf_counter()
        catch_up(site.database, "bridge")
        print(f"Summaries of {piles} piles, made from nothing: {time.perf_counter() - start:.0f} s")
        cookies, pile = {"pilebook": Visitor(site, "engineer").secret}, site.piles[piles // 2]
        with site.server() as server, process.session() as http:
            for page in (*PAGES.split(), f"/piles/{pile}", f"/piles/{pile}/sign/final"):

                def fetch(page=page):
                    assert (
                        http.get(f"{server.url}/p/bridge{page}", cookies=cookies, allow_redirects=False).status_code
                        == 200
                    )

                report(page.replace(pile, "ID"), timed(fetch, 7))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
