"""Importing into a project. Each import is all or nothing, and the same file again changes nothing."""

from collections.abc import Mapping
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from sqlmodel import Session, select

from inspect_api.database import Database, in_parts
from inspect_api.imports.readings import Readings, Setting, read_readings
from inspect_api.ledger.admission import admit, arrive
from inspect_api.ledger.log import entries_where, writing
from inspect_api.ledger.service import stamp_for
from inspect_api.piles.models import Pile
from inspect_api.problems import invalid
from inspect_api.projects.service import Member
from sync.fields import now


@dataclass(frozen=True, slots=True)
class Imported:
    read: Readings
    new: set[str]


def piles_in(session: Session, code: str) -> dict[tuple[str, str], str]:
    listed = session.exec(select(Pile.structure, Pile.code, Pile.standard).where(Pile.project == code))
    return {(structure, pile): standard for structure, pile, standard in listed}


def import_readings(
    database: Database, member: Member, name: str, data: bytes, mapping: Mapping[str, str], dry_run: bool = False
) -> Imported:
    code, zone = member.code, ZoneInfo(member.project.time_zone)
    with database.read() as session:
        piles = piles_in(session, code)
    read = read_readings(name, data, Setting(project=code, piles=piles, zone=zone, timed=False, mapping=mapping))
    with database.write() as session, writing(session, code) as writer:
        held = {entry["id"] for entry in entries_where(session, code, "id", [each["id"] for each in read.records])}
        # The time of import stands in for a missing one. It is no part of the id, so a second import adds nothing.
        new = [each | {"taken_at": each["taken_at"] or now()} for each in read.records if each["id"] not in held]
        stamp = stamp_for(member, "import")
        for part in () if dry_run else in_parts(new, 2000):
            if refused := [
                o for o in admit(writer, [arrive(record, stamp) for record in part]) if o["status"] != "stored"
            ]:
                raise invalid({"file": [str(outcome.get("message")) for outcome in refused[:5]]})
            writer.flush()
    return Imported(read, {record["id"] for record in new})
