"""A file that is damaged or too large is refused by name."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inspect_api.base.problems import Problem
from inspect_api.imports.tables.numbers import Unreadable
from inspect_api.imports.tables.sheets import read_sheets
from tests.support.imports import (
    DESIGNS,
    FILLED,
    OFFICE,
    OVER,
    READINGS,
    SCHEDULE,
    TWO_ROWS,
    designs,
    measured,
    refusal,
    repeated,
)
from tests.support.tables import WORKBOOKS, as_text


@settings(max_examples=300)
@given(
    st.sampled_from([SCHEDULE, OFFICE, TWO_ROWS, READINGS[:9]]),
    st.lists(st.tuples(st.integers(0, 2000), st.binary(max_size=4) | st.text(max_size=3).map(str.encode))),
)
def test_any_bytes_give_a_result_or_a_clear_error(rows, damage):
    data = bytearray(as_text(rows))
    for place, patch in damage:
        data[place % len(data) : place % len(data) + 1] = patch or b" "
    for read in (designs, measured):
        try:
            assert read(bytes(data)) is not None
        except Problem as problem:
            assert problem.code == "unreadable_file"  # noqa: PT017


def test_repeated_rows_count_only_if_they_hold_something():
    assert designs(repeated('<table:table-cell table:number-columns-repeated="1024"/>')) == DESIGNS
    assert "limit of 4,000,000 cells" in refusal(designs, repeated(FILLED))


@pytest.mark.parametrize("limit", OVER)
def test_a_file_past_a_limit_is_refused_by_naming_it(limit):
    assert f"limit of {limit}" in refusal(designs, OVER[limit]())


@pytest.mark.parametrize("write", [*WORKBOOKS, lambda sheets: as_text(sheets["s"])])
def test_the_limit_on_rows_is_exact_in_every_kind_of_file(write):
    data = write({"s": SCHEDULE})
    assert len(read_sheets(data, len(SCHEDULE))[0].rows) == len(SCHEDULE)
    with pytest.raises(Unreadable, match="limit of 12 rows"):
        read_sheets(data, len(SCHEDULE) - 1)


@pytest.mark.parametrize("write", WORKBOOKS)
def test_a_damaged_workbook_is_refused(write):
    assert "damaged" in refusal(designs, write({"s": SCHEDULE})[:700])
