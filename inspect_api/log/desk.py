"""What is entered in the office becomes records, admitted to the log as a tablet's are."""

import uuid
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from sqlmodel import Session

from inspect_api.base.database import Database
from inspect_api.log.admission import admit_all, arrive
from inspect_api.log.entries import entries_where, writing
from inspect_api.log.push import stamp_for
from inspect_api.people.projects.service import Member
from sync.fields import now
from sync.records import Record


@dataclass(frozen=True, slots=True)
class Desk:
    """`nonce` is the form's own, so that a form sent twice records nothing twice."""

    database: Database
    member: Member
    nonce: str

    def record(self, draft: Callable[[Session], Iterable[Record]]) -> None:
        """All or none. `draft` runs under the log's lock, so what it checked is still true when it is written."""
        code, stamp = self.member.code, stamp_for(self.member, "office")
        with self.database.write() as session, writing(session, code) as writer:
            if entries_where(session, code, "id", [self._id(0)]):
                return
            records = [{"taken_at": now()} | each | {"id": self._id(n)} for n, each in enumerate(draft(session))]
            admit_all(writer, [arrive(record, stamp) for record in records])

    def _id(self, place: int) -> str:
        return str(uuid.uuid5(uuid.NAMESPACE_OID, f"{self.member.name} {self.nonce!a} {place}"))
