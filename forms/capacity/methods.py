"""Every method side by side, and the one that gives a pile's headline figure."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal

from forms.capacity import db13, double_tube, jtt855, railway
from forms.capacity.pile import Pile
from forms.capacity.sizes import profile
from forms.capacity.working import Working
from forms.design import Bulb, Design
from forms.text import Text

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
        ("double-tube-uplift", "双管桩草案 5.2.10 抗拔", "Double-tube draft: uplift", double_tube.uplift, UPLIFT),
    )
}


@dataclass(frozen=True, slots=True)
class Estimate:
    """`enough` is None without a figure or a required load, and for a method of the other loading."""

    method: Method
    working: Working
    enough: bool | None


def methods_for(design: Design) -> list[Method]:
    """Those that suit the pile's loading come first."""
    listed = [METHODS[key] for key in profile(design)["methods"]]
    return sorted(listed, key=lambda method: method.loading != (design.loading or COMPRESSION))


def estimate(pile: Pile, method: Method) -> Estimate:
    working, required = method.work(pile), pile.design.required_kn
    if working.allowable_kn is None or required is None or method.loading != (pile.design.loading or COMPRESSION):
        return Estimate(method, working, None)
    return Estimate(method, working, working.allowable_kn >= required)


def headline(pile: Pile) -> Estimate:
    """By the pile's own standard. In uplift, DB13/T 999 5.2.1 takes the lesser of one pile and its group."""
    own = estimate(pile, methods_for(pile.design)[0])
    if own.method.key == "db13-7" and (alone := own.working.allowable_kn) is not None:
        group = estimate(pile, METHODS["db13-8"])
        if group.working.allowable_kn is not None and group.working.allowable_kn < alone:
            return group
    return own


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
    before, taken, found = headline(pile).working.allowable_kn, {bulb.depth_m for bulb in pile.design.bulbs}, []
    for bulb in (replace(each, number=None) for each in pile.design.reserves if each.depth_m not in taken):
        added = headline(replace(pile, design=with_reserve(pile.design, bulb)))
        after = added.working.allowable_kn
        found.append(Reserve(bulb, added, None if before is None or after is None else after - before))
    return found
