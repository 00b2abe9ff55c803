from sqlmodel import Session

from inspect_api.people.projects.models import Project
from inspect_api.piles.acceptance.service import state_of
from inspect_api.piles.boreholes.service import boreholes_of
from inspect_api.piles.capacity.study import Study, study


def study_of(session: Session, project: Project, pile_id: str) -> Study:
    return study(state_of(session, project.code, pile_id), boreholes_of(session, project.code), project.time_zone)
