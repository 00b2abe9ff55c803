"""Each item against its limit, over time."""

from typing import Any

from markupsafe import Markup

from forms.quantities import with_unit
from inspect_api.exports.figures.project import spread
from inspect_api.office.frame.language import say
from inspect_api.office.frame.names import item_name
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.rendering import render
from inspect_api.people.projects.service import Member
from inspect_api.piles.summaries.service import catch_up
from inspect_api.piles.summaries.trends import Trend, trends_of
from inspect_api.web.site import database

_RECENT = 200


def _chart(trend: Trend) -> tuple[str, Markup]:
    title = say(item_name(trend.item))
    return title, spread(title, with_unit("", trend.unit), trend.worst, say)


@page("/p/<code>/trends")
def trends(member: Member) -> Any:
    catch_up(database(), member.code)
    with database().read() as session:
        found = trends_of(session, member.code, _RECENT)
    return render("trends", charts=[_chart(trend) for trend in found], recent=_RECENT)
