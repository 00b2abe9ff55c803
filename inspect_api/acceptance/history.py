"""The failures that a pile once showed, and shows no more. Nobody clears one unseen. Pure."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise

from forms import Assessment, Checklist
from forms.assessment import judge_item
from forms.checklist import Grade, Item
from forms.findings import find
from forms.results import Batch, ItemResult, PointResult, Status
from forms.sentences import against_limit, failure, unended
from forms.text import SEMICOLON, Text
from inspect_api.acceptance.shared import CUBES, Shared, as_value
from inspect_api.piles.revisions import Revision
from sync.merge import Merged
from sync.records import VOID, Entry

_SINGLY = ("each", "worst", "recorded")
_NAMED = Text("{item} {words}", "{item}: {words}")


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
    def weighs(self) -> bool:
        """It is scored, fatal or grave: no mere process check."""
        return self.item.scored or self.point is None


@dataclass(frozen=True, slots=True)
class Cleared:
    """`code` is that of its notice. `reading` is the one that failed, and `closer` the entry that cleared it."""

    code: str
    failures: tuple[Failure, ...]
    reading: Entry
    closer: Entry

    @property
    def key(self) -> str:
        return f"{self.code}:{self.reading['id']}"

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


class _Replay:
    """A pile's readings under one checklist, with their replacements made one by one.

    It starts from each slot's first value, so that values which fail only together are seen together.
    """

    def __init__(self, checklist: Checklist, readings: Sequence[Entry], merged: Merged) -> None:
        self.checklist, self.readings = checklist, readings
        self.replacing: dict[str, list[Entry]] = {}
        self.slots: dict[str, dict[str, dict[str, Entry]]] = {}  # by item, point and id
        for entry in (entry for entry in readings if entry["value"] is not None):
            self.slots.setdefault(entry["item"], {}).setdefault(entry["point"], {entry["id"]: entry})
            for later in merged.replaced_by.get(entry["id"], ()):
                self.replacing.setdefault(later, []).append(entry)

    def run(self) -> Iterator[tuple[Failure, Entry, Entry]]:
        """Each failure that showed just before a reading was replaced, with that reading and its replacement."""
        gone = set()
        for entry in self.readings:
            slot = self.slots.setdefault(entry["item"], {}).setdefault(entry["point"], {})
            for old in (old for old in self.replacing.get(entry["id"], ()) if old["id"] not in gone):
                yield from ((each, old, entry) for each in self._with(old))
                gone.add(old["id"])
                slot.pop(old["id"], None)
            if entry["value"] is not None and entry["id"] not in gone:
                slot[entry["id"]] = entry

    def _judged(self, key: str, old: Entry | None = None) -> list[ItemResult]:
        if (item := self.checklist.item(key)) is None:
            return []
        last = {point: next(reversed(slot.values())) for point, slot in self.slots.get(key, {}).items() if slot}
        last |= {old["point"]: old} if old and old["item"] == key else {}
        values = [as_value(entry) for point, entry in last.items() if item.point(point)]
        return [judge_item(item, values)] if values else []

    def _with(self, old: Entry) -> list[Failure]:
        key, slot = old["item"], f"{old['item']}/{old['point']}"
        rules = [rule for rule in self.checklist.rules if key in (*rule.of, *rule.reads)]
        keys = dict.fromkeys((key, *(each for rule in rules if rule.reads for each in (*rule.of, *rule.reads))))
        results = [result for each in keys for result in self._judged(each, old)]
        found = failures_in(self.checklist, results, key)
        return [each for each in found if not each.point or each.item.judged not in _SINGLY or slot in each.slots]

    def standing(self) -> list[tuple[Failure, Entry]]:
        """After `run`: what fails at the end, each with a reading behind it."""
        results = [result for key in self.slots for result in self._judged(key)]
        return [(each, self._behind(each)) for each in failures_in(self.checklist, results)]

    def _behind(self, found: Failure) -> Entry:
        entries = [entry for slot in self.slots[found.item.key].values() for entry in slot.values()]
        own = (e for e in entries if f"{found.item.key}/{found.item.judged_point(e['point'])}" in found.slots)
        return next(own, entries[0])


def _taken_before(reading: Entry, revision: Entry) -> bool:
    """A reading that waited on a tablet arrives after the revision that it came before."""
    if reading["seq"] < revision["seq"] or not (reading.get("taken_at") and "received_at" in revision):
        return bool(reading["seq"] < revision["seq"])
    return datetime.fromisoformat(reading["taken_at"]) < datetime.fromisoformat(revision["received_at"])


def _how(closer: Entry) -> str:
    return {VOID: "failure_voided", "rework": "failure_reworked"}.get(closer.get("reason") or "", "failure_corrected")


def _replaced(replay: _Replay) -> Iterator[Cleared]:
    for found, old, closer in replay.run():
        yield Cleared(_how(closer), (found,), old, closer)


def _revised(earlier: Revision, later: Revision, readings: Sequence[Entry], merged: Merged) -> Iterator[Cleared]:
    taken = [reading for reading in readings if _taken_before(reading, later.record)]
    before, after = (_Replay(each.checklist, taken, merged) for each in (earlier, later))
    yield from _replaced(before)
    if not (failed := before.standing()):
        return
    list(after.run())
    still = {found.what for found, _ in after.standing()}
    for found, reading in failed:
        if found.what not in still:
            item = later.checklist.item(reading["item"])
            code = "limit_loosened" if item and item.point(reading["point"]) else "failure_without_slot"
            yield Cleared(code, (found,), reading, later.record)


def _strength(item: Item, cubes: Iterable[Entry], batch: Batch | None = None) -> tuple[Failure, ...]:
    result = judge_item(item, map(as_value, cubes), batch)
    return (Failure(item, item.key, failure(result), ()),) if result.tally.failed else ()


def _batched(pile: str, assessment: Assessment, shared: Shared) -> Iterator[Cleared]:
    result = assessment.of(CUBES)
    if result is None or result.tally.failed:
        return
    own = [cube for cube in shared.cubes_of([pile]) if cube["value"] is not None]
    for batch in shared.in_force(pile)[:1]:
        if alone := _strength(result.item, own):
            yield Cleared("failure_pooled", alone, own[0], batch)
    for batch, closer in shared.former.get(pile, ()):
        if together := _strength(result.item, own, shared.as_made(batch)):
            yield Cleared("failed_batch_changed", together, batch, closer)


def cleared_failures(
    revisions: Sequence[Revision], entries: Sequence[Entry], merged: Merged, assessment: Assessment, shared: Shared
) -> list[Cleared]:
    """`entries` are in the log's order, which only decides to whom a failure is put down."""
    checklist, found = revisions[-1].checklist, list[Cleared]()
    readings = [entry for entry in entries if entry["kind"] == "reading"]
    for earlier, later in pairwise(revisions):
        found += _revised(earlier, later, readings, merged)
    if any(reading["id"] in merged.replaced_by for reading in readings):
        found += _replaced(_Replay(checklist, readings, merged))
    standing = failures_in(checklist, [*assessment.items, *assessment.fields]) if found else []
    return [*_each_once(found, standing), *_batched(revisions[-1].record["pile"], assessment, shared)]


def _each_once(found: Sequence[Cleared], standing: Sequence[Failure]) -> Iterable[Cleared]:
    """A failure belongs to the last change before which it showed. One that still shows as it was is not cleared."""
    last = {(each.failures[0].what, each.failures[0].words): each for each in found}
    shown = {(each.what, each.words) for each in standing}
    cleared = [each for fault, each in last.items() if fault not in shown]
    by_key: dict[str, dict[str, Failure]] = {}
    for each in cleared:
        by_key.setdefault(each.key, {})[each.failures[0].what] = each.failures[0]
    return {each.key: replace(each, failures=tuple(by_key[each.key].values())) for each in cleared}.values()
