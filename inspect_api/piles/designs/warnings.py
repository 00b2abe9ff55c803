"""The design warnings of many piles at once, as an import or a revision reports them."""

from collections.abc import Iterable
from dataclasses import dataclass

from bilingual.text import Text
from forms.design import Design
from forms.design_checks import WARNING, Check, check_design
from inspect_api.piles.boreholes.logs import Boreholes, ground_at
from inspect_api.piles.designs.sentences import warning


@dataclass(frozen=True, slots=True)
class Warned:
    clause: str
    binding: bool
    message: Text
    piles: list[str]


def warnings_of(designs: Iterable[Design], boreholes: Boreholes) -> list[Warned]:
    """Each warning once, with the piles that it is about. Those of binding clauses come first."""
    piles: dict[Check, list[str]] = {}
    for design in designs:
        for check in check_design(design, ground_at(design, boreholes)):
            if check.status == WARNING:
                piles.setdefault(check, []).append(design.full_name)
    found = [Warned(check.clause, check.binding, warning(check), named) for check, named in piles.items()]
    return sorted(found, key=lambda each: not each.binding)
