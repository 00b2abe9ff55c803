"""Gives designs the names that their piles are stored under, and says where that is not as they were spelled."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bilingual.text import AND, Text, same
from forms import Design
from forms.names import Ambiguous, Roster
from inspect_api.base.problems import invalid

_TOLD = 20  # of each kind, since a whole schedule may be spelled anew

_TAKEN_AS = Text(
    "{name!r} 按已有的写法记作 {stored!r}。", "{name!r} was taken as {stored!r}, the spelling that came first."
)
_TWINS = Text(
    "{names} 是分别保存的桩，但看来是同一根。请只保留正确的一根，其余作废。",
    "These are stored as separate piles, but look like one: {names}. Withdraw all but the right one.",
)
_NAMESAKE = Text(
    "{name!r} 是一根新桩，与 {other!r} 并存，因为其中只有一根写了桥名。如果是同一根桩，请作废其一。",
    "{name!r} is a new pile beside {other!r}, since only one of them names a bridge. "
    "If they are one pile, withdraw one.",
)
_WITHDRAWN = Text(
    "{name!r} 已作废。要修改现行的那根桩，请写作 {standing!r}。",
    "{name!r} is withdrawn. To revise the pile that stands, spell it {standing!r}.",
)
_MORE = Text("另有 {count} 处同样如此。", "The same goes for {count} more.")


def respell(roster: Roster, designs: Sequence[Design]) -> tuple[list[Design], list[Text]]:
    """The designs under their stored names, and the notices."""
    namesakes = list(_namesakes(roster, designs))
    stored, respelled, faults = [], [], {}
    for index, design in enumerate(designs):
        try:
            name = roster.enrol(design.name)
        except Ambiguous as error:
            faults[index] = {"code": error.text}
            continue
        if name != design.name:
            respelled.append(_TAKEN_AS.fill(name=design.full_name, stored=str(name)))
        stored.append(design if name == design.name else replace(design, **name._asdict()))
    if faults:
        raise invalid({"piles": faults})
    twins = [_TWINS.fill(names=AND.join(same(repr(str(name))) for name in alike)) for alike in roster.twins()]
    kinds = (twins, list(_withdrawn_twins(roster, stored)), namesakes, respelled)
    return stored, [notice for kind in kinds for notice in _first_few(kind)]


def _namesakes(roster: Roster, designs: Sequence[Design]) -> Iterator[Text]:
    """A file that gains or loses its column of bridges would otherwise double every pile in silence."""
    for design in designs:
        if not roster.alike(design.name) and (other := roster.namesake(design.name)):
            yield _NAMESAKE.fill(name=design.full_name, other=str(other))


def _withdrawn_twins(roster: Roster, designs: Sequence[Design]) -> Iterator[Text]:
    """Whoever still uses the withdrawn spelling may think that they revised the pile that stands."""
    for design in designs:
        standing = roster.standing(design.name)
        if standing and design.name not in standing:
            yield _WITHDRAWN.fill(name=design.full_name, standing=str(standing[0]))


def _first_few(notices: Sequence[Text]) -> list[Text]:
    distinct = list(dict.fromkeys(notices))
    rest = len(distinct) - _TOLD
    return distinct if rest <= 0 else [*distinct[:_TOLD], _MORE.fill(count=rest)]
