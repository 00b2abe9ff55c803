"""Moves piles to the newest version of their standard's data. Only one that was accepted before keeps its own."""

import logging
from collections.abc import Collection, Iterator, Sequence

from marshmallow import ValidationError
from sqlalchemy import bindparam
from sqlmodel import Session, col, func, select, update

from bilingual.text import Text
from forms.standard import newest_versions
from inspect_api.base.database import Database, in_parts
from inspect_api.base.statements import Statement
from inspect_api.log.entries import Writer
from inspect_api.log.push import own_stamp
from inspect_api.people.projects.models import Project
from inspect_api.people.projects.service import change_details, lock_project
from inspect_api.piles.acceptance.blockers import is_rejection
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.reappraisal import decided, final_acceptances
from inspect_api.piles.acceptance.service import states_of
from inspect_api.piles.acceptance.signoffs import Acceptance
from inspect_api.piles.designs.models import NAMED_PILES, PILES, Pile
from inspect_api.piles.designs.revisions import Revision, move

_log = logging.getLogger(__name__)
_AT_ONCE = 200  # piles to a transaction, so that the log's lock is never held for long
_DAMAGE = (ArithmeticError, LookupError, TypeError, ValueError, ValidationError)

_KEPT = Statement(select(PILES.c.id, PILES.c.kept_by).where(NAMED_PILES, PILES.c.kept_by.is_not(None)))
_KEEP = Statement(update(PILES).where(PILES.c.id == bindparam("pile")).values(kept_by=bindparam("signoffs")))

_WHY = Text(
    "标准数据由第 {old} 版改为第 {new} 版，因为{cause}。设计未变。如已按第 {old} 版签过成桩验收，须重新审核签认。",
    "Moved from version {old} of the standard's data to version {new}, because {cause}. The design is unchanged. "
    "Any final sign-off that was made under version {old} must be reviewed and signed again.",
)
_NOT_ACCEPTED = Text("软件升级时此桩尚未验收", "it was not accepted when Pilebook was upgraded")
_LAPSED = Text("原验收已不再成立", "its acceptance no longer held")
_ASKED = Text("监理工程师复核后作此决定", "an engineer so decided")
_RESCUED = Text("其设计是升级之后从救援文件恢复的", "its design came back in a rescue file after the upgrade")


def upgrade_piles(database: Database) -> int:
    """Once for each project and release. Returns how many piles it moved.

    Each transaction looks at its piles afresh, so it can be interrupted, repeated, or run by several at once.
    """
    with database.read() as session:
        behind = select(Project.code).where(func.coalesce(Project.upgraded_to, "") != newest_versions())
        codes = session.exec(behind.order_by(col(Project.code))).all()
    return sum(_upgrade_project(database, code) for code in codes)


def _upgrade_project(database: Database, code: str) -> int:
    with database.read() as session:
        piles = session.exec(select(Pile.id).where(Pile.project == code).order_by(col(Pile.seq))).all()
    moved = read = 0
    for part in in_parts(piles, _AT_ONCE):
        with database.read() as session:  # outside the lock, which leaves another process time to take it
            states = list(_readable(session, code, part))
        read += len(states)
        with database.write() as session:
            writer = Writer(session, lock_project(session, code))
            moved += _keep_or_move(writer, [state.id for state in states if state.revisions[-1].outdated])
            writer.flush()
    with database.write() as session:
        lock_project(session, code)
        kept = col(Pile.project) == code, col(Pile.kept_by).is_not(None)
        session.exec(update(Pile).where(*kept).values(summarised=None))
        if read == len(piles):  # or else the next start tries again
            change_details(session, code, {"upgraded_to": newest_versions()})
    return moved


def move_lapsed(writer: Writer) -> None:
    """Before the commit of every write, so that no kept pile is ever signed afresh."""
    if not writer.project.kept_piles:
        return
    if kept := _KEPT.rows(writer.session, code=writer.project.code, ids=writer.affected):
        _keep_or_move(writer, sorted(pile for pile, _ in kept))


def move_rescued(writer: Writer, revision: Revision) -> None:
    """The design of a rescue file may be of an earlier version, and no acceptance rests on it yet."""
    if revision.outdated:
        _move(writer, revision, _RESCUED)


def _keep_or_move(writer: Writer, piles: Sequence[str]) -> int:
    session, code = writer.session, writer.project.code
    kept: dict[str, str] = dict(_KEPT.rows(session, code=code, ids=piles))
    changes: dict[str, str | None] = {}
    moved = 0
    for state in _readable(session, code, piles):
        keepers = _keepers(state, kept.get(state.id), writer.project.last_seq)
        if state.revisions[-1].outdated and not keepers:
            cause = _ASKED if decided(state, "move") else _LAPSED if state.id in kept else _NOT_ACCEPTED
            _move(writer, state.revisions[-1], cause)
            moved += 1
        changes[state.id] = " ".join(sorted(keepers)) or None
    if rows := [{"pile": pile, "signoffs": now} for pile, now in changes.items() if now != kept.get(pile)]:
        _KEEP.run_for_each(session, rows)
        counted = select(func.count(col(Pile.kept_by))).where(Pile.project == code)
        change_details(session, code, {"kept_piles": session.exec(counted).one()})
    return moved


def _keepers(state: PileState, kept_by: str | None, before: int) -> Collection[str]:
    """The sign-offs by which a pile keeps its version: those that held at the upgrade, for as long as they last.

    Its acceptance alone would not tell. One push can change a reading and sign again, or reject and lift that.
    """
    rejected = any(is_rejection(entry) for entry in state.entries if entry["seq"] > before)
    if not state.revisions[-1].outdated or rejected or decided(state, "move"):
        return ()
    in_force = {entry["id"] for entry in final_acceptances(state)}
    if kept_by is not None:
        return in_force.intersection(kept_by.split())
    return in_force if state.acceptance is Acceptance.ACCEPTED else ()


def _move(writer: Writer, revision: Revision, cause: Text) -> None:
    why = _WHY.fill(old=revision.version, new=revision.newest_version, cause=cause)
    writer.append(move(revision, why).record, own_stamp())


def _readable(session: Session, code: str, piles: Sequence[str]) -> Iterator[PileState]:
    """A pile whose log is damaged cannot be judged at all. It must not stop the server, or another pile's readings."""
    try:
        yield from list(states_of(session, code, piles))
    except _DAMAGE:
        if len(piles) == 1:
            _log.error("Pile %s of %s cannot be read. Run 'pilebook check'.", piles[0], code)
        else:
            for pile in piles:
                yield from _readable(session, code, [pile])
