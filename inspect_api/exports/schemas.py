from marshmallow import Schema, fields, validate

from bilingual.message import Message
from bilingual.text import Text
from inspect_api.exports.tables import LISTINGS
from inspect_api.piles.designs.schemas import BridgeFilter


class PrintSchema(Schema):
    lang = fields.String(load_default="zh", validate=validate.OneOf(("zh", "en")))


class ExportSchema(PrintSchema):
    bridge = BridgeFilter(load_default=None)
    structure = fields.String(
        load_default=None,
        validate=validate.Regexp(
            r"[^\x00]*\Z", error=Message(Text("不能含 NUL 字符。", "Must not hold a NUL character."))
        ),
        metadata={"description": "Only this structure's piles: without `bridge`, on every bridge."},
    )


class CsvSchema(ExportSchema):
    table = fields.String(load_default="readings", validate=validate.OneOf(list(LISTINGS)))
