"""A file comes again. What people have added to its boreholes since is kept."""

from dataclasses import fields, replace
from typing import Any

from forms.design import Borehole, Layer

_CONFIRMED = ("name", "state")


def with_additions(new: Borehole, held: Borehole, columns: set[str]) -> Borehole:
    """The file wins wherever it speaks, and an emptied cell empties its value. `columns` are the keys that it has.

    A log with no descriptions replaces the whole borehole: nothing shows that a layer is the same one.
    """
    if not any(layer.description for layer in new.layers):
        return new
    by_place = {(layer.bottom_m, layer.description): layer for layer in held.layers}
    by_words: dict[str | None, set[tuple[str | None, str | None]]] = {}
    for layer in held.layers:
        by_words.setdefault(layer.description, set()).add((layer.name, layer.state))
    layers = []
    for layer in new.layers:
        kept: dict[str, Any] = {}
        if old := by_place.get((layer.bottom_m, layer.description)):
            lasting = {each.name for each in fields(Layer)} - columns | set(_CONFIRMED if layer.description else ())
            kept = {key: getattr(old, key) for key in lasting}
        # A corrected depth leaves the soil what it was, but perhaps not its resistances.
        elif layer.description and len(named := by_words.get(layer.description, set())) == 1:
            kept = dict(zip(_CONFIRMED, next(iter(named)), strict=True))
        # What was entered for one soil or state does not hold for another.
        if layer.name and kept.get("name") not in (None, layer.name):
            kept = {}
        elif layer.state and kept.get("state") not in (None, layer.state):
            kept = {"name": kept.get("name")}
        layers.append(replace(layer, **{key: value for key, value in kept.items() if getattr(layer, key) is None}))
    level = held.top_level_m if new.top_level_m is None and "top_level_m" not in columns else new.top_level_m
    return replace(new, layers=tuple(layers), top_level_m=level)
