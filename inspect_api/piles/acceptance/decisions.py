"""The records of what an engineer decides in the office, each checked against the pile as it stands."""

import hashlib
from collections.abc import Collection, Mapping, Sequence

from sqlmodel import Session

from forms.assessment import may_be_marked
from forms.checklist import FINAL, Item
from inspect_api.base.problems import Problem, invalid
from inspect_api.log.entries import project_entries
from inspect_api.piles.acceptance.batches_and_files import is_cube
from inspect_api.piles.acceptance.blockers import is_rejection
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.outliers import awaiting_confirmation
from inspect_api.piles.acceptance.reappraisal import objection_to
from inspect_api.piles.acceptance.review import review_of, to_agree
from inspect_api.piles.acceptance.service import states_of
from inspect_api.piles.acceptance.signoffs import allows
from sync.merge import merge
from sync.records import REAPPRAISAL, VOID, Entry, Record, unstamped


def shown_as(state: PileState, stage: str) -> str:
    """Stands for all that a signer is shown: the evidence, its past failures, and any rejection to be lifted."""
    ids = [*state.stages[stage].evidence, *(entry["id"] for entry in rejections(state, stage))]
    ids += [finding.key for finding in to_agree(state, stage)]
    return hashlib.sha256(" ".join(sorted(ids)).encode()).hexdigest()


def rejections(state: PileState, stage: str) -> list[Entry]:
    return [entry for entry in state.live("signoff") if is_rejection(entry) and entry["stage"] == stage]


def signoff(
    state: PileState,
    stage: str,
    signer: str,
    shown: str,
    acknowledged: Collection[str],
    decision: str,
    said: Mapping[str, str],
) -> Record:
    outcome, review = state.stages[stage].outcome, review_of(state, stage, signer)
    covered, unticked = review.covered(acknowledged), f"Pile {state.design.full_name} has one that is not ticked."
    if shown != shown_as(state, stage):
        raise Problem("evidence_changed", pile=state.design.full_name)
    if decision == "reject" and not said.get("comment"):
        raise invalid({"comment": "Give the reason for a rejection."})
    if decision == "accept" and any(finding.serious for finding in review.findings):
        raise invalid({"decision": "There is no plain acceptance past a fatal or grave finding."})
    if not allows(outcome, decision):
        raise invalid({"decision": "The verdict does not allow this decision."})
    if decision != "reject" and not set(outcome.failed_points) <= covered:
        raise invalid({"acknowledged": f"Acknowledge each failed point. {unticked}"})
    if decision != "reject" and not {finding.key for finding in to_agree(state, stage)} <= covered:
        raise invalid({"acknowledged": f"Acknowledge each failure that was changed. {unticked}"})
    notices = [each.key for each in review.findings if not each.serious and each.key in covered]
    rests_on = {"evidence": state.stages[stage].evidence, "acknowledged": [*outcome.failed_points, *notices]}
    lifts = [entry["id"] for entry in rejections(state, stage)]
    return {
        "kind": "signoff",
        "pile": state.id,
        "stage": stage,
        "decision": decision,
        "replaces": lifts,
        **rests_on,
        **said,
    }


def markable(state: PileState) -> list[Item]:
    results = (each for each in state.assessment.items if not each.not_applicable)
    return [each.item for each in results if may_be_marked(each, state.checklist)]


def mark(state: PileState, key: str, comment: str) -> Record:
    if (result := state.assessment.of(key)) is None or not result.item.markable:
        raise invalid({"item": "The standard does not let this item be marked not applicable."})
    if not may_be_marked(result, state.checklist):
        raise invalid({"item": "A mark cannot cover a reading that fails or is in conflict."})
    return {"kind": "not_applicable", "item": key, "comment": comment}


def confirmation(state: PileState, shown: Collection[str], comment: str) -> Record:
    """Of an outlier: the engineer's own reading of the same value, in place of those `shown`."""
    found = (each for each in awaiting_confirmation(state) if {entry["id"] for entry in each} == set(shown))
    if not (readings := next(found, None)):
        raise invalid({"value": "The readings have changed since they were shown. Look again."})
    if not comment:
        raise invalid({"comment": "Must be given."})
    same = {key: readings[0][key] for key in ("kind", "item", "point", "value", "unit")}
    return same | {"reason": "resolution", "replaces": [entry["id"] for entry in readings], "comment": comment}


def reappraisal(state: PileState, shown: str, said: Mapping[str, str]) -> Record:
    """It takes the place of any earlier one."""
    if shown != shown_as(state, FINAL) or (objection := objection_to(state)) is None:
        raise Problem("evidence_changed", pile=state.design.full_name)
    about = {"version": objection.version, "evidence": state.stages[FINAL].evidence}
    earlier = [entry["id"] for entry in state.live(REAPPRAISAL)]
    return {"kind": REAPPRAISAL, "pile": state.id, "replaces": earlier, **about, **said}


def void_of(entry: Entry, comment: str) -> Record:
    kept = {key: value for key, value in unstamped(entry).items() if key not in ("taken_at", "gauge")}
    emptied = {"value": None} if "value" in entry else {}
    return kept | emptied | {"reason": VOID, "replaces": [entry["id"]], "comment": comment}


def live_records(session: Session, code: str, kind: str) -> list[Entry]:
    """Of a kind that belongs to the whole project."""
    live = merge(project_entries(session, code, kind)).live
    return sorted((entry for entry in live if entry.get("reason") != VOID), key=lambda entry: entry["seq"])


def _shifts_without_cubes(states: Sequence[PileState]) -> list[str]:
    """One shift's cubes say nothing of another's concrete."""
    sampled: dict[str, bool] = {}
    for readings in (state.live("reading") for state in states):
        for shift in (entry["value"] for entry in readings if entry["item"] == "shift"):
            sampled[shift] = sampled.get(shift, False) or any(map(is_cube, readings))
    return [shift for shift, has_cubes in sampled.items() if not has_cubes]


def batch(session: Session, code: str, name: str, mix: str, piles: Sequence[str]) -> Record:
    """On the piles' cubes as they stand. It takes the place of the batch of the same name."""
    states, standing = list(states_of(session, code, piles)), live_records(session, code, "batch")
    kinds = {(state.design.concrete_grade, str(state.design.cube_size_mm)) for state in states}
    if len(kinds) != 1:
        raise invalid({"piles": "Choose piles of one concrete grade and one cube size."})
    if taken := next((each for each in standing if each["name"] != name and set(piles) & set(each["piles"])), None):
        raise invalid({"piles": f"One of these piles is in the batch {taken['name']} already."})
    if bare := _shifts_without_cubes(states):
        raise invalid({"piles": f"The shift {bare[0]} has no cubes among these piles. Each shift needs a group."})
    ((grade, size),) = kinds
    cubes = [entry["id"] for state in states for entry in state.live("reading") if is_cube(entry)]
    about = {"name": name, "mix": mix, "grade": grade, "cube_size_mm": size, "piles": list(piles), "cubes": cubes}
    return {"kind": "batch", "replaces": [each["id"] for each in standing if each["name"] == name], **about}
