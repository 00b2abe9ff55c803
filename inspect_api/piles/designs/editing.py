"""One pile's design at a time, by someone who may have an older revision before them."""

from sqlmodel import Session

from bilingual.text import Text
from forms import Design
from forms.names import PileName
from inspect_api.base.problems import invalid
from inspect_api.people.projects.service import Member, lock_project
from inspect_api.piles.designs.bridges import has_bridges
from inspect_api.piles.designs.revisions import Revision
from inspect_api.piles.designs.service import Saved, count_piles, find_pile, revisions_of, save_designs
from sync.canonical import pile_id

_EXISTS = Text("这根桩已存在，请直接修改它。", "This pile exists already. Edit it instead.")
_EXISTS_AS = Text("这根桩已存在，写作 {name}，请直接修改它。", "This pile exists already, as {name}. Edit it instead.")
_REVISED_MEANWHILE = Text(
    "其间他人已修改此桩，请刷新页面。", "Someone else has revised this pile meanwhile. Load the page again."
)


def latest_revision(session: Session, code: str, pile: str) -> Revision:
    found = find_pile(session, code, pile).id
    return revisions_of(session, code, [found])[found][-1]


def asks_for_bridge(session: Session, code: str) -> bool:
    """A project whose piles name no bridge is not asked for one."""
    return has_bridges(session, code) or not count_piles(session, code)


def save_design(session: Session, member: Member, design: Design, seen: str | None, *, adding: bool) -> Saved:
    """`seen` is the revision that was edited. Let a refusal end the transaction: that undoes what was written."""
    code = member.code
    lock_project(session, code)
    pile = pile_id(code, design.structure, design.code, design.bridge)
    held = revisions_of(session, code, [pile])[pile]
    if held and held[-1].id != seen:
        raise invalid({"code": _EXISTS if adding else _REVISED_MEANWHILE})
    saved = save_designs(session, member, [design])
    if not held and not saved.created:  # it was taken as another spelling of a stored pile
        stored = PileName.given_in(saved.piles[0])
        raise invalid({"code": _EXISTS_AS.fill(name=repr(str(stored)))})
    return saved
