"""Design records: making the next one of a pile, and reading them back. No database."""

import threading
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import lru_cache
from json import loads

from cachetools import LRUCache, cached

from bilingual.text import Text
from forms import Checklist, Design, compile_checklist, load_design
from forms.checklist import FINAL
from forms.design import number_bulbs
from forms.design_schema import dump_design
from forms.standard import latest_version
from sync.canonical import canonical, derived_id
from sync.records import DESIGN, Record

WHY = "why"  # only a revision that moves its pile to a newer version has it
_CONTENT = ("design", "standard_version", "grading")


@dataclass(frozen=True, slots=True)
class Revision:
    record: Record
    design: Design

    @property
    def id(self) -> str:
        return str(self.record["id"])

    @property
    def version(self) -> int:
        return int(self.record["standard_version"])

    @property
    def newest_version(self) -> int:
        return latest_version(self.design.standard)

    @property
    def outdated(self) -> bool:
        return self.version < self.newest_version

    @property
    @cached(LRUCache(256), lambda self: canonical([self.record[name] for name in _CONTENT]), threading.Lock())
    def checklist(self) -> Checklist:
        return compile_checklist(self.design, self.record["grading"], self.record["standard_version"])


@lru_cache(maxsize=4096)
def _load(text: str) -> Design:
    return load_design(loads(text))


def read_revision(record: Record) -> Revision:
    return Revision(record, _load(canonical(record["design"])))


def design_record(pile: str, previous: str | None, design: Design, version: int, grading: str) -> Record:
    # The id covers the version and the grading, so that no sign-off can come to rest on other limits.
    content = {"design": dump_design(design), "standard_version": version, "grading": grading}
    return {
        "id": derived_id(DESIGN, pile, previous, content),
        "kind": DESIGN,
        "pile": pile,
        "previous": previous,
    } | content


def revise(pile: str, design: Design, earlier: Sequence[Revision], grading: str) -> Revision | None:
    """The next revision, or None if the design is unchanged. It keeps the grading, and takes the newest version."""
    design = number_bulbs(design, [revision.design for revision in earlier])
    if earlier and design == earlier[-1].design:
        return None
    previous, grading = (earlier[-1].id, earlier[-1].record["grading"]) if earlier else (None, grading)
    return Revision(design_record(pile, previous, design, latest_version(design.standard), grading), design)


def move(last: Revision, why: Text) -> Revision:
    """The same design under the newest version. Its id leaves out `why`, so after a restore it is made again alike."""
    record = design_record(last.record["pile"], last.id, last.design, last.newest_version, last.record["grading"])
    return Revision(record | {WHY: asdict(why)}, last.design)


def in_retrospect(revisions: Sequence[Revision]) -> list[Revision]:
    """A pile of the newest version has its past judged by it too, since it sees faults that older ones missed."""
    if revisions[-1].outdated:
        return list(revisions)
    return [Revision(each.record | {"standard_version": each.newest_version}, each.design) for each in revisions]


def governing(revisions: Sequence[Revision], stage: str) -> Revision:
    """The revision that a hold point rests on: the one that last changed its limits."""
    found = revisions[-1]
    for earlier in () if stage == FINAL else reversed(revisions[:-1]):
        if earlier.id != found.record["previous"]:  # a move that a rescued revision went past
            continue
        if not earlier.checklist.asks_the_same(found.checklist, stage):
            break
        found = earlier
    return found


def _in_words(value: object) -> str:
    if isinstance(value, list):
        return "; ".join(" ".join(map(str, row.values())) for row in value) or "—"
    return "—" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def changes(earlier: Sequence[Revision], design: Design) -> list[tuple[str, str, str]]:
    """How a design differs from the last of the earlier ones: (field, old, new)."""
    old, new = dump_design(earlier[-1].design), dump_design(number_bulbs(design, [each.design for each in earlier]))
    return [
        (key, _in_words(old.get(key)), _in_words(new.get(key))) for key in old | new if old.get(key) != new.get(key)
    ]
