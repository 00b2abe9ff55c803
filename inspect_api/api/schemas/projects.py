from marshmallow import Schema, fields

from inspect_api.people.projects.schemas import MemberSchema, ProjectSchema


class OwnProjectSchema(ProjectSchema):
    role = fields.String(required=True, metadata={"description": "The caller's."})
    piles = fields.Integer(required=True)


class ProjectsSchema(Schema):
    projects = fields.List(fields.Nested(ProjectSchema), required=True)


class MembersSchema(Schema):
    members = fields.List(fields.Nested(MemberSchema), required=True)
