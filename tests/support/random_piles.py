"""Seeded made-up piles, with a pour log and tests, and ways of making them worse."""

from decimal import Decimal
from functools import cache

from tests.support.unsound import CASES, EVERY, Pile, slots_of

# Which way each item gets worse. Those with a band do so away from its middle.
WORSE = {
    **dict.fromkeys(("hole_depth", "hole_diameter", "bulb_diameter", "squeeze_pressure", "equipment_lift"), -1),
    **dict.fromkeys(("concrete_volume", "depth_before_pour", "tube_depth", "tremie_length", "over_pour"), -1),
    **dict.fromkeys(("tremie_embedment", "first_embedment", "concrete_strength", "dry_concrete", "cage_cover"), -1),
    **dict.fromkeys(("inclination", "sediment", "integrity_class", "final_set", "test_settlement", "slurry_sand"), 1),
}


@cache
def _sound_under(kind, grading):
    """A neighbour that one grading accepts may fail under the other."""
    alike = [case for case in CASES if case.sound.kind == kind]
    return [case for case in alike if case.sound._replace(grading=grading).judged().stages["final"].acceptable]


def random_pile(chance, kind=None):
    """Several sound neighbours of one kind and design together, and now and then an unsound one."""
    kind, grading = kind or chance.choice(EVERY), chance.choice(["f80-2004", "f80-2017"])
    first = chance.choice(_sound_under(kind, grading)).sound
    alike = [case for case in _sound_under(kind, grading) if not case.sound.design_changes]
    changes = {}
    for case in chance.sample(alike, min(len(alike), 4)):
        changes |= (case.unsound if chance.random() < 0.1 else case.sound).changes
    return Pile(kind, changes | first.changes, first.design_changes, grading)


def worsened(chance, pile):
    """One value, by a little or by far. A group's cubes go together, since the median may rise as one falls."""
    slots = slots_of(pile.kind, pile.changes)
    settlements = [slot for slot in slots if slot.startswith("test_settlement")]
    slot = chance.choice([slot for slot in slots if slot.split("/")[0] in WORSE and slot not in settlements[:-1]])
    item, share = slot.split("/")[0], Decimal(chance.choice(["0.002", "0.02", "0.2", "0.6", "0.99", "30"]))
    if item == "concrete_strength":
        group = [each for each in slots if each[:-1] == slot[:-1]]
        changed = {each: Decimal(slots[each]) * (1 - min(share, Decimal("0.6"))) for each in group}
    else:
        value = Decimal(slots[slot])
        changed = {slot: value + WORSE[item] * share * max(abs(value), 1)}
    return pile._replace(changes=pile.changes | {key: f"{value:.6f}" for key, value in changed.items()})
