"""The rows of a table of findings + a design → the rules and facts of its checklist."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cache
from string import Formatter
from typing import Any

from bilingual.text import Text
from forms.capacity.ground import ground_of
from forms.capacity.soils import Stratum
from forms.checklist import Checklist, Grade, Item, Rule
from forms.design import Bulb, Design
from forms.design_checks import broken_clauses
from forms.findings import LOAD_TEST_FACTS, LOAD_TEST_ITEMS, WORDS
from forms.formula import Lookup, Needs, as_tree, evaluate, names_in
from forms.quantities import trimmed
from forms.standard import Data, shared_table, standard, table
from forms.ultimate_load import limiting_settlement


def _said(row: Data) -> dict[str, Any]:
    words = {name: Text(**row[name]) for name in ("says", "detail", "remedy") if name in row}
    return words | {name: row[name] for name in ("code", "clause", "routine", "only", "raised") if name in row}


@cache
def notice_rules() -> dict[str, Rule]:
    """Those that code raises, by their codes."""
    return {row["code"]: Rule(**_said(row)) for row in shared_table("notices")["finding"]}


def rules_for(data: Data, items: Sequence[Item], of_the_pile: Lookup) -> tuple[Rule, ...]:
    if "findings" not in data["tables"]:
        return ()
    name, keys = data["tables"]["findings"], {item.key for item in items}
    found = []
    for place, row in enumerate(shared_table(name)["finding"]):
        if "when" in row and not evaluate(row["when"], of_the_pile):
            continue
        if "of_items" in row:
            of = [item.key for item in items if evaluate(row["of_items"], item.__getattribute__)]
        else:
            of = [key for key in ([row["of"]] if isinstance(row["of"], str) else row["of"]) if key in keys]
        if of:
            found.append(_rule(name, place, tuple(of)))
    return tuple(found)


@cache
def _rule(table_name: str, place: int, of: tuple[str, ...]) -> Rule:
    listed = shared_table(table_name)
    row, figures = listed["finding"][place], listed["figures"]
    deciding = set(_with_their_own(list(names_in(as_tree(row["raised"]))) if "raised" in row else [], figures))
    shown = [name for _, name, *_ in Formatter().parse(row.get("detail", {}).get("en", "")) if name]
    names = deciding | set(_with_their_own([name for name in shown if name not in WORDS], figures))
    facts = {name for name in deciding if name in listed["facts"] or name.startswith("bulb.")}
    owners = {name.partition(".")[0] for name in names if name not in figures and name not in listed["facts"]}
    if "load_test" in owners:
        owners, facts = owners | {*LOAD_TEST_ITEMS}, facts | {*LOAD_TEST_FACTS}
    return Rule(
        **_said(row),
        grade=Grade(row["grade"]),
        of=of,
        figures={name: figures[name] for name in sorted(names & figures.keys())},
        reads=frozenset(owners - {"point", "item", "bulb", "load_test"}),
        facts=frozenset(facts),
    )


def _with_their_own(names: Sequence[str], figures: Mapping[str, str]) -> Iterator[str]:
    """The names, and those that the figures among them are worked from."""
    for name in names:
        yield name
        if name in figures:
            yield from _with_their_own(list(names_in(as_tree(figures[name]))), figures)


def facts_of(design: Design, checklist: Checklist) -> dict[str, Decimal]:
    """The design's bulbs must have their numbers, and be listed from the top."""
    data = standard(checklist.standard, checklist.version)
    listed, load_rules = table(data, "findings"), table(data, "load_test")
    limit_mm, ground = limiting_settlement(design.diameter_mm, load_rules), ground_of(design)
    known = {"limiting_settlement_mm": limit_mm, "broken_clauses": broken_clauses(design, ground)}
    facts = _worked(listed["facts"], lambda name: known[name] if name in known else getattr(design, name))
    facts |= {name: Decimal(load_rules[name]) for name in ("steep_ratio", "steep_past_mm")}
    for above, bulb in zip((None, *design.bulbs), design.bulbs, strict=False):
        stratum = ground.at(bulb.depth_m, design.loading == "uplift") if design.layers else None
        lookup = _of_a_bulb(design, bulb, above, stratum if isinstance(stratum, Stratum) else None)
        facts |= {f"bulb.{bulb.number}.{name}": fact for name, fact in _worked(listed["bulb_facts"], lookup).items()}
    return facts


def _of_a_bulb(design: Design, bulb: Bulb, above: Bulb | None, stratum: Stratum | None) -> Lookup:
    known = {"stratum_top_m": stratum and stratum.top, "stratum_bottom_m": stratum and stratum.bottom}

    def find(name: str) -> Any:
        owner, _, field = name.rpartition(".")
        if owner:
            return getattr(bulb if owner == "bulb" else above, field, None)
        return known[name] if name in known else getattr(design, name)

    return find


def _worked(formulas: Mapping[str, str], lookup: Lookup) -> dict[str, Decimal]:
    facts = {}
    for name, formula in formulas.items():
        with suppress(Needs):
            facts[name] = trimmed(Decimal(evaluate(formula, lookup)))
    return facts
