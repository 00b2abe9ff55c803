"""Gives designs the names that their piles are stored under, and says where that is not as they were spelled."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from forms import Design
from forms.names import Ambiguous, Roster
from inspect_api.base.problems import invalid

_TOLD = 20  # of each kind, since a whole schedule may be spelled anew


def respell(roster: Roster, designs: Sequence[Design]) -> tuple[list[Design], list[str]]:
    """The designs under their stored names, and the notices."""
    namesakes = list(_namesakes(roster, designs))
    stored, respelled, faults = [], [], {}
    for index, design in enumerate(designs):
        try:
            name = roster.enrol(design.name)
        except Ambiguous as error:
            faults[index] = {"code": str(error)}
            continue
        if name != design.name:
            respelled.append(f"{design.full_name!r} was taken as {str(name)!r}, the spelling that came first.")
        stored.append(design if name == design.name else replace(design, **name._asdict()))
    if faults:
        raise invalid({"piles": faults})
    twins = [
        f"These are stored as separate piles, but look like one: {', '.join(repr(str(name)) for name in alike)}. "
        "Withdraw all but the right one."
        for alike in roster.twins()
    ]
    kinds = (twins, list(_withdrawn_twins(roster, stored)), namesakes, respelled)
    return stored, [notice for kind in kinds for notice in _first_few(kind)]


def _namesakes(roster: Roster, designs: Sequence[Design]) -> Iterator[str]:
    """A file that gains or loses its column of bridges would otherwise double every pile in silence."""
    for design in designs:
        if not roster.alike(design.name) and (other := roster.namesake(design.name)):
            yield (
                f"{design.full_name!r} is a new pile beside {str(other)!r}, since only one of them names a bridge. "
                "If they are one pile, withdraw one."
            )


def _withdrawn_twins(roster: Roster, designs: Sequence[Design]) -> Iterator[str]:
    """Whoever still uses the withdrawn spelling may think that they revised the pile that stands."""
    for design in designs:
        standing = roster.standing(design.name)
        if standing and design.name not in standing:
            yield f"{design.full_name!r} is withdrawn. To revise the pile that stands, spell it {str(standing[0])!r}."


def _first_few(notices: Sequence[str]) -> list[str]:
    distinct = list(dict.fromkeys(notices))
    rest = len(distinct) - _TOLD
    return distinct if rest <= 0 else [*distinct[:_TOLD], f"The same goes for {rest} more."]
