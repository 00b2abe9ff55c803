import json
import pickle

import pytest
from marshmallow import ValidationError, validate

from bilingual.message import text_of
from bilingual.text import Text
from forms import load_design
from sync import BadRecord
from tests.support import cases


def test_a_program_still_gets_plain_english_from_a_refused_design():
    with pytest.raises(ValidationError) as refused:
        load_design(cases.design(concrete_grade="{30}", layout=None, length_m="{x}"))
    messages = pickle.loads(pickle.dumps(refused.value.messages))
    assert json.loads(json.dumps(messages)) == {
        "concrete_grade": ["Must be a grade such as C30."],
        "layout": ["Missing data for required field."],
        "length_m": ["'{x}' is not a plain number, such as 42.5."],
    }
    assert text_of(messages["length_m"][0]).zh == "'{x}' 不是 42.5 这样的数。"


def test_marshmallows_own_message_keeps_both_languages_through_each_filling():
    with pytest.raises(ValidationError) as refused:
        validate.Range(1, 9, max_inclusive=False)(9)
    assert text_of(refused.value.messages[0]) == Text(
        "须不小于 1，且小于 9。", "Must be greater than or equal to 1 and less than 9."
    )


def test_a_program_may_still_raise_a_bad_record_with_a_string():
    assert (str(fault := BadRecord("own", "Out of range.")), fault.message) == ("Out of range.", "Out of range.")
