"""Borehole records, read back. No database."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from forms.capacity.ground import Ground, ground_of
from forms.design import Borehole, Design
from forms.design_schema import BoreholeSchema
from sync.merge import merge
from sync.records import BOREHOLE, VOID, Entry

Boreholes = Mapping[str, Borehole]

_SCHEMA = BoreholeSchema()


def read_borehole(record: Mapping[str, Any]) -> Borehole:
    """Raises marshmallow's ValidationError."""
    borehole: Borehole = _SCHEMA.load({key: record[key] for key in _SCHEMA.fields if key in record})
    return borehole


def versions_in(entries: Iterable[Entry]) -> dict[str, list[Entry]]:
    """Each borehole's live records, by name. There are two if two devices each made one."""
    found: dict[str, list[Entry]] = {}
    for entry in merge(entry for entry in entries if entry["kind"] == BOREHOLE).live:
        if entry.get("reason") != VOID:
            found.setdefault(str(_SCHEMA.fields["name"].deserialize(entry["name"])), []).append(entry)
    return dict(sorted(found.items()))


class Agreed(Boreholes):
    """The boreholes whose versions agree: no estimate picks a side. Each is read only when it is asked for."""

    def __init__(self, versions: Mapping[str, list[Entry]]) -> None:
        self._versions = versions
        self._read: dict[str, set[Borehole]] = {}

    def __getitem__(self, name: str) -> Borehole:
        if name not in self._read:
            self._read[name] = set(map(read_borehole, self._versions[name]))
        borehole, *rivals = self._read[name]
        if rivals:
            raise KeyError(name)
        return borehole

    def __iter__(self) -> Iterator[str]:
        return (name for name in self._versions if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)


def ground_at(design: Design, boreholes: Boreholes) -> Ground:
    return ground_of(design, boreholes.get(design.borehole or ""))
