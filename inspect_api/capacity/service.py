from sqlmodel import Session

from inspect_api.acceptance.service import state_of
from inspect_api.boreholes.service import boreholes_of
from inspect_api.capacity.study import Study, study


def study_of(session: Session, code: str, pile_id: str) -> Study:
    return study(state_of(session, code, pile_id), boreholes_of(session, code))
