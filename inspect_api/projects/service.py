from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import bindparam
from sqlalchemy.exc import IntegrityError
from sqlmodel import Session, col, select

from inspect_api.accounts.models import User
from inspect_api.accounts.service import find_user, note_event
from inspect_api.problems import Problem
from inspect_api.projects.models import Membership, Project
from inspect_api.projects.schemas import CODE
from sync.fields import now
from sync.records import ADMIN, ENGINEER, INSPECTOR, VIEWER


@dataclass(frozen=True, slots=True)
class Member:
    """Someone in a project, with the role that their records are stamped with."""

    project: Project
    name: str
    role: str
    admin: bool

    def acting_as(self, role: str | None) -> "Member":
        """For records captured earlier: a promotion since must not turn a contractor's check into an acceptance."""
        held = {self.role, *([INSPECTOR] * (self.role != VIEWER)), *([ADMIN] * self.admin)} - {VIEWER}
        if (role := role or self.role) not in held:
            raise Problem("forbidden", needed=f"{INSPECTOR} or {ENGINEER}" if role == VIEWER else role)
        return replace(self, role=role)


def create_project(session: Session, code: str, **details: Any) -> Project:
    project = Project(code=code, created_at=now(), **details)
    session.add(project)
    try:
        session.flush()
    except IntegrityError:
        raise Problem("project_exists", project=code) from None
    return project


def list_projects(session: Session, user: User) -> Sequence[Project]:
    query = select(Project).order_by(col(Project.code))
    return session.exec(query if user.admin else query.join(Membership).where(Membership.user_name == user.name)).all()


_PROJECT = select(Project).where(Project.code == bindparam("code"))
_ROLE = select(Membership.role).where(Membership.project == Project.code, Membership.user_name == bindparam("name"))
_WITH_ROLE = select(Project, _ROLE.scalar_subquery()).where(Project.code == bindparam("code"))
# NO KEY UPDATE, so that rows which merely refer to the project are not held up.
_LOCKED = _PROJECT.with_for_update(key_share=True).execution_options(populate_existing=True)


def member_of(session: Session, code: str, user: User) -> Member:
    """A stranger gets the same answer whether or not the project exists."""
    found = session.exec(_WITH_ROLE, params={"code": code, "name": user.name}).first() if CODE.fullmatch(code) else None
    project, role = found or (None, None)
    if user.admin and role in (None, VIEWER):
        role = ADMIN
    if project is None or role is None:
        raise Problem("project_not_found")
    return Member(project, user.name, role, user.admin)


def lock_project(session: Session, code: str) -> Project:
    """Held to the end of the transaction. On SQLite the transaction itself holds the one write lock."""
    project = session.exec(_LOCKED, params={"code": code}).first()
    if project is None:
        raise Problem("project_not_found")
    return project


def list_members(session: Session, project: Project) -> Sequence[Membership]:
    query = select(Membership).where(Membership.project == project.code).order_by(col(Membership.user_name))
    return session.exec(query).all()


def set_role(session: Session, admin: Member, name: str, role: str) -> Membership:
    code, user = lock_project(session, admin.project.code).code, find_user(session, name)
    if (held := session.get(Membership, (code, user.name))) is None or held.role != role:
        note_event(session, admin.name, "role_set", user.name, code, role)
    return session.merge(Membership(project=code, user_name=user.name, role=role))


def remove_member(session: Session, admin: Member, name: str) -> None:
    code = lock_project(session, admin.project.code).code
    if membership := session.get(Membership, (code, find_user(session, name).name)):
        session.delete(membership)
        note_event(session, admin.name, "role_removed", membership.user_name, code)
