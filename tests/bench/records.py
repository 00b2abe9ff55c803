"""One pile's record, and a dossier of 1,000 piles with photos. Needs Linux, for the peak memory."""

import io
import os
import random
import subprocess
import sys
import time

from PIL import Image

from tests.bench.bridge import large_site, report, timed
from tests.support import process
from tests.support.printed import attach, fill_in
from tests.support.site import P

PHOTOS = 100


def camera_photo():
    """12 megapixels and about 4 MB, as a tablet takes them."""
    noise = Image.frombytes("RGB", (800, 600), random.Random(1).randbytes(800 * 600 * 3))
    noise.resize((4000, 3000), Image.Resampling.BICUBIC).save(out := io.BytesIO(), "JPEG", quality=80)
    return out.getvalue()


def run(name, *arguments):
    start = time.perf_counter()
    child = subprocess.Popen([*process.COMMAND, *map(str, arguments)], env=process.SETTINGS, stdout=subprocess.DEVNULL)
    peak = 0
    while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
        with open(f"/proc/{child.pid}/status") as status:  # noqa: PTH123
            peak = max([peak, *(int(line.split()[1]) for line in status if line.startswith("VmHWM"))])
        time.sleep(0.1)
    assert ended[1] == 0
    cpu = ended[2].ru_utime + ended[2].ru_stime
    print(f"{name}: {time.perf_counter() - start:.0f} s ({cpu:.0f} s of processor), peak {peak // 1024} MB", flush=True)


def main(piles=1000):
    with large_site(piles) as site:
        photo = camera_photo()
        for number, pile in enumerate(site.piles[: piles * PHOTOS // 1000]):
            fill_in(site, pile)
            attach(site, pile, photo + str(number).encode())
        with site.server():
            site.ok(
                "admin", "GET", f"{P}/structures"
            )  # or each record first makes 100 of the summaries that are behind
            record = lambda: site.call("viewer", "GET", f"{P}/piles/{site.piles[0]}/record.pdf").raise_for_status()
            report("A record with a photo", timed(record, 9))
        dossier = site.data.parent / "dossier.zip"
        run(f"A dossier of {piles} piles", "export", "bridge", dossier, "--data", site.data)
        print(f"It weighs {dossier.stat().st_size // 10**6} MB; each photo {len(photo) / 10**6:.1f} MB.")
        run("Verifying it", "verify", dossier)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
