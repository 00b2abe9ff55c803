"""A made-up pile whose readings came from one row of a ledger."""

from inspect_api.log.admission import admit_all, arrive
from inspect_api.log.entries import writing
from inspect_api.log.push import stamp_for
from inspect_api.people.accounts.service import find_user
from inspect_api.people.projects.service import member_of
from tests.support import cases
from tests.support.site import PROJECT

FILE = "=台账<b>{0}#x.xlsx"
ROW = {"file": FILE, "sheet": "一号桥", "row": 5}
WORKED = {"zh": "6.25 m − (−36.37 m)", "en": "6.25 m less −36.37 m"}


def store_imported(site, *sourced, who="inspector"):
    """Each is (record, where it came from)."""
    with site.database.write() as session, writing(session, PROJECT) as writer:
        stamp = stamp_for(member_of(session, PROJECT, find_user(session, who)), "import")
        admit_all(writer, [arrive(record, stamp | {"imported_from": source}) for record, source in sourced])


def imported_pile(site, baseline="dx", density="1.06", **design):
    """Its id, and its readings by slot. It has one density for the mean, and a depth that was worked out."""
    pile = site.add_pile(baseline, **design)
    changes = {f"slurry_density/{place}": None for place in ("top", "middle", "bottom")}
    taken = cases.readings(pile, baseline, changes | {"slurry_density/mean": density})
    sources = {slot: ROW | {"column": f"<i>{slot}"} for slot in taken}
    sources["hole_depth/1"] |= {"worked": WORKED}
    store_imported(site, *((taken[slot], sources[slot]) for slot in taken))
    return pile, taken
