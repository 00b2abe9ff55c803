"""Design + standard → checklist."""

from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from typing import Any

from forms.checklist import Checklist, Document, Grading, Item, Point, Remedy, Strength, StrengthRule
from forms.design import Bulb, Design, number_bulbs
from forms.formula import Lookup, Needs, evaluate
from forms.geometry import theoretical_volume
from forms.points import lay_out
from forms.quantities import Range, trimmed
from forms.standard import Data, latest_version, rows, standard, table
from forms.text import Text

GRADINGS = ("f80-2004", "f80-2017")
_BOUNDS = ("at_least", "above", "at_most", "below")


def compile_checklist(design: Design, grading: str = GRADINGS[0], version: int | None = None) -> Checklist:
    """The checklist of one pile, by the newest version of its standard's data unless one is named."""
    if grading not in GRADINGS:
        raise ValueError(f"The grading must be {' or '.join(GRADINGS)}, not {grading!r}.")
    # The piles of a bridge are mostly alike, and share one checklist.
    alike = number_bulbs(design).as_inspected()
    return _compile(alike, grading, version or latest_version(design.standard))


@lru_cache(maxsize=512)
def _compile(design: Design, grading: str, version: int) -> Checklist:
    data = standard(design.standard, version)
    grading = data.get("edition", grading)
    edition = table(data, "gradings")[grading]
    rule: Data = data.get("grading") or edition
    applying: dict[str, Data] = {}
    for row in rows(data):
        # A standard's own row takes the place of a shared one with the same key.
        try:
            if _applies(row, _lookup(design, data)):
                applying.setdefault(row["key"], row)
        except Needs as lack:
            # An item that may apply stays on, and says which design value would decide.
            applying.setdefault(row["key"], row | {"needs": (lack.field,)})
    items = [_item(row, design, data, edition) for row in applying.values()]
    return Checklist(
        standard=design.standard,
        version=version,
        designation=data["designation"],
        title=Text(**data["title"]),
        grading=Grading(
            key=grading,
            label=Text(**rule["label"]),
            **{name: Decimal(figure) for name, figure in rule["needs"].items()},
        ),
        items=tuple(item for item in items if item.points and item.judged != "recorded"),
        fields=tuple(item for item in items if item.points and item.judged == "recorded"),
        documents=tuple(
            Document(Text(**each["label"]), each["clause"], Text(**each["supplied"]) if "supplied" in each else None)
            for each in data.get("document", ())
        ),
    )


def _lookup(design: Design, data: Data, bulb: Bulb | None = None) -> Lookup:
    def find(name: str) -> Any:
        if name == "theoretical_volume_m3":
            return theoretical_volume(design, table(data, "bulb_sizes"))
        return getattr(bulb, name.removeprefix("bulb.")) if name.startswith("bulb.") else getattr(design, name)

    return find


def _applies(row: Data, lookup: Lookup) -> bool:
    return "when" not in row or bool(evaluate(row["when"], lookup))


def _item(row: Data, design: Design, data: Data, edition: Data) -> Item:
    lookup = _lookup(design, data)
    strength = _strength(row, design, table(data, "gradings"), edition, lookup) if row["points"] == "cubes" else None
    limited = [
        _limit(replace(point, depth_m=bulb.depth_m if bulb else None), row, _lookup(design, data, bulb))
        for point, bulb in lay_out(row, design, strength.groups_needed if strength else 0)
    ]
    key_item = row.get("key_item", False)
    return Item(
        key=row["key"],
        label=Text(**row["label"]),
        method=Text(**row["method"]) if "method" in row else Text("", ""),
        clause=row["clause"],
        unit=row["unit"],
        stage=row["stage"],
        weight=Decimal(row.get("weight", 0)),
        key_item=key_item if isinstance(key_item, bool) else bool(evaluate(key_item, lookup)),
        judged=row.get("judged", "each"),
        unverified=strength is not None or any(unverified for _, unverified in limited),
        points=tuple(point for point, _ in limited),
        strength=strength,
        table=row.get("table"),
        remedies=tuple(
            Remedy(Text(**each["problem"]), Text(**each["causes"]), Text(**each["actions"]), each["clause"])
            for each in data.get("remedy", ())
            if row["key"] in each["items"]
        ),
    )


def _limit(point: Point, row: Data, lookup: Lookup) -> tuple[Point, bool]:
    """The point under the first of the item's limits that applies, and whether that limit is unverified."""
    if needs := point.needs or row.get("needs"):
        return replace(point, needs=needs), False
    try:
        case: Data = next((case for case in row.get("limit", ()) if _applies(case, lookup)), {})
        limited = replace(
            point,
            limit=_range(case, lookup),
            extreme=_range(case.get("extreme", {}), lookup),
            advised=_range(case.get("advised", {}), lookup),
            plausible=_range(row.get("plausible", {}), lookup) or Range(),
            design=_figure(row["design"], lookup) if "design" in row else None,
        )
    except Needs as lack:
        return replace(point, needs=(lack.field,)), False
    return limited, case.get("unverified", False)


def _range(bounds: Data, lookup: Lookup) -> Range | None:
    found = {bound: _figure(bounds[bound], lookup) for bound in _BOUNDS if bound in bounds}
    return Range(**found) if found else None


def _figure(formula: str | int | Decimal, lookup: Lookup) -> Decimal:
    # A printed figure keeps its zeros (1.10); a worked one drops those that the arithmetic added.
    return trimmed(evaluate(formula, lookup)) if isinstance(formula, str) else Decimal(formula)


def _strength(row: Data, design: Design, gradings: Data, edition: Data, lookup: Lookup) -> Strength:
    cubes = gradings["cubes"]
    return Strength(
        size_factor=Decimal(cubes["size_factor"][str(design.cube_size_mm)]),
        outlier_share=cubes["outlier_share"],
        groups_needed=row.get("groups_needed", cubes["groups_needed"]),
        rules=tuple(
            StrengthRule(
                from_groups=rule["from_groups"],
                mean_at_least=_figure(rule["mean"], lookup),
                spread_factor=_figure(rule.get("spread_factor", 0), lookup),
                spread_at_least=_figure(rule.get("spread_at_least", 0), lookup),
                lowest_at_least=_figure(rule["lowest"], lookup),
            )
            for rule in edition["strength"]
            if _applies(rule, lookup)
        ),
    )
