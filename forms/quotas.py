"""A project's tests as a whole: how many its standards ask for against those done, and what its load tests give."""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from bilingual.text import Text, same
from forms.checklist import Checklist
from forms.design import Design
from forms.names import PileName
from forms.pile_tests import Tested
from forms.standard import Data, standard, table
from forms.ultimate_load import BASES, shown_kn, together

TESTS = {"integrity": Text("桩身完整性", "Integrity"), "load": Text("静载试验", "Static load")}
_KINDS = {
    "hammered": Text("锤击", "hammered"),
    "pressed": Text("静压", "pressed"),
    "uplift": Text("抗拔", "uplift"),
    "friction": Text("摩擦桩", "friction"),
    "end": Text("端承桩", "end bearing"),
}
_DOT = Text(" · ", " · ")


@dataclass(frozen=True, slots=True, kw_only=True)
class Likeness:
    """What a design gives for grouping its pile with others. Plain values, so that it can be stored.

    Piles with one `condition` share a quota of load tests. Those with one `shape` too share the tests' results.
    """

    standard: str
    version: int
    title: Text
    condition: Text
    shape: str
    size: Text
    cap_piles: int | None

    @property
    def data(self) -> Data:
        return standard(self.standard, self.version)


class Finished(NamedTuple):
    """`place` is its place in the schedule. `cap_piles` is the design's figure, else its structure's piles."""

    id: str
    place: int
    structure: str
    code: str
    likeness: Likeness
    cap_piles: int
    tested: Tested
    bridge: str | None = None

    @property
    def name(self) -> PileName:
        return PileName(self.bridge, self.structure, self.code)


@dataclass(frozen=True, slots=True, kw_only=True)
class Quota:
    """`asked` is None where the standard leaves the number to the design. Each pile that is `owed` must be tested."""

    test: str
    label: Text
    clause: str | None
    piles: int
    asked: int | None
    done: int
    owed: tuple[Finished, ...]

    @property
    def met(self) -> bool | None:
        return None if self.asked is None else self.done >= self.asked and not self.owed


@dataclass(frozen=True, slots=True, kw_only=True)
class Measured:
    """What the load tests of like piles give together."""

    label: Text
    tests: tuple[Finished, ...]
    ultimate_kn: Decimal | None
    allowable_kn: Decimal | None
    basis: str

    @property
    def reason(self) -> Text:
        return BASES[self.basis]


def _grouped(piles: Sequence[Finished], key: Callable[[Finished], Hashable]) -> list[list[Finished]]:
    groups: dict[Hashable, list[Finished]] = {}
    for pile in piles:
        groups.setdefault(key(pile), []).append(pile)
    return list(groups.values())


def likeness_of(design: Design, checklist: Checklist) -> Likeness:
    kinds = [_KINDS[key] for key in (design.driving, design.bearing, design.loading) if key in _KINDS]
    bulbs = sorted((bulb.depth_m, bulb.kind, bulb.diameter_mm) for bulb in design.bulbs)
    size = Text("{m} m，{n} 个支盘", "{m} m, {n} bulbs") if bulbs else Text("{m} m", "{m} m")
    return Likeness(
        standard=checklist.standard,
        version=checklist.version,
        title=checklist.title,
        condition=_DOT.join([checklist.title, Text("Φ{d}", "Φ{d}").fill(d=design.diameter_mm), *kinds]),
        shape=" ".join([str(design.length_m), *(f"{depth}/{kind}/{width}" for depth, kind, width in bulbs)]),
        size=size.fill(m=design.length_m, n=len(bulbs)),
        cap_piles=design.cap_piles,
    )


def asked_of(piles: int, cases: Sequence[Data]) -> int:
    case = next(case for case in cases if piles < case.get("under_piles", math.inf))
    return min(piles, max(math.ceil(Fraction(case.get("percent", 0)) * piles / 100), int(case.get("at_least", 0))))


def _on_its_bridge(pile: Finished, *parts: Text) -> Text:
    return _DOT.join([same(pile.bridge), *parts] if pile.bridge else parts)


def _quota(test: str, label: Text, piles: Sequence[Finished], counts: Callable[[Tested], bool]) -> Quota:
    rule: Data = piles[-1].likeness.data.get("tests", {}).get(test, {})
    each = [pile for pile in piles if pile.cap_piles <= rule.get("all_in_caps_of", 0)]
    return Quota(
        test=test,
        label=_on_its_bridge(piles[0], TESTS[test], label),
        clause=rule.get("clause"),
        piles=len(piles),
        asked=max(asked_of(len(piles), rule["cases"]), len(each)) if rule else None,
        done=sum(counts(pile.tested) for pile in piles),
        owed=tuple(pile for pile in each if not counts(pile.tested)),
    )


def _load_counts(tested: Tested) -> bool:
    return tested.load_test is not None and tested.load_test.counts


def quotas(piles: Sequence[Finished]) -> Iterator[Quota]:
    for kind in _grouped(piles, lambda pile: (pile.bridge, pile.likeness.standard)):
        yield _quota("integrity", kind[0].likeness.title, kind, lambda tested: tested.integrity_counts)
        for alike in _grouped(kind, lambda pile: pile.likeness.condition):
            yield _quota("load", alike[0].likeness.condition, alike, _load_counts)


def measured(piles: Sequence[Finished]) -> Iterator[Measured]:
    """A longer pile's test says nothing of a shorter one, nor one bridge's of another's ground."""
    for alike in _grouped(piles, lambda pile: (pile.bridge, pile.likeness.condition, pile.likeness.shape)):
        tests = [(pile, test.ultimate) for pile in alike if (test := pile.tested.load_test) and test.counts]
        if not tests:
            continue
        likeness = alike[-1].likeness
        rules, loads = table(likeness.data, "load_test"), [load for _, load in tests if load is not None]
        ultimate, basis = together(loads, min(pile.cap_piles for pile in alike), rules)
        yield Measured(
            label=_on_its_bridge(alike[0], likeness.condition, likeness.size),
            tests=tuple(pile for pile, _ in tests),
            ultimate_kn=shown_kn(ultimate),
            allowable_kn=None if ultimate is None else shown_kn(ultimate / rules["safety_factor"]),
            basis=basis,
        )
