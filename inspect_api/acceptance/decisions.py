"""The records of what an engineer decides in the office, each checked against the pile as it stands."""

import hashlib
from collections.abc import Collection, Mapping, Sequence

from sqlmodel import Session

from forms import Finding
from forms.checklist import FINAL
from forms.finding_rules import notice_rules
from inspect_api.acceptance.blockers import is_rejection
from inspect_api.acceptance.derive import PileState
from inspect_api.acceptance.reappraisal import objection_to
from inspect_api.acceptance.service import states_of
from inspect_api.acceptance.shared import is_cube
from inspect_api.acceptance.signoffs import allows
from inspect_api.ledger.log import project_entries
from inspect_api.problems import Problem, invalid
from sync.merge import merge
from sync.records import REAPPRAISAL, VOID, Entry, Record, unstamped


def shown_as(state: PileState, stage: str) -> str:
    """Stands for all that a signer is shown: the evidence, its past failures, and any rejection to be lifted."""
    ids = [*state.stages[stage].evidence, *(entry["id"] for entry in rejections(state, stage))]
    ids += [finding.key for finding in to_agree(state, stage)]
    return hashlib.sha256(" ".join(sorted(ids)).encode()).hexdigest()


def to_agree(state: PileState, stage: str) -> list[Finding]:
    """The notices of failures that were cleared. The signer ticks each, as for a failed point."""
    cleared = {each.key for each in state.cleared}
    return [finding for finding in state.findings_at(stage) if finding.key in cleared]


def rejections(state: PileState, stage: str) -> list[Entry]:
    return [entry for entry in state.live("signoff") if is_rejection(entry) and entry["stage"] == stage]


def signoff(
    state: PileState, stage: str, shown: str, acknowledged: Collection[str], decision: str, said: Mapping[str, str]
) -> Record:
    outcome = state.stages[stage].outcome
    if shown != shown_as(state, stage):
        raise Problem("evidence_changed", pile=state.design.full_name)
    if decision == "reject" and not said.get("comment"):
        raise invalid({"comment": "Give the reason for a rejection."})
    if not allows(outcome, decision):
        raise invalid({"decision": "The verdict does not allow this decision."})
    if decision != "reject" and not set(outcome.failed_points) <= set(acknowledged):
        raise invalid({"acknowledged": "Acknowledge each failed point."})
    if decision != "reject" and not {finding.key for finding in to_agree(state, stage)} <= set(acknowledged):
        raise invalid({"acknowledged": "Acknowledge each failure that was changed."})
    # A notice that rests on other piles is not among this one's own, so any notice's key is taken as it was shown.
    notices = [key for key in dict.fromkeys(acknowledged) if key.partition(":")[0] in _notice_codes(state)]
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


def _notice_codes(state: PileState) -> set[str]:
    return {*notice_rules(), *(rule.code for rule in state.checklist.rules)}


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
