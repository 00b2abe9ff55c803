"""What a pile's assessment reads beyond its own entries: files' arrivals, and strength batches."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from forms import Value
from forms.names import PileName
from forms.quantities import WORDED
from forms.results import Batch
from sync.merge import merge
from sync.records import ARRIVAL, DESIGN, VOID, Entry

CUBES = "concrete_strength"


def as_value(reading: Entry) -> Value:
    value = reading["value"] if reading["unit"] in WORDED else Decimal(reading["value"])
    return Value(reading["item"], reading["point"], value, reading["unit"])


def is_cube(entry: Entry) -> bool:
    return bool(entry["kind"] == "reading" and entry["item"] == CUBES)


def name_in_batch(name: PileName) -> str:
    """What a pile's groups of cubes are named after, once they are pooled."""
    return " · ".join(filter(None, name))


@dataclass(frozen=True, slots=True)
class Shared:
    """By pile: its live `batches` and `cubes`, voids included, and the `designs` in force."""

    arrived: set[str] = field(default_factory=set)
    batches: dict[str, list[Entry]] = field(default_factory=dict)
    cubes: dict[str, list[Entry]] = field(default_factory=dict)
    designs: dict[str, Entry] = field(default_factory=dict)

    def cubes_of(self, piles: Iterable[str]) -> list[Entry]:
        return [cube for pile in dict.fromkeys(piles) for cube in self.cubes.get(pile, ())]

    def evidence(self, pile: str) -> list[str]:
        """A pile's batch and the other piles' cubes in it, so that a change to one stales them all."""
        others = [other for batch in self.in_force(pile) for other in batch["piles"] if other != pile]
        return [entry["id"] for entry in (*self.batches.get(pile, ()), *self.cubes_of(sorted(others)))]

    def in_force(self, pile: str) -> list[Entry]:
        return [batch for batch in self.batches.get(pile, ()) if batch.get("reason") != VOID]

    def batch(self, pile: str) -> Batch | None:
        if not (found := self.in_force(pile)):
            return None
        batch, members = found[0], dict.fromkeys(found[0]["piles"])
        cubes = [cube for cube in self.cubes_of(members) if cube["value"] is not None]
        alike = all(self._fits(member, batch) for member in members)
        if found[1:] or not alike or {cube["id"] for cube in cubes} != set(batch["cubes"]):
            return Batch({}, in_date=False)
        pooled: dict[str, list[Value]] = {}
        for cube in cubes:
            design = self.designs[cube["pile"]]
            pooled.setdefault(name_in_batch(PileName.given_in(design)), []).append(as_value(cube))
        return Batch(pooled)

    def _fits(self, pile: str, batch: Entry) -> bool:
        design = self.designs.get(pile, {})
        same_size = Decimal(design.get("cube_size_mm", 0)) == Decimal(batch["cube_size_mm"])
        return design.get("concrete_grade") == batch["grade"] and same_size


def gather(entries: Iterable[Entry]) -> Shared:
    """From any part of a log, in its order."""
    shared, mergeable = Shared(), []
    for entry in entries:
        if entry["kind"] == ARRIVAL:
            shared.arrived.add(entry["sha256"])
        elif entry["kind"] == DESIGN:
            shared.designs[entry["pile"]] = entry["design"]
        elif entry["kind"] == "batch" or is_cube(entry):
            mergeable.append(entry)
    for entry in merge(mergeable).live:
        for pile in dict.fromkeys(entry["piles"]) if entry["kind"] == "batch" else ():
            shared.batches.setdefault(pile, []).append(entry)
        if entry["kind"] == "reading":
            shared.cubes.setdefault(entry["pile"], []).append(entry)
    return shared
