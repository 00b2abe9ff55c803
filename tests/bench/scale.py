"""The same work at 100,000 and at 1,000,000 records, on two servers in alternating rounds. Needs Linux."""

import shutil
import statistics
import sys
import time
from itertools import islice

from tests.bench import peers
from tests.bench.bridge import fresh_readings, large_site, memory
from tests.support.site import P

PER_PILE = 100  # a pile's readings, four times over


def fill(site, records):
    supply = fresh_readings(site.piles)
    with peers.pilebook(site) as peer:
        held = [0]
        for thousand in range(records // 1000):
            peer.push(peer.encode(list(islice(supply, 1000))))
            if thousand % 10 == 9:
                held.append(memory(peer.pid))
    print(f"While {records:,} records came in, the server held at most {max(held)} MB.", flush=True)
    peer.settle()


def one_round(turn, site, peer, supply):
    def seconds(*request):
        start = time.perf_counter()
        reply = peer.call(*request)
        return time.perf_counter() - start, reply

    pushed, reply = seconds("POST", f"/api/v1{P}/sync/push", peer.encode(list(islice(supply, 100))))
    return {
        "Push of 100": pushed,
        "An empty pull": seconds("GET", f"/api/v1{P}/sync/pull?cursor={reply['receipt']}")[0],
        "An assessment": seconds("GET", f"/api/v1{P}/piles/{site.piles[turn * 7]}/assessment")[0],
        "A page of 100 piles": seconds("GET", f"/api/v1{P}/piles?limit=100&cursor=400")[0],
    }


def backing_up(site):
    shutil.rmtree(backups := site.data / "backups")
    with site.server() as server:
        held = [memory(server.process.pid)]
        while not any(backups.glob("daily-*.pilebook")):
            held.append(memory(server.process.pid))
            time.sleep(0.5)
    return max(held)


def main(small=100_000, large=1_000_000):
    with large_site(small // PER_PILE, measured=0) as one, large_site(large // PER_PILE, measured=0) as other:
        fill(one, small)
        fill(other, large)
        with peers.pilebook(one) as first, peers.pilebook(other) as second:
            servers = [
                (site, peer, fresh_readings(site.piles[-400:])) for site, peer in ((one, first), (other, second))
            ]
            rounds = [[one_round(turn, *server) for server in servers] for turn in range(60)]
            print(f"After the rounds, the larger server holds {memory(second.pid)} MB.")
        for work in rounds[0][0]:
            low, high = (1000 * statistics.median(each[side][work] for each in rounds) for side in (0, 1))
            print(f"{work:<22}{low:7.1f} ms at {small:,}{high:7.1f} ms at {large:,}   {high / low:.2f} ×", flush=True)
        print(f"While it takes its daily backup, it holds at most {backing_up(other)} MB.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
