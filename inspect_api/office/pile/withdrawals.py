"""What a pile's page shows of its withdrawal."""

from dataclasses import dataclass

from sqlmodel import Session

from bilingual.text import Text
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.withdrawals import has_failed, withdrawal_of
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.summaries.service import owed_for


@dataclass(frozen=True, slots=True)
class WithdrawalView:
    """`failed` is known before it is withdrawn, so that the form can say what will be asked for."""

    failed: bool
    comment: str = ""
    successor: Pile | None = None
    reference: str | None = None
    owed: Text | None = None


def withdrawal_view(session: Session, code: str, state: PileState) -> WithdrawalView:
    """The pile's summary must be up to date."""
    if (withdrawal := withdrawal_of(state)) is None:
        return WithdrawalView(has_failed(state))
    successor = session.get(Pile, withdrawal.successor) if withdrawal.successor else None
    owed = owed_for(session, code, state.design.name.structure_name)
    return WithdrawalView(
        failed=withdrawal.failed,
        comment=max(state.live("withdrawal"), key=lambda entry: entry["seq"])["comment"],
        successor=successor if successor and successor.project == code else None,
        reference=withdrawal.reference,
        owed=next((words for pile, words in owed if pile.id == state.id), None),
    )
