import hashlib
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from sqlmodel import Session, col, delete, func, select

from bilingual.text import Text
from inspect_api.base import limits
from inspect_api.base.database import Database
from inspect_api.base.problems import Problem, invalid
from inspect_api.log.attachments.models import Chunk
from inspect_api.log.entries import RECEIPT, Stamp, Writer, entries_where, find_position, writing
from inspect_api.log.push import stamp_for
from inspect_api.people.projects.service import Member
from sync.canonical import derived_id
from sync.media import describe, media_type
from sync.records import ARRIVAL, NO_HASH, SHA256, BadRecord, Entry, Record


@dataclass(frozen=True, slots=True)
class Upload:
    sha256: str
    received: int
    receipt: str | None = None


def arrivals(session: Session, code: str, files: Collection[str]) -> dict[str, Entry]:
    """Arrival is an entry of the log, so a receipt covers it, and a restore that loses a file is noticed."""
    found = entries_where(session, code, "id", [derived_id(ARRIVAL, sha256) for sha256 in files])
    return {entry["sha256"]: entry for entry in found}


def pieces(session: Session, code: str, sha256: str) -> Iterator[bytes]:
    query = select(Chunk.data).where(Chunk.project == code, Chunk.sha256 == sha256).order_by(col(Chunk.start))
    return iter(session.exec(query.execution_options(yield_per=4)))


def is_intact(session: Session, code: str, sha256: str) -> bool:
    digest = hashlib.sha256()
    for piece in pieces(session, code, sha256):
        digest.update(piece)
    return digest.hexdigest() == sha256


def read_file(session: Session, code: str, sha256: str) -> tuple[bytes, str]:
    """Its content and its media type."""
    if not re.fullmatch(SHA256, sha256) or not (found := arrivals(session, code, [sha256])):
        raise Problem("attachment_not_found")
    return b"".join(pieces(session, code, sha256)), found[sha256]["media_type"]


def add_chunk(
    database: Database,
    code: str,
    stamp: Stamp,
    sha256: str,
    data: bytes,
    size: int,
    offset: int,
    receipt: str | None = None,
) -> Upload:
    """Keeps whatever part of the chunk comes next, so a repeat or an overlap does no harm."""
    if not re.fullmatch(SHA256, sha256):
        raise invalid({"sha256": NO_HASH})
    if offset + len(data) > size:
        raise invalid({"offset": Text("此分块超出了文件的大小。", "The chunk runs past the file's size.")})
    with database.write() as session, writing(session, code) as writer:
        find_position(session, code, receipt, RECEIPT)
        whole = bool(arrivals(session, code, [sha256]))
        received = size if whole else _extend(session, code, sha256, data, offset)
        if not whole and received >= size:
            whole = _finish(writer, stamp, sha256, received)
    # After the commit, so that the bad chunks stay dropped.
    if received >= size and not whole:
        raise Problem("hash_mismatch")
    return Upload(sha256, received, str(writer.head) if whole else None)


def _extend(session: Session, code: str, sha256: str, data: bytes, offset: int) -> int:
    query = select(func.max(Chunk.stop)).where(Chunk.project == code, Chunk.sha256 == sha256)
    received = session.exec(query).one() or 0
    if not offset <= received < offset + len(data):
        return received
    session.add(
        Chunk(project=code, sha256=sha256, start=received, stop=offset + len(data), data=data[received - offset :])
    )
    return offset + len(data)


def _finish(writer: Writer, stamp: Stamp, sha256: str, size: int) -> bool:
    session, code = writer.session, writer.project.code
    if not is_intact(session, code, sha256):
        session.exec(delete(Chunk).where(col(Chunk.project) == code, col(Chunk.sha256) == sha256))
        return False
    opening = b"".join(piece[:16] for piece in pieces(session, code, sha256))
    arrival = {"id": derived_id(ARRIVAL, sha256), "kind": ARRIVAL, "pile": None, "sha256": sha256, "size": size}
    writer.append(arrival | {"media_type": media_type(opening)}, stamp)
    return True


def attach(database: Database, member: Member, name: str, content: bytes) -> Record:
    """Stores a whole file, and returns the fields of its record."""
    try:
        about = describe(name[-200:], content)
    except BadRecord as error:
        raise invalid({"file": error.text}) from None
    for offset in range(0, len(content), limits.MIB):
        chunk = content[offset : offset + limits.MIB]
        add_chunk(database, member.code, stamp_for(member), about["sha256"], chunk, len(content), offset)
    return about
