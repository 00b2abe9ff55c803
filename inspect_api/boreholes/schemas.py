from flask_smorest.fields import Upload
from marshmallow import Schema, fields, validate

from forms.design_schema import BoreholeSchema
from inspect_api.imports.schemas import TrialSchema
from inspect_api.shapes import strings


class BoreholesSchema(Schema):
    boreholes = fields.List(fields.Nested(BoreholeSchema), required=True, validate=validate.Length(max=2000))


class BoreholesFileSchema(TrialSchema):
    file = Upload(required=True)


class BoreholesSavedSchema(Schema):
    changed = strings(metadata={"description": "The names of those that are new or differ."})
    notices = strings()
    unknown_columns = strings()
