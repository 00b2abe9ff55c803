"""A log that needs no database, for the pure derivation."""

import forms
from inspect_api.piles.acceptance.batches_and_files import gather
from inspect_api.piles.acceptance.derive import derive
from inspect_api.piles.designs.revisions import read_revision, revise
from tests.support.cases import WHEN, correction, record

PILE, OTHER = "pile", "other"


class Log:
    def __init__(self, pile, other=None):
        """`pile` and `other` are of `unsound.Pile`. `taken` has the first one's readings, by slot."""
        self.pile, self.log = pile, []
        self.taken = self.build(PILE, pile)
        self.others = self.build(OTHER, other) if other else {}

    def build(self, name, pile):
        self.design(name, pile.design | {"code": name})
        self.add("inspector", *(taken := pile.readings(name)).values())
        return taken

    def add(self, role, *records):
        for each in records:
            self.log.append({"author": role, "role": role, "seq": len(self.log) + 1, "received_at": WHEN} | each)

    def design(self, pile, design):
        earlier = [read_revision(each) for each in self.log if each["kind"] == "design" and each["pile"] == pile]
        if revision := revise(pile, forms.load_design(design), earlier, self.pile.grading):
            self.add("admin", revision.record)

    def revise(self, **changes):
        self.design(PILE, self.state.revisions[-1].record["design"] | changes)

    def enter(self, values, reason="correction", role="inspector", **fields):
        """By slot. Each replaces what this log last took there."""
        made = self.pile._replace(changes={slot: value or "0" for slot, value in values.items()}).readings(PILE)
        for slot, value in values.items():
            old = self.taken.get(slot)
            self.taken[slot] = (correction(old, value, reason if value else "void") if old else made[slot]) | fields
            self.add(role, self.taken[slot])

    def decide(self, kind, **fields):
        self.add("engineer", made := record(kind, PILE, **fields))
        return made

    def state_of(self, pile):
        return derive([each for each in self.log if each["pile"] == pile], gather(self.log))

    @property
    def state(self):
        return self.state_of(PILE)
