from marshmallow import Schema, fields, validate

from forms.design_schema import Name
from inspect_api.api.schemas.acceptance import RemedySchema
from inspect_api.api.schemas.fields import many, words
from inspect_api.api.schemas.piles import ChecklistSchema, ChecklistStageSchema, RuleSchema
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


class CarriedSchema(Schema):
    checklist = fields.String(required=True, metadata={"description": "Its key in `checklists`."})
    facts = fields.Dict(fields.String(), fields.String(), metadata={"description": "Its checklist's, for this pile."})


class CarriedRevisionSchema(CarriedSchema):
    id = fields.String(required=True)
    seq = fields.Integer(required=True)
    author = fields.String(required=True)
    received_at = fields.String(required=True)
    changes = words(allow_none=True, metadata={"description": "From the revision before."})


class PileChecklistSchema(CarriedSchema):
    id = fields.String(required=True)
    place = fields.Integer(required=True, metadata={"description": "Sorts piles into the schedule's order."})
    design = fields.Dict(required=True)
    rests_on = fields.Dict(fields.String(), fields.String(), metadata={"description": "Each stage's design id."})
    revisions = fields.List(
        fields.Nested(CarriedRevisionSchema),
        metadata={"description": "All of them, oldest first, if its design was ever revised."},
    )
    expected = fields.Dict(metadata={"description": "By bulb: the soil there, and the first stroke's least pressure."})
    aids = fields.List(fields.Dict(), metadata={"description": "Sums for the work, each with its stage."})


class WordingSchema(Schema):
    """For the notices that a tablet raises from a pile's records."""

    notices = fields.Dict(fields.String(), fields.Nested(RuleSchema), metadata={"description": "By code."})
    flags = fields.Dict(fields.String(), words())
    stages = many(ChecklistStageSchema)


class CarriedChecklistSchema(ChecklistSchema):
    wording = fields.Nested(WordingSchema)
    remedies = fields.Dict(fields.String(), many(RemedySchema), metadata={"description": "By item."})


class ChecklistsSchema(Schema):
    piles = many(PileChecklistSchema)
    checklists = fields.Dict(fields.String(), fields.Nested(CarriedChecklistSchema), required=True)
