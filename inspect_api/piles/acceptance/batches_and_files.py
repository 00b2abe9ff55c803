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
class BatchesAndFiles:
    """By pile: its live `batches` and `cubes`, voids included, and the `designs` in force.

    Its `former` batches come each with the entry that replaced it. `every_cube` is by id, live or not.
    """

    arrived: set[str] = field(default_factory=set)
    batches: dict[str, list[Entry]] = field(default_factory=dict)
    cubes: dict[str, list[Entry]] = field(default_factory=dict)
    designs: dict[str, Entry] = field(default_factory=dict)
    former: dict[str, list[tuple[Entry, Entry]]] = field(default_factory=dict)
    every_cube: dict[str, Entry] = field(default_factory=dict)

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
        in_date = not found[1:] and alike and {cube["id"] for cube in cubes} == set(batch["cubes"])
        return Batch(self._pooled(cubes, batch), in_date)

    def as_made(self, batch: Entry) -> Batch:
        """With the cubes that it names, whatever has become of them."""
        named = (self.every_cube[key] for key in dict.fromkeys(batch["cubes"]) if key in self.every_cube)
        return Batch(self._pooled([cube for cube in named if cube["value"] is not None], batch))

    def _pooled(self, cubes: Iterable[Entry], batch: Entry) -> dict[str, list[Value]]:
        pooled: dict[str, list[Value]] = {}
        for cube in cubes:
            if cube["pile"] in batch["piles"] and self._fits(cube["pile"], batch):
                name = name_in_batch(PileName.given_in(self.designs[cube["pile"]]))
                pooled.setdefault(name, []).append(as_value(cube))
        return pooled

    def _fits(self, pile: str, batch: Entry) -> bool:
        design = self.designs.get(pile, {})
        same_size = Decimal(design.get("cube_size_mm", 0)) == Decimal(batch["cube_size_mm"])
        return design.get("concrete_grade") == batch["grade"] and same_size


def gather(entries: Iterable[Entry]) -> BatchesAndFiles:
    """From any part of a log, in its order."""
    gathered, mergeable = BatchesAndFiles(), []
    for entry in entries:
        if entry["kind"] == ARRIVAL:
            gathered.arrived.add(entry["sha256"])
        elif entry["kind"] == DESIGN:
            gathered.designs[entry["pile"]] = entry["design"]
        elif entry["kind"] == "batch" or is_cube(entry):
            mergeable.append(entry)
    merged, by_id = merge(mergeable), {entry["id"]: entry for entry in mergeable}
    gathered.every_cube.update((key, entry) for key, entry in by_id.items() if entry["kind"] == "reading")
    for batch in (each for each in by_id.values() if each["kind"] == "batch" and each["id"] in merged.replaced_by):
        for pile in dict.fromkeys(batch["piles"]) if batch.get("reason") != VOID else ():
            gathered.former.setdefault(pile, []).append((batch, by_id[merged.replaced_by[batch["id"]][0]]))
    for entry in merged.live:
        for pile in dict.fromkeys(entry["piles"]) if entry["kind"] == "batch" else ():
            gathered.batches.setdefault(pile, []).append(entry)
        if entry["kind"] == "reading":
            gathered.cubes.setdefault(entry["pile"], []).append(entry)
    return gathered
