"""Made-up double-tube and plain bored piles that pass, for tests to change."""

from decimal import Decimal

import forms
from tests.support.cases import record

_TUBE = {
    "structure": "J1",
    "standard": "double-tube",
    "loading": "compression",
    "diameter_mm": "450",
    "length_m": "12",
    "concrete_grade": "C30",
    "fill_m3": "1.4",
    "dry_concrete_m3": "0.5",
}
DESIGNS = {
    "hammered": _TUBE | {"code": "H-1", "driving": "hammered", "final_set_mm": "150"},
    "pressed": _TUBE | {"code": "P-1", "driving": "pressed", "final_pressure_kn": "2000"},
    "plain": {
        "structure": "5#墩",
        "code": "5-1",
        "standard": "jtg-f80-2017",
        "layout": "group",
        "bearing": "friction",
        "drilling": "slurry",
        "diameter_mm": "1200",
        "length_m": "30",
        "hole_depth_m": "32",
        "concrete_grade": "C30",
    },
}


def cubes(group, *values):
    return {f"concrete_strength/{group}.{n}": value for n, value in enumerate(values, 1)}


def load_test(*steps):
    """Each step is (kN, mm)."""
    columns = ("test_load", "test_settlement")
    return {f"{key}/{n}": str(v) for n, step in enumerate(steps, 1) for key, v in zip(columns, step, strict=True)}


_BOTH = {"position/x": "18", "position/y": "-24"} | cubes(1, "38.2", "39.4", "40.3")
_BASE = _BOTH | {"hole_diameter/1": "450", "inclination/1": "0.4"}
_BASE |= {"fill_volume/1": "0.9", "fill_volume/2": "0.6", "dry_concrete/1": "0", "dry_concrete/2": "0.6"}
_HOLE = {"hole_depth/1": "32.1", "hole_diameter/1": "1220", "inclination/1": "120", "sediment/1": "40"}
_TWO_MORE = cubes(2, "39.2", "37.5", "41.1") | cubes(3, "38.6", "39.9", "39.1")
READINGS = {
    "hammered": _BASE | {"blow_set/1": "12", "final_set/1": "125"},
    "pressed": _BASE | {"fill_pressure/1": "2500", "final_pressure/1": "2700"},
    "plain": _BOTH | _HOLE | _TWO_MORE | {"integrity_class/1": "1"},
}


def design(kind, **changes):
    return {key: value for key, value in (DESIGNS[kind] | changes).items() if value is not None}


def checklist(kind, grading="f80-2004", **changes):
    return forms.compile_checklist(forms.load_design(design(kind, **changes)), grading)


def _slots(kind, changes):
    for slot, value in (READINGS[kind] | (changes or {})).items():
        if value is not None:
            key, point = slot.split("/")
            yield key, point, value, checklist(kind).item(key).unit


def values(kind, changes=None):
    typed = lambda value, unit: value if unit in ("text", "time") else Decimal(value)
    return [forms.Value(key, point, typed(value, unit), unit) for key, point, value, unit in _slots(kind, changes)]


def judge(kind, changes=None, **design_changes):
    return forms.assess(checklist(kind, **design_changes), values(kind, changes))


def readings(pile, kind, changes=None, only=False):
    """With `only`, just the changes."""
    found = [each for each in _slots(kind, changes) if not only or f"{each[0]}/{each[1]}" in changes]
    return [record("reading", pile, item=key, point=point, value=v, unit=unit) for key, point, v, unit in found]
