"""A name and a state are proposed for a layer that is only described.

A proposal is worked out each time that it is shown, and is never stored. So no estimate can come upon one.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from bilingual.text import Text
from forms.design import Borehole
from forms.quantities import plain
from inspect_api.base.problems import invalid
from inspect_api.imports.boreholes.descriptions import propose

_NO_SUCH_LAYER = Text(
    "{name} 在 {depth} m 处已没有这样描述的土层，请重新查看。",
    "No layer of {name} at {depth} m has this description now. Look at it again.",
)
_NAMED_ALREADY = Text(
    "{name} 在 {depth} m 处的土层已有另一土名或状态，请直接修改该孔。",
    "The layer of {name} at {depth} m has another name or state already. Edit the borehole.",
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Naming:
    """What is proposed for a layer, or confirmed. Its depth and description say which layer was meant."""

    borehole: str
    bottom_m: Decimal
    description: str
    name: str | None = None
    state: str | None = None


def proposals_for(boreholes: Iterable[Borehole]) -> list[Naming]:
    """One for each described layer that lacks a name, or a state that its description gives."""
    found = []
    for borehole in boreholes:
        for layer in borehole.layers:
            if not layer.description or (layer.name and layer.state):
                continue
            soil = propose(layer.description, layer.name)
            if not layer.name or soil.state:
                found.append(
                    Naming(
                        borehole=borehole.name,
                        bottom_m=layer.bottom_m,
                        description=layer.description,
                        name=soil.name,
                        state=layer.state or soil.state,
                    )
                )
    return found


def confirmed(boreholes: Mapping[str, Borehole], namings: Iterable[Naming]) -> dict[str, Borehole]:
    """The boreholes that these namings are for, with them. A naming fills what is empty, and replaces nothing."""
    changed: dict[str, Borehole] = {}
    for naming in namings:
        borehole = changed.get(naming.borehole) or boreholes.get(naming.borehole)
        layers = list(borehole.layers if borehole else ())
        meant = (naming.bottom_m, naming.description)
        place = next((n for n, layer in enumerate(layers) if (layer.bottom_m, layer.description) == meant), None)
        where = {"name": naming.borehole, "depth": plain(naming.bottom_m)}
        if borehole is None or place is None:
            raise invalid({"layers": _NO_SUCH_LAYER.fill(**where)})
        old = layers[place]
        if any(
            held and given and held != given for held, given in ((old.name, naming.name), (old.state, naming.state))
        ):
            raise invalid({"layers": _NAMED_ALREADY.fill(**where)})
        layers[place] = replace(old, name=old.name or naming.name, state=old.state or naming.state)
        changed[borehole.name] = replace(borehole, layers=tuple(layers))
    return changed
