"""Puts the same piles to the tablet's rules, in a browser, and to the server's."""

import json
from decimal import Decimal

import forms
from forms.quantities import plain, trimmed
from inspect_api.api.schemas.carried import Carried
from inspect_api.base.dataclass_parts import parts

SERVERS_OWN = {"copied_values", "load_test_in_doubt"}

_SHOWN = """
    const { upToDate } = await import("./rules/checklists.js");
    const { exact, plain } = await import("./rules/decimal.js");
    const [checklists, trials] = JSON.parse(sent);
    const checklistOf = ({ checklist, facts }) => ({ ...upToDate(checklists[checklist]), facts });
    const point = ({ point, status, digits, margin, flags }) =>
        [point.point, status, digits, margin === null ? null : plain(margin), [...flags].sort()];
    const figure = ({ label, digits, limit }) => [label, digits, limit];
    const item = ({ item, status, points, figures }) =>
        [item.key, status, points.map(point), figures.map(figure)];
    const shown = ({ score, stages, items }, findings) => ({
        score,
        verdict: stages.final.verdict,
        acceptable: stages.final.acceptable,
        outcomes: Object.values(stages).map((it) => [it.verdict, it.acceptable, it.concedable, it.failedPoints]),
        items: items.map(item),
        findings,
    });
"""
_ASSESS = """
    const { assess } = await import("./rules/assess.js");
    return JSON.stringify(trials.map(([pile, values, notApplicable, deduction]) => {
        const found = assess(checklistOf(pile), values, { notApplicable, deduction: exact(deduction) });
        return shown(found, found.findings);
    }));
"""
_DERIVE = """
    const { derive } = await import("./rules/derive.js");
    const { findingsOf, isAcknowledged } = await import("./rules/notices.js");
    return JSON.stringify(trials.map(([pile, log]) => {
        const revisions = pile.revisions.map((each) => ({ ...each, checklist: checklistOf(each) }));
        const state = derive(pile, checklistOf(pile), revisions, log.filter((entry) => entry.pile === pile.id), log);
        const findings = findingsOf(state).map((each) =>
            ({ cleared: false, ...each, acknowledged: isAcknowledged(state, each) }));
        const stages = state.stages.map(({ key, acceptance, evidence }) => [key, acceptance, evidence.sort()]);
        return { ...shown(state.assessment, findings), stages };
    }));
"""


def _on_the_tablet(page, script, checklists, trials):
    return json.loads(page.evaluate(f"async (sent) => {{ {_SHOWN} {script} }}", json.dumps([checklists, trials])))


def _point(point):
    margin = None if point.margin is None else plain(trimmed(point.margin))
    return [point.point, point.status, "" if point.value is None else plain(point.value), margin, sorted(point.flags)]


def _figure(figure):
    limit = figure.limit and {side: plain(bound) for side, bound in parts(figure.limit).items() if bound is not None}
    return [parts(figure.label), plain(figure.value), limit]


def _finding(finding):
    words = {"message": parts(finding.message), "remedy": parts(finding.remedy)}
    return parts(finding) | words | {"slots": list(finding.slots)}


def _shown(found, findings):
    return {
        "score": None if found.score is None else str(found.score),
        "verdict": found.verdict,
        "acceptable": found.stages["final"].acceptable,
        "outcomes": [
            [it.verdict, it.acceptable, it.concedable, list(it.failed_points)] for it in found.stages.values()
        ],
        "items": [
            [it.item.key, it.status, [*map(_point, it.points)], [*map(_figure, it.figures)]] for it in found.items
        ],
        "findings": findings,
    }


def _differences(tablet, server):
    if isinstance(server, dict) and isinstance(tablet, dict) and tablet.keys() == server.keys():
        return [(key, found) for key in server if (found := _differences(tablet[key], server[key]))]
    if isinstance(server, list) and isinstance(tablet, list) and len(tablet) == len(server):
        return [found for pair in zip(tablet, server, strict=True) for found in _differences(*pair)]
    return [] if tablet == server else [{"tablet": tablet, "server": server}]


def as_release_0_1_0_kept_it(checklist):
    without = lambda view, *names: view and {key: value for key, value in view.items() if key not in names}
    item = lambda it: (
        without(it, "required", "markable") | {"strength": without(it["strength"], "own_groups", "legacy")}
    )
    listed = {name: list(map(item, checklist[name])) for name in ("items", "fields")}
    return without(checklist, "rules", "legacy", "wording") | listed


def agree(page, trials, kept=lambda checklist: checklist):
    """Each trial is (revision, values, not applicable, deduction). Returns the tablet's results."""
    carried = Carried()
    as_sent = lambda it: parts(it) | {"value": it.value if isinstance(it.value, str) else plain(it.value)}
    sent = [[carried.for_pile([revision]), [*map(as_sent, values)], *marks] for revision, values, *marks in trials]
    results = _on_the_tablet(page, _ASSESS, {key: kept(each) for key, each in carried.checklists.items()}, sent)
    for (revision, values, marked, deduction), result in zip(trials, results, strict=True):
        found = forms.assess(revision.checklist, values, not_applicable=marked, deduction=Decimal(deduction))
        differing = _differences(result, _shown(found, [*map(_finding, found.findings)]))
        assert not differing, (differing, values)
    return results


def agree_on_histories(page, histories):
    carried, states = Carried(), [each.state for each in histories]
    sent = [
        [carried.for_pile(it.revisions) | {"id": it.id}, each.log] for it, each in zip(states, histories, strict=True)
    ]
    results = _on_the_tablet(page, _DERIVE, carried.checklists, sent)
    for state, result in zip(states, results, strict=True):
        cleared = {each.key for each in state.cleared}
        findings = [
            _finding(each) | {"cleared": each.key in cleared, "acknowledged": state.acknowledged(each)}
            for each in state.findings
            if each.code not in SERVERS_OWN
        ]
        stages = [[key, stage.acceptance, sorted(stage.evidence)] for key, stage in state.stages.items()]
        differing = _differences(result, _shown(state.assessment, findings) | {"stages": stages})
        assert not differing, (differing, state.entries)
    return results
