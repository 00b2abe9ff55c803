from typing import Any

from marshmallow import Schema, fields, post_load, validate

from forms.design_schema import BoreholeSchema, Name, Paragraph, Quantity
from inspect_api.api.schemas.fields import strings
from inspect_api.api.schemas.imports import TrialSchema
from inspect_api.api.schemas.piles import Notices
from inspect_api.api.schemas.uploads import SentFile
from inspect_api.imports.boreholes.strata import MOST_LAYERS
from inspect_api.piles.boreholes.proposals import Naming


class BoreholesSchema(Schema):
    boreholes = fields.List(fields.Nested(BoreholeSchema), required=True, validate=validate.Length(max=2000))


class BoreholesFileSchema(TrialSchema):
    file = SentFile(required=True)


class NamingSchema(Schema):
    """A name and state for the layer that has this depth and this description."""

    borehole = Name(64, required=True)
    bottom_m = Quantity("0.01", "500", "m", required=True)
    description = Paragraph(required=True)
    name = Name(allow_none=True)
    state = Name(allow_none=True)

    @post_load
    def _build(self, data: dict[str, Any], **_: Any) -> Naming:
        return Naming(**data)


class NamingsSchema(Schema):
    layers = fields.List(fields.Nested(NamingSchema), required=True, validate=validate.Length(max=MOST_LAYERS))


class BoreholesSavedSchema(Schema):
    changed = strings(metadata={"description": "The names of those that are new or differ."})
    notices = Notices()
    unknown_columns = strings()


class BoreholesImportedSchema(BoreholesSavedSchema):
    proposals = fields.List(
        fields.Nested(NamingSchema), required=True, metadata={"description": "Unused until they are confirmed."}
    )
