"""Every method side by side, and the one that gives a pile's headline figure."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from bilingual.text import Text
from forms.capacity import db13, double_tube, jtt855, railway
from forms.capacity.loads import LoadCase, carries, load_cases
from forms.capacity.pile import Pile
from forms.capacity.sizes import profile
from forms.capacity.working import Working
from forms.design import Bulb, Design

COMPRESSION, UPLIFT = "compression", "uplift"


@dataclass(frozen=True, slots=True)
class Method:
    key: str
    label: Text
    work: Callable[[Pile], Working]
    loading: str = COMPRESSION


METHODS = {
    key: Method(key, Text(zh, en), work, loading)
    for key, zh, en, work, loading in (
        ("db13-2", "DB13/T 999 式(1)～(4)", "DB13/T 999 (1)–(4)", db13.compression, COMPRESSION),
        ("db13-7", "DB13/T 999 式(6)(7) 单桩抗拔", "DB13/T 999 (6), (7): uplift", db13.uplift, UPLIFT),
        ("db13-8", "DB13/T 999 式(5)(8) 群桩抗拔", "DB13/T 999 (5), (8): group uplift", db13.group_uplift, UPLIFT),
        ("jtt855-b4", "JT/T 855 式(B.4)(B.5)", "JT/T 855 (B.4), (B.5)", jtt855.ultimate, COMPRESSION),
        ("jtt855-b1", "JT/T 855 式(B.1)(B.2)", "JT/T 855 (B.1), (B.2)", jtt855.allowable, COMPRESSION),
        ("jtt855-b3", "JT/T 855 式(B.3) 受拉", "JT/T 855 (B.3): uplift", jtt855.tension, UPLIFT),
        ("paper-6", "陈飞等 方法1（JGJ 171）", "Chen and Chen, method 1 (JGJ 171)", db13.compression, COMPRESSION),
        ("paper-7", "陈飞等 方法2（铁路规范）", "Chen and Chen, method 2 (railway)", railway.railway, COMPRESSION),
        ("paper-8", "陈飞等 方法3（两者结合）", "Chen and Chen, method 3 (both)", railway.mixed, COMPRESSION),
        ("double-tube", "双管桩草案 式(5.2.2)", "Double-tube draft (5.2.2)", double_tube.compression, COMPRESSION),
        (
            "double-tube-uplift",
            "双管桩草案 式(5.2.11) 抗拔（据条文说明重建）",
            "Double-tube draft (5.2.11): uplift, rebuilt from the commentary",
            double_tube.uplift,
            UPLIFT,
        ),
    )
}


@dataclass(frozen=True, slots=True)
class Estimate:
    """`enough` is None without a figure or a required load, and for a method of the other loading."""

    method: Method
    working: Working
    enough: bool | None
    cases: tuple[LoadCase, ...] = ()
    stands_in_for: "Estimate | None" = None


def methods_for(design: Design) -> list[Method]:
    """Those that suit the pile's loading come first."""
    listed = [METHODS[key] for key in profile(design)["methods"]]
    return sorted(listed, key=lambda method: method.loading != (design.loading or COMPRESSION))


def estimate(pile: Pile, method: Method) -> Estimate:
    working = method.work(pile)
    cases = load_cases(pile.design, working) if method.loading == (pile.design.loading or COMPRESSION) else ()
    return Estimate(method, working, carries(cases), cases)


def checker_of(design: Design, method: Method) -> Method | None:
    return METHODS.get(profile(design).get("checked_by", {}).get(method.key))


def _by(pile: Pile, method: Method) -> Estimate:
    """In uplift, DB13/T 999 5.2.1 takes the lesser of one pile and its group."""
    if method.key not in ("db13-7", "db13-8"):
        return estimate(pile, method)
    alone, group = (estimate(pile, METHODS[key]) for key in ("db13-7", "db13-8"))
    if alone.working.allowable_kn is None or group.working.allowable_kn is None:
        return alone
    return group if group.working.allowable_kn < alone.working.allowable_kn else alone


def headline(pile: Pile) -> Estimate:
    """By the pile's own standard.

    A check stands in only where the design itself cannot be worked, so that no fault on site leads to a kinder formula.
    """
    own = _by(pile, methods_for(pile.design)[0])
    checker = checker_of(pile.design, own.method)
    if checker and own.working.needs and own.method.work(pile.drawn).needs:
        return replace(estimate(pile, checker), stands_in_for=own)
    return own


def placed(pile: Pile, recorded: Mapping[int, Sequence[Decimal]]) -> Pile:
    """Each bulb at its recorded depth, the worst of any rivals. It earns no more there than in the design's place."""
    if not recorded:
        return pile
    method = headline(pile.drawn).method
    for bulb in pile.design.bulbs:
        if bulb.number and bulb.number in recorded:
            depths = dict.fromkeys((*recorded[bulb.number], bulb.depth_m))
            tried = [replace(pile, depths_m={**pile.depths_m, bulb.number: depth}) for depth in depths]
            pile = min(tried, key=lambda each: _by(each, method).working.allowable_kn or 0)
    return pile


@dataclass(frozen=True, slots=True)
class Reserve:
    """`adds_kn` is the change in allowable load: the bulb's bearing, less the friction that it costs."""

    bulb: Bulb
    estimate: Estimate
    adds_kn: Decimal | None


def with_reserve(design: Design, bulb: Bulb) -> Design:
    bulbs = sorted((*design.bulbs, replace(bulb, number=None)), key=lambda each: each.depth_m)
    return replace(design, bulbs=tuple(bulbs), reserves=())


def reserves_of(pile: Pile) -> list[Reserve]:
    """What each reserve bulb would add on its own. One whose place a bulb has taken is used up."""
    built, found = headline(pile), []
    before = built.working.allowable_kn
    taken = {bulb.depth_m for bulb in (*pile.design.bulbs, *pile.bulbs_and_branches)}
    for bulb in (replace(each, number=None) for each in pile.design.reserves if each.depth_m not in taken):
        added = _by(replace(pile, design=with_reserve(pile.design, bulb)), built.method)
        after = added.working.allowable_kn
        found.append(Reserve(bulb, added, None if before is None or after is None else after - before))
    return found
