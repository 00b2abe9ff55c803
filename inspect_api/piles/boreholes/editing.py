"""Changing boreholes that were shown to someone first. Each change is refused if they are no longer as shown."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sqlmodel import Session

from bilingual.text import Text
from forms.design import Borehole
from inspect_api.base.problems import invalid
from inspect_api.imports.boreholes.reader import Logs
from inspect_api.log.desk import Desk
from inspect_api.people.accounts.service import digest
from inspect_api.piles.boreholes.logs import Agreed
from inspect_api.piles.boreholes.proposals import Naming, proposals_for
from inspect_api.piles.boreholes.service import Imported, confirmations, drafts, imported, versions_of
from sync.records import Entry, Record

# Given the proposals, it answers with those that are confirmed, as they are or corrected.
Choose = Callable[[Sequence[Naming]], list[Naming]]

_SAVED_MEANWHILE = Text(
    "此勘探孔已存在或刚被他人保存，请重新打开。", "This borehole was saved meanwhile, or exists already. Open it again."
)
_NONE_TICKED = Text("请勾选要确认的土层。", "Tick the layers that you confirm.")
_CHANGED_AFTER_PREVIEW = Text(
    "预览之后这些勘探孔有变动，请重新核对。", "These boreholes were changed after the preview. Look at it again."
)


@dataclass(frozen=True, slots=True)
class Held:
    """A borehole as it is stored. A new one has no `versions`, and none is `agreed` while they differ."""

    versions: list[Entry]
    agreed: Borehole | None

    @property
    def seen(self) -> str:
        """Changes with every save."""
        return " ".join(entry["id"] for entry in self.versions)

    @property
    def proposals(self) -> list[Naming]:
        return proposals_for([self.agreed] if self.agreed else [])


def find_borehole(session: Session, code: str, name: str) -> Held:
    versions = versions_of(session, code).get(name, [])
    return Held(versions, Agreed({name: versions}).get(name) if versions else None)


def _as_seen(session: Session, code: str, name: str, seen: str) -> Held:
    held = find_borehole(session, code, name)
    if held.seen != seen:
        raise invalid({"name": _SAVED_MEANWHILE})
    return held


def save_borehole(desk: Desk, borehole: Borehole, seen: str) -> None:
    code = desk.member.code

    def draft(session: Session) -> list[Record]:
        _as_seen(session, code, borehole.name, seen)
        return drafts(session, code, [borehole])

    desk.record(draft)


def confirm_soils(desk: Desk, name: str, seen: str, choose: Choose) -> None:
    code = desk.member.code

    def draft(session: Session) -> list[Record]:
        chosen = choose(_as_seen(session, code, name, seen).proposals)
        if not chosen:
            raise invalid({"layers": _NONE_TICKED})
        return confirmations(session, code, chosen)

    desk.record(draft)


@dataclass(frozen=True, slots=True)
class Preview:
    """What importing a file would store. `due` names the boreholes that are new or changed."""

    found: Imported
    due: set[str]
    proposals: list[Naming]

    @property
    def fingerprint(self) -> str:
        return _fingerprint(self.proposals)


def _fingerprint(proposals: Sequence[Naming]) -> str:
    return digest(ascii(proposals))


def preview_logs(session: Session, code: str, logs: Logs) -> Preview:
    found = imported(session, code, logs)
    due = {record["name"] for record in drafts(session, code, found.boreholes)}
    return Preview(found, due, proposals_for(found.boreholes))


def import_logs(desk: Desk, logs: Logs, fingerprint: str | None, choose: Choose) -> None:
    """`fingerprint` is the preview's."""
    code = desk.member.code

    def draft(session: Session) -> list[Record]:
        proposals = proposals_for(imported(session, code, logs).boreholes)
        # A form knows a proposal by its number, which someone else's confirmation would move.
        if proposals and fingerprint != _fingerprint(proposals):
            raise invalid({"layers": _CHANGED_AFTER_PREVIEW})
        return drafts(session, code, imported(session, code, logs, choose(proposals)).boreholes)

    desk.record(draft)
