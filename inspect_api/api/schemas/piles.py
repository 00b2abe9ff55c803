from collections.abc import Sequence
from typing import Any

from marshmallow import Schema, fields

from forms.checklist import STAGES, Item, Rule
from forms.design_schema import DesignSchema
from forms.formula import as_tree
from forms.quantities import units_like
from forms.sentences import limit_words
from inspect_api.api.schemas.fields import Exact, bounds, bridge_name, many, strings, words
from inspect_api.base.dataclass_parts import parts
from inspect_api.piles.designs.revisions import Revision, governing
from inspect_api.web.language import api_language


class Notices(fields.List[str]):
    """Texts, as strings in the language that the request asks for."""

    def __init__(self) -> None:
        super().__init__(
            fields.String(),
            required=True,
            metadata={"description": "In English, unless Accept-Language asks for Chinese."},
        )

    def _serialize(self, value: Any, attr: str | None, obj: Any, **kwargs: Any) -> Any:
        lang = api_language()
        return [notice.say(lang) for notice in value]


class PileNameSchema(Schema):
    id = fields.String(required=True)
    bridge = bridge_name()
    structure = fields.String(required=True)
    code = fields.String(required=True)


class DesignWarningSchema(Schema):
    clause = fields.String(required=True)
    binding = fields.Boolean(metadata={"description": "The clause says must, not should."})
    message = words(required=True)
    piles = strings()


class SavedSchema(Schema):
    piles = many(PileNameSchema)
    warnings = many(DesignWarningSchema)
    created = strings()
    revised = strings()
    notices = Notices()
    unknown_columns = strings()


class RevisionSchema(Schema):
    id = fields.String(required=True)
    design = fields.Nested(DesignSchema, required=True)
    standard_version = fields.Integer(attribute="record.standard_version")
    grading = fields.String(attribute="record.grading")
    why = fields.Dict(attribute="record.why", metadata={"description": "{zh, en}, if only the version changed."})
    author = fields.String(attribute="record.author")
    received_at = fields.String(attribute="record.received_at")


class PileSchema(PileNameSchema):
    design = fields.Nested(DesignSchema, required=True)
    revisions = many(RevisionSchema)


class PointLimitsSchema(Schema):
    point = fields.String(required=True)
    label = words()
    limit = bounds()
    extreme = bounds()
    advised = bounds()
    plausible = bounds()
    limit_text = words()
    design = Exact()
    depth_m = Exact()
    needs = strings(metadata={"description": "The design values without which the point cannot be judged."})
    more = fields.String(allow_none=True, metadata={"description": "The pattern of further keys with these limits."})
    more_label = words(allow_none=True)


class StrengthRuleSchema(Schema):
    from_groups = fields.Integer()
    mean_at_least = Exact()
    spread_factor = Exact()
    spread_at_least = Exact()
    lowest_at_least = Exact()


class StrengthSchema(Schema):
    size_factor = Exact()
    outlier_share = Exact()
    groups_needed = fields.Integer()
    own_groups = fields.Integer()
    legacy = fields.Boolean()
    rules = many(StrengthRuleSchema)


class ChecklistItemSchema(Schema):
    key = fields.String(required=True)
    label = words(required=True)
    method = words()
    clause = fields.String(required=True)
    unit = fields.String(required=True)
    units = strings()
    stage = fields.String(required=True)
    weight = Exact(required=True)
    scored = fields.Boolean()
    key_item = fields.Boolean(required=True)
    required = fields.Boolean(metadata={"description": "The pile is incomplete without it, though it is not scored."})
    markable = fields.Boolean(metadata={"description": "An engineer may mark it not applicable."})
    judged = fields.String(metadata={"description": "each, worst, mean, sum, distance, filling, cubes or recorded."})
    unverified = fields.Boolean(metadata={"description": "Its figures come from secondary sources."})
    table = fields.String(allow_none=True, metadata={"description": "Items of one table share their point keys."})
    points = many(PointLimitsSchema)
    strength = fields.Nested(StrengthSchema, allow_none=True)


class GradingSchema(Schema):
    key = fields.String()
    label = words()
    key_item_rate = Exact()
    other_item_rate = Exact()
    score = Exact()


class ChecklistStageSchema(Schema):
    key = fields.String(required=True)
    label = words()
    design = fields.String(metadata={"description": "The id of the design record in this stage's evidence."})


class RuleSchema(Schema):
    """When a finding is raised. A formula is a name, or a list of an operation and its parts."""

    code = fields.String(required=True)
    grade = fields.String(required=True)
    clause = fields.String()
    says = words()
    detail = words(allow_none=True)
    remedy = words()
    routine = fields.Boolean()
    of = strings()
    only_at = fields.String(allow_none=True, data_key="only", attribute="only")
    raised = fields.Raw(allow_none=True)
    figures = fields.Dict(fields.String(), fields.Raw())
    reads = strings()


class ChecklistSchema(Schema):
    standard = fields.String(required=True)
    version = fields.Integer(required=True)
    designation = fields.String()
    title = words()
    grading = fields.Nested(GradingSchema)
    stages = many(ChecklistStageSchema)
    items = many(ChecklistItemSchema)
    unjudged = fields.List(fields.Nested(ChecklistItemSchema), data_key="fields", attribute="fields")
    rules = many(RuleSchema)
    facts = fields.Dict(fields.String(), Exact(), metadata={"description": "The design's figures that rules read."})
    legacy = fields.Boolean(metadata={"description": "Of version 1 of the data, and judged as it was then."})


def rule_view(rule: Rule) -> dict[str, Any]:
    figures = {name: as_tree(formula) for name, formula in rule.figures.items()}
    return parts(rule) | {
        "raised": rule.raised and as_tree(rule.raised),
        "figures": figures,
        "reads": sorted(rule.reads),
    }


def _item_view(item: Item) -> dict[str, Any]:
    points = [parts(point) | {"limit_text": limit_words(item, point)} for point in item.points]
    return parts(item) | {"scored": item.scored, "units": units_like(item.unit), "points": points}


def checklist_view(revisions: Sequence[Revision]) -> dict[str, Any]:
    checklist = revisions[-1].checklist
    stages = [{"key": key, "label": STAGES[key], "design": governing(revisions, key).id} for key in checklist.stages]
    items, unjudged = ([_item_view(item) for item in listed] for listed in (checklist.items, checklist.fields))
    rules = [rule_view(rule) for rule in checklist.rules]
    return parts(checklist) | {"stages": stages, "items": items, "fields": unjudged, "rules": rules}
