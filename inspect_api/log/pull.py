"""A page of the log after a cursor: all of it, or only what a few structures or bridges need."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import BigInteger, String, bindparam, select, union_all
from sqlmodel import Session

from inspect_api.base.statements import Statement, among
from inspect_api.log.entries import LOG, PILES, Position, find_position
from inspect_api.people.projects.models import PROJECTS

# A tablet that is far behind on a few piles is quicker served by their index than by a walk along the log.
FEW_PILES, FAR_BEHIND = 200, 2000

_CODE = bindparam("code", type_=String)
_AFTER, _LAST, _MOST = (bindparam(name, type_=BigInteger) for name in ("after", "last", "most"))
_ENTRIES = select(LOG.c.seq, LOG.c.hash, LOG.c.entry).where(LOG.c.project == _CODE)
_WANTED = among(LOG.c.pile, "piles"), LOG.c.pile.is_(None)
_HEAD = Statement(select(PROJECTS.c.last_seq, PROJECTS.c.last_hash).where(PROJECTS.c.code == _CODE))
_PILES = select(PILES.c.id, PILES.c.bridge).where(PILES.c.project == _CODE)
_EVERY_PILE, _OF_STRUCTURES = Statement(_PILES), Statement(_PILES.where(among(PILES.c.structure, "names")))
_ALL = Statement(_ENTRIES.where(LOG.c.seq > _AFTER).order_by(LOG.c.seq).limit(_MOST))
_BY_WALKING = Statement(
    _ENTRIES.where(LOG.c.seq > _AFTER, LOG.c.seq <= _LAST, _WANTED[0] | _WANTED[1]).order_by(LOG.c.seq).limit(_MOST)
)
# With 0 added, `seq` can use no index, which leaves the piles' own.
_SEQ = (LOG.c.seq + 0).label("place")
_BY_INDEX = Statement(
    union_all(
        *(
            select(_SEQ, LOG.c.hash, LOG.c.entry).where(LOG.c.project == _CODE, _SEQ > _AFTER, _SEQ <= _LAST, wanted)
            for wanted in _WANTED
        )
    )
    .order_by(_SEQ)
    .limit(_MOST)
)


@dataclass(frozen=True, slots=True)
class Page:
    """`entries` are JSON texts, passed on as stored."""

    entries: list[str]
    cursor: str
    more: bool


def _chosen(session: Session, code: str, structures: Sequence[str], bridges: set[str]) -> list[str]:
    rows = (
        _OF_STRUCTURES.rows(session, code=code, names=structures)
        if structures
        else _EVERY_PILE.rows(session, code=code)
    )
    return [pile for pile, bridge in rows if not bridges or (bridge or "") in bridges]


def read_page(
    session: Session,
    code: str,
    *,
    limit: int,
    cursor: str | None = None,
    receipt: str | None = None,
    structure: Sequence[str] = (),
    bridge: Sequence[str] = (),
) -> Page:
    find_position(session, code, receipt, "receipt")
    start = end = find_position(session, code, cursor, "cursor")
    narrowed = bool(structure or bridge)
    if narrowed:
        # The cursor then moves past what was left out, up to the head as it was before the piles were listed.
        end = Position(*_HEAD.rows(session, code=code)[0])
        piles = _chosen(session, code, structure, set(bridge))
        query = _BY_INDEX if len(piles) <= FEW_PILES and end.seq - start.seq > FAR_BEHIND else _BY_WALKING
        rows = query.rows(session, code=code, piles=piles, after=start.seq, last=end.seq, most=limit + 1)
    else:
        rows = _ALL.rows(session, code=code, after=start.seq, most=limit + 1)
    page, more = rows[:limit], len(rows) > limit
    if page and (more or not narrowed):
        end = Position(*page[-1][:2])
    return Page([f'{text[:-1]},"hash":"{hashed}"}}' for _, hashed, text in page], str(end), more)
