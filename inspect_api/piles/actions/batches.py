"""Making, renewing and dissolving the batches in which piles' concrete is judged together."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlmodel import Session, col, select

from bilingual.text import Text
from forms.results import Flag, ItemResult
from inspect_api.base.problems import invalid
from inspect_api.log.in_force import live_records, still_in_force
from inspect_api.piles.acceptance.batches_and_files import is_cube
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.service import states_of
from inspect_api.piles.actions.signing import NO_PILE_CHOSEN
from inspect_api.piles.actions.voiding import void_of
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.designs.service import find_pile
from sync.records import Entry, Record

_MOST_PILES = 500

_MIXED = Text("所选各桩的强度等级和试件尺寸须相同。", "Choose piles of one concrete grade and one cube size.")
_IN_A_BATCH = Text("其中有桩已在验收批 {batch} 中。", "One of these piles is in the batch {batch} already.")
_BARE_SHIFT = Text(
    "这些桩中没有台班 {shift} 的试件，每个台班须有一组。",
    "The shift {shift} has no cubes among these piles. Each shift needs a group.",
)


@dataclass(frozen=True, slots=True)
class JudgedBatch:
    entry: Entry
    strength: ItemResult | None

    @property
    def outdated(self) -> bool:
        """Its cubes have changed since it was made."""
        points = self.strength.points if self.strength else ()
        return bool(points) and Flag.BATCH_OUTDATED in points[0].flags


def standing_batches(session: Session, code: str) -> list[Entry]:
    return live_records(session, code, "batch")


def judge_batches(session: Session, code: str, batches: Sequence[Entry]) -> list[JudgedBatch]:
    """Every pile of a batch has the batch's result, so only the first is assessed."""
    firsts = [batch["piles"][0] for batch in batches]
    present = session.exec(select(Pile.id).where(Pile.project == code, col(Pile.id).in_(firsts))).all()
    strengths = {state.id: state.assessment.of("concrete_strength") for state in states_of(session, code, present)}
    return [JudgedBatch(batch, strengths.get(batch["piles"][0])) for batch in batches]


def new_batch(session: Session, code: str, name: str, mix: str, chosen: Sequence[str]) -> Record:
    piles = [find_pile(session, code, pile).id for pile in dict.fromkeys(chosen[:_MOST_PILES])]
    if not piles:
        raise invalid({"piles": NO_PILE_CHOSEN})
    if any(batch["name"] == name for batch in standing_batches(session, code)):
        raise invalid({"name": Text("已有同名的验收批。", "Another batch has this name.")})
    return _batch(session, code, name, mix, piles)


def renewal(session: Session, code: str, batch_id: str | None) -> Record:
    """The same piles, on their cubes as they now stand."""
    old = still_in_force(standing_batches(session, code), batch_id)
    return _batch(session, code, old["name"], old["mix"], old["piles"])


def dissolution(session: Session, code: str, batch_id: str | None, comment: str) -> Record:
    return void_of(still_in_force(standing_batches(session, code), batch_id), comment)


def _shifts_without_cubes(states: Sequence[PileState]) -> list[str]:
    """One shift's cubes say nothing of another's concrete."""
    sampled: dict[str, bool] = {}
    for readings in (state.live("reading") for state in states):
        for shift in (entry["value"] for entry in readings if entry["item"] == "shift"):
            sampled[shift] = sampled.get(shift, False) or any(map(is_cube, readings))
    return [shift for shift, has_cubes in sampled.items() if not has_cubes]


def _batch(session: Session, code: str, name: str, mix: str, piles: Sequence[str]) -> Record:
    """On the piles' cubes as they stand. It takes the place of the batch of the same name."""
    states, standing = list(states_of(session, code, piles)), standing_batches(session, code)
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
