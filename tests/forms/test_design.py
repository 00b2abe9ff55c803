import pytest
from marshmallow import ValidationError

from bilingual.validation import faults
from forms import load_design
from forms.design import Renumbered, number_bulbs
from tests.support import cases


def with_bulbs(*places):
    """Each place is a depth, or (depth, number)."""
    pairs = [place if isinstance(place, tuple) else (place, None) for place in places]
    return load_design(cases.design(bulbs=[{"depth_m": d, "diameter_mm": "2200", "number": n} for d, n in pairs]))


def numbers(*revisions):
    history = []
    for places in revisions:
        history.append(number_bulbs(with_bulbs(*places), history))
    return {int(bulb.depth_m): bulb.number for bulb in history[-1].bulbs}


def test_the_first_design_numbers_its_bulbs_from_the_top():
    assert numbers([36, 22, 29]) == {22: 1, 29: 2, 36: 3}


def test_a_bulb_added_above_takes_a_new_number():
    assert numbers([22, 29], [15, 22, 29]) == {15: 3, 22: 1, 29: 2}


def test_a_removed_bulbs_number_is_never_handed_on():
    assert numbers([22, 29], [22], [22, 33]) == {22: 1, 33: 3}


def test_a_bulb_moves_with_its_number_only_when_that_is_said():
    assert numbers([22, 29], [22, (30, 2)]) == {22: 1, 30: 2}
    assert numbers([22, 29], [22, 30]) == {22: 1, 30: 3}


@pytest.mark.parametrize("later", [[[(15, 1), (22, 2), (29, 3)]], [[(15, 1), 22, 29]], [[22], [22, (33, 2)]]])
def test_a_revision_cannot_hand_one_bulbs_number_to_another(later):
    with pytest.raises(Renumbered):
        numbers([22, 29], *later)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"diameter_mm": "1.2"}, "diameter_mm"),
        ({"length_m": 40.5}, "length_m"),
        ({"length_m": "NaN"}, "length_m"),
        ({"length_m": True}, "length_m"),
        ({"concrete_grade": "30"}, "concrete_grade"),
        ({"cube_size_mm": "120"}, "cube_size_mm"),
        ({"standard": "other"}, "standard"),
        ({"code": "3\0"}, "code"),
        ({"code": "  "}, "code"),
        ({"sediment_limit": "50"}, "sediment_limit"),
        ({"bulbs": [{"depth_m": "41", "diameter_mm": "2200"}]}, "bulbs.0.depth_m"),
        ({"bulbs": [{"depth_m": "20", "diameter_mm": "1200"}]}, "bulbs.0.diameter_mm"),
        ({"bulbs": [{"depth_m": "20", "diameter_mm": "2200"}] * 2}, "bulbs.1.depth_m"),
        ({"layers": [{"bottom_m": "9"}, {"bottom_m": "4"}]}, "layers"),
    ],
)
def test_a_bad_design_names_its_field(change, field):
    with pytest.raises(ValidationError) as refusal:
        load_design(cases.design(**change))
    assert [name for name, _ in faults(refusal.value.messages)] == [field]


def test_a_number_that_is_handed_out_is_always_a_valid_one():
    assert numbers([(22, 9999), 29]) == {22: 9999, 29: 1}
