"""A page of the log after a cursor: all of it, or only the part that a tablet carries."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sqlalchemy import BigInteger, String, bindparam, select, union_all
from sqlmodel import Session

from inspect_api.base.statements import Statement, among
from inspect_api.log.entries import CURSOR, LOG, RECEIPT, Position, find_position
from inspect_api.people.projects.models import PROJECTS

# A tablet that is far behind on a few piles is quicker served by their index than by a walk along the log.
FEW_PILES, FAR_BEHIND = 200, 2000

_CODE = bindparam("code", type_=String)
_AFTER, _LAST, _MOST = (bindparam(name, type_=BigInteger) for name in ("after", "last", "most"))
_ENTRIES = select(LOG.c.seq, LOG.c.hash, LOG.c.entry).where(LOG.c.project == _CODE)
_WANTED = among(LOG.c.pile, "piles"), LOG.c.pile.is_(None)
_HEAD = Statement(select(PROJECTS.c.last_seq, PROJECTS.c.last_hash).where(PROJECTS.c.code == _CODE))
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


def read_page(
    session: Session,
    code: str,
    *,
    limit: int,
    cursor: str | None = None,
    receipt: str | None = None,
    only: Callable[[], Sequence[str]] | None = None,
) -> Page:
    """`only` lists the piles whose entries are wanted, beside the project's own."""
    find_position(session, code, receipt, RECEIPT)
    start = end = find_position(session, code, cursor, CURSOR)
    if only:
        # The cursor then moves past what was left out, up to the head as it was before the piles were listed.
        end = Position(*_HEAD.rows(session, code=code)[0])
        piles = only()
        query = _BY_INDEX if len(piles) <= FEW_PILES and end.seq - start.seq > FAR_BEHIND else _BY_WALKING
        rows = query.rows(session, code=code, piles=piles, after=start.seq, last=end.seq, most=limit + 1)
    else:
        rows = _ALL.rows(session, code=code, after=start.seq, most=limit + 1)
    page, more = rows[:limit], len(rows) > limit
    if page and (more or not only):
        end = Position(*page[-1][:2])
    return Page([f'{text[:-1]},"hash":"{hashed}"}}' for _, hashed, text in page], str(end), more)
