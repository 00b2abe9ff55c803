from marshmallow import Schema, fields

from inspect_api.api.schemas.fields import Exact, bridge_name, many, words


class RestSchema(Schema):
    days = fields.Integer(
        allow_none=True, metadata={"description": "From casting to the test; null without both dates."}
    )
    needed_days = fields.Integer(allow_none=True)
    too_short = fields.Boolean(metadata={"description": "The test then does not count."})


class StepSchema(Schema):
    load_kn = Exact()
    settlement_mm = Exact()


class WithheldSchema(Schema):
    cause = fields.String(metadata={"description": "failed, plunging, few_steps, straight, too_far or poor_fit."})
    reason = words()


class LoadTestSchema(Schema):
    steps = many(StepSchema)
    ultimate_kn = Exact()
    basis = fields.String(
        allow_none=True,
        metadata={"description": "reported_drop, falling_load, plunge, steep_drop, settlement or highest_load."},
    )
    failed = fields.Boolean(
        allow_none=True,
        metadata={"description": "True if the pile failed, at ultimate_kn; false if it held that; null with a fault."},
    )
    needs_steep_drop = fields.Boolean(metadata={"description": "The tester must say where the drop began."})
    alert = words(allow_none=True, metadata={"description": "What an engineer must know before signing."})
    limit_mm = Exact(metadata={"description": "The limiting settlement."})
    extrapolated_kn = Exact(metadata={"description": "By inverse slope, if the limit was not reached. Not measured."})
    withheld = fields.Nested(WithheldSchema, allow_none=True, metadata={"description": "Why nothing is extrapolated."})
    fault = words(allow_none=True)
    rest = fields.Nested(RestSchema)


class CalculatedSchema(Schema):
    method = words()
    ultimate_kn = Exact(metadata={"description": "An estimate, as built."})
    of_measured = Exact(metadata={"description": "Percent."})
    of_extrapolated = Exact(metadata={"description": "Percent."})


class NamedPileSchema(Schema):
    id = fields.String(required=True)
    bridge = bridge_name()
    structure = fields.String()
    code = fields.String()


class PileTestsSchema(NamedPileSchema):
    integrity_class = fields.Integer(attribute="tested.integrity_class", allow_none=True)
    integrity_passes = fields.Boolean(attribute="tested.integrity_passes", allow_none=True)
    integrity_rest = fields.Nested(RestSchema, attribute="tested.integrity_rest")
    load_test = fields.Nested(LoadTestSchema, attribute="tested.load_test", allow_none=True)
    calculated = many(CalculatedSchema)


class QuotaSchema(Schema):
    test = fields.String(metadata={"description": "integrity or load."})
    label = words()
    clause = fields.String(allow_none=True)
    piles = fields.Integer()
    asked = fields.Integer(allow_none=True, metadata={"description": "Null where the standard gives no number."})
    done = fields.Integer()
    met = fields.Boolean(allow_none=True)
    owed = fields.List(fields.Nested(NamedPileSchema), metadata={"description": "Untested piles in small caps."})


class MeasuredSchema(Schema):
    label = words()
    tests = many(NamedPileSchema)
    ultimate_kn = Exact()
    allowable_kn = Exact()
    basis = fields.String(metadata={"description": "mean, lowest, or scattered, which gives no figure."})
    reason = words()


class ProgrammeSchema(Schema):
    quotas = many(QuotaSchema)
    classes = fields.Dict(fields.String(), fields.Integer(), metadata={"description": "Piles by integrity class."})
    capacities = many(MeasuredSchema)
    piles = many(PileTestsSchema)
    next = fields.String(required=True, allow_none=True)
