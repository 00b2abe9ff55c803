from enum import StrEnum

from marshmallow import Schema, fields, validate

from forms.checklist import Grade
from forms.design_schema import Name
from forms.results import Flag, Status, Verdict
from inspect_api.api.schemas.fields import Dumped, Exact, Reply, bounds, bridge_name, many, strings, words
from inspect_api.piles.acceptance.signoffs import Acceptance, Standing
from inspect_api.piles.designs.schemas import BridgeFilter


def _one_of(choices: type[StrEnum]) -> fields.String:
    return fields.String(required=True, validate=validate.OneOf([choice.value for choice in choices]))


class BridgeQuerySchema(Schema):
    bridge = BridgeFilter()


class PileQuerySchema(BridgeQuerySchema):
    limit = fields.Integer(load_default=500, validate=validate.Range(1, 1000))
    cursor = fields.Integer(validate=validate.Range(0, 2**62), metadata={"description": "The last page's `next`."})
    structure = Name(metadata={"description": "Without `bridge`, the structure of this name on every bridge."})


class PileSummarySchema(Reply):
    id = fields.String(required=True)
    bridge = bridge_name()
    structure = fields.String(required=True)
    code = fields.String(required=True)
    verdict = _one_of(Verdict)
    score = Exact(required=True)
    acceptance = _one_of(Acceptance)
    reason = words()
    withdrawn = fields.Boolean()


class PilePageSchema(Schema):
    piles = many(PileSummarySchema)
    next = fields.String(required=True, allow_none=True)


class StructureSchema(Schema):
    bridge = bridge_name()
    name = fields.String(required=True)
    standard = fields.String(required=True)
    verdict = _one_of(Verdict)
    score = Exact(required=True)
    conceded = fields.Boolean(
        attribute="graded.conceded",
        metadata={"description": "Accepted by concession. Show that in place of the verdict, which may be `fail`."},
    )
    reason = words(attribute="graded.reason")
    reworked = fields.Boolean()
    states = fields.Dict(fields.String(), fields.Integer(), metadata={"description": "How many piles are in each."})
    pass_rates = fields.Dict(
        fields.String(),
        Exact(),
        attribute="graded.pass_rates",
        metadata={"description": "Pooled, by item, in percent."},
    )


class StructuresSchema(Schema):
    structures = many(StructureSchema)
    score = Exact(required=True, metadata={"description": "The roll-up, once every structure has a score."})


class PointResultSchema(Reply):
    point = fields.String(required=True)
    label = words()
    value = Exact(required=True, metadata={"description": "In the item's unit."})
    status = _one_of(Status)
    limit = bounds()
    margin = Exact(metadata={"description": "To the nearest bound; negative outside it."})
    clause = fields.String()
    explanation = words()
    values = fields.List(Exact(), metadata={"description": "The rivals in a conflict, or a group's cubes."})
    texts = strings(attribute="words", metadata={"description": "In place of a value, for text or a time."})
    flags = fields.List(_one_of(Flag))
    needs = strings()
    readings = strings(metadata={"description": "The ids of the live readings behind it."})


class FigureSchema(Schema):
    label = words()
    value = Exact()
    unit = fields.String()
    limit = bounds()


class RemedySchema(Schema):
    """What the standard advises. An assessment lists it once a point of the item fails or warns."""

    problem = words()
    causes = words()
    actions = words()
    clause = fields.String()


class ItemResultSchema(Reply):
    key = fields.String(required=True)
    label = words()
    unit = fields.String()
    stage = fields.String()
    weight = Exact()
    scored = fields.Boolean()
    key_item = fields.Boolean()
    status = _one_of(Status)
    not_applicable = fields.Boolean()
    pass_rate = Exact(required=True, metadata={"description": "Percent; null while a point is missing or in conflict."})
    figures = many(FigureSchema)
    remedies = many(RemedySchema)
    points = many(PointResultSchema)


class StageSchema(Reply):
    key = fields.String(required=True)
    label = words()
    verdict = _one_of(Verdict)
    reason = words()
    acceptable = fields.Boolean(metadata={"description": "A plain acceptance would hold."})
    concedable = fields.Boolean()
    failed_points = strings()
    acceptance = _one_of(Acceptance)
    evidence = strings()


class FindingSchema(Reply):
    code = fields.String(required=True)
    grade = _one_of(Grade)
    stage = fields.String(required=True)
    message = words(required=True)
    remedy = words()
    clause = fields.String()
    key = fields.String(metadata={"description": "A sign-off lists this in `acknowledged`, for a notice."})
    slots = strings(metadata={"description": "The points that raise it, as item/point."})
    routine = fields.Boolean(metadata={"description": "A sound pile often has it."})
    acknowledged = fields.Boolean(metadata={"description": "By an engineer's sign-off that holds."})


class SignedSchema(Reply):
    id = fields.String(required=True)
    stage = fields.String()
    decision = fields.String()
    author = fields.String()
    role = fields.String()
    taken_at = fields.String()
    received_at = fields.String()
    imported_by = fields.String()
    comment = fields.String(allow_none=True)
    reference = fields.String(allow_none=True)
    decides = fields.Boolean(metadata={"description": "False for the contractor's own check."})
    standing = _one_of(Standing)
    added = strings(metadata={"description": "Live evidence that was not signed."})
    removed = strings(metadata={"description": "Signed evidence that is not live."})


class BlockerSchema(Schema):
    code = fields.String()
    record = fields.String()
    message = words()


class AttachedSchema(Schema):
    id = fields.String()
    sha256 = fields.String()
    name = fields.String()
    media_type = fields.String()
    size = fields.Integer()
    author = fields.String()
    stage = fields.String(allow_none=True)
    item = fields.String(allow_none=True)
    point = fields.String(allow_none=True)
    comment = fields.String(allow_none=True)
    arrived = fields.Boolean()


class UnplacedSchema(Schema):
    id = fields.String()
    item = fields.String()
    point = fields.String()
    value = fields.String()
    unit = fields.String()


class QuarantinedSchema(Schema):
    id = fields.String(metadata={"description": "What a dismissal names."})
    claimed_id = fields.String(allow_none=True)
    author = fields.String()
    code = fields.String()
    message = fields.String()
    text = fields.String()


class StandsSchema(Schema):
    id = fields.String()
    author = fields.String()
    taken_at = fields.String()
    comment = fields.String()


class ObjectionSchema(Schema):
    """Why the newest data would not accept a pile that was accepted under an earlier version."""

    version = fields.Integer(required=True)
    reason = words(required=True)
    findings = many(FindingSchema)
    stands = fields.Nested(StandsSchema, allow_none=True, metadata={"description": "An engineer's reappraisal."})


class AssessmentSchema(PileSummarySchema):
    standard = fields.String()
    version = fields.Integer()
    objection = fields.Nested(ObjectionSchema, allow_none=True)
    grading = fields.String()
    missing = fields.List(words())
    deduction = Exact()
    evidence = strings()
    items = fields.List(Dumped(ItemResultSchema), required=True)
    unjudged = fields.List(Dumped(ItemResultSchema), data_key="fields", attribute="fields")
    stages = many(StageSchema)
    findings = many(FindingSchema)
    failed_points = strings()
    signoffs = many(SignedSchema)
    blockers = many(BlockerSchema)
    attachments = many(AttachedSchema)
    unplaced = many(UnplacedSchema)
    quarantined = many(QuarantinedSchema)
    in_cycle = strings(metadata={"description": "Records whose `replaces` links form a cycle, and are ignored."})
