from marshmallow import Schema, fields, validate

from forms.design_schema import Name
from inspect_api.acceptance.schemas import RemedySchema
from inspect_api.piles.schemas import ChecklistSchema
from inspect_api.shapes import many
from sync.fields import Id


class InviteSchema(Schema):
    name = Name(64, required=True)


class EnrolmentSchema(Schema):
    code = fields.String(required=True)
    link = fields.String(required=True, metadata={"description": "What the QR code holds."})
    expires_at = fields.String(required=True)


class EnrolSchema(Schema):
    code = Name(100, required=True)
    label = Name()


class EnrolledSchema(Schema):
    token = fields.String(required=True)
    name = fields.String(required=True)
    project = fields.String(required=True)


class ScannedSchema(Schema):
    text = fields.String(required=True, allow_none=True)


class WantedSchema(Schema):
    pile = fields.List(Id(), required=True, validate=validate.Length(1, 200))


class PileChecklistSchema(Schema):
    id = fields.String(required=True)
    place = fields.Integer(required=True, metadata={"description": "Sorts piles into the schedule's order."})
    design = fields.Dict(required=True)
    checklist = fields.String(required=True, metadata={"description": "Its key in `checklists`."})
    rests_on = fields.Dict(fields.String(), fields.String(), metadata={"description": "Each stage's design id."})
    facts = fields.Dict(fields.String(), fields.String(), metadata={"description": "Its checklist's, for this pile."})
    expected = fields.Dict(metadata={"description": "By bulb: the soil there, and the first stroke's least pressure."})
    aids = fields.List(fields.Dict(), metadata={"description": "Sums for the work, each with its stage."})


class CarriedChecklistSchema(ChecklistSchema):
    remedies = fields.Dict(fields.String(), many(RemedySchema), metadata={"description": "By item."})


class ChecklistsSchema(Schema):
    piles = many(PileChecklistSchema)
    checklists = fields.Dict(fields.String(), fields.Nested(CarriedChecklistSchema), required=True)
