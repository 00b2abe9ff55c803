"""A pile's state → its summary. Pure."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from datetime import timedelta
from decimal import Decimal
from typing import Any

from bilingual.text import Text
from forms.checklist import FINAL
from forms.citing import cite
from forms.names import PileName
from forms.pier import Withdrawal
from forms.pile_tests import LoadTest
from forms.quantities import plain
from forms.results import Flag, ItemResult, Status, Verdict
from inspect_api.base.dataclass_parts import parts
from inspect_api.piles.acceptance.copies import prints_of
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.nonconformances import OPEN, Nonconformance, nonconformances, passed_first_time
from inspect_api.piles.acceptance.outliers import awaiting_confirmation
from inspect_api.piles.acceptance.reappraisal import Objection, objection_to
from inspect_api.piles.acceptance.signoffs import Acceptance
from inspect_api.piles.acceptance.structures import contribution_of
from inspect_api.piles.pile_tests import load_test_of
from inspect_api.piles.summaries.models import FINDINGS, Summary
from inspect_api.piles.summaries.structures import for_its_structure
from inspect_api.piles.wording import WORDS
from sync.fields import utc_text

STATES = {
    "accepted": Text("已验收", "Accepted"),
    "ready": Text("待签认", "Ready to sign"),
    "stale": Text("签认已失效", "Sign-off stale"),
    "fail": Text("不合格", "Fails"),
    "grave": Text("有严重问题", "Grave finding"),
    "rejected": Text("不予验收", "Rejected"),
    "conflict": Text("数据冲突", "In conflict"),
    "under_way": Text("施工中", "Under way"),
    "not_started": Text("未开工", "Not started"),
    "withdrawn": Text("已作废", "Withdrawn"),
}
CURING = timedelta(days=28)
_REMEDY = Text(
    "{problem}。可能原因：{causes}。处理：{actions}（{clause}）",
    "{problem}. Causes: {causes}. Remedy: {actions} ({clause})",
)


def state_name(state: PileState) -> str:
    verdict = state.assessment.verdict
    if state.withdrawn:
        return "withdrawn"
    if state.acceptance is not Acceptance.OPEN:
        return state.acceptance.value
    if verdict in (Verdict.FAIL, Verdict.CONFLICT):
        return verdict.value
    if any(finding.serious for finding in state.assessment.findings):
        return "grave"
    if verdict is Verdict.PASS and not state.blockers:
        return "ready"
    return "under_way" if state.live("reading") else "not_started"


def state_words(name: str, conceded: bool | None) -> Text:
    return WORDS["conceded"] if name == "accepted" and conceded else STATES[name]


def _batch_outdated(state: PileState) -> bool:
    strength = state.assessment.of("concrete_strength")
    return strength is not None and any(Flag.BATCH_OUTDATED in point.flags for point in strength.points)


def _causes(state: PileState, register: Sequence[Nonconformance]) -> dict[str, list[str]]:
    """By task, the keys of the findings that it is about."""
    serious = [each.key for each in state.findings if each.serious]
    return {
        "fail": serious,
        "grave": serious,
        "outlier": [each.key for each in state.findings if each.code == "implausible"],
        "awaiting": [each.notice for each in register if each.state == "awaiting"],
    }


def _tasks(
    state: PileState, name: str, load_test: LoadTest | None, causes: dict[str, list[str]], objection: Objection | None
) -> Iterator[str]:
    if objection and not objection.stands:
        # Apart, or hundreds that lack a group of cubes would bury the one that is broken.
        yield "objection_missing" if objection.only_missing else "objection"
    if load_test and load_test.needs_steep_drop and name != "withdrawn":  # a signature does not answer it
        yield "steep_drop"
    if causes["awaiting"] and name != "withdrawn":  # nor does its own author's answer this
        yield "awaiting"
    if name in ("accepted", "withdrawn"):
        return
    results = (*state.assessment.items, *state.assessment.fields)
    checked = {entry["stage"] for entry in state.holding(deciding=False)} - {FINAL}
    due = {
        "ready": name == "ready",
        "hold_point": any(state.stages[key].acceptance is Acceptance.OPEN for key in checked & state.stages.keys()),
        "fail": state.assessment.verdict is Verdict.FAIL and name != "rejected",
        "grave": causes["grave"] and state.assessment.verdict is not Verdict.FAIL and name != "rejected",
        "outlier": awaiting_confirmation(state),
        "conflict": any(result.status is Status.CONFLICT for result in results),
        "stale": any(stage.acceptance is Acceptance.STALE for stage in state.stages.values()),
        "batch": _batch_outdated(state),
        "rejected": name == "rejected",
        "files": any(blocker.code == "attachment" for blocker in state.blockers),
    }
    yield from (task for task, found in due.items() if found)


def _worst(result: ItemResult) -> list[str | None] | None:
    """The figure nearest its limit, its bounds, whether it holds, and its unit: for the chart over time."""
    found = [(each.value, each.limit) for each in result.figures[:1] or result.points]
    judged = [(limit.margin(value) or 0, value, limit) for value, limit in found if value is not None and limit]
    if not judged:
        return None
    _, value, limit = min(judged, key=lambda each: each[0])
    low = limit.above if limit.at_least is None else limit.at_least
    high = limit.below if limit.at_most is None else limit.at_most
    figures = [None if each is None else plain(each) for each in (value, low, high, Decimal(limit.holds(value)))]
    return [*figures, result.figures[0].unit if result.figures else result.item.unit]


def register_line(found: Nonconformance) -> dict[str, Any]:
    closer = found.closer or {}
    measured = ("value", "unit") if closer.get("value") else ()
    return {
        "item": astuple(found.item.label),
        "finding": astuple(found.words),
        "state": found.state,
        "opened": [found.reading["author"], found.reading.get("taken_at") or found.reading["received_at"]],
        "closed": [closer["author"], closer.get("taken_at") or closer["received_at"]] if closer else None,
        "signed": [found.signed["author"], found.signed["taken_at"]] if found.signed else None,
        "remedies": [
            astuple(_REMEDY.fill(**parts(each) | {"clause": cite(each.clause)}))
            for each in found.item.remedies
            if found.state in OPEN
        ],
        "remark": " ".join(str(closer[key]) for key in (*measured, "comment", "reference") if closer.get(key)),
    }


def _name_print(name: PileName) -> str:
    return hashlib.sha256(json.dumps(name.loosely()).encode()).hexdigest()[:32]


def _first_time(state: PileState, found: list[Nonconformance], withdrawal: Withdrawal | None) -> bool | None:
    """Withdrawing a failed pile does not raise the rate."""
    if withdrawal:
        return False if withdrawal.failed else None
    return passed_first_time(state.assessment.score, found)


def summarise(code: str, state: PileState) -> Summary:
    """All but what the test programme reads."""
    assessment, design, name = state.assessment, state.design, state_name(state)
    found, takings = nonconformances(state), state.takings
    findings, causes = [each for each in state.findings if not each.routine], _causes(state, found)
    strength, prints = assessment.of("concrete_strength"), prints_of(state)
    load_test, objection = load_test_of(state), objection_to(state)
    alert = load_test.alert if load_test else None
    # The pour's own checks are optional, and the sediment is sounded just before it.
    poured = takings.get("pour") or takings.get("pre_pour")
    awaits_cubes = strength and strength.status is Status.MISSING and name != "withdrawn"
    brings = contribution_of(state, found)
    detail = {
        **for_its_structure(brings),
        "worst": {result.item.key: worst for result in assessment.items if (worst := _worst(result))},
        "register": [register_line(each) for each in found],
        "findings": FINDINGS.dump_python(findings, mode="json"),
        "causes": {task: keys for task, keys in causes.items() if keys},
        "load_test": astuple(alert) if alert else None,
        "objection": astuple(objection.reason) if objection else None,
    }
    return Summary(
        pile=state.id,
        project=code,
        verdict=assessment.verdict.value,
        score=None if assessment.score is None else plain(assessment.score),
        acceptance=state.acceptance.value,
        withdrawn=state.withdrawn,
        state=name,
        conceded=state.conceded,
        tasks="".join(f" {task} " for task in _tasks(state, name, load_test, causes, objection)),
        cubes_due=utc_text(min(poured) + CURING) if poured and awaits_cubes else None,
        worked_at=utc_text(min(min(times) for times in takings.values())) if takings else None,
        first_time=_first_time(state, found, brings.withdrawal),
        reworked=brings.reworked,
        nonconformances=len(found),
        open_nonconformances=0 if state.withdrawn else sum(each.state in OPEN for each in found),
        findings=len(findings),
        cube_print=prints.cubes,
        hole_print=prints.hole,
        name_print=None if state.withdrawn else _name_print(design.name),
        x_m=None if design.x_m is None else plain(design.x_m),
        y_m=None if design.y_m is None else plain(design.y_m),
        deduction=plain(assessment.deduction),
        # A reason may quote a reading in words, and PostgreSQL's text cannot hold a NUL.
        reason_zh=assessment.reason.zh.replace("\0", "\ufffd"),
        reason_en=assessment.reason.en.replace("\0", "\ufffd"),
        detail=json.dumps(detail, separators=(",", ":")),
    )
