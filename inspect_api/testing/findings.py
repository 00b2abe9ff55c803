"""A pile's state → what its tests found, and the JSON in which its summary keeps that. Pure."""

from zoneinfo import ZoneInfo

from pydantic import TypeAdapter

from forms.quotas import Likeness
from forms.testing import ITEMS, Tested, read_tests
from inspect_api.acceptance.derive import PileState
from inspect_api.acceptance.shared import as_value

LIKENESS, TESTED = TypeAdapter(Likeness), TypeAdapter(Tested)


def tests_of(state: PileState, time_zone: str) -> Tested:
    values = [as_value(entry) for entry in state.live("reading") if entry["item"] in ITEMS]
    return read_tests(state.design, state.checklist, values, ZoneInfo(time_zone))
