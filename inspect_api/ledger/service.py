from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import select
from sqlmodel import Session, col

from inspect_api import limits
from inspect_api.database import Database
from inspect_api.ledger.admission import Outcome, admit, arrive
from inspect_api.ledger.log import LOG, Position, Stamp, find_position, writing
from inspect_api.piles.models import Pile
from inspect_api.problems import Problem
from inspect_api.projects.models import Project
from inspect_api.projects.service import Member
from sync.fields import now

SKEW_FLAGGED_S = 300


@dataclass(frozen=True, slots=True)
class Pushed:
    results: list[Outcome]
    receipt: str
    role: str


@dataclass(frozen=True, slots=True)
class Page:
    """`entries` are JSON texts, passed on as stored."""

    entries: list[str]
    cursor: str
    more: bool


def stamp_for(member: Member, device: str = "server", sent_at: str | None = None) -> Stamp:
    stamp: Stamp = {"author": member.name, "role": member.role, "device": device, "received_at": now()}
    if sent_at is not None:
        skew = datetime.fromisoformat(sent_at) - datetime.fromisoformat(stamp["received_at"])
        if abs(skew.total_seconds()) > SKEW_FLAGGED_S:
            stamp["clock_skew_s"] = round(skew.total_seconds())
    return stamp


def push(
    database: Database,
    member: Member,
    *,
    device: str,
    sent_at: str,
    records: Sequence[object],
    receipt: str | None = None,
    captured_by: str | None = None,
    captured_as: str | None = None,
) -> Pushed:
    """Returns only after a durable commit."""
    if len(records) > limits.BATCH_RECORDS:
        raise Problem("too_large", what="The batch", limit=f"{limits.BATCH_RECORDS} records")
    if captured_by not in (None, member.name):
        raise Problem("wrong_author", author=captured_by)
    member = member.acting_as(captured_as)
    stamp = stamp_for(member, device, sent_at)
    arrivals = [arrive(raw, stamp) for raw in records]
    with database.write() as session, writing(session, member.project.code) as writer:
        find_position(session, member.project.code, receipt, "receipt")
        results = admit(writer, arrivals)
    return Pushed(results, str(writer.head), member.role)


def pull(
    session: Session,
    code: str,
    *,
    limit: int,
    cursor: str | None = None,
    receipt: str | None = None,
    structure: Sequence[str] = (),
) -> Page:
    find_position(session, code, receipt, "receipt")
    start = end = find_position(session, code, cursor, "cursor")
    query = select(LOG.c.seq, LOG.c.hash, LOG.c.entry).where(LOG.c.project == code, LOG.c.seq > start.seq)
    if structure:
        # The cursor then moves past what was left out, up to the head as it was before the query.
        head = select(col(Project.last_seq), col(Project.last_hash)).where(col(Project.code) == code)
        end = Position(*session.connection().execute(head).one())
        piles = select(col(Pile.id)).where(col(Pile.project) == code, col(Pile.structure).in_(structure))
        query = query.where(LOG.c.seq <= end.seq, LOG.c.pile.in_(piles) | LOG.c.pile.is_(None))
    rows = session.connection().execute(query.order_by(LOG.c.seq).limit(limit + 1)).all()
    page, more = rows[:limit], len(rows) > limit
    if page and (more or not structure):
        end = Position(page[-1].seq, page[-1].hash)
    return Page([f'{text[:-1]},"hash":"{hashed}"}}' for _, hashed, text in page], str(end), more)
