"""Who may do what."""

from enum import StrEnum

from inspect_api.base.problems import forbidden
from inspect_api.people.projects.service import Member
from inspect_api.piles.checks import ROLES_BY_KIND
from sync.merge import may_replace
from sync.records import ENGINEER, REAPPRAISAL, WRITERS, Entry


class Action(StrEnum):
    ENTER = "enter"
    ATTACH = "attach"
    NOTE = "note"
    VOID = "void"
    MARK = "mark"
    DEDUCT = "deduct"
    WITHDRAW = "withdraw"
    REAPPRAISE = "reappraise"
    SETTLE = "settle"
    CONFIRM = "confirm"
    SIGN = "sign"


ROLES_BY_ACTION: dict[Action, tuple[str, ...]] = {
    Action.ENTER: WRITERS,
    Action.ATTACH: WRITERS,
    Action.NOTE: WRITERS,
    Action.VOID: WRITERS,
    Action.MARK: ROLES_BY_KIND["not_applicable"],
    Action.DEDUCT: ROLES_BY_KIND["deduction"],
    Action.WITHDRAW: ROLES_BY_KIND["withdrawal"],
    Action.REAPPRAISE: ROLES_BY_KIND[REAPPRAISAL],
    # The log takes readings and sign-offs from others too, but only an engineer's decide.
    Action.SETTLE: (ENGINEER,),
    Action.CONFIRM: (ENGINEER,),
    Action.SIGN: (ENGINEER,),
}


def may(member: Member, action: Action) -> bool:
    return member.role in ROLES_BY_ACTION[action]


def actions_of(member: Member) -> set[Action]:
    return {action for action in Action if may(member, action)}


def demand(member: Member, action: Action) -> None:
    if not may(member, action):
        raise forbidden(*ROLES_BY_ACTION[action])


def demand_to_replace(member: Member, entry: Entry) -> None:
    """Or the log would take their record, and leave `entry` in force beside it."""
    if not may_replace(entry | {"author": member.name, "role": member.role}, entry):
        raise forbidden(ENGINEER)
