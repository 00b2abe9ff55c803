"""One slurry value in place of its samples, for both evaluators. The density must be from 1.03 to 1.10."""

from decimal import Decimal

import forms
from tests.support import cases

ITEM = "slurry_density"
SOUND, HEAVY = "top=1.04 middle=1.05 bottom=1.09", "top=1.10 middle=1.11 bottom=1.15"

# The readings, the item's status, and the points that are shown with theirs.
CASES = [
    ("mean=1.10", "pass", "mean=pass"),
    ("mean=1.03", "pass", "mean=pass"),
    ("mean=1.1001", "fail", "mean=fail"),
    ("mean=105", "fail", "mean=fail"),
    ("mean=1.05 mean=1.050", "pass", "mean=pass"),
    ("mean=1.05 mean=1.06", "conflict", "mean=conflict"),
    ("mean=1.05 top=1.2", "pass", "top=pass mean=pass"),
    ("mean=1.05 top=1.04 bottom=1.06", "pass", "top=pass bottom=pass mean=pass"),
    ("mean=1.2 top=1.04 bottom=1.06", "fail", "top=pass bottom=pass mean=fail"),
    ("mean=1.05 top=1.04 top=1.05", "conflict", "top=conflict mean=pass"),
    ("mean=1.05 top=104", "missing", "top=missing mean=pass"),
    (f"mean=1.05 {SOUND}", "pass", "top=pass middle=pass bottom=pass mean=pass"),
    (f"mean=1.11 {SOUND}", "fail", "top=pass middle=pass bottom=pass mean=fail"),
    (f"mean=1.05 {HEAVY}", "fail", "top=fail middle=fail bottom=fail mean=pass"),
    (f"mean=1.05 mean=1.06 {SOUND}", "conflict", "top=pass middle=pass bottom=pass mean=conflict"),
    (f"mean=1.05 {HEAVY} top=1.04", "conflict", "top=conflict middle=pass bottom=pass mean=pass"),
    ("mean=1.05 top=0.8 middle=1.15 bottom=1.2", "missing", "top=missing middle=pass bottom=pass mean=pass"),
    ("top=1.05", "missing", "top=pass middle=missing bottom=missing"),
    ("", "missing", "top=missing middle=missing bottom=missing"),
]


def pairs(words):
    return [tuple(each.split("=")) for each in words.split()]


def design():
    return forms.load_design(cases.design("dx"))


def values(readings):
    """Those of a sound DB13 pile, with these for its density."""
    others = [value for value in cases.as_values("dx", cases.values("dx", {})) if value.item != ITEM]
    return others + [forms.Value(ITEM, point, Decimal(value), "1") for point, value in pairs(readings)]
