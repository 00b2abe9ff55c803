"""Made-up piles that are unsound in one way each, with a sound neighbour. For the server and the tablet."""

from decimal import Decimal
from typing import NamedTuple

import forms
from tests.support import cases, other_piles
from tests.support.other_piles import cubes, load_test

BULBED, BORED = ("dx", "plate"), ("dx", "plate", "plain")
TUBED = ("hammered", "pressed")
EVERY = (*BORED, "hammered")


def design_of(kind, changes):
    return cases.design(kind, **changes) if kind in BULBED else other_piles.design(kind, **changes)


def slots_of(kind, changes):
    merged = (cases.values(kind) if kind in BULBED else other_piles.READINGS[kind]) | changes
    return {slot: value for slot, value in merged.items() if value is not None}


class Pile(NamedTuple):
    kind: str
    changes: dict
    design_changes: dict | None = None
    grading: str = "f80-2004"

    @property
    def design(self):
        return design_of(self.kind, self.design_changes or {})

    @property
    def checklist(self):
        return forms.compile_checklist(forms.load_design(self.design), self.grading)

    def readings(self, pile):
        """By slot."""
        checklist, slots = self.checklist, slots_of(self.kind, self.changes)
        unit_of = lambda slot: checklist.item(slot.split("/")[0]).unit
        return {slot: cases.reading(pile, slot, value, unit_of(slot)) for slot, value in slots.items()}

    def values(self):
        typed = lambda each: each["value"] if each["unit"] in ("text", "time") else Decimal(each["value"])
        return [forms.Value(r["item"], r["point"], typed(r), r["unit"]) for r in self.readings("").values()]

    def judged(self):
        return forms.assess(self.checklist, self.values())


class Case(NamedTuple):
    """`result` is the grade of the finding `code`, or else the verdict."""

    result: str
    code: str | None
    unsound: Pile
    sound: Pile

    def __str__(self):
        return f"{self.code or self.result}-{self.unsound.kind}-{next(iter(self.unsound.changes), '')}"


def each(kinds, result, code, bad, good, design=None, grading="f80-2004"):
    pile = lambda kind, changes: Pile(kind, changes, design, grading)
    return [Case(result, code, pile(kind, bad), pile(kind, good)) for kind in kinds]


def one(kinds, result, code, slot, bad, good, design=None, **options):
    return each(kinds, result, code, {slot: bad}, {slot: good}, design, **options)


def loads_at(*times):
    return {f"load_time/{n}": on(4, time) for n, time in enumerate(times, 1)}


def on(day, time="08:00"):
    return f"2026-05-{day:02}T{time}:00+08:00"


def by_bulb(item, *values, stroke=""):
    return {f"{item}/{n}{stroke}": value for n, value in enumerate(values, 1)}


def strokes(item, bulbs, value, count=2):
    return {f"{item}/{bulb}.{n}": value for bulb in range(1, bulbs + 1) for n in range(1, count + 1)}


_RISING = [(2000, 3), (4000, 7), (6000, 12)]
_HELD = load_test(*_RISING, (8000, 17), (12000, 30))
_NEEDS_6000 = {"required_kn": "6000"}
_STEPPED = {"upper_diameter_mm": "2000", "step_depth_m": "20"}
_UPPER = {"hole_diameter/upper": "2020"}
_BASED = {"length_m": "15", "base_height_mm": "2400"}
_STRATA = {"layers": [{"bottom_m": "22.2", "name": "中砂"}, {"bottom_m": "60", "name": "黏土"}]}
_CLOSE = {
    "bulbs": [bulb | {"depth_m": m} for bulb, m in zip(cases.design()["bulbs"], ("22", "26.2", "36"), strict=True)]
}
_TOP_AT_4 = {"top_level_m": "4"}
_LEVELS = {"casing_level/1": "9", "hole_depth/1": "45.1"}  # 2.5 m higher than the design took it to be
_NO_THIRD = cubes(3, None, None, None)
_BEGUN = {"pour_started/1": "2026-05-04T06:00:00+08:00"}
_TREMIE = {"sounding/1": "20"}


def beside(shared, kinds, result, code, slot, bad, good, design=None):
    """As `one`, on piles that also have the `shared` readings."""
    return each(kinds, result, code, shared | {slot: bad}, shared | {slot: good}, design)


def _in(soil):
    return {"layers": [{"bottom_m": "100", "name": soil}]}


def slurry(index, top, middle, bottom):
    return {f"slurry_{index}/top": top, f"slurry_{index}/middle": middle, f"slurry_{index}/bottom": bottom}


def stated_mean(sampled):
    """Two samples of the density, and a mean that passes."""
    return slurry("density", sampled, sampled, None) | {"slurry_density/mean": "1.08"}


def rounds(fill, dry):
    return {"fill_volume/1": fill, "fill_volume/2": None, "dry_concrete/1": dry, "dry_concrete/2": None}


CASES = [
    *one(EVERY, "fatal", "integrity", "integrity_class/1", "4", "2"),
    *one(EVERY[:1], "fatal", "integrity", "integrity_class/1", "3", "1"),
    *each(EVERY, "fatal", "load_test_failed", load_test(*_RISING, (8000, 110)), _HELD, _NEEDS_6000),
    # A slip in another step, or an implausible last one, must not hide the plunge.
    *each(["dx"], "fatal", "load_test_failed", load_test((2000, 9), *_RISING[1:], (8000, 1100)), _HELD, _NEEDS_6000),
    *one(["plate"], "fatal", "load_test_failed", "steep_drop/1", "11999", "12000", _NEEDS_6000),
    *one(BORED, "fatal", "tremie_out", "tremie_embedment/1", "-0.5", "2"),
    *one(["plate"], "fatal", "tremie_out", "tremie_embedment/4", "0", "0.01"),
    *one(["plate"], "fatal", "tremie_out", "first_embedment/1", "0", "1"),
    *each(["plate"], "fatal", "tremie_out", _TREMIE | {"tremie_length/1": "20"}, _TREMIE | {"tremie_length/1": "23"}),
    *one(BORED, "fatal", "top_low", "over_pour/1", "-1", "0"),
    *one(["plate"], "fatal", "underfilled", "concrete_volume/1", "25", "50.7"),
    *one(["dx"], "fatal", "underfilled", "concrete_volume/1", "100.802730985", "100.802730986"),
    *one(["plain"], "fatal", "underfilled", "concrete_volume/1", "33.9", "34"),
    # 1.05 × π/4 × 0.45² × 12.6 = 2.104 m³. A coefficient of 1.15 is 2.305.
    *one(["hammered"], "fatal", "underfilled", "concrete_volume/1", "2.1", "2.305", _BASED),
    *each(
        ["dx"],
        "fatal",
        "underfilled",
        _UPPER | {"concrete_volume/1": "105"},
        _UPPER | {"concrete_volume/1": "129"},
        _STEPPED,
    ),
    *each(
        ["plate"],
        "fatal",
        "underfilled",
        _UPPER | {"concrete_volume/1": "90"},
        _UPPER | {"concrete_volume/1": "91"},
        _STEPPED,
    ),
    *one(["plate"], "fatal", "hole_filled", "depth_before_pour/1", "35", "42.3"),
    *one(["dx"], "fatal", "hole_filled", "depth_before_pour/1", "54.69", "54.7"),
    *one(["plain"], "fatal", "hole_filled", "depth_before_pour/1", "31.79", "31.8"),
    *each(BORED, "grave", "pour_interrupted", loads_at("08:00", "08:30", "20:30"), loads_at("08:00", "10:00", "12:00")),
    *each(
        ["plate"],
        "grave",
        "pour_interrupted",
        loads_at("09:01", "08:00"),
        loads_at("09:00", "08:00"),
        {"load_gap_h": "1"},
    ),
    *each(
        ["dx"], "grave", "pour_past_set", loads_at("08:00", "14:01"), loads_at("08:00", "14:00"), {"initial_set_h": "6"}
    ),
    *beside(
        _BEGUN,
        ["plain"],
        "grave",
        "pour_past_set",
        "cast_at/1",
        "2026-05-04T12:01:00+08:00",
        "2026-05-04T12:00:00+08:00",
        {"initial_set_h": "6"},
    ),
    *each(["dx"], "grave", "slurry_foul", stated_mean("1.5"), stated_mean("1.09")),
    *one(["plate"], "grave", "far_out", "inclination/1", "3000", "800"),
    *one(BORED[::2], "fail", None, "inclination/1", "3000", "0.9"),
    *one(["plate"], "fail", None, "inclination/1", "3000", "400", grading="f80-2017"),
    *one(["plate"], "grave", "far_out", "inclination/1", "601", "600", {"far_out_factor": "1.5"}),
    *one(["plate"], "grave", "far_out", "cage_bottom_level/1", "-36.099", "-36.3"),
    *one(["plate"], "grave", "far_out", "equipment_lift/1.1", "49.9", "50"),
    *each(
        ["plate"], "grave", "far_out", strokes("squeeze_pressure", 3, "0", 1), strokes("squeeze_pressure", 3, "4", 1)
    ),
    *each(["dx"], "grave", "not_squeezed", strokes("squeeze_pressure", 4, "0"), strokes("squeeze_pressure", 4, "9")),
    *each(
        ["plate"],
        "grave",
        "bulb_misplaced",
        by_bulb("bulb_depth", "10", "12", "14"),
        by_bulb("bulb_depth", "24", "31.5", "39"),
    ),
    *one(["dx"], "grave", "bulb_misplaced", "bulb_depth/2", "35.71", "35.7"),
    *one(["dx"], "grave", "bulb_misplaced", "bulb_depth/2", "34.19", "34.2", {"bulb_shift_m": "1"}),
    *each(
        ["plate"],
        "grave",
        "bulb_misplaced",
        _LEVELS | {"bulb_depth/1": "24.5"},
        _LEVELS | {"bulb_depth/1": "27"},
        _TOP_AT_4,
    ),
    *one(["plate"], "grave", "bulb_out_of_stratum", "bulb_depth/1", "24.71", "24.7", _STRATA),
    *each(
        ["plate"],
        "grave",
        "bulbs_too_near",
        by_bulb("bulb_depth", "24.71", "28.7"),
        by_bulb("bulb_depth", "24.7", "28.7"),
        _CLOSE,
    ),
    *one(TUBED, "grave", "tubes_short", "tube_depth/1", "6", "12.6", _BASED),
    *one(BORED, "grave", "cage_failed", "cage_cover/1", "-18", "-10", grading="f80-2017"),
    *beside(_LEVELS, ["plate"], "grave", "toe_high", "hole_depth/1", "44.89", "44.9", _TOP_AT_4),
    *one(["dx"], "grave", "toe_high", "casing_level/1", "9", "6.2", _TOP_AT_4),
    *one(["plain"], "grave", "toe_high", "casing_level/1", "9", "6", _TOP_AT_4),
    *beside({"hole_depth/1": "44"}, ["plate"], "grave", "sediment_hidden", "depth_before_pour/1", "43.29", "43.3"),
    *beside({"hole_depth/1": "57"}, ["dx"], "grave", "sediment_hidden", "depth_before_pour/1", "55.2", "56.9"),
    *each(
        BORED[1:],
        "grave",
        "slurry_foul",
        slurry("density", "1.1", "1.2", "1.31"),
        slurry("density", "1.1", "1.2", "1.3"),
    ),
    *each(["plate"], "grave", "slurry_foul", slurry("sand", "2", "4", "8.1"), slurry("sand", "2", "4", "8")),
    *one(BORED[1:], "grave", "slump_unfit", "slump/1", "119", "120"),
    *one(["plate"], "grave", "slump_unfit", "slump/1", "271", "270"),
    *one(["dx"], "grave", "not_squeezed", "squeeze_pressure/2.1", "0.9", "1"),
    *one(
        ["dx"], "grave", "not_squeezed", "squeeze_pressure/2.1", "0.4", "1", cases.bulbs("dx", min_pressure_mpa="0.5")
    ),
    *one(BORED, "grave", "cage_moved", "cage_top/1", "301", "300"),
    *one(["dx"], "grave", "cage_moved", "cage_top/1", "-301", "-300"),
    *one(["dx"], "grave", "cage_moved", "cage_bottom_level/1", "-38.299", "-38.3"),
    *one(["dx"], "grave", "cage_moved", "cage_bottom_level/1", "-38.901", "-38.9"),
    *one(["plain"], "grave", "bars_exposed", "cage_offset/1", "101", "100"),
    *one(BULBED, "grave", "bars_exposed", "cage_cover/1", "-41", "-40"),
    *one(["hammered"], "grave", "far_out", "cage_embedment/1", "299", "300"),
    *one(["pressed"], "grave", "far_out", "cage_embedment/1", "-200", "600"),
    *one(["hammered"], "grave", "far_out", "bar_cover/1", "24", "25"),
    *one(["hammered"], "grave", "far_out", "anchorage/1", "14", "15"),
    *one(["pressed"], "grave", "far_out", "concrete_head/1", "0", "1"),
    *beside({"ground_level/1": "7"}, TUBED, "grave", "tubes_short", "tube_depth/1", "15.5", "15.6", _BASED | _TOP_AT_4),
    *one(TUBED, "grave", "head_low", "pile_top_level/1", "3.89", "3.9", _TOP_AT_4),
    *one(TUBED, "grave", "cage_sunk", "cage_top_level/1", "4", "4.01", _TOP_AT_4),
    *each(["dx"], "grave", "weak_void_group", cubes(3, "10", "20", "30"), cubes(3, "20", "30", "40")),
    *each(BORED[1:], "incomplete", None, _NO_THIRD, {}),
    *each(["dx"], "incomplete", None, {}, strokes("squeeze_pressure", 4, "9"), cases.bulbs("dx", strokes=2)),
    *each(
        ["plate"],
        "incomplete",
        None,
        {},
        strokes("squeeze_pressure", 3, "9") | strokes("equipment_lift", 3, "120"),
        cases.bulbs("plate", strokes=2),
    ),
    *each(["dx"], "incomplete", None, {"concrete_volume/1": "129"}, _UPPER | {"concrete_volume/1": "129"}, _STEPPED),
    *each(EVERY, "fail", None, cubes(1, "12", "12", "12") | cubes(2, None, None, None) | _NO_THIRD, {}),
]

_LOADS = {"load_volume/1": "30", "load_volume/2": "20"}
_DEEP = {"tremie_length/1": "23", "sounding/1": "20"}
_CAST = {"cast_at/1": on(4)}
_FACTORED = _NEEDS_6000 | {"safety_factor": "2.5"}
_STEADY = loads_at("08:00", "10:00", "12:00", "14:00", "16:00")
NOTICES = [
    *each(["plate"], "notice", "load_test_short", load_test(*_RISING), _HELD, _NEEDS_6000),
    *each(["plate"], "notice", "load_test_unjudged", load_test(*_RISING, (8000, 110)), _HELD),
    *each(
        ["plate"],
        "notice",
        "embedment_contradicts",
        _DEEP | {"tremie_embedment/1": "3.51"},
        _DEEP | {"tremie_embedment/1": "3.5"},
    ),
    *one(["plate"], "notice", "sediment_contradicts", "depth_before_pour/1", "42.47", "42.48"),
    *each(
        ["plate"],
        "notice",
        "loads_contradict",
        _LOADS | {"concrete_volume/1": "56"},
        _LOADS | {"concrete_volume/1": "56", "load_volume/3": "5"},
    ),
    *one(["plate"], "notice", "load_test_unjudged", "steep_drop/1", "3000", None),
    *beside({"depth_before/1": "42.6"}, ["plate"], "notice", "hole_caved", "depth_after/1", "39.59", "39.6"),
    *one(["dx"], "notice", "hole_caved", "depth_after/1", "51.31", "51.32"),
    *each(
        ["dx"], "notice", "pour_paused", loads_at("08:00", "10:01"), loads_at("08:00", "10:00"), {"initial_set_h": "6"}
    ),
    *beside(_STEADY, ["plate"], "notice", "pour_long", "load_time/6", on(4, "16:01"), None),
    *beside(_STEADY, ["dx"], "notice", "pour_long", "cast_at/1", on(4, "16:01"), on(4, "16:00")),
    *one(["dx"], "notice", "over_pour_thin", "over_pour/1", "0", "0.25"),
    *each(
        ["plate"],
        "notice",
        "load_test_under_factor",
        _HELD,
        load_test(*_RISING, (8000, 17), (12000, 30), (15000, 41)),
        _FACTORED,
    ),
    *one(["plate"], "notice", "load_test_under_factor", "steep_drop/1", "14999", "15000", _FACTORED),
    *beside(_CAST, ["hammered"], "notice", "tested_early", "integrity_tested/1", on(17), on(19), {"rest_soil": "sand"}),
    *beside(_CAST, ["pressed"], "notice", "tested_early", "load_tested/1", on(30), "2026-06-01T00:00:00+08:00"),
    *beside(loads_at("08:00"), ["dx"], "notice", "times_contradict", "squeeze_finished/1", on(4, "08:01"), on(4)),
    *beside(_CAST, ["plain"], "notice", "times_contradict", "hole_finished/1", on(5), on(3)),
    *one(["plain"], "notice", "hole_shorter_than_pile", "hole_depth/1", "29.9", "30", {"hole_depth_m": "29"}),
    # 33.93 m³ as designed, and 1.13 more for each metre.
    *beside({"hole_depth/1": "35"}, ["plain"], "notice", "overdrill_unfilled", "concrete_volume/1", "37.3", "37.4"),
    *beside({"concrete_volume/1": "34"}, ["plain"], "notice", "overdrill_unfilled", "hole_depth/1", "33.01", "33"),
    *one(["plate"], "notice", "arms_narrow", "arm_width/1", "0.44", "0.45"),
    *one(["plate"], "notice", "arms_narrow", "arm_width/1", "0.37", "0.38", cases.bulbs("plate", diameter_mm="2000")),
    *one(["plate"], "notice", "arms_short", "arm_opening/1", "2.19", "2.2"),
    *beside({"arm_opening/1": "2.3"}, ["plate"], "notice", "arms_short", "bulb_diameter/2", "2501", "2500"),
    *each(["dx"], "notice", "strokes_absent", strokes("squeeze_pressure", 3, "9"), strokes("squeeze_pressure", 4, "9")),
    *beside(
        {"casing_tide/1": "1.6"},
        ["plain"],
        "notice",
        "cover_in_seawater",
        "cage_cover/1",
        "-1",
        "0",
        {"in_water": True},
    ),
    *one(["hammered"], "notice", "water_in_tube", "seepage/1", "201", "200"),
    *each(["hammered"], "notice", "fill_scant", rounds("0.69", "0.5"), rounds("0.7", "0.5")),
    *each(
        ["hammered"],
        "notice",
        "fill_scant",
        rounds("0.49", "0.3"),
        rounds("0.5", "0.3"),
        {"fill_m3": None, "dry_concrete_m3": "0.3"},
    ),
    *one(["plate"], "notice", "tremie_shallow", "tremie_embedment/1", "0.99", "1"),
    *beside(_TREMIE, ["plate"], "notice", "tremie_shallow", "tremie_length/1", "20.99", "21"),
    *beside(_TREMIE, ["plate"], "notice", "concrete_fell", "sounding/2", "21.01", "21"),
    *beside(_TREMIE, ["dx"], "notice", "soundings_short", "sounding/2", "2.21", "2.2"),
    *each(["hammered"], "notice", "fill_excess", rounds("1.81", "0.7"), rounds("1.8", "0.7"), {"fill_m3": "1.2"}),
    *each(TUBED, "notice", "core_small", rounds("1.81", "0.6"), rounds("1.8", "0.6")),
    *each(["hammered"], "notice", "core_small", rounds("1.5", "0.99"), rounds("1.5", "1"), {"loading": "uplift"}),
    *one(["hammered"], "notice", "sets_contradict", "blow_set/1", "38", "37.5"),
    *one(TUBED, "notice", "anchorage_short", "cage_top_level/1", "4.47", "4.48", _TOP_AT_4 | {"bar_diameter_mm": "16"}),
    *one(["hammered"], "notice", "neighbour_heaved", "heave_set/1", "61", "60"),
    *each(["plate"], "notice", "loads_short", _LOADS, _LOADS | {"load_volume/3": "5"}),
    *(Case("notice", "design_at_fault", Pile(kind, {}, _in("淤泥")), Pile(kind, {}, _in("中砂"))) for kind in BULBED),
    Case("notice", "design_at_fault", Pile("hammered", {}, {"concrete_grade": "C20"}), Pile("hammered", {})),
    *each(["dx"], "notice", "mean_contradicts", stated_mean("1.2"), stated_mean("1.11")),
    *beside({"concrete_volume/1": "56"}, ["plate"], "notice", "wide_hole_unfilled", "hole_diameter/1", "1336", "1335"),
    *beside(
        _BEGUN, ["plain"], "notice", "pour_long", "cast_at/1", "2026-05-04T14:01:00+08:00", "2026-05-04T14:00:00+08:00"
    ),
    *one(["plate"], "notice", "implausible", "concrete_volume/1", "110", "100"),
    *each(["dx"], "notice", "void_group", cubes(3, "20", "30", "40"), cubes(3, "40", "40", "40")),
    *each(["dx"], "notice", "few_cube_groups", {}, cubes(3, "40", "40", "40")),
    *each(["plate"], "notice", "one_stroke", {}, strokes("squeeze_pressure", 3, "9")),
    *each(BULBED, "notice", "integrity_untested", {}, {"integrity_class/1": "1"}),
    *each(
        ["plate"], "notice", "step_unknown", _UPPER | {"concrete_volume/1": "91"}, _UPPER, {"upper_diameter_mm": "2000"}
    ),
]
