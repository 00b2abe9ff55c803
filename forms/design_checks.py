"""Holds a design against its standard's rules of layout and detail. They warn, and never block."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from bilingual.text import Text
from forms.capacity.ground import Ground
from forms.capacity.pile import label_of
from forms.capacity.sizes import profile
from forms.capacity.working import Lack
from forms.design import Design
from forms.design_facts import Facts
from forms.formula import Needs, evaluate
from forms.quantities import Range, rounded, trimmed
from forms.standard import Data, shared_table

MET, WARNING, UNCHECKED = "met", "warning", "unchecked"
_BOUNDS = ("at_least", "above", "at_most", "below")


@dataclass(frozen=True, slots=True, kw_only=True)
class Check:
    """`binding` is a clause with 应 or 不得, as against 宜. `of` names the bulb or the pair, if it is about one."""

    key: str
    clause: str
    label: Text
    binding: bool
    status: str
    of: Text | None = None
    value: Decimal | None = None
    unit: str = "1"
    limit: Range | None = None
    needs: tuple[Lack, ...] = ()


def check_design(design: Design, ground: Ground, binding_only: bool = False) -> tuple[Check, ...]:
    """The design's bulbs must have their numbers."""
    alike = replace(design.as_inspected(), spacing_m=design.spacing_m, factored_kn=design.factored_kn)
    return _checks(alike, ground, binding_only)


def broken_clauses(design: Design, ground: Ground) -> int:
    """How many of the binding checks it fails."""
    return len({check.key for check in check_design(design, ground, binding_only=True) if check.status == WARNING})


@lru_cache(maxsize=512)
def _checks(design: Design, ground: Ground, binding_only: bool) -> tuple[Check, ...]:
    listed = shared_table(name)["check"] if (name := profile(design).get("checks")) else ()
    rows = (row for row in listed if row.get("binding") or not binding_only)
    found = (_check(row, facts, of) for row in rows for facts, of in _subjects(row, Facts(design, ground)))
    return tuple(check for check in found if check)


def _subjects(row: Data, facts: Facts) -> Iterator[tuple[Facts, Text | None]]:
    bulbs = sorted(facts.design.bulbs, key=lambda bulb: bulb.depth_m)
    if row.get("each") == "pair":
        for upper, lower in pairwise(bulbs):
            yield replace(facts, bulb=lower, above=upper), Text("～", " to ").join(map(label_of, (upper, lower)))
    elif "each" in row:
        yield from ((replace(facts, bulb=bulb), label_of(bulb)) for bulb in bulbs if row["each"] in (bulb.kind, "both"))
    else:
        yield facts, None


def _check(row: Data, facts: Facts, of: Text | None) -> Check | None:
    named = {key: row[key] for key in ("key", "clause")}
    check = Check(**named, label=Text(**row["label"]), binding=row.get("binding", False), status=MET, of=of)
    try:
        if "when" in row and not evaluate(row["when"], facts.find):
            return None
        if "holds" in row:
            return check if evaluate(row["holds"], facts.find) else replace(check, status=WARNING)
        value = Decimal(evaluate(row["value"], facts.find))
        bounds = {key: Decimal(evaluate(row[key], facts.find)) for key in _BOUNDS if key in row}
    except Needs as lack:
        return replace(check, status=UNCHECKED, needs=(facts.lack(lack.field),))
    places = 0 if row["unit"] in ("kN", "mm") else 3
    shown = Range(**{key: trimmed(rounded(bound, places)) for key, bound in bounds.items()})
    status = MET if Range(**bounds).holds(value) else WARNING
    return replace(check, status=status, value=trimmed(shown.show(value, places)), unit=row["unit"], limit=shown)
