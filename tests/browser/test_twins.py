"""The tablet's evaluator must agree with the server's."""

import json
import random
from decimal import Decimal

import pytest

import forms
from forms.quantities import EXACT, convert, plain, trimmed, units_like
from inspect_api.imports.numbers import Unreadable, read_number
from inspect_api.piles.revisions import revise
from inspect_api.piles.schemas import ChecklistSchema, checklist_view
from tests.support import cases, means, other_piles
from tests.support.cases import correction, reading, record
from tests.support.site import P

ASSESS = """async ([checklists, trials]) => {
    const { assess } = await import("./rules/assess.js");
    const { exact, plain } = await import("./rules/decimal.js");
    const shown = ({ point, status, value, flags }) => [point.point, status, value?.toString && plain(value), flags];
    return JSON.stringify(JSON.parse(trials).map(([which, values, notApplicable, deduction]) => {
        const found = assess(checklists[which], values, { notApplicable, deduction: exact(deduction) });
        const points = ({ points }) => points.map((point) => shown({ ...point, flags: point.flags.sort() }));
        const stages = Object.values(found.stages).map((s) => [s.verdict, s.concedable, s.failedPoints]);
        return [found.score, stages, found.items.map((result) => [result.item.key, result.status, points(result)])];
    }));
}"""


@pytest.fixture
def page(host, new_page):
    opened = new_page()
    opened.goto(f"{host.url}/app/")
    return opened


def in_python(checklist, values, not_applicable, deduction):
    found = forms.assess(checklist, values, not_applicable=not_applicable, deduction=Decimal(deduction))

    def points(result):
        return [
            [p.point, p.status, None if p.value is None else plain(trimmed(p.value)), sorted(p.flags)]
            for p in result.points
        ]

    stages = [[stage.verdict, stage.concedable, list(stage.failed_points)] for stage in found.stages.values()]
    return [
        None if found.score is None else str(found.score),
        stages,
        [[r.item.key, r.status, points(r)] for r in found.items],
    ]


def agree(page, trials):
    """Each trial is (revision, values, not applicable, deduction). Returns the tablet's results."""
    views = {
        each.id: ChecklistSchema().dump(checklist_view([each])) for each in {t[0].id: t[0] for t in trials}.values()
    }
    as_sent = lambda v: {"item": v.item, "point": v.point, "value": plain(v.value), "unit": v.unit}
    sent = [[revision.id, [as_sent(value) for value in values], *marks] for revision, values, *marks in trials]
    results = json.loads(page.evaluate(ASSESS, [views, json.dumps(sent)]))
    for (revision, *given), result in zip(trials, results, strict=True):
        assert result == in_python(revision.checklist, *given), given
    return results


def prepared(case):
    design = forms.load_design(cases.design(case["baseline"], **case["design"]))
    values = cases.as_values(case["baseline"], cases.values(case["baseline"], case["readings"]))
    return revise("pile", design, [], case["grading"]), values


def test_they_agree_on_every_scoring_case(page):
    results = agree(page, [(*prepared(case), [], "0") for case in cases.CASES])
    assert [(stages[-1][0], score) for score, stages, _ in results] == [(c["verdict"], c["score"]) for c in cases.CASES]


def test_they_agree_on_one_value_for_the_mean(page):
    revision = revise("pile", means.design(), [], "f80-2004")
    results = agree(page, [(revision, means.values(readings), [], "0") for readings, *_ in means.CASES])
    statuses = [status for *_, items in results for key, status, _ in items if key == means.ITEM]
    assert statuses == [status for _, status, _ in means.CASES]


def at_the_limits(chance, item):
    """Values that put an item's judged figure on one of its bounds, or a hair to either side."""
    hair = chance.choice([0, 0, 1, -1]) * Decimal(1).scaleb(-chance.choice([1, 3, 9, 17]))
    if item.strength:
        rule, spread = item.strength.rules[0], chance.choice([0, 1, 4, 7])
        middle = chance.choice([rule.mean_at_least, rule.lowest_at_least, Decimal(31), Decimal(36)])
        groups = [
            middle + chance.randint(-spread, spread) * Decimal("0.5")
            for _ in range(chance.choice([2, 2, 3, 10, 16, 26]))
        ]
        stray = lambda: chance.choice([0] * 6 + [Decimal("0.15")])
        cubes = [[g * (1 - stray()) + hair, g, g * (1 + stray())] for g in groups]
        return {f"{g}.{c}": value for g, group in enumerate(cubes, 1) for c, value in enumerate(group, 1)}
    point = chance.choice(item.points)
    ranges = [
        each for each in (point.limit, point.limit, point.limit, point.extreme, point.advised, point.plausible) if each
    ]
    bounds = [b for r in ranges for b in (r.at_least, r.above, r.at_most, r.below) if b is not None] or [Decimal(1)]
    bound, step = chance.choice(bounds), Decimal(chance.randrange(30)) / 1000
    if item.judged == "mean":
        samples = {"top": bound - step, "middle": bound + hair, "bottom": bound + step}
        return chance.choice([samples, samples, {"mean": bound + hair}, samples | {"mean": bound - hair}])
    if item.judged == "distance":
        return {"x": bound * Decimal("0.352"), "y": -bound * Decimal("0.936") + hair}
    if item.judged == "sum":
        return {"1": step, "2": step, "3-abcd": bound - 2 * step + hair}
    return {point.point: bound + hair}


def generated(chance, revision, values):
    slots = {(value.item, value.point): value for value in values}
    for item in chance.sample(revision.checklist.items, 4):
        for point, value in at_the_limits(chance, item).items():
            unit = chance.choice(units_like(item.unit))
            slots[item.key, point] = forms.Value(item.key, point, convert(value, item.unit, unit), unit)
    values = [value for value in slots.values() if chance.random() > 0.004]
    rivals = [
        forms.Value(v.item, v.point, EXACT.add(v.value, chance.randrange(2)), v.unit)
        for v in values
        if chance.random() < 0.005
    ]
    marked = [item.key for item in revision.checklist.items if chance.random() < 0.02]
    return revision, values + rivals, marked, chance.choice(["0"] * 5 + ["25", "18.33", "18.34", "0.05"])


def test_they_agree_on_thousands_of_values_at_the_limits(page):
    chance, starts = random.Random(1), [prepared(case) for case in cases.CASES]
    results = agree(page, [generated(chance, *chance.choice(starts)) for _ in range(1000)])
    assert {stages[-1][0] for _, stages, _ in results} == {"pass", "fail", "conflict", "incomplete"}


def test_they_agree_on_double_tube_and_plain_piles(page):
    chance, changes = random.Random(4), ({}, {"loading": "uplift"}, {"driving": None}, {"fill_m3": None})
    starts = [
        (
            revise("pile", forms.load_design(other_piles.design(kind, **change)), [], "f80-2017"),
            other_piles.values(kind),
        )
        for kind in other_piles.DESIGNS
        for change in changes
    ]
    results = agree(page, [generated(chance, *chance.choice(starts)) for _ in range(300)])
    assert {stages[-1][0] for _, stages, _ in results} == {"pass", "fail", "conflict", "incomplete"}


def test_they_agree_on_evidence_and_acceptance(sqlite_site, new_tablet):
    site, chance = sqlite_site, random.Random(2)
    piles = dict(site.measured_pile(code=f"3-{n}") for n in range(12))
    for pile, taken in piles.items():
        for _ in range(6):
            old, who = chance.choice(list(taken.values())), chance.choice(["inspector", "inspector2", "engineer"])
            stage, decision = (
                chance.choice(["hole", "bulbs", "final", "final"]),
                chance.choice(["accept"] * 5 + ["reject"]),
            )
            steps = [
                lambda: correction(old, old["value"] + "1"),  # noqa: B023
                lambda: correction(old, None, "void"),  # noqa: B023
                lambda: reading(pile, "slump/1", "240"),  # noqa: B023
                lambda: record("reading", pile, item="rig_number", point="1", value=who, unit="text"),  # noqa: B023
                lambda: record("deduction", pile, points="3", cause="records", comment="x"),  # noqa: B023
                lambda: record("not_applicable", pile, item="inclination", comment="x"),  # noqa: B023
                lambda: reading(pile, unit="kg"),  # noqa: B023
            ]
            site.push(who, chance.choice(steps)()) if chance.random() < 0.35 else site.sign(pile, stage, decision)
    batched = list(piles)[:4]
    cubes = [
        id_
        for pile in batched
        for item in site.assessment(pile)["items"][:1]
        for p in item["points"]
        for id_ in p["readings"]
    ]
    site.store(
        "engineer",
        record("batch", None, name="B", mix="M", grade="C30", cube_size_mm="150", piles=batched, cubes=cubes),
    )
    piles |= dict([site.measured_pile(code="sound")])
    for pile in (*batched[:2], list(piles)[-1]):
        site.sign(pile)
    site.add_pile(code="3-5", hole_depth_m="42.6")
    shown = new_tablet().page.evaluate(
        """async (ids) => (await (await import("./store/piles.js")).statesOf(ids)).map(({ stages }) =>
            stages.map(({ key, verdict, acceptance, evidence }) => [key, verdict, acceptance, evidence.sort()]))""",
        list(piles),
    )
    served = [site.ok("viewer", "GET", f"{P}/piles/{pile}/assessment")["stages"] for pile in piles]
    assert shown == [
        [[s["key"], s["verdict"], s["acceptance"], sorted(s["evidence"])] for s in each] for each in served
    ]
    assert {stages[-1][2] for stages in shown} == {"open", "accepted", "stale", "rejected"}


def test_they_read_numbers_alike(page):
    chance = random.Random(3)
    typed = [case[0] for case in cases.NUMBERS] + [
        "".join(chance.choices("0012 ,.-+１，．−Φ/e_", k=chance.randrange(8))) for _ in range(5000)
    ]
    script = "async (all) => all.map((await import('./rules/numbers.js')).readNumber)"

    def in_python(text):
        try:
            return {"value": read_number(text)}
        except Unreadable as error:
            return {"refused": error.cause}

    assert dict(zip(typed, page.evaluate(script, typed), strict=True)) == {text: in_python(text) for text in typed}
