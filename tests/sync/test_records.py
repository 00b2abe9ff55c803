import json
import uuid

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from marshmallow import ValidationError

from sync import BadRecord, pile_id
from sync.canonical import canonical, link
from sync.records import SCHEMAS, read_record
from tests.support import cases
from tests.support.cases import WHEN, reading

PILE = pile_id("bridge", "3#墩", "3-1")


def test_ids_and_hashes_are_spelled_as_the_protocol_page_says():
    assert canonical({"b": ["墩\n", None], "a": 1}) == '{"a":1,"b":["墩\\n",null]}'
    assert PILE == "c1ec0447-68fd-850c-b00c-f180b3ba23be"
    assert link("0" * 64, '{"a":1}') == "fc6cee09194dd2578bd7664604fcb72a539066fd34544cea0009c43eb6cdc289"


def test_names_that_join_to_the_same_text_are_different_piles():
    assert pile_id("bridge", "3", "1-1") != pile_id("bridge", "3-1", "1")


def test_a_record_has_one_stored_form():
    sent = cases.reading(PILE, probe={"serial": "A7"})
    shouted = sent | {"id": sent["id"].upper(), "pile": PILE.upper(), "author": "engineer"}
    assert read_record(shouted) == sent | {"taken_at": "2026-05-04T01:30:00Z"}


@pytest.mark.parametrize(
    "value", ["1,5", "1e3", "NaN", "１２", "1_000", " 1", "1\n", "", "10²", 40, 40.5, True, "9" * 13]
)
def test_a_value_is_a_plain_decimal_string(value):
    with pytest.raises(BadRecord, match="value"):
        read_record(cases.reading(PILE, value=value))


@pytest.mark.parametrize("moment", ["2026-05-04T09:30:00", "2026-05-04", "yesterday", 1, "0001-01-01T00:00:00+08:00"])
def test_a_time_needs_its_offset(moment):
    with pytest.raises(BadRecord, match="taken_at"):
        read_record(cases.reading(PILE, taken_at=moment))


ODD = st.sampled_from([None, "", "void", "text", "time", "mm", "40", "1e3", 4, True, [], ["x"], {}, "x" * 300, WHEN])


@settings(max_examples=600)
@given(st.dictionaries(st.sampled_from([*SCHEMAS["reading"].fields, "extra"]), ODD, max_size=2), st.data())
def test_the_quick_way_to_load_a_reading_agrees_with_marshmallow(changes, data):
    raw, schema = reading(str(uuid.uuid4()).upper()) | changes, SCHEMAS["reading"]
    raw.pop(data.draw(st.sampled_from([None, None, *raw])), None)
    try:
        expected = schema.load(raw)
    except ValidationError:
        expected = None
    assert schema.load_sound(raw) == expected


_JSON = st.recursive(
    st.none() | st.booleans() | st.integers(-(2**53), 2**53) | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=4),
    max_leaves=8,
)


@given(_JSON)
@example({"\U0001f600": "".join(map(chr, range(0x100))), "\uffff": "\u2028", "": 1})
def test_any_json_library_can_spell_a_record_for_its_hash(value):
    assert canonical(value) == json.dumps(value, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
