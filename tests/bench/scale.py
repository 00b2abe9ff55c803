"""The same work at 100,000 and at 1,000,000 records, on two servers in alternating rounds. Needs Linux."""

import statistics
import sys
import time
from contextlib import ExitStack
from itertools import islice

from inspect_api.summaries.service import catch_up
from tests.bench import peers
from tests.bench.bridge import fresh_readings, large_site, memory
from tests.support.site import P

PER_PILE = 100  # a pile's readings, four times over


def filled(stack, records):
    site = stack.enter_context(large_site(records // PER_PILE, measured=0))
    supply = fresh_readings(site.piles)
    with peers.pilebook(site) as peer:
        held = [0]
        for thousand in range(records // 1000):
            peer.push(peer.encode(list(islice(supply, 1000))))
            if thousand % 10 == 9:
                held.append(memory(peer.pid))
    print(f"While {records:,} records came in, the server held at most {max(held)} MB.", flush=True)
    # A server would do both while it is idle; here they would compete with what is being timed.
    catch_up(site.database, "bridge")
    (site.data / "backups").mkdir(exist_ok=True)
    (site.data / "backups" / time.strftime("daily-%Y%m%dT%H%M%S.000000Z.pilebook", time.gmtime())).touch()
    peer = stack.enter_context(peers.pilebook(site))
    return site, peer, fresh_readings(site.piles[-400:])


def one_round(site, peer, supply):
    def seconds(*request):
        start = time.perf_counter()
        reply = peer.call(*request)
        return time.perf_counter() - start, reply

    pushed, reply = seconds("POST", f"/api/v1{P}/sync/push", peer.encode(list(islice(supply, 100))))
    return {
        "Push of 100": pushed,
        "An empty pull": seconds("GET", f"/api/v1{P}/sync/pull?cursor={reply['receipt']}")[0],
        "An assessment": seconds("GET", f"/api/v1{P}/piles/{site.piles[500]}/assessment")[0],
        "A page of 100 piles": seconds("GET", f"/api/v1{P}/piles?limit=100&cursor=400")[0],
    }


def main(small=100_000, large=1_000_000):
    with ExitStack() as stack:
        servers = [filled(stack, records) for records in (small, large)]
        rounds = [[one_round(*server) for server in servers] for _ in range(60)]
        for work in rounds[0][0]:
            low, high = (1000 * statistics.median(each[side][work] for each in rounds) for side in (0, 1))
            print(f"{work:<22}{low:7.1f} ms at {small:,}{high:7.1f} ms at {large:,}   {high / low:.2f} ×")
        print(f"Afterwards, the larger server holds {memory(servers[1][1].pid)} MB.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
