from decimal import Decimal
from typing import Any

from marshmallow import Schema, fields

from forms.capacity.methods import Estimate
from forms.capacity.pressure import Expected
from forms.capacity.working import Lack, Part
from forms.design_checks import Check
from forms.design_schema import BulbSchema
from forms.quantities import rounded
from inspect_api.api.schemas.fields import Exact, bounds, bridge_name, many, strings, words
from inspect_api.base.dataclass_parts import parts
from inspect_api.piles.capacity.conclusion import conclusion
from inspect_api.piles.capacity.report import ground_words
from inspect_api.piles.capacity.sentences import ESTIMATE
from inspect_api.piles.capacity.study import BulbFound, Study
from inspect_api.piles.designs.sentences import lacks, warning


class PartSchema(Schema):
    kind = fields.String(
        required=True, metadata={"description": "shaft, bulb, branch, tip, weight, net_weight or test."}
    )
    number = fields.Integer(allow_none=True)
    label = words(required=True)
    kn = Exact(required=True)
    working = fields.String(required=True)
    sources = strings(metadata={"description": "The tables that stood in for the design's values."})
    note = words(allow_none=True, metadata={"description": "Why it carries nothing, or what was assumed."})


class LoadCaseSchema(Schema):
    key = fields.String(required=True, metadata={"description": "The design's field that gives the load."})
    clause = fields.String(allow_none=True)
    load_kn = Exact(required=True, metadata={"description": "With the pile's net weight, if the method has one."})
    times = Exact(required=True)
    limit_kn = Exact(required=True)


class EstimateSchema(Schema):
    method = fields.String(required=True)
    label = words(required=True)
    loading = fields.String(required=True)
    ultimate_kn = Exact(required=True)
    allowable_kn = Exact(required=True)
    enough = fields.Boolean(allow_none=True, metadata={"description": "null where it cannot be said."})
    net_weight = fields.Nested(PartSchema, allow_none=True)
    cases = many(LoadCaseSchema)
    stands_in_for = fields.String(allow_none=True, metadata={"description": "The method that lacks inputs."})
    parts = many(PartSchema)
    total = fields.String()
    needs = strings(metadata={"description": "The keys of the inputs that it lacks. With any, it has no figures."})
    needs_text = words(allow_none=True)


class MethodSchema(Schema):
    design = fields.Nested(EstimateSchema, required=True)
    as_built = fields.Nested(EstimateSchema, required=True)


class BulbFoundSchema(Schema):
    number = fields.Integer(required=True)
    measured_mm = Exact()
    first_stroke_mpa = Exact()
    soil = words(allow_none=True)
    expected_mpa = bounds()
    softer = fields.Boolean(allow_none=True)
    message = words()


class DesignCheckSchema(Schema):
    key = fields.String(required=True)
    clause = fields.String(required=True)
    binding = fields.Boolean()
    status = fields.String(required=True, metadata={"description": "met, warning or unchecked."})
    value = Exact()
    unit = fields.String()
    limit = bounds()
    needs = strings()
    message = words(required=True)


class ReserveSchema(Schema):
    bulb = fields.Nested(BulbSchema, required=True)
    adds_kn = Exact()
    as_built = fields.Nested(EstimateSchema, required=True)
    warnings = many(DesignCheckSchema)


class AidSchema(Schema):
    key = fields.String(required=True)
    clause = fields.String()
    stage = fields.String()
    label = words()
    value = Exact()
    unit = fields.String()
    working = fields.String()


class CapacitySchema(MethodSchema):
    bridge = bridge_name()
    structure = fields.String(required=True)
    code = fields.String(required=True)
    note = words(required=True)
    conclusion = words(required=True)
    cautions = fields.List(words())
    doubts = fields.List(words(), metadata={"description": "The cautions that withhold `enough`."})
    notes = fields.List(words())
    required_kn = Exact()
    by_formula = fields.Nested(EstimateSchema, metadata={"description": "`as_built`, unless a load test decides."})
    without_soft = fields.Nested(EstimateSchema, allow_none=True)
    methods = many(MethodSchema)
    bulbs = many(BulbFoundSchema)
    reserves = many(ReserveSchema)
    checks = many(DesignCheckSchema)
    aids = many(AidSchema)


def _kn(value: Decimal | None) -> Decimal | None:
    return None if value is None else rounded(value, 1)


def _keys(needs: tuple[Lack, ...]) -> list[str]:
    return list(dict.fromkeys(lack.field for lack in needs))


def _part(part: Part) -> dict[str, Any]:
    return parts(part) | {"kn": _kn(part.kn)}


def _estimate(of: Estimate) -> dict[str, Any]:
    working = of.working
    return {
        "method": of.method.key,
        "label": of.method.label,
        "loading": of.method.loading,
        "ultimate_kn": _kn(working.ultimate_kn),
        "allowable_kn": _kn(working.allowable_kn),
        "enough": of.enough,
        "parts": [_part(part) for part in working.parts],
        "net_weight": _part(working.net_weight) if working.net_weight else None,
        "cases": [parts(case) | {"load_kn": _kn(case.load_kn), "limit_kn": _kn(case.limit_kn)} for case in of.cases],
        "stands_in_for": of.stands_in_for.method.key if of.stands_in_for else None,
        "total": working.total,
        "needs": _keys(working.needs),
        "needs_text": lacks(working.needs) if working.needs else None,
    }


def _design_check(check: Check) -> dict[str, Any]:
    return parts(check) | {"needs": _keys(check.needs), "message": warning(check)}


def _bulb(each: BulbFound) -> dict[str, Any]:
    soil, mpa = (each.expected.stratum.name, each.expected.mpa) if isinstance(each.expected, Expected) else (None, None)
    ground = {"soil": soil, "expected_mpa": mpa, "softer": each.softer, "message": ground_words(each)}
    return parts(each) | ground | {"number": each.bulb.number}


def capacity_view(of: Study) -> dict[str, Any]:
    design = of.pile.design
    return {
        **design.name._asdict(),
        "note": ESTIMATE,
        "conclusion": conclusion(of),
        "cautions": [*of.cautions, *of.doubts],
        "doubts": of.doubts,
        "notes": of.notes,
        "required_kn": design.required_kn,
        "design": _estimate(of.designed),
        "as_built": _estimate(of.built),
        "by_formula": _estimate(of.by_formula),
        "without_soft": _estimate(of.without_soft) if of.without_soft else None,
        "methods": [{"design": _estimate(designed), "as_built": _estimate(built)} for designed, built in of.methods],
        "bulbs": [_bulb(each) for each in of.bulbs],
        "reserves": [
            {
                "bulb": reserve.bulb,
                "adds_kn": _kn(reserve.adds_kn),
                "as_built": _estimate(reserve.estimate),
                "warnings": [_design_check(check) for check in warned],
            }
            for reserve, warned in of.reserves
        ],
        "checks": [_design_check(check) for check in of.checks],
        "aids": of.aids,
    }
