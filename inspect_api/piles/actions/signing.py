"""Signing a stage, and reappraising an acceptance. Each holds only for what its engineer was shown."""

import hashlib
from collections.abc import Collection, Mapping
from itertools import islice
from typing import NamedTuple

from sqlmodel import Session

from bilingual.text import Text
from forms.checklist import FINAL
from inspect_api.base.problems import Problem, invalid
from inspect_api.people.projects.service import Member
from inspect_api.piles.acceptance.blockers import is_rejection
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.reappraisal import objection_to
from inspect_api.piles.acceptance.review import review_of, to_agree
from inspect_api.piles.acceptance.service import state_of
from inspect_api.piles.acceptance.signoffs import allows
from inspect_api.piles.actions.drafts import draft, given, ids_of
from inspect_api.piles.actions.roles import Action, demand
from inspect_api.piles.designs.service import find_pile
from inspect_api.piles.summaries.copies import compared_state, compared_states
from sync.records import REAPPRAISAL, Entry, Record

AT_ONCE = 30  # piles

NO_PILE_CHOSEN = Text("请至少选择一根桩。", "Choose at least one pile.")
_NO_REASON = Text("不予验收须填写理由。", "Give the reason for a rejection.")
_PAST_A_FINDING = Text(
    "有致命或严重问题，不能按常规验收。", "There is no plain acceptance past a fatal or grave finding."
)
_NOT_ALLOWED = Text("评定结果不允许作出此意见。", "The verdict does not allow this decision.")
_POINT_UNTICKED = Text(
    "请逐一确认每个不合格点。{pile} 还有未勾选的项。",
    "Acknowledge each failed point. Pile {pile} has one that is not ticked.",
)
_CHANGE_UNTICKED = Text(
    "请逐一确认每处曾不合格而后改动的记录。{pile} 还有未勾选的项。",
    "Acknowledge each failure that was changed. Pile {pile} has one that is not ticked.",
)


class Reviewed(NamedTuple):
    """`shown` is what `shown_as` gave. `acknowledged` are the keys of the review's ticks and notices."""

    shown: str
    acknowledged: Collection[str] = ()


def shown_as(state: PileState, stage: str) -> str:
    """Stands for all that a signer is shown: the evidence, its past failures, and any rejection to be lifted."""
    ids = [*state.stages[stage].evidence, *ids_of(rejections(state, stage))]
    ids += [finding.key for finding in to_agree(state, stage)]
    return hashlib.sha256(" ".join(sorted(ids)).encode()).hexdigest()


def rejections(state: PileState, stage: str) -> list[Entry]:
    return [entry for entry in state.live("signoff") if is_rejection(entry) and entry["stage"] == stage]


def state_to_sign(session: Session, code: str, pile: str, stage: str) -> PileState:
    """With its copies, since a signer is told of them."""
    state = compared_state(session, code, pile)
    if stage not in state.stages:
        raise Problem("not_found")
    return state


def sign(
    state: PileState,
    member: Member,
    stage: str,
    reviewed: Reviewed,
    decision: str,
    *,
    comment: str = "",
    reference: str = "",
) -> Record:
    """It takes the place of any rejection of the stage."""
    demand(member, Action.SIGN)
    outcome, review = state.stages[stage].outcome, review_of(state, stage, member.name)
    covered, pile = review.covered(reviewed.acknowledged), state.design.full_name
    if reviewed.shown != shown_as(state, stage):
        raise Problem("evidence_changed", pile=pile)
    if decision == "reject" and not comment:
        raise invalid({"comment": _NO_REASON})
    if decision == "accept" and any(finding.serious for finding in review.findings):
        raise invalid({"decision": _PAST_A_FINDING})
    if not allows(outcome, decision):
        raise invalid({"decision": _NOT_ALLOWED})
    if decision != "reject" and not set(outcome.failed_points) <= covered:
        raise invalid({"acknowledged": _POINT_UNTICKED.fill(pile=pile)})
    if decision != "reject" and not {finding.key for finding in to_agree(state, stage)} <= covered:
        raise invalid({"acknowledged": _CHANGE_UNTICKED.fill(pile=pile)})
    notices = [each.key for each in review.findings if not each.serious and each.key in covered]
    return draft(
        "signoff",
        state,
        stage=stage,
        decision=decision,
        replaces=ids_of(rejections(state, stage)),
        evidence=state.stages[stage].evidence,
        acknowledged=[*outcome.failed_points, *notices],
        **given(comment=comment, reference=reference),
    )


def reappraise(state: PileState, member: Member, shown: str, decision: str, comment: str) -> Record:
    """It takes the place of any earlier one."""
    demand(member, Action.REAPPRAISE)
    if shown != shown_as(state, FINAL) or (objection := objection_to(state)) is None:
        raise Problem("evidence_changed", pile=state.design.full_name)
    return draft(
        REAPPRAISAL,
        state,
        replaces=ids_of(state.live(REAPPRAISAL)),
        version=objection.version,
        evidence=state.stages[FINAL].evidence,
        **given(decision=decision, comment=comment),
    )


def _chosen(piles: Collection[str]) -> list[str]:
    if not piles:
        raise invalid({"piles": NO_PILE_CHOSEN})
    return list(islice(piles, AT_ONCE))


def accept_many(session: Session, member: Member, piles: Mapping[str, Reviewed], comment: str) -> list[Record]:
    """Final acceptance of the first `AT_ONCE` of these piles, by id."""
    reviews = {find_pile(session, member.code, pile).id: piles[pile] for pile in _chosen(piles)}
    states = compared_states(session, member.code, list(reviews))
    return [sign(state, member, FINAL, reviews[state.id], "accept", comment=comment) for state in states]


def reappraise_many(
    session: Session, member: Member, shown: Mapping[str, str], decision: str, comment: str
) -> list[Record]:
    """One decision on the first `AT_ONCE` of these piles. `shown` is by their ids."""
    return [
        reappraise(state_of(session, member.code, pile), member, shown[pile], decision, comment)
        for pile in _chosen(shown)
    ]
