"""The records that make an acceptance batch, and that void any record."""

from collections.abc import Sequence

from sqlmodel import Session

from bilingual.text import Text
from inspect_api.base.problems import invalid
from inspect_api.log.entries import project_entries
from inspect_api.piles.acceptance.batches_and_files import is_cube
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.service import states_of
from sync.merge import merge
from sync.records import VOID, Entry, Record, unstamped

_MIXED = Text("所选各桩的强度等级和试件尺寸须相同。", "Choose piles of one concrete grade and one cube size.")
_IN_A_BATCH = Text("其中有桩已在验收批 {batch} 中。", "One of these piles is in the batch {batch} already.")
_BARE_SHIFT = Text(
    "这些桩中没有台班 {shift} 的试件，每个台班须有一组。",
    "The shift {shift} has no cubes among these piles. Each shift needs a group.",
)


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
        raise invalid({"piles": _MIXED})
    if taken := next((each for each in standing if each["name"] != name and set(piles) & set(each["piles"])), None):
        raise invalid({"piles": _IN_A_BATCH.fill(batch=taken["name"])})
    if bare := _shifts_without_cubes(states):
        raise invalid({"piles": _BARE_SHIFT.fill(shift=bare[0])})
    ((grade, size),) = kinds
    cubes = [entry["id"] for state in states for entry in state.live("reading") if is_cube(entry)]
    about = {"name": name, "mix": mix, "grade": grade, "cube_size_mm": size, "piles": list(piles), "cubes": cubes}
    return {"kind": "batch", "replaces": [each["id"] for each in standing if each["name"] == name], **about}
