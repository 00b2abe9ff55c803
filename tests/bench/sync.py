"""Push and pull beside pouchdb-server, Kinto and bare Flask, in alternating rounds."""

import json
import statistics
import sys
import time
from contextlib import ExitStack
from itertools import islice

from tests.bench import peers
from tests.bench.bridge import fresh_readings, large_site

PULLED = 20_000


def _share(peer):
    """Kinto is many times slower, and gets a tenth of the work."""
    return 10 if isinstance(peer, peers.Kinto) else 1


def pushing(peer, supply, size, batches):
    batches = max(batches // _share(peer), 1)
    bodies = [peer.encode(list(islice(supply, size))) for _ in range(batches)]
    start = time.perf_counter()
    for body in bodies:
        peer.push(body)
    return size * batches / (time.perf_counter() - start)


def write_then_read(peer, supply):
    records = list(islice(supply, 100 // _share(peer)))
    bodies = [peer.encode([record]) for record in records]
    start = time.perf_counter()
    for record, body in zip(records, bodies, strict=True):
        peer.push(body)
        peer.read(record)
    return len(records) / (time.perf_counter() - start)


def pulling(peer, _):
    start = time.perf_counter()
    peer.pull(PULLED)
    return PULLED / (time.perf_counter() - start)


def compare(title, work, supplies, rounds):
    rates = {peer: [] for peer in supplies}
    for turn in range(rounds + 1):
        for peer in list(supplies)[:: 1 if turn % 2 else -1]:
            peer.connection.close()  # an idle one may have timed out
            rates[peer] += [work(peer, supplies[peer])][:turn]  # the first round warms up
            peer.settle()
    base = statistics.median(next(found for peer, found in rates.items() if isinstance(peer, peers.Pouch)))
    print(f"{title}, a second")
    for peer, found in rates.items():
        median = statistics.median(found)
        print(
            f"  {peer.name:<16}{median:>9,.0f}   {min(found):,.0f}–{max(found):,.0f}   {median / base:.2f} ×",
            flush=True,
        )


def main(rounds=11):
    """Many short rounds, so that every server meets the same swings in the machine's speed."""
    with large_site(3000, measured=0) as site, ExitStack() as stack:
        others = [stack.enter_context(start(site.data.parent)) for start in (peers.pouch, peers.kinto, peers.floor)]
        supplies = {peer: fresh_readings(site.piles) for peer in (stack.enter_context(peers.pilebook(site)), *others)}
        size = len(json.dumps(next(fresh_readings(site.piles))))
        print(f"A reading is {size} bytes. Median, range, and ratio to pouchdb-server.")
        for peer, supply in supplies.items():
            peer.connection.close()
            if isinstance(peer, peers.Kinto):
                peer.preload(islice(supply, PULLED))
            else:
                pushing(peer, supply, 500, PULLED // 500)
            peer.settle()
        readers = {peer: supply for peer, supply in supplies.items() if peer.read}
        compare(f"Records in a first pull of {PULLED:,}", pulling, readers, rounds)
        compare("Records pushed in batches of 500", lambda *given: pushing(*given, 500, 4), supplies, rounds)
        compare("Records pushed in batches of 25", lambda *given: pushing(*given, 25, 40), supplies, rounds)
        compare("One write and one read (for Pilebook, the fresh assessment)", write_then_read, readers, rounds)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
