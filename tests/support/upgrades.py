"""Made-up sites from before version 2 of the data."""

import lzma
from contextlib import contextmanager
from unittest import mock

from forms import standard
from tests.support import cases
from tests.support.ledger import tamper
from tests.support.other_piles import cubes
from tests.support.snapshots import VERSIONS

TWO_GROUPS = cubes(3, None, None, None)  # enough under version 1, and one too few since
BROKEN = {"integrity_class/1": "4"}


def released(name, folder):
    """A copy of a file that release 0.1.0 wrote."""
    folder.mkdir(exist_ok=True)
    (path := folder / name).write_bytes(lzma.decompress((VERSIONS / "0.1.0" / f"{name}.xz").read_bytes()))
    return path


@contextmanager
def version_1(site):
    """Inside it, no later data exists. After it, the site has yet to be upgraded."""
    with mock.patch.object(standard, "versions", return_value={key: [1] for key in standard.versions()}):
        yield
    tamper(site.database, "UPDATE projects SET upgraded_to = NULL")


def released_signoff(site, pile, stage="final", **fields):
    """As the tablet of 0.1.0 makes it: it acknowledges the failed points, and knows of no findings."""
    return site.signoff(pile, stage, acknowledged=site.stage(pile, stage)["failed_points"], **fields)


def accepted_pile(site, code, changes=None, baseline="plate", **signed):
    pile, taken = site.measured_pile(baseline, changes, code=code)
    site.store("engineer", released_signoff(site, pile, **signed))
    assert site.acceptance(pile) == "accepted"
    return pile, taken


def reappraisal(site, pile, decision, **fields):
    about = {"decision": decision, "version": 2, "evidence": site.assessment(pile)["evidence"]}
    return cases.record("reappraisal", pile, **about, comment="Cored, and found sound.") | fields
