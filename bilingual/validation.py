"""Validation in both languages. Import it before a schema is defined, since a field copies its messages."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from marshmallow import Schema, ValidationError, fields, validate

from bilingual.message import Message, text_of
from bilingual.text import AND, SENTENCES, Text

MUST_BE_GIVEN = Text("必须填写。", "Must be given.")
_ONE_OF = Text("须为以下之一：{choices}。", validate.OneOf.default_message)
_AT_FIELD = Text("{field}：{fault}", "{field}: {fault}")


class Invalid(ValidationError):
    """What a schema's own checks raise."""

    def __init__(self, text: Text, field_name: str = "_schema") -> None:
        super().__init__(Message(text), field_name)


@dataclass(frozen=True, slots=True)
class NoChoice(Text):
    """The value is none of `choices`, which are the keys that JSON takes."""

    choices: tuple[str, ...]

    def in_words(self, word_for: Callable[[str], Text]) -> Text:
        """For a form or a sheet, where a Chinese reader meets their words and never the keys."""
        return Text(_ONE_OF.fill(choices=AND.join(map(word_for, self.choices))).zh, self.en)


def one_of(choices: Iterable[object]) -> NoChoice:
    keys = tuple(map(str, choices))
    text = _ONE_OF.fill(choices=", ".join(keys))
    return NoChoice(text.zh, text.en, keys)


class _OneOfMessage(Message):
    def format(self, **parts: object) -> Message:  # type: ignore[override]
        return Message(one_of(str(parts["choices"]).split(", ")))


def faults(messages: object, path: tuple[object, ...] = ()) -> Iterator[tuple[str, Text]]:
    """marshmallow's nested messages as (dotted field, fault)."""
    if isinstance(messages, dict):
        for key, inner in messages.items():
            yield from faults(inner, path if key == "_schema" else (*path, key))
    elif isinstance(messages, list):
        for inner in messages:
            yield from faults(inner, path)
    else:
        yield ".".join(map(str, path)), text_of(messages)


def listed(found: Iterable[tuple[str, Text]]) -> Text:
    return SENTENCES.join(_AT_FIELD.fill(field=field, fault=fault) for field, fault in found)


# marshmallow's own messages, by their keys. Their English stays its own.
_OF_FIELDS = (
    (Schema._default_error_messages, {"type": "须为一组字段及其取值。", "unknown": "没有这个字段。"}),
    (
        fields.Field.default_error_messages,
        {"required": "必须填写。", "null": "不能为空。", "validator_failed": "取值无效。"},
    ),
    (fields.Nested.default_error_messages, {"type": "类型不对。"}),
    (fields.List.default_error_messages, {"invalid": "须为列表。"}),
    (fields.Mapping.default_error_messages, {"invalid": "须为一组名称及其取值。"}),
    (fields.String.default_error_messages, {"invalid": "须为文本。", "invalid_utf8": "须为有效的 UTF-8 文本。"}),
    (fields.Number.default_error_messages, {"invalid": "须为数字。", "too_large": "数字过大。"}),
    (fields.Integer.default_error_messages, {"invalid": "须为整数。"}),
    (fields.Boolean.default_error_messages, {"invalid": "须为 true 或 false。"}),
)
_OF_VALIDATORS = {
    validate.Equal: {"default_message": "须等于 {other}。"},
    validate.Regexp: {"default_message": "格式不对。"},
    validate.Length: {
        "message_min": "长度至少为 {min}。",
        "message_max": "长度不能超过 {max}。",
        "message_all": "长度须在 {min} 至 {max} 之间。",
        "message_equal": "长度须为 {equal}。",
    },
    validate.Range: {
        "message_min": "须{min_op} {{min}}。",
        "message_max": "须{max_op} {{max}}。",
        "message_all": "须{min_op} {{min}}，且{max_op} {{max}}。",
        "message_gte": "不小于",
        "message_gt": "大于",
        "message_lte": "不大于",
        "message_lt": "小于",
    },
}


def _add_chinese() -> None:
    validate.OneOf.default_message = _OneOfMessage(_ONE_OF)
    for messages, chinese in _OF_FIELDS:
        messages.update({key: Message(Text(zh, str(messages[key]))) for key, zh in chinese.items()})
    for validator, chinese in _OF_VALIDATORS.items():
        for name, zh in chinese.items():
            setattr(validator, name, Message(Text(zh, getattr(validator, name))))


_add_chinese()
