"""The kinds of value in a record. Each loads to its one stored spelling."""

import re
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

from marshmallow import fields

from bilingual.text import Text
from bilingual.validation import Invalid

_UUID = re.compile("-".join(f"[0-9a-fA-F]{{{digits}}}" for digits in (8, 4, 4, 4, 12)))
_NUMBER = re.compile(r"[+-]?[0-9]{1,12}(\.[0-9]{1,26})?")


def as_id(value: object) -> str | None:
    return value.lower() if isinstance(value, str) and _UUID.fullmatch(value) else None


def utc_text(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat().replace("+00:00", "Z")


def now() -> str:
    return utc_text(datetime.now(UTC))


class Id(fields.String):
    def __init__(self, **options: Any) -> None:
        super().__init__(metadata={"format": "uuid"}, **options)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        if found := as_id(value):
            return found
        raise Invalid(Text("须为带连字符的 UUID。", "Must be a UUID, with its hyphens."))


class Number(fields.String):
    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        if isinstance(value, str) and _NUMBER.fullmatch(value):
            return value
        raise Invalid(
            Text(
                '须为写成字符串的十进制数，如 "-36.25"，以免损失精度。',
                'Must be a plain decimal in a string, such as "-36.25", so that it stays exact.',
            )
        )


class Moment(fields.String):
    def __init__(self, **options: Any) -> None:
        super().__init__(metadata={"format": "date-time"}, **options)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        if isinstance(value, str) and (moment := _in_utc(value)):
            return moment
        raise Invalid(
            Text(
                "须为带时区的 ISO 8601 时间，如 2026-05-04T09:30:00+08:00。",
                "Must be an ISO 8601 time with its offset, such as 2026-05-04T09:30:00+08:00.",
            )
        )


@lru_cache(maxsize=64)  # an import's readings share a few times
def _in_utc(text: str) -> str | None:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    # A wrong clock is no reason to refuse; only a year that no time zone could show is.
    return utc_text(moment) if moment.tzinfo and 1 < moment.year < 9999 else None
