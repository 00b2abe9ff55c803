"""Which entries are live. The answer depends on no arrival order and no clock."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from sync.records import ENGINEER, Entry


@dataclass(frozen=True, slots=True)
class Merged:
    """`live` is what nothing replaces, voids included. The other two are ids."""

    live: list[Entry]
    replaced_by: dict[str, list[str]]
    in_cycle: frozenset[str]


def _slot(entry: Entry) -> tuple[object, ...]:
    own = {"reading": ("item", "point"), "not_applicable": ("item",)}.get(entry["kind"], ())
    return entry["kind"], entry.get("pile"), *(entry[name] for name in own)


def may_replace(entry: Entry, target: Entry) -> bool:
    if _slot(entry) != _slot(target):
        return False
    # Whoever may withdraw a pile may take that back, and whoever may record a gauge or a borehole may do so again.
    if entry["role"] == ENGINEER or entry["kind"] in ("withdrawal", "gauge", "borehole"):
        return True
    # Only an engineer lifts an engineer's decision, even one that they made before a demotion.
    decision = target["kind"] == "signoff" and target["role"] == ENGINEER
    return entry["author"] == target["author"] and not decision


def merge(entries: Iterable[Entry]) -> Merged:
    by_id = {entry["id"]: entry for entry in sorted(entries, key=lambda entry: entry["id"])}
    links = {
        key: {old for old in entry.get("replaces", ()) if old in by_id and may_replace(entry, by_id[old])}
        for key, entry in by_id.items()
    }
    reach = {key: _reachable(key, links) for key in _not_peeled(links)}
    replaced_by: dict[str, list[str]] = {}
    in_cycle = set()
    for key, targets in links.items():
        for old in targets:
            if key in reach.get(old, ()):
                in_cycle.add(key)
            else:
                replaced_by.setdefault(old, []).append(key)
    live = [entry for key, entry in by_id.items() if key not in replaced_by]
    return Merged(live, replaced_by, frozenset(in_cycle))


def _not_peeled(links: dict[str, set[str]]) -> list[str]:
    """Peel off whatever nothing points at, again and again. Only a cycle leaves anything."""
    pointed_at = Counter(old for targets in links.values() for old in targets)
    loose = [key for key in links if not pointed_at[key]]
    while loose:
        for old in links[loose.pop()]:
            pointed_at[old] -= 1
            if not pointed_at[old]:
                loose.append(old)
    return [key for key in links if pointed_at[key]]


def _reachable(start: str, links: dict[str, set[str]]) -> set[str]:
    seen: set[str] = set()
    ahead = [start]
    while ahead:
        fresh = links[ahead.pop()] - seen
        seen |= fresh
        ahead += fresh
    return seen
