"""The project at a glance: its structures, its plan, each item's spread, and the strength batches."""

from typing import Any

from flask import request
from sqlmodel import Session, col, select

from forms.names import StructureName, by_bridge
from forms.quantities import with_unit
from inspect_api.base.problems import Problem, invalid
from inspect_api.exports.figures import project as figures
from inspect_api.office.bridges import asked_bridge
from inspect_api.office.names import item_name
from inspect_api.office.pages import PAGE_SIZE, attempt, desk, done, page, page_of, paged, render, say, to, typed
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance import decisions
from inspect_api.piles.acceptance.service import states_of
from inspect_api.piles.designs.bridges import bridges_of, in_structures
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.designs.service import find_pile
from inspect_api.piles.summaries import queries
from inspect_api.piles.summaries.models import Structure, Summary
from inspect_api.piles.summaries.service import catch_up, owed_for, roll_up, structures_of
from inspect_api.web.site import database
from sync.records import Record

_RECENT = 200


def _label(key: str) -> str:
    return say(item_name(key))


def _piles_of(session: Session, code: str, bridge: str | None, structures: list[str]) -> queries.Listed:
    return queries.listed(session, code, *in_structures(bridge or "", structures), order=col(Pile.seq))


@page("/p/<code>/overview")
def overview(member: Member) -> Any:
    catch_up(database(), code := member.code)
    asked = asked_bridge()
    with database().read() as session:
        structures = structures_of(session, code, bridge=asked, **paged())
        shown = by_bridge(structures[:PAGE_SIZE], lambda each: each.bridge)
        piles = {bridge: _piles_of(session, code, bridge, [each.name for each in own]) for bridge, own in shown.items()}
        totals = {
            "states": queries.counts(session, code, asked)[0],
            "rate": queries.first_time_rate(session, code, asked),
            "score": roll_up(session, code, asked),
            "bridges": bridges_of(session, code),
        }
    # A plan for each bridge, since at one scale bridges that are far apart would be specks.
    plans = {bridge: figures.plan(own, lambda pile: to("pile", pile_id=pile.id), say) for bridge, own in piles.items()}
    return render(
        "overview", structures=structures, plans=plans, progress=lambda states: figures.progress(states, say), **totals
    )


@page("/p/<code>/structure")
def structure(member: Member) -> Any:
    catch_up(database(), code := member.code)
    if not (name := request.args.get("name", "")).isprintable():
        raise Problem("not_found")
    bridge = asked_bridge() or None
    asked = StructureName(bridge, name)
    query = select(Structure).where(Structure.project == code, Structure.name == name, Structure.bridge == bridge)
    with database().read() as session:
        graded = session.exec(query.order_by(col(Structure.standard))).all()
        piles = _piles_of(session, code, bridge, [name])
        owed = owed_for(session, code, asked)
    if not piles:
        raise Problem("not_found")
    return render("structure", name=asked, structures=graded, piles=piles, owed=owed, label=_label)


@page("/p/<code>/trends")
def trends(member: Member) -> Any:
    catch_up(database(), code := member.code)
    query = select(Summary.pile).where(
        Summary.project == code, col(Summary.worked_at).is_not(None), ~col(Summary.withdrawn)
    )
    with database().read() as session:
        recent = session.exec(query.order_by(col(Summary.worked_at).desc()).limit(_RECENT)).all()
        piles = queries.listed(session, code, col(Pile.id).in_(recent))
    found: dict[tuple[str, str], list[Any]] = {}
    for _, summary in piles:
        for key, worst in summary.details()["worst"].items():
            found.setdefault((key, worst[-1]), []).append((summary.worked_at, worst[:-1]))
    charts = [
        (_label(key), figures.spread(_label(key), with_unit("", unit), each, say))
        for (key, unit), each in found.items()
    ]
    return render("trends", charts=charts, recent=_RECENT)


def _batch_record(session: Session, code: str) -> Record:
    action, standing = request.form.get("action"), decisions.live_records(session, code, "batch")
    if action == "make":
        if not (
            piles := [find_pile(session, code, pile).id for pile in dict.fromkeys(request.form.getlist("pile")[:500])]
        ):
            raise invalid({"piles": "Choose at least one pile."})
        given = typed("name", "mix")
        if any(each["name"] == given.get("name") for each in standing):
            raise invalid({"name": "Another batch has this name."})
        return decisions.batch(session, code, given.get("name", ""), given.get("mix", ""), piles)
    if (old := next((each for each in standing if each["id"] == request.form.get("entry")), None)) is None:
        raise invalid({"entry": "That record is no longer in force."})
    return (
        decisions.batch(session, code, old["name"], old["mix"], old["piles"])
        if action == "renew"
        else decisions.void_of(old, request.form.get("comment", "").strip())
    )


@page("/p/<code>/batches", post=True, deciders_post=True)
def batches(member: Member) -> Any:
    catch_up(database(), code := member.code)
    if request.method == "POST":
        with attempt():
            desk().record(lambda session: [_batch_record(session, code)])
            return done("batches")
    search = request.args.get("q", "") if request.args.get("q", "").isprintable() else ""
    with database().read() as session:
        standing = decisions.live_records(session, code, "batch")
        shown = page_of(standing[::-1])
        firsts = [batch["piles"][0] for batch in shown]
        present = session.exec(select(Pile.id).where(Pile.project == code, col(Pile.id).in_(firsts))).all()
        results = {state.id: state.assessment.of("concrete_strength") for state in states_of(session, code, present)}
        worked = [col(Summary.worked_at).is_not(None), ~col(Summary.withdrawn), *queries.named_like(search)]
        taken = {pile for batch in standing for pile in batch["piles"]}
        free = [
            row
            for row in queries.listed(session, code, *worked, limit=300, order=col(Summary.worked_at).desc())
            if row[0].id not in taken
        ]
    ticks = by_bridge(sorted((pile for pile, _ in free), key=lambda pile: pile.seq), lambda pile: pile.bridge)
    return render("batches", batches=shown, results=results, free=ticks)
