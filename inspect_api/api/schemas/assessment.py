"""A pile's state as the data of its assessment, for the API and for `pilebook score`."""

from typing import Any

from forms.checklist import FINAL, STAGES
from forms.results import Finding, ItemResult, kept
from forms.sentences import explain
from inspect_api.api.schemas.acceptance import ItemResultSchema
from inspect_api.base.dataclass_parts import parts
from inspect_api.log import quarantine
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.reappraisal import objection_to
from inspect_api.piles.acceptance.signoffs import Signoff
from inspect_api.piles.acceptance.structures import GradedStructure
from sync.records import Entry

_ITEM = ItemResultSchema()


def summary_view(state: PileState) -> dict[str, Any]:
    return {
        "id": state.id,
        **state.design.name._asdict(),
        "verdict": state.assessment.verdict,
        "score": state.assessment.score,
        "acceptance": state.acceptance,
        "reason": state.assessment.reason,
        "withdrawn": state.withdrawn,
    }


def structure_view(structure: GradedStructure) -> dict[str, Any]:
    return parts(structure.graded) | structure._asdict()


def assessment_view(state: PileState) -> dict[str, Any]:
    assessment, checklist = state.assessment, state.checklist
    readings = state.live("reading")
    by_item: dict[str, list[Entry]] = {}
    for entry in readings:
        by_item.setdefault(entry["item"], []).append(entry)
    unplaced = {(value.item, value.point) for value in assessment.unplaced}
    absent = {blocker.record for blocker in state.blockers}
    return summary_view(state) | {
        "standard": checklist.standard,
        "version": checklist.version,
        "objection": objection_to(state),
        "grading": checklist.grading.key,
        "missing": assessment.missing,
        "deduction": assessment.deduction,
        "evidence": state.stages[FINAL].evidence,
        "items": [_item_view(result, by_item.get(result.item.key, [])) for result in assessment.items],
        "fields": [_item_view(result, by_item.get(result.item.key, [])) for result in assessment.fields],
        "stages": [parts(stage) | parts(stage.outcome) | {"label": STAGES[key]} for key, stage in state.stages.items()],
        "findings": [_finding_view(state, finding) for finding in state.findings],
        "failed_points": assessment.stages[FINAL].failed_points,
        "signoffs": [_signoff_view(signoff) for signoff in state.signoffs],
        "blockers": state.blockers,
        "attachments": [entry | {"arrived": entry["id"] not in absent} for entry in state.live("attachment")],
        "unplaced": [entry for entry in readings if (entry["item"], entry["point"]) in unplaced],
        "quarantined": quarantine.undecided(state.entries),
        "in_cycle": sorted(state.merged.in_cycle),
    }


@kept
def _dumped(result: ItemResult) -> dict[str, Any]:
    item = result.item
    points = [
        parts(point) | {"clause": item.clause, "explanation": explain(result, point), "readings": ()}
        for point in result.points
    ]
    worked = {"scored": item.scored, "pass_rate": result.pass_rate, "remedies": result.remedies, "points": points}
    return dict(_ITEM.dump(parts(item) | parts(result) | worked))


def _item_view(result: ItemResult, readings: list[Entry]) -> dict[str, Any]:
    behind: dict[str, list[str]] = {}
    for entry in readings:
        behind.setdefault(result.item.judged_point(entry["point"]), []).append(entry["id"])
    dumped = _dumped(result)
    if not behind:
        return dumped
    return dumped | {"points": [point | {"readings": behind.get(point["point"], [])} for point in dumped["points"]]}


def _finding_view(state: PileState, finding: Finding) -> dict[str, Any]:
    return parts(finding) | {"acknowledged": state.acknowledged(finding)}


def _signoff_view(signoff: Signoff) -> dict[str, Any]:
    return signoff.entry | parts(signoff) | {"decides": signoff.decides}
