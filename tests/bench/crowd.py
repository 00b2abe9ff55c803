"""500 devices reconnect at once. Each pushes 200 readings and pulls its own structure."""

import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

from inspect_api.people.accounts.service import issue_token
from sync.link import Link, Setback
from tests.bench.bridge import fresh_readings, large_site, memory
from tests.support import cases, postgresql, process
from tests.support.ledger import faults


def reconnect(devices, database_url):
    with large_site(devices * 10, 0, database_url) as site:
        with site.database.write() as session:
            tokens = [issue_token(session, "inspector", f"tablet {n}")[1] for n in range(devices)]
        work = [list(islice(fresh_readings(site.piles[n * 10 : n * 10 + 10]), 200)) for n in range(devices)]
        setbacks, together = Counter(), threading.Barrier(devices)

        def call(link, *request, **options):
            while True:
                try:
                    return link.call(*request, **options)
                except Setback as setback:
                    setbacks[setback.status or setback.message[:80]] += 1
                    if not setback.passing:
                        raise
                    time.sleep(setback.retry_after or 1)

        def device(n):
            link = Link(site.url, "bridge", process.session())
            together.wait()
            call(
                link,
                "POST",
                "/sync/push",
                tokens[n],
                json={"device": str(n), "sent_at": cases.WHEN, "records": work[n]},
            )
            page = call(link, "GET", "/sync/pull", tokens[n], params={"structure": f"{n}#墩"})
            return sorted(each["id"] for each in page["records"] if each["kind"] == "reading")

        with site.server() as server, ThreadPoolExecutor(devices) as pool:
            start = time.perf_counter()
            pulled = list(pool.map(device, range(devices)))
            seconds, held = time.perf_counter() - start, memory(server.process.pid)
        assert pulled == [sorted(record["id"] for record in own) for own in work]
        assert set(setbacks) <= {429, 503}, setbacks
        assert faults(site.database) == [None]
        print(
            f"{site.database.engine.dialect.name}: {devices * 200:,} readings, each there once, in {seconds:.0f} s. "
            f"Retries: {dict(setbacks) or 'none'}. The server holds {held} MB.",
            flush=True,
        )


def main(devices=500):
    reconnect(devices, None)
    with postgresql.Cluster() as cluster:
        reconnect(devices, cluster.url)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
