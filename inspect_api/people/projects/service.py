from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from sqlalchemy import Connection, Select, bindparam
from sqlalchemy.exc import IntegrityError
from sqlmodel import Session, col, select, update

from forms.standard import newest_versions
from inspect_api.base.problems import Problem, forbidden
from inspect_api.base.statements import Statement
from inspect_api.people.accounts.models import User
from inspect_api.people.accounts.service import Caller, find_user, note_event
from inspect_api.people.projects.models import PROJECTS, Membership, Project
from inspect_api.people.projects.schemas import CODE
from sync.fields import now
from sync.records import ADMIN, ENGINEER, INSPECTOR, VIEWER, WRITERS


@dataclass(frozen=True)
class Member:
    """Someone in a project, with the role that their records are stamped with. `code` is the project's."""

    code: str
    name: str
    role: str
    admin: bool
    project_row: Sequence[Any]

    @cached_property
    def project(self) -> Project:
        """Built when asked for, since a push or an assessment needs only the code."""
        return Project(**dict(zip(PROJECTS.c.keys(), self.project_row, strict=True)))

    @property
    def writes(self) -> bool:
        return self.role in WRITERS

    @property
    def decides(self) -> bool:
        return self.role == ENGINEER

    def acting_as(self, role: str | None) -> "Member":
        """For records captured earlier: a promotion since must not turn a contractor's check into an acceptance."""
        held = {self.role, *([INSPECTOR] * (self.role != VIEWER)), *([ADMIN] * self.admin)} - {VIEWER}
        if (role := role or self.role) not in held:
            raise forbidden(INSPECTOR, ENGINEER) if role == VIEWER else forbidden(role)
        return self if role == self.role else replace(self, role=role)


def create_project(session: Session, code: str, **details: Any) -> Project:
    project = Project(code=code, created_at=now(), upgraded_to=newest_versions(), **details)
    session.add(project)
    try:
        session.flush()
    except IntegrityError:
        raise Problem("project_exists", project=code) from None
    return project


def list_projects(session: Session, user: Caller) -> Sequence[Project]:
    query = select(Project).order_by(col(Project.code))
    return session.exec(query if user.admin else query.join(Membership).where(Membership.user_name == user.name)).all()


class Locked(NamedTuple):
    """What a writer needs of its project. The last two are the head of its log."""

    code: str
    grading: str
    kept_piles: int | None
    last_seq: int
    last_hash: str


_NAMED = PROJECTS.c.code == bindparam("code")
_ROLE = select(Membership.role).where(Membership.project == Project.code, Membership.user_name == bindparam("name"))
_WITH_ROLE = Statement(PROJECTS.select().add_columns(_ROLE.scalar_subquery()).where(_NAMED))
# NO KEY UPDATE, so that rows which merely refer to the project are not held up.
_LOCK = Statement(Select(*PROJECTS.c[Locked._fields]).where(_NAMED).with_for_update(key_share=True))


def member_of(session: Session | Connection, code: str, user: User | Caller) -> Member:
    """A stranger gets the same answer whether or not the project exists."""
    for *project, role in _WITH_ROLE.rows(session, code=code, name=user.name) if CODE.fullmatch(code) else ():
        if user.admin and role in (None, VIEWER):
            role = ADMIN
        if role:
            return Member(code, user.name, role, user.admin, project)
    raise Problem("project_not_found")


def lock_project(session: Session, code: str) -> Locked:
    """Held to the end of the transaction. On SQLite the transaction itself holds the one write lock."""
    if not (found := _LOCK.rows(session, code=code)):
        raise Problem("project_not_found")
    return Locked(*found[0])


def change_details(session: Session, code: str, details: dict[str, Any]) -> None:
    session.exec(update(Project).where(col(Project.code) == code).values(details))


def list_members(session: Session, project: Project) -> Sequence[Membership]:
    query = select(Membership).where(Membership.project == project.code).order_by(col(Membership.user_name))
    return session.exec(query).all()


def set_role(session: Session, admin: Member, name: str, role: str) -> Membership:
    code, user = lock_project(session, admin.code).code, find_user(session, name)
    if (held := session.get(Membership, (code, user.name))) is None or held.role != role:
        note_event(session, admin.name, "role_set", user.name, code, role)
    return session.merge(Membership(project=code, user_name=user.name, role=role))


def remove_member(session: Session, admin: Member, name: str) -> None:
    code = lock_project(session, admin.code).code
    if membership := session.get(Membership, (code, find_user(session, name).name)):
        session.delete(membership)
        note_event(session, admin.name, "role_removed", membership.user_name, code)
