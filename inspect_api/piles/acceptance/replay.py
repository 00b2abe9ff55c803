"""Goes through a pile's readings again, and notes what failed on the way. Pure."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from bilingual.text import Text
from forms import Checklist
from forms.assessment import judge_item
from forms.results import ItemResult
from inspect_api.piles.acceptance.batches_and_files import as_value
from inspect_api.piles.acceptance.failures import Cleared, Failure, Replacement, failures_in
from sync.merge import Merged
from sync.records import VOID, Entry

_Shown = tuple[Failure, Entry]


def _in_goes(readings: Sequence[Entry]) -> Iterator[list[Entry]]:
    """One person's like replacements of an item's points, in a row, are one change. Nobody saw the steps between."""
    for (*_, replaces), alike in groupby(readings, lambda e: (e["item"], e["author"], _how(e), bool(e["replaces"]))):
        go: dict[str, Entry] = {}
        for entry in alike:
            if go and (entry["point"] in go or not replaces):
                yield list(go.values())
                go = {}
            go[entry["point"]] = entry
        yield list(go.values())


def _how(closer: Entry) -> str:
    return {VOID: "failure_voided", "rework": "failure_reworked"}.get(closer.get("reason") or "", "failure_corrected")


class _Replay:
    """A pile's readings under one checklist, in the log's order.

    If it `foresees`, it starts from each slot's first value. Values that fail only together are then seen together,
    though one was replaced before the other arrived.
    """

    def __init__(self, checklist: Checklist, readings: Sequence[Entry], merged: Merged, foresees: bool) -> None:
        self.checklist, self.readings = checklist, readings
        self.replacing: dict[str, list[Entry]] = {}
        self.slots: dict[str, dict[str, dict[str, Entry]]] = {}  # by item, point and id
        for entry in (entry for entry in readings if entry["value"] is not None):
            if foresees and not self._slot(entry):
                self._slot(entry)[entry["id"]] = entry
            for later in merged.replaced_by.get(entry["id"], ()):
                self.replacing.setdefault(later, []).append(entry)

    def _slot(self, reading: Entry) -> dict[str, Entry]:
        return self.slots.setdefault(reading["item"], {}).setdefault(reading["point"], {})

    def run(self) -> list[Cleared]:
        """Each failure that showed just before a reading was replaced."""
        found, gone = list[Cleared](), set[str]()
        for go in _in_goes(self.readings):
            made = [(old, new) for new in go for old in self.replacing.get(new["id"], ()) if old["id"] not in gone]
            found += self._before(made)
            for old, _ in made:
                gone.add(old["id"])
                self._slot(old).pop(old["id"], None)
            for entry in (entry for entry in go if entry["value"] is not None and entry["id"] not in gone):
                self._slot(entry)[entry["id"]] = entry
        return found

    def _before(self, made: Sequence[Replacement]) -> Iterator[Cleared]:
        shown: dict[tuple[str, Text], tuple[Failure, list[Replacement]]] = {}
        for old, new in made:
            for each in self._with(old):
                shown.setdefault(each.fault, (each, []))[1].append((old, new))
        for each, replacements in shown.values():
            first = next((pair for pair in replacements if each.rests_on(pair[0])), replacements[0])
            yield Cleared(_how(first[1]), (each,), *first, tuple(pair for pair in replacements if pair is not first))

    def _judged(self, key: str, old: Entry | None = None) -> list[ItemResult]:
        if (item := self.checklist.item(key)) is None:
            return []
        last = {point: next(reversed(slot.values())) for point, slot in self.slots.get(key, {}).items() if slot}
        last |= {old["point"]: old} if old and old["item"] == key else {}
        values = [as_value(entry) for point, entry in last.items() if item.point(point)]
        return [judge_item(item, values)] if values else []

    def _with(self, old: Entry) -> list[Failure]:
        key = old["item"]
        rules = [rule for rule in self.checklist.rules if key in (*rule.of, *rule.reads)]
        keys = dict.fromkeys((key, *(each for rule in rules if rule.reads for each in (*rule.of, *rule.reads))))
        results = [result for each in keys for result in self._judged(each, old)]
        found = failures_in(self.checklist, results, key)
        return [each for each in found if not each.of_one_reading or each.rests_on(old)]

    def standing(self) -> list[tuple[Failure, Entry]]:
        """After `run`: what fails at the end, each with a reading behind it."""
        results = [result for key in self.slots for result in self._judged(key)]
        return [(each, self._behind(each)) for each in failures_in(self.checklist, results)]

    def _behind(self, found: Failure) -> Entry:
        entries = [entry for slot in self.slots[found.item.key].values() for entry in slot.values()]
        return next(filter(found.rests_on, entries), entries[0])


def replayed(checklist: Checklist, readings: Sequence[Entry], merged: Merged) -> tuple[list[Cleared], _Replay]:
    """Both ways, since a later reading must not hide a failure that showed before it came."""
    foreseen, as_it_went = (_Replay(checklist, readings, merged, foresees) for foresees in (True, False))
    return [*(foreseen.run() if foreseen.replacing else ()), *as_it_went.run()], as_it_went


def ever_failed(checklist: Checklist, readings: Sequence[Entry], merged: Merged) -> tuple[list[Cleared], list[_Shown]]:
    """The failures that were replaced; and all that ever showed, each with a reading behind it."""
    replaced, replay = replayed(checklist, readings, merged)
    return replaced, [*((each.failures[0], each.reading) for each in replaced), *replay.standing()]
