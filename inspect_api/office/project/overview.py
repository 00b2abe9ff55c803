"""The project at a glance, and each of its structures."""

from dataclasses import dataclass
from typing import Any

from flask import request
from markupsafe import Markup

from forms.names import StructureName, by_bridge
from forms.structure import Graded
from inspect_api.base.problems import Problem
from inspect_api.exports.figures import project as figures
from inspect_api.office.frame.addresses import to
from inspect_api.office.frame.bridges import asked_bridge
from inspect_api.office.frame.language import say
from inspect_api.office.frame.names import item_name
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.paging import PAGE_SIZE, paged
from inspect_api.office.frame.rendering import render
from inspect_api.people.projects.service import Member
from inspect_api.piles.designs.bridges import bridges_of
from inspect_api.piles.summaries import queries
from inspect_api.piles.summaries.models import Structure
from inspect_api.piles.summaries.service import catch_up, owed_for, roll_up, structures_named, structures_of
from inspect_api.piles.summaries.summarise import STATES
from inspect_api.web.site import database


@dataclass(frozen=True, slots=True)
class StructureRow:
    """`accepted` and `standing` count its piles."""

    structure: Structure
    graded: Graded
    progress: Markup
    accepted: int
    standing: int

    @property
    def counts_for_less(self) -> bool:
        return self.graded.counted != self.graded.score


def _row(structure: Structure) -> StructureRow:
    states = structure.states
    standing = sum(states.values()) - states.get("withdrawn", 0)
    return StructureRow(structure, structure.graded, figures.progress(states, say), states.get("accepted", 0), standing)


def _plan(piles: queries.Listed) -> Markup:
    return figures.plan(piles, lambda pile: to("pile", pile_id=pile.id), say)


@page("/p/<code>/overview")
def overview(member: Member) -> Any:
    catch_up(database(), code := member.code)
    asked = asked_bridge()
    with database().read() as session:
        structures = structures_of(session, code, bridge=asked, **paged())
        # A plan for each bridge, since at one scale bridges that are far apart would be specks.
        piles = {
            bridge: queries.of_structures(session, code, bridge, [each.name for each in own])
            for bridge, own in by_bridge(structures[:PAGE_SIZE], lambda each: each.bridge).items()
        }
        states, _ = queries.counts(session, code, asked)
        rate, score = queries.first_time_rate(session, code, asked), roll_up(session, code, asked)
        bridges = bridges_of(session, code)
    return render(
        "overview",
        bridges=bridges,
        counts={state: states[state] for state in STATES if states[state]},
        plans={bridge: _plan(own) for bridge, own in piles.items()},
        score=score,
        rate=rate,
        rows=[_row(each) for each in structures],
    )


@page("/p/<code>/structure")
def structure(member: Member) -> Any:
    catch_up(database(), code := member.code)
    name = StructureName(asked_bridge() or None, request.args.get("name", ""))
    if not name.structure.isprintable():
        raise Problem("not_found")
    with database().read() as session:
        graded = structures_named(session, code, name)
        piles = queries.of_structures(session, code, name.bridge, [name.structure])
        owed = owed_for(session, code, name)
    if not piles:
        raise Problem("not_found")
    return render("structure", name=name, structures=graded, piles=piles, owed=owed, item_name=item_name)
