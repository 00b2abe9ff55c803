"""A pile's name, and when two spellings are one name."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from bilingual.message import Explained
from bilingual.text import Text

_Name = TypeVar("_Name")
_Row = TypeVar("_Row")

_DIGITS = {numeral: digit for digit, numeral in enumerate("〇一二三四五六七八九")} | {"零": 0}
_NUMERAL = re.compile("([一二三四五六七八九]?十)?([〇零一二三四五六七八九]?)(?= ?[#墩台])")
_RINGED_OR_RAISED = re.compile("[①-⑳⓪²³¹⁰⁴-⁹₀-₉]")


class StructureName(NamedTuple):
    bridge: str | None
    structure: str

    def __str__(self) -> str:
        return " ".join(filter(None, self))


class PileName(NamedTuple):
    """A code alone may recur in another structure, and a structure in another bridge."""

    bridge: str | None
    structure: str
    code: str

    def __str__(self) -> str:
        return " ".join(filter(None, self))

    @classmethod
    def given_in(cls, data: Mapping[str, Any]) -> "PileName":
        """Of a design or a result, as JSON holds it."""
        return cls(data.get("bridge"), data["structure"], data["code"])

    @property
    def structure_name(self) -> StructureName:
        return StructureName(self.bridge, self.structure)

    def loosely(self) -> "PileName":
        return PileName(self.bridge and loosely(self.bridge), loosely(self.structure), loosely(self.code))


def by_bridge(rows: Iterable[_Row], bridge_of: Callable[[_Row], str | None]) -> dict[str | None, list[_Row]]:
    """Bridges in the order of their first rows, and each one's rows in their own."""
    groups: dict[str | None, list[_Row]] = {}
    for row in rows:
        groups.setdefault(bridge_of(row), []).append(row)
    return groups


def _in_digits(numeral: re.Match[str]) -> str:
    tens = _DIGITS.get(numeral[1][0], 1) if numeral[1] else 0
    return str(10 * tens + _DIGITS.get(numeral[2], 0)) if numeral[0] else ""


@lru_cache(maxsize=65536)
def loosely(name: str) -> str:
    """What is left of a name without the ways of typing it: 3#墩, 3号墩, ３＃ 墩, 03墩 and 三号墩 are alike."""
    text = _RINGED_OR_RAISED.sub(r" \g<0> ", name)  # or 3-1① would be 3-11
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().replace("号", "#").split())
    text = _NUMERAL.sub(_in_digits, re.sub("[‐-―−]", "-", text))
    text = re.sub("(?<![0-9.])0+(?=[0-9])", "", text)
    # Between digits a mark stays, or 1#1 would be 11.
    text = re.sub("(?<=[0-9])[# ]+(?=[0-9])", "\0", text)
    return re.sub("[# ]", "", text).replace("\0", "#").removesuffix("桩") or text


class Ambiguous(Explained, ValueError):
    """A spelling fits several piles, and is that of none."""

    def __init__(self, name: PileName, fits: Iterable[PileName]) -> None:
        text = Text(
            "{name!r} 可能是 {fits} 中的任何一根，请照其中一根的写法填写。",
            "{name!r} may be any of {fits}. Spell it as one of them is spelled.",
        )
        super().__init__(text.fill(name=str(name), fits=", ".join(repr(str(each)) for each in fits)))


class Roster:
    """The piles that a project has, to be found again however a later file spells them.

    A twin that is `withdrawn` answers only to its own spelling, and lends it to no new pile.
    """

    def __init__(self, names: Iterable[PileName] = (), withdrawn: Iterable[PileName] = ()) -> None:
        self._withdrawn = set(withdrawn)
        self._piles: dict[PileName, list[PileName]] = {}
        self._bridges: dict[str | None, list[str | None]] = {}
        self._structures: dict[tuple[str | None, str], list[str]] = {}
        self._bridged: dict[tuple[str, str], PileName] = {}
        for name in names:
            self.add(name)

    def add(self, name: PileName) -> None:
        loose = name.loosely()
        _note(self._piles.setdefault(loose, []), name)
        if name not in self._withdrawn:
            _note(self._bridges.setdefault(loose.bridge, []), name.bridge)
            _note(self._structures.setdefault((loose.bridge, loose.structure), []), name.structure)
            if name.bridge:
                self._bridged.setdefault((loose.structure, loose.code), name)

    def alike(self, name: PileName) -> list[PileName]:
        """The piles that this may be a spelling of. More than one are twins, stored before spellings were matched."""
        return self._piles.get(name.loosely(), [])

    def standing(self, name: PileName) -> list[PileName]:
        return [each for each in self.alike(name) if each not in self._withdrawn]

    def namesake(self, name: PileName) -> PileName | None:
        """A pile of the same structure and code, where only one of the two names a bridge."""
        if name.bridge:
            return next(iter(self.standing(name._replace(bridge=None))), None)
        return self._bridged.get((loosely(name.structure), loosely(name.code)))

    def find(self, name: PileName) -> PileName | None:
        """Twins are never merged: each answers only to its own spelling. Raises Ambiguous."""
        alike = self.alike(name)
        if name in alike:
            return name
        alike = self.standing(name) or alike
        if len(alike) > 1:
            raise Ambiguous(name, alike)
        return alike[0] if alike else None

    def enrol(self, name: PileName) -> PileName:
        """The name to store a pile under. A new one joins its bridge and structure as they are spelled already."""
        if found := self.find(name):
            return found
        loose = name.loosely()
        bridge = _as_known(name.bridge, self._bridges.get(loose.bridge, []))
        structure = _as_known(name.structure, self._structures.get((loose.bridge, loose.structure), []))
        self.add(enrolled := PileName(bridge, structure, name.code))
        return enrolled

    def twins(self) -> list[list[PileName]]:
        """Each set of them that still has two standing."""
        sets = (self.standing(alike[0]) for alike in self._piles.values() if len(alike) > 1)
        return [standing for standing in sets if len(standing) > 1]


def _note(spellings: list[_Name], spelling: _Name) -> None:
    if spelling not in spellings:
        spellings.append(spelling)


def _as_known(spelling: _Name, known: list[_Name]) -> _Name:
    return known[0] if known and spelling not in known else spelling
