"""Seeded made-up piles, as version 1 of the data judges them.

`version-1-results.json` is this file's output under release 0.1.0, so it uses only what that release had.
"""

import hashlib
import json
import random
from decimal import Decimal
from pathlib import Path

import forms
from forms.results import Batch

BASELINES = json.loads((Path(__file__).parents[1] / "data/scoring.json").read_text("utf-8"))["baselines"]
CUBES = "concrete_strength"


def _cubes(chance, groups):
    """About C30's limits, and now and then scattered, absurd, half entered or disputed."""
    level, spread = chance.choice([(345, 2), (345, 2), (330, 30), (400, 10), (400, 120)])
    for group in range(1, groups + 1):
        middle = level + chance.randint(-spread, spread) if chance.random() > 0.02 else 4000
        steps = chance.choices([(-1, 0, 1), (0, 0, 1), (-90, 0, 90), (0, 0)], [12, 12, 1, 1])[0]
        for cube, step in enumerate(steps, 1):
            yield forms.Value(CUBES, f"{group}.{cube}", Decimal(middle + step) / 10, "MPa")
    if chance.random() < 0.05:
        yield forms.Value(CUBES, "1.1", Decimal(50), "MPa")


def _measured(chance, checklist, readings):
    for slot, value in readings.items():
        key, point = slot.split("/")
        factors = chance.choices([["1"], [], ["0.9"], ["1.2"], ["9"], ["1", "1.01"]], [150, 1, 3, 3, 1, 1])[0]
        for factor in factors if key != CUBES else ():
            yield forms.Value(key, point, Decimal(value) * Decimal(factor), checklist.item(key).unit)


def pile(seed):
    """Its checklist, its values, and the options of `assess`."""
    chance = random.Random(seed)
    baseline = BASELINES[chance.choice(["dx", "plate"])]
    design = baseline["design"] | {"layout": chance.choice(["group", "row"])}
    checklist = forms.compile_checklist(forms.load_design(design), chance.choice(["f80-2004", "f80-2017"]), 1)
    own = list(_cubes(chance, chance.choice([0, 1, 2, 2, 2, 3, 3, 10, 11])))
    options = {"deduction": Decimal(chance.choice([0, 0, 0, 3, 26]))}
    if chance.random() < 0.3:
        others = list(_cubes(chance, chance.choice([0, 1, 8, 14])))
        options["batch"] = Batch({"A": own, "B": others}, chance.random() < 0.8)
    if chance.random() < 0.2:
        options["not_applicable"] = {chance.choice(checklist.items[:12]).key}
    return checklist, [*own, *_measured(chance, checklist, baseline["readings"])], options


def _printed(result):
    points = [(p.point, p.label, p.status, p.value, p.values, p.limit, p.margin, p.flags) for p in result.points]
    return result.item.key, result.status, result.pass_rate, points, result.figures


def summary(found):
    """The verdict and the score, and a digest of the rest that a record prints."""
    stages = [(key, each.verdict, each.concedable, each.failed_points) for key, each in found.stages.items()]
    rest = stages, found.reason, found.missing, found.deduction, [_printed(each) for each in found.items]
    return f"{found.verdict} {found.score} {hashlib.sha256(repr(rest).encode()).hexdigest()[:8]}"


def result(seed):
    checklist, values, options = pile(seed)
    return summary(forms.assess(checklist, values, **options))


if __name__ == "__main__":
    print(json.dumps(list(map(result, range(400))), indent=0))
