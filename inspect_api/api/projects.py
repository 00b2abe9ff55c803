from typing import Any

from inspect_api.api.routes import API, Routes
from inspect_api.api.schemas.projects import MembersSchema, OwnProjectSchema, ProjectsSchema
from inspect_api.people.accounts.service import Caller
from inspect_api.people.projects import service
from inspect_api.people.projects.models import Membership, Project
from inspect_api.people.projects.schemas import MemberSchema, ProjectSchema
from inspect_api.people.projects.service import Member
from inspect_api.piles.designs.service import count_piles
from inspect_api.web.access import for_members, for_users
from inspect_api.web.site import database
from sync.records import ADMIN

routes = Routes("Projects", __name__, url_prefix=API, description="Projects and roles")


@routes.post("/projects")
@for_users(admin=True)
@routes.arguments(ProjectSchema)
@routes.response(201, ProjectSchema)
def create_project(body: dict[str, Any], user: Caller) -> Project:
    """Create a project (admin)"""
    with database().write() as session:
        return service.create_project(session, **body)


@routes.get("/projects")
@for_users()
@routes.response(200, ProjectsSchema)
def list_projects(user: Caller) -> dict[str, Any]:
    """The projects that you can see"""
    with database().read() as session:
        return {"projects": service.list_projects(session, user)}


@routes.get("/projects/<code>")
@for_members()
@routes.response(200, OwnProjectSchema)
def show_project(member: Member) -> dict[str, Any]:
    """One project, and your role in it"""
    with database().read() as session:
        return member.project.model_dump() | {"role": member.role, "piles": count_piles(session, member.code)}


@routes.get("/projects/<code>/members")
@for_members()
@routes.response(200, MembersSchema)
def list_members(member: Member) -> dict[str, Any]:
    """Who has which role"""
    with database().read() as session:
        return {"members": service.list_members(session, member.project)}


@routes.put("/projects/<code>/members/<name>")
@for_members(ADMIN)
@routes.arguments(MemberSchema)
@routes.response(200, MemberSchema)
def set_role(body: dict[str, str], member: Member, name: str) -> Membership:
    """Give a user a role (admin)

    Their earlier records keep the role that they were stored under.
    """
    with database().write() as session:
        return service.set_role(session, member, name, body["role"])


@routes.delete("/projects/<code>/members/<name>")
@for_members(ADMIN)
@routes.response(204)
def remove_member(member: Member, name: str) -> None:
    """Take a user off the project (admin)"""
    with database().write() as session:
        service.remove_member(session, member, name)
