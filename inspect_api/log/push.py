"""Taking a device's batch, and stamping each record with who sent it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from bilingual.text import Text
from inspect_api.base import limits
from inspect_api.base.database import Database
from inspect_api.base.problems import Problem
from inspect_api.log.admission import Outcome, admit, arrive
from inspect_api.log.entries import RECEIPT, Stamp, find_position, writing
from inspect_api.people.projects.service import Member
from sync.fields import now
from sync.records import ADMIN

SKEW_FLAGGED_S = 300
SERVER = "(Pilebook)"  # as an author. No user's name can have brackets


@dataclass(frozen=True, slots=True)
class Pushed:
    results: list[Outcome]
    receipt: str
    role: str


def stamp_for(member: Member, device: str = "server", sent_at: str | None = None) -> Stamp:
    stamp: Stamp = {"author": member.name, "role": member.role, "device": device, "received_at": now()}
    if sent_at is not None:
        skew = datetime.fromisoformat(sent_at) - datetime.fromisoformat(stamp["received_at"])
        if abs(skew.total_seconds()) > SKEW_FLAGGED_S:
            stamp["clock_skew_s"] = round(skew.total_seconds())
    return stamp


def own_stamp() -> Stamp:
    return {"author": SERVER, "role": ADMIN, "device": "server", "received_at": now()}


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
        raise Problem(
            "too_large",
            what=Text("本批记录", "The batch"),
            limit=Text("{most} 条", "{most} records").fill(most=limits.BATCH_RECORDS),
        )
    if captured_by not in (None, member.name):
        raise Problem("wrong_author", author=captured_by)
    member = member.acting_as(captured_as)
    stamp = stamp_for(member, device, sent_at)
    arrivals = [arrive(raw, stamp) for raw in records]
    with database.write() as session, writing(session, member.code) as writer:
        find_position(session, member.code, receipt, RECEIPT)
        results = admit(writer, arrivals)
    return Pushed(results, str(writer.head), member.role)
