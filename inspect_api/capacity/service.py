from sqlmodel import Session

from inspect_api.acceptance.service import state_of
from inspect_api.boreholes.service import boreholes_of
from inspect_api.capacity.study import Study, study
from inspect_api.people.projects.models import Project


def study_of(session: Session, project: Project, pile_id: str) -> Study:
    return study(state_of(session, project.code, pile_id), boreholes_of(session, project.code), project.time_zone)
