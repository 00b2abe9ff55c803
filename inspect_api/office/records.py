"""The printed records and exports, for download."""

from typing import Any

from inspect_api.exports.routes import pile_record
from inspect_api.office.pages import page
from inspect_api.projects.service import Member


@page("/p/<code>/piles/<uuid:pile_id>/record.pdf")
def record(member: Member, pile_id: object) -> Any:
    return pile_record(member, str(pile_id))
