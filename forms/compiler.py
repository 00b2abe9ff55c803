"""Design + standard → checklist."""

from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from typing import Any

from bilingual.text import Text
from forms.checklist import Checklist, Document, Grading, Item, Point, Remedy, Strength, StrengthRule
from forms.design import Bulb, Design, number_bulbs
from forms.finding_rules import facts_of, rules_for
from forms.formula import Lookup, Needs, evaluate
from forms.geometry import theoretical_volume
from forms.points import UPPER, lay_out
from forms.quantities import Range, trimmed
from forms.standard import Data, latest_version, rows, standard, table

GRADINGS = ("f80-2004", "f80-2017")
_BOUNDS = ("at_least", "above", "at_most", "below")


def compile_checklist(design: Design, grading: str = GRADINGS[0], version: int | None = None) -> Checklist:
    """The checklist of one pile, by the newest version of its standard's data unless one is named."""
    if grading not in GRADINGS:
        raise ValueError(f"The grading must be {' or '.join(GRADINGS)}, not {grading!r}.")
    # The piles of a bridge are mostly alike, and share one checklist.
    design = number_bulbs(design)
    shared = _compile(design.as_inspected(), grading, version or latest_version(design.standard))
    return shared if shared.legacy else replace(shared, facts=facts_of(design, shared))


@lru_cache(maxsize=512)
def _compile(design: Design, grading: str, version: int) -> Checklist:
    data = standard(design.standard, version)
    grading = data.get("edition", grading)
    edition = table(data, "gradings")[grading]
    rule: Data = data.get("grading") or edition
    applying: dict[str, Data] = {}
    of_the_pile = _lookup(design, data, grading=grading)
    for row in rows(data):
        # A standard's own row takes the place of a shared one with the same key.
        try:
            if _applies(row, of_the_pile):
                applying.setdefault(row["key"], row)
        except Needs as lack:
            # An item that may apply stays on, and says which design value would decide.
            applying.setdefault(row["key"], row | {"needs": (lack.field,)})
    items = [item for row in applying.values() if (item := _item(row, design, data, edition)).points]
    return Checklist(
        standard=design.standard,
        version=version,
        designation=data["designation"],
        title=Text(**data["title"]),
        grading=Grading(
            key=grading,
            label=Text(**rule["label"]),
            unverified=rule is edition and edition.get("unverified", _is_legacy(data)),
            **{name: Decimal(figure) for name, figure in rule["needs"].items()},
        ),
        items=tuple(item for item in items if item.judged != "recorded"),
        fields=tuple(item for item in items if item.judged == "recorded"),
        documents=tuple(
            Document(Text(**each["label"]), each["clause"], Text(**each["supplied"]) if "supplied" in each else None)
            for each in data.get("document", ())
        ),
        rules=rules_for(data, items, of_the_pile),
        legacy=_is_legacy(data),
    )


def _is_legacy(data: Data) -> bool:
    return "findings" not in data["tables"]


def _lookup(design: Design, data: Data, bulb: Bulb | None = None, point: str = "", grading: str = "") -> Lookup:
    def find(name: str) -> Any:
        match name:
            case "theoretical_volume_m3":
                return theoretical_volume(design, table(data, "bulb_sizes"))
            case "shaft_mm":
                return design.upper_diameter_mm if point == UPPER else design.diameter_mm
            case "strokes_given":
                return any(each.strokes for each in design.bulbs)
            case "grading":
                return grading
        return getattr(bulb, name.removeprefix("bulb.")) if name.startswith("bulb.") else getattr(design, name)

    return find


def _applies(row: Data, lookup: Lookup) -> bool:
    return "when" not in row or bool(evaluate(row["when"], lookup))


def _item(row: Data, design: Design, data: Data, edition: Data) -> Item:
    lookup = _lookup(design, data)
    strength = _strength(row, design, data, edition) if row["points"] == "cubes" else None
    if strength and _size_factor(design, data) is None:
        row = row | {"needs": ("cube_factor",)}
    limited = [
        _limit(replace(point, depth_m=bulb.depth_m if bulb else None), row, _lookup(design, data, bulb, point.point))
        for point, bulb in lay_out(row, design, strength.groups_needed if strength else 0)
    ]
    key_item, required = (_is_set(row.get(name, False), lookup) for name in ("key_item", "required"))
    secondary = strength is not None and edition.get("unverified", strength.legacy)
    return Item(
        key=row["key"],
        label=Text(**row["label"]),
        method=Text(**row["method"]) if "method" in row else Text("", ""),
        clause=row["clause"],
        unit=row["unit"],
        stage=row["stage"],
        weight=Decimal(row.get("weight", 0)),
        key_item=key_item,
        required=required,
        markable=not key_item and (_is_legacy(data) or row["key"] in data.get("markable", ())),
        judged=row.get("judged", "each"),
        unverified=secondary or any(unverified for _, unverified in limited),
        points=tuple(point for point, _ in limited),
        strength=strength,
        table=row.get("table"),
        remedies=tuple(
            Remedy(Text(**each["problem"]), Text(**each["causes"]), Text(**each["actions"]), each["clause"])
            for each in data.get("remedy", ())
            if row["key"] in each["items"]
        ),
    )


def _is_set(flag: bool | str, lookup: Lookup) -> bool:
    return flag if isinstance(flag, bool) else bool(evaluate(flag, lookup))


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


def _size_factor(design: Design, data: Data) -> Decimal | None:
    """Only the laboratory knows that of a high grade's smaller or larger cube. It cannot flatter a lower grade."""
    cubes = table(data, "gradings")["cubes"]
    tabled = design.cube_size_mm == 150 or design.grade_mpa < cubes.get("tabled_below_mpa", 1000)
    return Decimal(cubes["size_factor"][str(design.cube_size_mm)]) if tabled else design.cube_factor


def _strength(row: Data, design: Design, data: Data, edition: Data) -> Strength:
    cubes, lookup, legacy = table(data, "gradings")["cubes"], _lookup(design, data), _is_legacy(data)
    groups = max(int(evaluate(row.get("groups_needed", cubes["groups_needed"]), lookup)), design.cube_groups or 0)
    return Strength(
        size_factor=_size_factor(design, data) or Decimal(1),
        outlier_share=cubes["outlier_share"],
        groups_needed=groups,
        own_groups=0 if legacy or row.get("shared_groups") else groups,
        legacy=legacy,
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
