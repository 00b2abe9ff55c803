"""The checklists that a tablet carries, so that it can judge with no network."""

import hashlib
from collections.abc import Sequence
from typing import Any

from sqlmodel import Session

from forms import Checklist
from forms.checklist import STAGES
from forms.finding_rules import notice_rules
from forms.quantities import plain
from forms.sentences import FLAGS
from inspect_api.api.schemas.piles import checklist_view, rule_view
from inspect_api.api.schemas.tablets import CarriedChecklistSchema
from inspect_api.base.dataclass_parts import parts
from inspect_api.piles.acceptance.notices import design_changes
from inspect_api.piles.boreholes.service import boreholes_of
from inspect_api.piles.capacity.study import at_the_hole
from inspect_api.piles.designs.revisions import Revision, governing, in_retrospect
from inspect_api.piles.designs.service import revisions_of
from sync.canonical import canonical


def _carried_view(revision: Revision) -> dict[str, Any]:
    """With all that a tablet needs to judge and to say so, but for what differs between like piles."""
    remedies = {item.key: item.remedies for item in revision.checklist.items if item.remedies}
    wording = {
        "notices": {code: rule_view(rule) for code, rule in notice_rules().items()},
        "flags": FLAGS,
        "stages": [{"key": key, "label": label} for key, label in STAGES.items()],
    }
    view = checklist_view([revision]) | {"remedies": remedies, "wording": wording}
    return dict(CarriedChecklistSchema(exclude=["stages.design", "facts"]).dump(view))


class Carried:
    """The checklists of one reply, by their keys. Piles that are alike share one, which is sent once."""

    def __init__(self) -> None:
        self.checklists: dict[str, dict[str, Any]] = {}
        self._keys: dict[int, tuple[str, Checklist]] = {}  # each is held, so that its id is not reused

    def for_pile(self, revisions: Sequence[Revision]) -> dict[str, Any]:
        """With the earlier revisions, by which a tablet sees a limit that was loosened after a failure."""
        rests_on = {stage: governing(revisions, stage).id for stage in revisions[-1].checklist.stages}
        judged = in_retrospect(revisions) if revisions[1:] else []
        past = [self._revision(judged, each) for each in judged]
        return self._named(revisions[-1]) | {"rests_on": rests_on, "revisions": past}

    def _revision(self, revisions: Sequence[Revision], revision: Revision) -> dict[str, Any]:
        stamp = {name: revision.record[name] for name in ("id", "seq", "author", "received_at")}
        changes = None if revision is revisions[0] else parts(design_changes(revisions, revision.record))
        return self._named(revision) | stamp | {"changes": changes}

    def _named(self, revision: Revision) -> dict[str, Any]:
        checklist = revision.checklist
        if (like := id(checklist.items)) not in self._keys:
            view = _carried_view(revision)
            key = hashlib.sha256(canonical(view).encode()).hexdigest()[:32]
            self._keys[like], self.checklists[key] = (key, checklist), view
        facts = {name: plain(fact) for name, fact in checklist.facts.items()}
        return {"checklist": self._keys[like][0], "facts": facts}


def checklists_of(session: Session, code: str, piles: Sequence[str]) -> dict[str, Any]:
    listed, carried = [], Carried()
    boreholes = boreholes_of(session, code)
    for pile, revisions in revisions_of(session, code, piles).items():
        if not revisions:
            continue
        about = {"id": pile, "place": revisions[0].record["seq"], "design": revisions[-1].record["design"]}
        listed.append(about | at_the_hole(revisions[-1].design, boreholes) | carried.for_pile(revisions))
    return {"piles": listed, "checklists": carried.checklists}
