"""Numbers and dates, as people type them."""

from datetime import datetime

import pytest

from inspect_api.imports.tables.dates import day_comes_first, read_date
from inspect_api.imports.tables.numbers import Unreadable, from_workbook, read_number
from tests.support import cases
from tests.support.imports import ZONE


@pytest.mark.parametrize(("typed", "value", "cause"), cases.NUMBERS)
def test_a_number(typed, value, cause):
    if cause is None:
        assert read_number(typed) == value
    else:
        with pytest.raises(Unreadable, match=repr(typed)[1:12].replace("(", "")) as caught:
            read_number(typed)
        assert caught.value.cause == cause


def test_a_workbooks_float_is_the_number_that_was_meant():
    assert [from_workbook(n) for n in (42.499999999, 0.1 + 0.2, 1500.0, 42.49999, 1e-7)] == [
        "42.5",
        "0.3",
        "1500",
        "42.49999",
        "0.0000001",
    ]


@pytest.mark.parametrize(
    "typed",
    [
        "2026年5月4日 星期一",
        "04-May-26",
        "Monday, May 4, 2026",
        "2026/5/4",
        "2026年5月4日",
        "2026.5.4",
        "２０２６－０５－０４",
        "20260504",
        "46146",
        "4 May 2026",
        "May 4, 2026",
    ],
)
def test_a_date(typed):
    assert read_date(typed, ZONE) == datetime(2026, 5, 4, tzinfo=ZONE)


@pytest.mark.parametrize(
    "typed",
    [
        "2026/5/4 21:30",
        "2026年5月4日 21时30分",
        "2026-05-04 9:30 PM",
        "2026/5/4 下午9:30:00",
        "46146.8958333",
        "2026-05-04T13:30Z",
    ],
)
def test_a_time(typed):
    assert read_date(typed, ZONE) == datetime(2026, 5, 4, 21, 30, tzinfo=ZONE)


def test_day_and_month_are_settled_by_the_other_dates_or_asked_for():
    assert read_date("5/4/2026", ZONE, day_comes_first(["5/4/2026", "13/4/2026"])).month == 4
    for typed in ("5/4/2026", "2026/2/30", "5月4日", "2026-05-04-05", "2026/5/4 13:00 AM"):
        with pytest.raises(Unreadable, match=typed):
            read_date(typed, ZONE, day_comes_first([typed]))
