"""Seeded random histories of one pile, as a log that needs no database."""

from decimal import Decimal

from inspect_api.piles.acceptance.batches_and_files import gather
from inspect_api.piles.acceptance.structures import Piers
from inspect_api.piles.designs.revisions import design_record
from tests.support.cases import correction, reading, record
from tests.support.logs import OTHER, PILE, Log
from tests.support.random_piles import random_pile, worsened
from tests.support.unsound import Pile

LOOSER = [{"sediment_limit_mm": "2000"}, {"required_kn": "1"}, {"initial_set_h": "72"}, {"bulb_shift_m": "5"}]
LOOSER += [{"concrete_grade": "C10"}, {"far_out_factor": "5"}, {"bulbs": []}]


def live_readings(state):
    """In the log's order, since their ids are not seeded."""
    return sorted(state.live("reading"), key=lambda entry: entry["seq"])


class History(Log):
    def __init__(self, chance):
        self.chance, self.sound = chance, random_pile(chance)
        while not self.sound.judged().stages["final"].acceptable:
            self.sound = random_pile(chance)
        pile = self.sound
        for _ in range(chance.randint(1, 3)):
            pile = worsened(chance, pile)
        super().__init__(pile, Pile(pile.kind, {}))

    def structure_were_it_withdrawn(self):
        self.add("admin", record("withdrawal", PILE, comment="Gone."))
        piers = Piers()
        for pile in (PILE, OTHER):
            piers.add(self.state_of(pile))
        self.log.pop()
        return next(piers.graded()).graded

    def step(self, state):
        chance, live = self.chance, live_readings(state)
        amiss = {slot.split("/")[0] for slot in state.stages["final"].outcome.failed_points}
        old = chance.choice([each for each in live if each["item"] in amiss] or live)
        good = self.sound.readings(PILE).get(f"{old['item']}/{old['point']}", old)["value"]
        match chance.choice(["correction", "rework"] * 4 + ["void", "mark", "design", "batch"] * 2 + ["away"]):
            case "void":
                self.add("inspector", correction(old, None, "void"))
            case "correction" | "rework" as reason:
                self.add("inspector", correction(old, good, reason))
            case "mark":
                self.add("engineer", record("not_applicable", PILE, item=old["item"], comment="No."))
            case "design":
                self.revise(**chance.choice(LOOSER))
            case "batch":
                self.batch(state)
            case "away":
                self.add("engineer", record("withdrawal", PILE, comment="Gone."))

    def batch(self, state):
        cubes = [each["id"] for each in gather(self.log).cubes_of([PILE, OTHER]) if each["value"]]
        about = {"name": "b", "mix": "A", "grade": "C30", "cube_size_mm": "150", "piles": [PILE, OTHER]}
        replaces = [each["id"] for each in state.batches]
        self.add("engineer", record("batch", None, cubes=cubes, replaces=replaces, **about))

    def is_accepted_if_signed(self, state):
        """By a client that knows nothing of findings."""
        evidence = state.stages["final"].evidence
        self.add("engineer", record("signoff", PILE, stage="final", decision="accept", evidence=evidence))
        return self.state.acceptance == "accepted"


class Tangled(History):
    """With all else that a site does: rivals, slips, late and misplaced readings, outliers and signatures."""

    TWISTS = ("slip", "nudge", "rival", "misplace", "overfill", "retime", "sign")
    TWISTS += ("pool", "end_batch", "drop_bulb", "change_version")

    def step(self, state):
        if self.chance.random() < 0.4:
            super().step(state)
        else:
            self.twist(self.chance.choice(self.TWISTS), state)

    def twist(self, name, state):
        getattr(self, name)(state, self.chance.choice([e for e in live_readings(state) if e["unit"] != "time"]))

    def slip(self, _, old):
        """Twice: the second may put it right, leave it just inside, or only write it otherwise."""
        value = Decimal(old["value"])
        wrong = correction(old, f"{value * Decimal(self.chance.choice(['0.9', '0.9', '1.1', '10', '-1'])):f}")
        again = self.chance.choice([old["value"], old["value"], f"{Decimal(wrong['value']):.9f}"])
        self.add("inspector", wrong, correction(wrong, again) | {"comment": "{看错了}"})

    def nudge(self, state, _):
        """A narrow hole is corrected to its limit, or to well over it."""
        least = state.checklist.item("hole_diameter").point("1").limit.at_least
        narrow = reading(PILE, "hole_diameter/2", str(least - 10))
        self.add("inspector", narrow, correction(narrow, str(least + self.chance.choice([0, 10, 10, 11]))))

    def rival(self, _, old):
        rival = correction(old, f"{Decimal(old['value']) * 3:f}") | {"replaces": [], "reason": None}
        self.add("engineer", rival)
        settled = correction(old, old["value"], "resolution") | {"replaces": [old["id"], rival["id"]]}
        self.add("engineer", *self.chance.choice([[], [settled], [correction(rival, None, "void")]]))

    def misplace(self, _, old):
        day = self.chance.choice(["05-01", "05-03", "05-09"])
        slot, value = self.chance.choice([("slump/7", "200"), ("hole_diameter/7", "2500"), ("bulb_diameter/9", "1")])
        self.add("engineer", reading(PILE, slot, value, taken_at=f"2026-{day}T09:00:00Z"))
        self.sign(self.state)

    def retime(self, *_):
        """A load that came half a day late is put back, on a pile whose cubes are dated before it."""
        first, late = (reading(PILE, f"load_time/{n}", f"2026-05-06T{n:02}:00:30Z", "time") for n in (8, 20))
        self.add("inspector", first, late, correction(late, "2026-05-06T17:15:00+08:00"))

    def overfill(self, state, _):
        poured = [each["id"] for each in state.live("reading") if each["item"] == "concrete_volume"]
        self.add("inspector", outlier := reading(PILE, "concrete_volume/1", "900", replaces=poured))
        if self.chance.random() < 0.5:
            self.add(self.chance.choice(["engineer", "inspector"]), correction(outlier, "900.0", "resolution"))
        else:
            self.sign(self.state, stage=self.chance.choice(["pour", "final"]), decision="concession")

    def sign(self, state, _=None, stage=None, decision=None):
        key = stage or self.chance.choice(["final", *state.stages])
        decision = decision or self.chance.choice(["accept", "concession", "concession", "reject"])
        shown = [*state.stages[key].outcome.failed_points, *(each.key for each in state.findings_at(key))]
        said = {"evidence": state.stages[key].evidence, "acknowledged": shown[self.chance.random() < 0.2 :]}
        self.add("engineer", record("signoff", PILE, stage=key, decision=decision, **said))

    def pool(self, state, _, weak=PILE, mpa="34"):
        """Cubes that fail on their own, with the neighbour's."""
        cubes = [each for each in gather(self.log).cubes_of([weak]) if each["value"]]
        self.add("inspector", *(correction(each, mpa) for each in cubes))
        self.batch(state)

    def end_batch(self, state, old):
        self.pool(state, old, OTHER, "20")
        self.add("engineer", *(correction(each, None, "void") for each in self.state.batches))

    def drop_bulb(self, state, _):
        if design := state.design.bulbs and state.revisions[-1].record["design"]:
            small = reading(PILE, f"bulb_diameter/{design['bulbs'][0]['number']}", "1600")
            self.add("inspector", small)
            self.design(PILE, design | {"bulbs": design["bulbs"][1:]})

    def change_version(self, state, _):
        last = state.revisions[-1]
        version = 3 - last.record["standard_version"]
        self.add("admin", design_record(PILE, last.id, last.design, version, last.record["grading"]))
