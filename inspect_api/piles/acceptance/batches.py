"""Making, renewing and dissolving the batches in which piles' concrete is judged together."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlmodel import Session, col, select

from bilingual.text import Text
from forms.results import Flag, ItemResult
from inspect_api.base.problems import invalid
from inspect_api.log.in_force import still_in_force
from inspect_api.piles.acceptance import decisions
from inspect_api.piles.acceptance.service import states_of
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.designs.service import find_pile
from sync.records import Entry, Record

_MOST_PILES = 500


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
    return decisions.live_records(session, code, "batch")


def judge_batches(session: Session, code: str, batches: Sequence[Entry]) -> list[JudgedBatch]:
    """Every pile of a batch has the batch's result, so only the first is assessed."""
    firsts = [batch["piles"][0] for batch in batches]
    present = session.exec(select(Pile.id).where(Pile.project == code, col(Pile.id).in_(firsts))).all()
    strengths = {state.id: state.assessment.of("concrete_strength") for state in states_of(session, code, present)}
    return [JudgedBatch(batch, strengths.get(batch["piles"][0])) for batch in batches]


def new_batch(session: Session, code: str, name: str, mix: str, chosen: Sequence[str]) -> Record:
    piles = [find_pile(session, code, pile).id for pile in dict.fromkeys(chosen[:_MOST_PILES])]
    if not piles:
        raise invalid({"piles": Text("请至少选择一根桩。", "Choose at least one pile.")})
    if any(batch["name"] == name for batch in standing_batches(session, code)):
        raise invalid({"name": Text("已有同名的验收批。", "Another batch has this name.")})
    return decisions.batch(session, code, name, mix, piles)


def renewal(session: Session, code: str, batch_id: str | None) -> Record:
    """The same piles, on their cubes as they now stand."""
    old = still_in_force(standing_batches(session, code), batch_id)
    return decisions.batch(session, code, old["name"], old["mix"], old["piles"])


def dissolution(session: Session, code: str, batch_id: str | None, comment: str) -> Record:
    return decisions.void_of(still_in_force(standing_batches(session, code), batch_id), comment)
