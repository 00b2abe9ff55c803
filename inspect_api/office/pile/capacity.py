"""A pile's capacity, with the ground found, its reserve bulbs, its design checks and the sums for its pour."""

from dataclasses import dataclass, replace
from typing import Any

from flask import request
from marshmallow import Schema

from bilingual.text import Text
from forms.aids import Pour, aids_for
from forms.design_schema import Quantity
from forms.quantities import plain
from inspect_api.office.frame.language import say
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.schema_forms import described, from_form
from inspect_api.office.frame.sent_forms import attempt
from inspect_api.people.projects.service import Member
from inspect_api.piles.capacity.conclusion import conclusion
from inspect_api.piles.capacity.report import Row, Section, check_rows, other_workings, sections_of
from inspect_api.piles.capacity.service import study_of
from inspect_api.piles.capacity.study import Study
from inspect_api.web.site import database


class _PourSchema(Schema):
    hole_depth_m = Quantity("1", "250", "m")
    hole_diameter_mm = Quantity("300", "6000", "mm")
    tremie_length_m = Quantity("1", "260", "m")
    tremie_diameter_mm = Quantity("100", "600", "mm")
    slurry_density = Quantity("1", "1.5", "")
    embedment_m = Quantity("1", "6", "m")


@dataclass(frozen=True, slots=True)
class Table:
    """A section of the study, with its heads in the reader's language."""

    key: str
    title: Text
    note: Text
    heads: list[str]
    rows: list[Row]


def _table(section: Section) -> Table:
    return Table(section.key, section.title, section.note, [say(head) for head in section.heads], section.rows)


def _tone(study: Study) -> str:
    """Green only for an answer with nothing against it."""
    if study.built.enough is False:
        return "fail"
    return "pass" if study.built.enough and not study.without_soft and not study.cautions else "stale"


@page("/p/<code>/piles/<uuid:pile_id>/capacity")
def capacity(member: Member, pile_id: object) -> Any:
    with database().read() as session:
        study = study_of(session, member.project, str(pile_id))
    with attempt():
        pour = Pour(**_PourSchema().load(from_form(_PourSchema(), given=request.args)))
        study = replace(study, aids=aids_for(study.pile.design, pour))
    return render(
        "capacity",
        pile_id=pile_id,
        study=study,
        conclusion=conclusion(study),
        tone=_tone(study),
        sections=[_table(section) for section in sections_of(study)],
        other_workings=[_table(working) for working in other_workings(study)],
        reserve_depths=[plain(reserve.bulb.depth_m) for reserve, _ in study.reserves],
        every_check=check_rows(study.checks),
        pour_fields=described(_PourSchema()),
        asked=request.args,
        may_revise=member.admin,
    )
