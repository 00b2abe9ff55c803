"""The records that a device can capture, and the stamp that makes one an entry of the log."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any

from marshmallow import INCLUDE, Schema, ValidationError, fields, validate, validates_schema

from bilingual.message import Explained, Message, text_of
from bilingual.text import Text
from bilingual.validation import MUST_BE_GIVEN, Invalid, faults, listed, one_of
from sync.canonical import canonical, is_derived
from sync.fields import Id, Moment, Number
from sync.gauge import gauged_diameter, is_calibration

Record = dict[str, Any]
Entry = dict[str, Any]  # a record with its stamp

# The server's to say. In a pushed record they are dropped.
STAMP = frozenset(
    {"seq", "author", "role", "device", "received_at", "clock_skew_s", "imported_by", "imported_from", "hash"}
)

ENGINEER, INSPECTOR, VIEWER, ADMIN = "engineer", "inspector", "viewer", "admin"
VOID = "void"
WRITERS = (INSPECTOR, ENGINEER, ADMIN)
ROLES = {
    ENGINEER: Text("监理工程师", "engineer"),
    INSPECTOR: Text("质检员", "inspector"),
    VIEWER: Text("查看者", "viewer"),
    ADMIN: Text("管理员", "admin"),
}

# Kinds that only the server writes.
DESIGN, QUARANTINE, ARRIVAL = "design", "quarantine", "arrival"

BOREHOLE, REAPPRAISAL = "borehole", "reappraisal"

# Kinds whose force depends on the role that they were made in.
DECISIONS = ("signoff", "not_applicable", "deduction", "dismissal", "batch", "withdrawal", REAPPRAISAL)

MAX_RECORD_BYTES = 256 * 1024
MAX_ATTACHMENT_BYTES = 64 * 2**20
SHA256 = "[0-9a-f]{64}"
_MAX_DEPTH = 8

NO_HASH = Text("须为 64 位十六进制数（0-9a-f）。", "Must be 64 digits 0-9a-f.")


class BadRecord(Explained, ValueError):
    """A record that cannot be understood. `fields` is each (field, message), where the fault lies in fields."""

    def __init__(self, code: str, message: Text | str, fields: Sequence[tuple[str, str]] = ()) -> None:
        super().__init__(text_of(message))
        self.code, self.message, self.fields = code, self.text.en, fields


def bad_fields(messages: object, code: str = "invalid_record") -> BadRecord:
    """From marshmallow's nested messages, or from a Text for each field."""
    found = [(field[:80], fault) for field, fault in islice(faults(messages), 10)]
    return BadRecord(code, listed(found), [(field, Message(fault)) for field, fault in found])


def _key(**options: Any) -> fields.String:
    return fields.String(validate=validate.Length(1, 64), **options)


def _words(**options: Any) -> fields.String:
    return fields.String(validate=validate.Length(max=4000), **options)


class RecordSchema(Schema):
    class Meta:
        unknown = INCLUDE  # an instrument's own fields are kept, and never read

    id = Id(required=True)
    kind = fields.String(required=True)
    pile = Id(required=True)
    taken_at = Moment(required=True)
    replaces = fields.List(Id(), load_default=list)
    comment = _words(allow_none=True)

    @staticmethod
    def _demand(record: Record, *names: str) -> None:
        if blank := [name for name in names if not (record.get(name) or "").strip()]:
            raise ValidationError({name: [Message(MUST_BE_GIVEN)] for name in blank})


class _Replaceable(RecordSchema):
    reason = fields.String(allow_none=True, validate=validate.OneOf(("correction", "rework", "resolution", VOID)))


class _Value(Number):
    """A decimal, unless the unit is `text` or `time`."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        if (unit := data.get("unit")) in ("time", "text"):
            return str((_MOMENT if unit == "time" else _TEXT).deserialize(value))
        return super()._deserialize(value, attr, data, **kwargs)


_MOMENT, _TEXT = Moment(), fields.String(validate=validate.Length(1, 200))


def _calibration(**options: Any) -> fields.List[Any]:
    """Rows of [drop, diameter], in mm."""
    row: fields.Field[Any] = fields.List(Number(), validate=validate.Length(equal=2))
    return fields.List(row, required=True, **options)


class GaugingSchema(Schema):
    """How a rope-drop gauge gave a diameter. With its two rows of the table, the reading can be checked alone."""

    id = Id(required=True)
    name = _key(required=True)
    drop_mm = Number(required=True)
    between = _calibration(validate=validate.Length(equal=2))


class ReadingSchema(_Replaceable):
    item = _key(required=True)
    point = _key(required=True)
    value = _Value(required=True, allow_none=True)
    unit = _key(allow_none=True)
    gauge = fields.Nested(GaugingSchema)

    @validates_schema
    def _check(self, record: Record, **_: Any) -> None:
        if (record["value"] is None) != (record.get("reason") == VOID):
            raise Invalid(
                Text(
                    '作废记录的 reason 须为 "void" 且 value 为 null，其他记录都不能如此。',
                    'A void has the reason "void" and the value null, and nothing else has.',
                ),
                "value",
            )
        if record["value"] is not None and not (record.get("unit") or "").strip():
            raise Invalid(MUST_BE_GIVEN, "unit")
        if "gauge" in record and record["value"] is not None:
            gauged = gauged_diameter(record["gauge"]["between"], record["gauge"]["drop_mm"])
            if record["unit"] != "mm" or gauged is None or record["value"] != str(gauged):
                raise Invalid(
                    Text(
                        "按盘径测量仪的标定表，此落差对应 {gauged} mm。",
                        "The gauge's table gives {gauged} mm for this drop.",
                    ).fill(gauged=gauged),
                    "value",
                )

    def load_sound(self, raw: Record) -> Record | None:
        """What `load` gives, by the same fields and checks, or None where `load` must say what is wrong.

        Readings come by the thousand, and marshmallow's own bookkeeping was over half of a push.
        """
        if not raw.keys() >= self._required:
            return None
        record, known = {"replaces": [], **raw}, self.load_fields
        try:
            for name, value in raw.items():
                if (field := known.get(name)) is None or (value is None and field.allow_none):
                    continue
                if value is None:
                    return None
                if type(field) is not fields.String or type(value) is not str:
                    record[name] = value = field._deserialize(value, name, raw)
                for check in field.validators:
                    check(value)
            self._check(record)
        except ValidationError:
            return None
        return record

    @cached_property
    def _required(self) -> set[str]:
        return {name for name, field in self.load_fields.items() if field.required}


class SignoffSchema(RecordSchema):
    stage = _key(required=True)
    decision = fields.String(required=True, validate=validate.OneOf(("accept", "reject", "concession")))
    evidence = fields.List(Id(), load_default=list)
    reference = _words(allow_none=True)
    acknowledged = fields.List(fields.String(), metadata={"description": "Failed points, and the keys of notices."})

    @validates_schema
    def _check(self, record: Record, **_: Any) -> None:
        if record["decision"] == "concession":
            self._demand(record, "comment", "reference")


class _Reasoned(_Replaceable):
    @validates_schema
    def _check(self, record: Record, **_: Any) -> None:
        self._demand(record, "comment")


class NotApplicableSchema(_Reasoned):
    item = _key(required=True)


def _percentage(points: str) -> None:
    if not 0 <= Decimal(points) <= 100:
        raise Invalid(Text("须在 0 至 100 之间。", "Must be from 0 to 100."))


class DeductionSchema(_Reasoned):
    points = Number(required=True, validate=_percentage)
    cause = fields.String(required=True, validate=validate.OneOf(("appearance", "records")))


class DismissalSchema(RecordSchema):
    pile = Id(load_default=None)  # none, for a record that names no pile of the project
    quarantine = Id(required=True)

    @validates_schema
    def _check(self, record: Record, **_: Any) -> None:
        self._demand(record, "comment")


class AttachmentSchema(_Replaceable):
    """Names a photo or other file by its hash. The content travels on its own."""

    sha256 = fields.String(required=True, validate=validate.Regexp(rf"{SHA256}\Z", error=Message(NO_HASH)))
    size = fields.Integer(required=True, strict=True, validate=validate.Range(1, MAX_ATTACHMENT_BYTES))
    name = fields.String(required=True, validate=validate.Length(1, 255))
    media_type = _key(required=True)
    stage = _key(allow_none=True)
    item = _key(allow_none=True)
    point = _key(allow_none=True)


class NoteSchema(_Reasoned):
    stage = _key(allow_none=True)


class WithdrawalSchema(_Reasoned):
    successor = Id(allow_none=True)
    # Of any type, since version 0.1.0 took any field of this name.
    reference = fields.Raw(allow_none=True, metadata={"description": "The designer's. Only text is read."})

    @validates_schema
    def _check_reference(self, record: Record, **_: Any) -> None:
        _check_extra(record.get("reference"), "reference")


class ReappraisalSchema(_Reasoned):
    """Of a pile that was accepted under earlier data: its acceptance stands, or it is to move to `version`."""

    decision = fields.String(required=True, validate=validate.OneOf(("stands", "move")))
    version = fields.Integer(required=True, strict=True, validate=validate.Range(2, 10**6))
    evidence = fields.List(Id(), required=True, validate=validate.Length(min=1))


class _OfTheProject(_Replaceable):
    pile = Id(
        load_default=None,
        validate=validate.Equal(
            None, error=Message(Text("此类记录不属于某一根桩。", "This kind names no single pile."))
        ),
    )
    name = _key(required=True)


class BatchSchema(_OfTheProject):
    """Piles of one grade and mix, whose strength is judged together on the cube readings named."""

    grade = _key(required=True)
    cube_size_mm = Number(required=True)
    mix = _key(required=True)
    piles = fields.List(Id(), required=True, validate=validate.Length(1, 500))
    cubes = fields.List(Id(), required=True)


class GaugeSchema(_OfTheProject):
    """One calibration of a rope-drop gauge."""

    table = _calibration(validate=validate.Length(2, 200))

    @validates_schema
    def _check(self, record: Record, **_: Any) -> None:
        if not is_calibration(record["table"]):
            raise Invalid(
                Text(
                    "落差须逐行增大，盘径须朝一个方向变化。",
                    "The drops must rise from row to row, and the diameters go one way.",
                ),
                "table",
            )


class BoreholeRecordSchema(_OfTheProject):
    """Soil layers that piles share. The server checks each layer as it does a design's."""

    top_level_m = Number(allow_none=True)
    layers = fields.List(fields.Dict(keys=fields.String()), required=True, validate=validate.Length(1, 200))

    @validates_schema
    def _check(self, record: Record, **_: Any) -> None:
        _check_extra(record["layers"], "layers")


SCHEMAS: dict[str, RecordSchema] = {
    "reading": ReadingSchema(),
    "attachment": AttachmentSchema(),
    "signoff": SignoffSchema(),
    "not_applicable": NotApplicableSchema(),
    "deduction": DeductionSchema(),
    "dismissal": DismissalSchema(),
    "note": NoteSchema(),
    "withdrawal": WithdrawalSchema(),
    REAPPRAISAL: ReappraisalSchema(),
    "batch": BatchSchema(),
    "gauge": GaugeSchema(),
    BOREHOLE: BoreholeRecordSchema(),
}


def unstamped(entry: Entry) -> Record:
    return dict(entry) if STAMP.isdisjoint(entry) else {key: value for key, value in entry.items() if key not in STAMP}


def read_record(raw: object) -> Record:
    """A record in its stored form: ids in lower case, times in UTC. Raises BadRecord."""
    if not isinstance(raw, dict):
        raise BadRecord("invalid_record", Text("记录须为 JSON 对象。", "A record must be a JSON object."))
    kind = raw.get("kind")
    if not isinstance(kind, str) or kind not in SCHEMAS:
        raise bad_fields({"kind": one_of(SCHEMAS)}, "unknown_kind")
    schema = SCHEMAS[kind]
    try:
        given = unstamped(raw)
        record: Record = (isinstance(schema, ReadingSchema) and schema.load_sound(given)) or schema.load(given)
    except ValidationError as error:
        raise bad_fields(error.messages) from None
    if is_derived(record["id"]):
        raise bad_fields(
            {
                "id": Text(
                    "这种形式的编号由服务器使用，请用随机 UUID。",
                    "Ids of this form are the server's. Make a random UUID.",
                )
            }
        )
    for name in record.keys() - schema.fields.keys():
        _check_extra(record[name], ascii(name))
    try:
        size = len(canonical(record).encode())
    except ValueError:
        why = Text(
            "其中有残缺的字符，或有不是文本的字段名。",
            "It holds half a character (a lone surrogate), or a name that is not text.",
        )
        raise BadRecord("invalid_record", why) from None
    if size > MAX_RECORD_BYTES:
        raise BadRecord(
            "invalid_record",
            Text("此记录有 {size} 字节，上限为 {most} 字节。", "It has {size} bytes, and the limit is {most}.").fill(
                most=MAX_RECORD_BYTES, size=size
            ),
        )
    return record


def _check_extra(value: object, name: str, depth: int = 0) -> None:
    if depth > _MAX_DEPTH:
        raise bad_fields({name: Text("嵌套超过 {most} 层。", "Nested more than {most} deep.").fill(most=_MAX_DEPTH)})
    if isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            _check_extra(inner, name, depth + 1)
    # Languages spell floats and huge integers differently, so their hashes would differ.
    elif not (value is None or isinstance(value, str) or (isinstance(value, int) and abs(value) < 2**53)):
        raise bad_fields({name: Text("须写成字符串，以免损失精度。", "Send this as a string, so that it stays exact.")})
