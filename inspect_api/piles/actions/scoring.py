"""What an engineer may do to a pile's score: mark an item not applicable, or deduct points."""

from bilingual.text import Text
from forms.assessment import may_be_marked
from forms.checklist import Item
from inspect_api.base.problems import invalid
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.actions.drafts import draft, given
from inspect_api.piles.actions.roles import Action, demand
from sync.records import Record

_NOT_MARKABLE = Text("按标准，此项目不能标为不适用。", "The standard does not let this item be marked not applicable.")
_COVERS_A_FAILURE = Text(
    "此项目有不合格或冲突的读数，不能标为不适用。", "A mark cannot cover a reading that fails or is in conflict."
)


def markable(state: PileState) -> list[Item]:
    unmarked = (each for each in state.assessment.items if not each.not_applicable)
    return [each.item for each in unmarked if may_be_marked(each, state.checklist)]


def mark(state: PileState, member: Member, item: str, comment: str) -> Record:
    demand(member, Action.MARK)
    if (result := state.assessment.of(item)) is None or not result.item.markable:
        raise invalid({"item": _NOT_MARKABLE})
    if not may_be_marked(result, state.checklist):
        raise invalid({"item": _COVERS_A_FAILURE})
    return draft("not_applicable", state, item=item, comment=comment)


def deduct(state: PileState, member: Member, points: str | None, cause: str, comment: str) -> Record:
    demand(member, Action.DEDUCT)
    return draft("deduction", state, points=points, **given(cause=cause, comment=comment))
