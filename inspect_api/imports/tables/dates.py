"""Dates and times as people type them."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta, tzinfo

from bilingual.text import Text
from inspect_api.imports.tables.numbers import Unreadable, is_blank, tidy

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_TIME = (
    r"(?:[ T,]*(上午|下午|晚上)? ?([0-9]{1,2})[:：时点] ?"
    r"(?:([0-9]{1,2})(?:[:：分](?:([0-9]{1,2})(?:\.[0-9]+)?秒?)?)?)? ?([ap]m)?)?"
)
_YEAR_FIRST = re.compile(r"([0-9]{4}) ?[-/.年] ?([0-9]{1,2}) ?[-/.月] ?([0-9]{1,2})[日.]?" + _TIME, re.IGNORECASE)
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4})" + _TIME, re.IGNORECASE)
_NAMED = re.compile(r"(?:([0-9]{1,2})[- ])?([a-z]{3})[a-z]*\.?[- ](?:([0-9]{1,2}),? )?([0-9]{4})(.*)", re.IGNORECASE)
_WEEKDAY = re.compile(
    r"[(（]?(星期|周)[一二三四五六日天][)）]?|^(mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? ", re.IGNORECASE
)

_DAY_OR_MONTH = Text(
    "{text!r} 分不清月和日，请写成 2026-05-04。",
    "{text!r} may have its day or its month first. Write the year first: 2026-05-04.",
)
_NO_DATE = Text(
    "{text!r} 不是 2026-05-04 这样的日期。", "{text!r} is not a date, such as 2026-05-04 or 2026-05-04 09:30."
)


def month_number(name: str) -> int | None:
    return _MONTHS.index(name.lower()) + 1 if name.lower() in _MONTHS else None


def is_time_of_day(cell: str) -> bool:
    return bool(re.match("(上午|下午|晚上)? ?[0-9]{1,2}[:：时点]", cell))


def day_comes_first(cells: Iterable[str]) -> bool | None:
    """For 5/4/2026: what the column's other dates show, if they agree."""
    pairs = [(int(found[1]), int(found[2])) for cell in cells if (found := _YEAR_LAST.fullmatch(tidy(cell)))]
    days_first, months_first = any(first > 12 for first, _ in pairs), any(second > 12 for _, second in pairs)
    return None if days_first == months_first else days_first


def _built(year: str, month: str, day: str, *clock: str | None) -> datetime:
    half, hour, minute, second, suffix = clock
    hours = int(hour or 0)
    if mark := half or suffix:
        late = mark.lower() in ("下午", "晚上", "pm")
        if hours > (23 if late else 12) or (mark, hours) == ("晚上", 12):
            raise ValueError
        hours = hours % 12 + 12 * late
    if (hours, int(minute or 0), int(second or 0)) == (24, 0, 0):
        return _built(year, month, day, *[None] * 5) + timedelta(days=1)
    return datetime(int(year), int(month), int(day), hours, int(minute or 0), int(second or 0))  # noqa: DTZ001


def _parse(text: str, day_first: bool | None) -> datetime:
    text = " ".join(_WEEKDAY.sub(" ", text).split())
    text = re.sub(r"^([0-9]{1,2}-[A-Za-z]{3}-)(?=[0-9]{2}\b)", r"\g<1>20", text)  # Excel's 04-May-26
    if (named := _NAMED.fullmatch(text)) and (month := month_number(named[2])):
        text = f"{named[4]}-{month}-{named[1] or named[3]}{named[5]}"
    if found := _YEAR_FIRST.fullmatch(text):
        return _built(*found.groups())
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year, *clock = found.groups()
        if day_first is None and int(first) != int(second):
            raise Unreadable(_DAY_OR_MONTH.fill(text=text))
        return _built(year, *((second, first) if day_first else (first, second)), *clock)
    if re.fullmatch(r"[2-7][0-9]{4}([.,][0-9]+)?", text):  # a spreadsheet's serial, from 1954 to 2119
        return datetime(1899, 12, 30) + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))  # noqa: DTZ001
    # It takes any character between a date and its time, and so would read 2026-05-04-05, two days, as five o'clock.
    if not re.fullmatch("[0-9]{8}|[0-9]{4}-?[0-9]{2}-?[0-9]{2}[T ][0-9]{2}:?[0-9]{2}.*", text):
        raise ValueError
    return datetime.fromisoformat(text)


def read_date(typed: str, zone: tzinfo, day_first: bool | None = None) -> datetime | None:
    """In `zone`, unless it gives its own offset. Raises Unreadable."""
    if is_blank(typed):
        return None
    try:
        moment = _parse(tidy(typed), day_first)
        if not 1950 < moment.year < 2200:
            raise ValueError
    except Unreadable:
        raise
    except ValueError:
        raise Unreadable(_NO_DATE.fill(text=typed[:40])) from None
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)
