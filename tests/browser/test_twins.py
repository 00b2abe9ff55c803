"""The tablet's evaluator must agree with the server's."""

import random
from dataclasses import replace
from decimal import Decimal

import forms
from forms.finding_rules import notice_rules
from forms.findings import LOAD_TEST_ITEMS
from forms.quantities import EXACT, convert, plain, units_like
from inspect_api.imports.tables.numbers import Unreadable, read_number
from inspect_api.piles.designs.revisions import Revision, design_record, revise
from tests.support import cases, means, other_piles, twins, unsound
from tests.support.cases import correction, reading, record
from tests.support.histories import Tangled
from tests.support.random_piles import random_pile, worsened
from tests.support.site import P
from tests.support.twins import agree


def in_version_1(revision):
    design, grading = revision.design, revision.record["grading"]
    return Revision(design_record("pile", None, design, 1, grading), design)


def prepared(case):
    design = forms.load_design(cases.design(case["baseline"], **case["design"]))
    values = cases.as_values(case["baseline"], cases.values(case["baseline"], case["readings"]))
    return revise("pile", design, [], case["grading"]), values


def test_they_agree_on_every_scoring_case(app_page):
    results = agree(app_page, [(*prepared(case), [], "0") for case in cases.CASES])
    assert [(each["verdict"], each["score"]) for each in results] == [(c["verdict"], c["score"]) for c in cases.CASES]


def test_they_agree_on_one_value_for_the_mean(app_page):
    revision = revise("pile", means.design(), [], "f80-2004")
    results = agree(app_page, [(revision, means.values(readings), [], "0") for readings, *_ in means.CASES])
    statuses = [status for each in results for key, status, *_ in each["items"] if key == means.ITEM]
    assert statuses == [status for _, status, _ in means.CASES]


def at_the_limits(chance, item):
    """Values that put an item's judged figure on one of its bounds, or a hair to either side."""
    hair = chance.choice([0, 0, 1, -1]) * Decimal(1).scaleb(-chance.choice([1, 3, 9, 17]))
    if item.strength:
        rule, spread = item.strength.rules[0], chance.choice([0, 1, 4, 7])
        middle = chance.choice([rule.mean_at_least, rule.lowest_at_least, Decimal(31), Decimal(36)])
        groups = [
            middle + chance.randint(-spread, spread) * Decimal("0.5")
            for _ in range(chance.choice([1, 2, 3, 3, 10, 16, 26]))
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
            slots[item.key, point] = forms.Value(item.key, point, Decimal(plain(convert(value, item.unit, unit))), unit)
    values = [value for value in slots.values() if chance.random() > 0.004]
    rivals = [
        forms.Value(v.item, v.point, EXACT.add(v.value, chance.randrange(2)), v.unit)
        for v in values
        if chance.random() < 0.005
    ]
    marked = [item.key for item in revision.checklist.items if chance.random() < (0.1 if item.markable else 0.02)]
    values = [replace(value, confirmed=True) if chance.random() < 0.2 else value for value in values]
    return revision, values + rivals, marked, chance.choice(["0"] * 5 + ["25", "18.33", "18.34", "0.05"])


def test_they_agree_on_thousands_of_values_at_the_limits(app_page):
    chance, starts = random.Random(1), [prepared(case) for case in cases.CASES]
    results = agree(app_page, [generated(chance, *chance.choice(starts)) for _ in range(600)])
    assert {each["verdict"] for each in results} == {"pass", "fail", "conflict", "incomplete"}


def test_checklists_of_version_1_are_judged_as_they_were_even_as_release_0_1_0_kept_them(app_page):
    chance = random.Random(5)
    starts = [(in_version_1(revision), values) for revision, values in map(prepared, cases.CASES)]
    trials = [generated(chance, *chance.choice(starts)) for _ in range(200)]
    results = agree(app_page, trials)
    assert {each["verdict"] for each in results} == {"pass", "fail", "conflict", "incomplete"}
    assert agree(app_page, trials, kept=twins.as_release_0_1_0_kept_it) == results


def trial_of(pile):
    return revise("pile", forms.load_design(pile.design), [], pile.grading), pile.values(), [], "0"


def test_each_unsound_pile_is_found_on_the_tablet_and_its_sound_neighbour_is_not(app_page):
    listed = [*unsound.CASES, *unsound.NOTICES]
    results = agree(app_page, [trial_of(pile) for case in listed for pile in (case.unsound, case.sound)])
    for case, bad, good in zip(listed, results[::2], results[1::2], strict=True):
        raised = lambda result: {(each["code"], each["grade"]) for each in result["findings"]}
        assert (case.code, case.result) in raised(bad) - raised(good) if case.code else bad["verdict"] == case.result
        if case.result != "notice":
            assert (bad["acceptable"], good["acceptable"]) == (False, True), case


def test_they_agree_on_the_findings_of_random_piles(app_page):
    chance, piles = random.Random(6), []
    for _ in range(30):
        piles.append(random_pile(chance))
        piles += [worsened(chance, piles[-1]) for _ in range(2)]
        piles.append(worsened(chance, worsened(chance, piles[-1])))
    results = agree(app_page, list(map(trial_of, piles)))
    assert {finding["grade"] for each in results for finding in each["findings"]} == {"fatal", "grave", "notice"}


def load_curve(chance):
    """With plunges, creep under one load, unloading and slips."""
    steps, load, settlement = [], 0, Decimal(0)
    for place in range(1, chance.randint(2, 9)):
        load = max(load + chance.choice([1000] * 6 + [3000, 100, 0, 0, -1000]), 0)
        settlement += chance.choice([1, 1, 1, 2, 2, 3, 5, 5, 6, 16, 31, 0, -3, place**2]) * chance.choice(
            [1, Decimal("0.5")]
        )
        steps.append((load, settlement))
    return other_piles.load_test(*steps) | {"steep_drop/1": chance.choice([None] * 9 + ["3000"])}


def test_they_read_load_tests_alike(app_page):
    chance = random.Random(7)
    revision, *_ = trial_of(pile := unsound.Pile("hammered", {}, {"required_kn": "20000"}))
    tested = lambda values: [each for each in values if each.item in LOAD_TEST_ITEMS]
    curves = [tested(pile._replace(changes=load_curve(chance)).values()) for _ in range(400)]
    results = agree(app_page, [(revision, values, [], "0") for values in curves])
    assert {finding["code"] for each in results for finding in each["findings"]} >= {
        "load_test_failed",
        "load_test_short",
    }


def test_they_agree_on_double_tube_and_plain_piles(app_page):
    chance, changes = random.Random(4), ({}, {"loading": "uplift"}, {"driving": None}, {"fill_m3": None})
    starts = [
        (
            revise("pile", forms.load_design(other_piles.design(kind, **change)), [], "f80-2017"),
            other_piles.values(kind),
        )
        for kind in other_piles.DESIGNS
        for change in changes
    ]
    results = agree(app_page, [generated(chance, *chance.choice(starts)) for _ in range(300)])
    assert {each["verdict"] for each in results} == {"pass", "fail", "conflict", "incomplete"}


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


def test_they_agree_on_random_histories_down_to_each_notices_key_and_words(app_page):
    chance, logs = random.Random(8), []
    for twist in Tangled.TWISTS * 4:
        history = Tangled(chance)
        for _ in range(chance.randint(0, 8)):
            history.step(history.state)
        history.twist(twist, history.state)
        if chance.random() < 0.5:
            history.sign(history.state, stage="final", decision="concession")
        logs.append(history)
    results = twins.agree_on_histories(app_page, logs)
    assert {
        finding["code"] for each in results for finding in each["findings"]
    } >= notice_rules().keys() - twins.SERVERS_OWN
    assert {each["stages"][-1][1] for each in results} == {"open", "accepted", "stale", "rejected"}


def test_they_read_numbers_alike(app_page):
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

    assert dict(zip(typed, app_page.evaluate(script, typed), strict=True)) == {text: in_python(text) for text in typed}
