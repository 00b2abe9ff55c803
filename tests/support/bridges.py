"""Made-up piles of two bridges that share their names, and twins as version 0.1.0 stored them."""

from forms import load_design
from inspect_api.log.entries import writing
from inspect_api.log.push import stamp_for
from inspect_api.people.accounts.service import find_user
from inspect_api.people.projects.service import member_of
from inspect_api.piles.designs.revisions import revise
from inspect_api.piles.designs.service import append_revisions
from sync.canonical import pile_id
from tests.support import cases
from tests.support.site import PROJECT

# The later one sorts first, so that an order by name is told from the schedule's.
RIVER, RAMP = "青水河大桥", "A匝道桥"
PIER, CODE = "左幅5#", "左幅5a-0#"


def two_bridges(site):
    """Interleaved: a sound pile, its failing namesake, one that names no bridge, and a later one of the first."""
    return [
        site.measured_pile(bridge=RIVER, structure=PIER, code=CODE)[0],
        site.measured_pile(bridge=RAMP, structure=PIER, code=CODE, changes={"bulb_diameter/1": "2100"})[0],
        site.add_pile(structure=PIER, code="旧1"),
        site.add_pile(bridge=RIVER, structure="左幅6#", code="左幅6a-0#"),
    ]


def store_unmatched(site, structure, code):
    design, pile = load_design(cases.design(structure=structure, code=code)), pile_id(PROJECT, structure, code)
    with site.database.write() as session, writing(session, PROJECT) as writer:
        stamp = stamp_for(member_of(session, PROJECT, find_user(session, "admin")))
        append_revisions(writer, [(revise(pile, design, [], "f80-2004"), stamp)])
    return pile


def twins(site):
    return [store_unmatched(site, structure, "Z3-1") for structure in ("3#墩", "3号墩")]
