"""What fails among a pile's judged items, and what became of it. Pure."""

from collections.abc import Sequence
from dataclasses import dataclass

from bilingual.text import SEMICOLON, Text
from forms import Checklist
from forms.checklist import Grade, Item
from forms.findings import find
from forms.results import ItemResult, PointResult, Status
from forms.sentences import against_limit, unended
from sync.records import DESIGN, Entry

_SINGLY = ("each", "worst", "recorded")
_NAMED = Text("{item} {words}", "{item}: {words}")

Replacement = tuple[Entry, Entry]  # a reading, and the one that took its place


@dataclass(frozen=True, slots=True)
class Failure:
    """A failed point, an item that fails as a whole, or else a fatal or grave finding, which has no `point`.

    `what` is the same for the same fault, whatever its figures. `slots` are its points, as item/point.
    """

    item: Item
    what: str
    words: Text
    slots: tuple[str, ...]
    point: PointResult | None = None

    @property
    def named(self) -> Text:
        return _NAMED.fill(item=self.item.label, words=self.words) if self.point else self.words

    @property
    def fault(self) -> tuple[str, Text]:
        """With its figures, and so with its limit."""
        return self.what, self.words

    @property
    def of_one_reading(self) -> bool:
        return self.point is not None and self.item.judged in _SINGLY

    def rests_on(self, reading: Entry) -> bool:
        return f"{reading['item']}/{self.item.judged_point(reading['point'])}" in self.slots

    @property
    def weighs(self) -> bool:
        """It is scored, fatal or grave: no mere process check."""
        return self.item.scored or self.point is None


@dataclass(frozen=True, slots=True)
class Cleared:
    """`code` is that of its notice. `reading` is the one that failed, and `closer` the entry that cleared it.

    `further` are the readings that were replaced in the same go, where the failure was theirs together.
    """

    code: str
    failures: tuple[Failure, ...]
    reading: Entry
    closer: Entry
    further: tuple[Replacement, ...] = ()

    @property
    def by_design(self) -> bool:
        return bool(self.closer["kind"] == DESIGN)

    @property
    def about(self) -> str:
        """One reading may see its limit changed twice."""
        return f"{self.reading['id']}:{self.closer['id'][:8]}" if self.by_design else str(self.reading["id"])

    @property
    def key(self) -> str:
        return f"{self.code}:{self.about}"

    @property
    def item(self) -> Item:
        return self.failures[0].item

    @property
    def words(self) -> Text:
        return SEMICOLON.join(each.named for each in self.failures)


def failures_in(checklist: Checklist, results: Sequence[ItemResult], of: str | None = None) -> list[Failure]:
    """All of them, or those that rest on the item `of`."""
    found = []
    for result in (each for each in results if of in (None, each.item.key)):
        item, failed = result.item, [point for point in result.points if point.status is Status.FAIL]
        slots = tuple(f"{item.key}/{point.point}" for point in failed)
        if item.judged in _SINGLY:
            found += [Failure(item, s, against_limit(result, p), (s,), p) for p, s in zip(failed, slots, strict=True)]
        elif failed:
            worst = min(failed, key=lambda point: point.margin or 0)
            found.append(Failure(item, item.key, against_limit(result, worst), slots, worst))
    serious = [rule for rule in checklist.rules if rule.grade is not Grade.NOTICE]
    for finding in find(checklist, results, [rule for rule in serious if of in (None, *rule.of, *rule.reads)]):
        if item_found := checklist.item(finding.slots[0].partition("/")[0]):
            found.append(Failure(item_found, finding.key, unended(finding), finding.slots))
    return found
