"""The made-up piles and readings that the tests start from."""

import csv
import json
import uuid
from decimal import Decimal
from functools import cache
from pathlib import Path

import forms
import inspect_api

DATA = Path(__file__).parents[1] / "data"
SAMPLES = Path(inspect_api.__file__).parent / "demo"
SCORING = json.loads((DATA / "scoring.json").read_text("utf-8"))
CASES = SCORING["cases"]
NUMBERS = json.loads((DATA / "numbers.json").read_text("utf-8"))  # [as typed, its value, or why it is refused]
WHEN = "2026-05-04T09:30:00+08:00"


def design(baseline="plate", **changes):
    return SCORING["baselines"][baseline]["design"] | changes


def values(baseline="plate", changes=None):
    """{"item/point": value}; a change of None removes one."""
    merged = SCORING["baselines"][baseline]["readings"] | (changes or {})
    return {slot: value for slot, value in merged.items() if value is not None}


def checklist(baseline="plate", grading="f80-2004", **changes):
    return forms.compile_checklist(forms.load_design(design(baseline, **changes)), grading)


@cache
def unit_of(slot, baseline="plate"):
    return checklist(baseline).item(slot.split("/")[0]).unit


def as_values(baseline, slots):
    return [forms.Value(*slot.split("/"), Decimal(value), unit_of(slot, baseline)) for slot, value in slots.items()]


def judge(baseline="plate", changes=None, *, grading="f80-2004", also=(), design=None, **options):
    given = as_values(baseline, values(baseline, changes)) + list(also)
    return forms.assess(checklist(baseline, grading, **(design or {})), given, **options)


def item(assessment, key):
    return next(result for result in assessment.items if result.item.key == key)


def record(kind, pile, **fields):
    return {"id": str(uuid.uuid4()), "kind": kind, "pile": pile, "taken_at": WHEN, "replaces": []} | fields


def reading(pile, slot="sediment/1", value="40", unit=None, **fields):
    key, point = slot.split("/")
    return record("reading", pile, item=key, point=point, value=value, unit=unit or unit_of(slot)) | fields


def readings(pile, baseline="plate", changes=None):
    return {slot: reading(pile, slot, v, unit_of(slot, baseline)) for slot, v in values(baseline, changes).items()}


def correction(old, value, reason="correction"):
    return old | {"id": str(uuid.uuid4()), "value": value, "replaces": [old["id"]], "reason": reason}


def bulbs(baseline, **changes):
    return {"bulbs": [bulb | changes for bulb in design(baseline)["bulbs"]]}


def expected():
    """(structure, code, verdict, score) of each sample pile."""
    with (DATA / "expected.csv").open(encoding="utf-8") as file:
        return [(row["structure"], row["code"], row["verdict"], row["score"] or None) for row in csv.DictReader(file)]
