from typing import Any

from marshmallow import Schema, fields, pre_load, validate

from bilingual.text import Text
from forms.design_schema import DesignSchema, Name
from inspect_api.base import limits
from inspect_api.base.problems import Problem


class DesignsSchema(Schema):
    piles = fields.List(fields.Nested(DesignSchema), required=True)

    @pre_load
    def _bound(self, data: Any, **_: Any) -> Any:
        if isinstance(data, dict) and isinstance(data.get("piles"), list) and len(data["piles"]) > limits.DESIGNS:
            raise Problem(
                "too_large",
                what=Text("桩的清单", "The list of piles"),
                limit=Text("{most} 根", "{most} designs").fill(most=limits.DESIGNS),
            )
        return data


class BridgeFilter(Name):
    def __init__(self, **options: Any) -> None:
        super().__init__(metadata={"description": "Only this bridge's. Empty for the piles that name none."}, **options)
        self.validators = [validate.Length(max=100)]
