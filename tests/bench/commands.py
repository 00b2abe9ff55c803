"""How soon the command answers."""

from tests.bench.bridge import report, timed
from tests.support import cases, process

if __name__ == "__main__":
    samples = (cases.SAMPLES / "schedule.csv", cases.SAMPLES / "readings.csv")
    report("pilebook --help", timed(lambda: process.pilebook("--help"), 9))
    report("pilebook score, on the samples", timed(lambda: process.pilebook("score", *samples), 9))
