"""What the log is handed: its checks, and what follows from each entry for the piles."""

from collections.abc import Sequence

from sqlalchemy import bindparam, update
from sqlmodel import Session

from inspect_api.base.statements import Statement
from inspect_api.log.entries import Meaning, Writer, entries_where, project_entries
from inspect_api.piles.acceptance.batches_and_files import is_cube
from inspect_api.piles.acceptance.moves import move_lapsed
from inspect_api.piles.checks import check_for
from inspect_api.piles.designs.models import NAMED_PILES, PILES
from sync.records import ARRIVAL, DESIGN, Entry

_MARK = Statement(update(PILES).where(NAMED_PILES).values(changed=bindparam("head")))


def _mark_changed(writer: Writer, entries: Sequence[Entry]) -> set[str]:
    """So that their summaries are made again."""
    session, code = writer.session, writer.project.code
    affected = _piles_affected(session, code, entries)
    _MARK.rows(session, code=code, ids=affected, head=writer.head.hash[:16])
    return affected


def _piles_affected(session: Session, code: str, entries: Sequence[Entry]) -> set[str]:
    """Those that the entries name, and those that read them through a file or a strength batch."""
    piles = {entry["pile"] for entry in entries}
    files = [entry["sha256"] for entry in entries if entry["kind"] == ARRIVAL]
    piles.update(entry["pile"] for entry in entries_where(session, code, "refers_to", files))
    pooled = [entry for entry in entries if entry["kind"] in ("batch", DESIGN) or is_cube(entry)]
    named = {key for entry in pooled for key in (entry["id"], entry["pile"], *entry.get("replaces", ()))}
    for batch in project_entries(session, code, "batch") if pooled else ():
        if not named.isdisjoint((batch["id"], *batch["piles"])):
            piles.update(batch["piles"])
    return piles - {None}


MEANING = Meaning(checking=check_for, following=_mark_changed, finishing=move_lapsed)
