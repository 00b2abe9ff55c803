"""The failures that a pile once showed, and shows no more. Nobody clears one unseen. Pure."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from forms import Assessment
from forms.assessment import judge_item
from forms.checklist import Item
from forms.results import Batch
from forms.sentences import failure
from inspect_api.piles.acceptance.batches_and_files import CUBES, BatchesAndFiles, as_value
from inspect_api.piles.acceptance.failures import Cleared, Failure, failures_in
from inspect_api.piles.acceptance.replay import ever_failed, replayed
from inspect_api.piles.designs.revisions import Revision, in_retrospect
from sync.merge import Merged
from sync.records import Entry


def _before_revision(readings: Sequence[Entry], revision: Entry) -> list[list[Entry]]:
    """By the log, and by their own times too: one that waited on a tablet arrives after the revision."""
    arrived = [reading for reading in readings if reading["seq"] < revision["seq"]]
    if "received_at" not in revision:
        return [arrived]
    made_at = datetime.fromisoformat(revision["received_at"])
    late = (each for each in readings[len(arrived) :] if each.get("taken_at"))
    taken = [*arrived, *(each for each in late if datetime.fromisoformat(each["taken_at"]) < made_at)]
    return [taken, arrived] if len(taken) > len(arrived) else [arrived]


def _revised(earlier: Revision, later: Revision, taken: Sequence[Entry], merged: Merged) -> Iterator[Cleared]:
    """A failure that the revision ends or alters, even one whose reading had been replaced by then."""
    replaced, failed = ever_failed(earlier.checklist, taken, merged)
    yield from replaced
    if not failed:
        return
    still = {(found.fault, found.slots) for found, _ in ever_failed(later.checklist, taken, merged)[1]}
    for found, reading in failed:
        if (found.fault, found.slots) not in still:
            item = later.checklist.item(reading["item"])
            code = "limit_loosened" if item and item.point(reading["point"]) else "failure_without_slot"
            yield Cleared(code, (found,), reading, later.record)


def _strength(item: Item, cubes: Iterable[Entry], batch: Batch | None = None) -> tuple[Failure, ...]:
    result = judge_item(item, map(as_value, cubes), batch)
    return (Failure(item, item.key, failure(result), ()),) if result.tally.failed else ()


def _batched(pile: str, assessment: Assessment, batches_and_files: BatchesAndFiles) -> Iterator[Cleared]:
    result = assessment.of(CUBES)
    if result is None or result.tally.failed:
        return
    own = [cube for cube in batches_and_files.cubes_of([pile]) if cube["value"] is not None]
    for batch in batches_and_files.in_force(pile)[:1]:
        if alone := _strength(result.item, own):
            yield Cleared("failure_pooled", alone, own[0], batch)
    for batch, closer in batches_and_files.former.get(pile, ()):
        if together := _strength(result.item, own, batches_and_files.as_made(batch)):
            yield Cleared("failed_batch_changed", together, batch, closer)


def cleared_failures(
    revisions: Sequence[Revision],
    entries: Sequence[Entry],
    merged: Merged,
    assessment: Assessment,
    batches_and_files: BatchesAndFiles,
) -> list[Cleared]:
    """`entries` are in the log's order, which only decides to whom a failure is put down."""
    checklist, found = revisions[-1].checklist, list[Cleared]()
    readings = [entry for entry in entries if entry["kind"] == "reading"]
    for earlier, later in pairwise(in_retrospect(revisions)):
        for taken in _before_revision(readings, later.record):
            found += _revised(earlier, later, taken, merged)
    if any(reading["id"] in merged.replaced_by for reading in readings):
        found += replayed(checklist, readings, merged)[0]
    standing = failures_in(checklist, [*assessment.items, *assessment.fields]) if found else []
    return [*_each_once(found, standing), *_batched(revisions[-1].record["pile"], assessment, batches_and_files)]


def _each_once(found: Sequence[Cleared], standing: Sequence[Failure]) -> Iterable[Cleared]:
    """A failure belongs to the last change before which it showed. One that still shows as it was is not cleared."""
    last = {(each.by_design, each.failures[0].fault): each for each in found}
    shown = {each.fault for each in standing}
    cleared = [each for (_, fault), each in last.items() if fault not in shown]
    by_key: dict[str, dict[str, Failure]] = {}
    for each in cleared:
        by_key.setdefault(each.key, {})[each.failures[0].what] = each.failures[0]
    return {each.key: replace(each, failures=tuple(by_key[each.key].values())) for each in cleared}.values()
