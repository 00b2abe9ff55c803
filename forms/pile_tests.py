"""What the tests of one finished pile found, from its live values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, tzinfo
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from bilingual.text import AND, Text
from forms.assessment import judge_item
from forms.checklist import Checklist, row_name, row_order
from forms.design import Design
from forms.extrapolation import Withheld, extrapolate
from forms.load_curve import Step, loading_branch, sinks_after_rebound, split_at_peak
from forms.quantities import plain
from forms.results import Flag, PointResult, Status, Value
from forms.standard import Data, standard, table
from forms.ultimate_load import BASES, limiting_settlement, shown_kn, ultimate_load

STEP_ITEMS = ("test_load", "test_settlement")
# All that this reads.
ITEMS = ("integrity_class", "integrity_tested", "cast_at", "load_tested", "steep_drop", *STEP_ITEMS)
CLASSES = {1: "Ⅰ", 2: "Ⅱ", 3: "Ⅲ", 4: "Ⅳ"}

_UNREAD = Text("静载试验无法取值：{why}。", "The load test cannot be read: {why}.")
_UNUSABLE = Text("第 {rows} 级的荷载或沉降缺测、冲突或异常", "step {rows} lacks a sound load or settlement")
_NO_LOAD = Text("尚未加载", "no load has been applied")
_RISES = Text("加载中沉降减小，请复核", "the settlement falls while the load rises; check the readings")
_RELOADED = Text(
    "第 {row} 级荷载回落，其后又加载到更高荷载，请复核各级顺序",
    "a higher load follows an unloading at step {row}; check the steps' order",
)
_SINKS_AGAIN = Text(
    "卸载回弹后沉降又超过卸载前，请复核", "the pile rebounds and then sinks deeper than before; check the readings"
)
_BAD_DROP = Text(
    "陡降起始荷载有冲突、异常或超过最大试验荷载", "the load at the steep drop is disputed or was never reached"
)
_UPLIFT = Text(
    "抗拔试验须录入检测报告判定的陡升起始荷载", "an uplift test needs the load at which its report finds the steep rise"
)
_EXTRAPOLATED = Text(
    "逆斜率法外推极限荷载 {load} kN（外推值，并非实测）。",
    "By inverse slope it would be {load} kN: an extrapolation, not a measurement.",
)
_WITHHELD = Text("不作外推：{why}。", "No extrapolation is given: {why}.")
_ASK = Text(
    "请检测单位判定，并录入“陡降起始荷载”。", "Ask the tester where the drop began, and enter “Load at the steep drop”."
)
# By basis: the results that stand only until the tester has read the curve.
_PROVISIONAL = {
    "plunge": Text(
        "静载试验中桩出现陡降，最大荷载 {peak} kN 不能作为承载力依据。{ask}",
        "The pile plunged in its load test, and has not proved the highest load, {peak} kN. {ask}",
    ),
    "falling_load": Text(
        "静载试验加至 {peak} kN 后荷载回落，沉降仍增至 {mm} mm，桩已破坏。{ask}",
        "The pile failed in its load test: the load fell from {peak} kN while it sank to {mm} mm. {ask}",
    ),
}
_ABOVE_CURVE = Text(
    "检测报告的陡降起始荷载高于按静载读数判定的 {load} kN。",
    "The tester's steep drop is above the {load} kN that the load test's readings give.",
)


@dataclass(frozen=True, slots=True)
class Rest:
    """Calendar days from casting to a test. `days` is None while either date is lacking."""

    days: int | None
    needed_days: int | None

    @property
    def too_short(self) -> bool:
        """Where the standard names no period, a test still cannot come before the casting."""
        return self.days is not None and self.days < (self.needed_days or 0)

    @property
    def words(self) -> Text:
        if self.days is None:
            return Text("日期不全，休止期无法核对", "a date is lacking, so the rest is unchecked")
        if self.days < 0:
            return Text("检测日期早于成桩，不计入检测数量", "dated before the casting, so it does not count")
        words = Text("休止 {days} 天", "rested {days} days").fill(days=self.days)
        short = Text("{words}，不足 {n} 天，不计入检测数量", "{words} of the {n} required, so it does not count")
        return short.fill(words=words, n=self.needed_days) if self.too_short else words


@dataclass(frozen=True, slots=True, kw_only=True)
class LoadTest:
    """It has either an `ultimate` load, in kN, or the `fault` that keeps one from being read.

    With an ultimate load, it has either an extrapolation or the reason why that is `withheld`.
    An `alert` is what an engineer must know of it before signing.
    """

    steps: tuple[Step, ...]
    limit_mm: Decimal
    rest: Rest
    ultimate: Fraction | None = None
    basis: str | None = None
    extrapolated_kn: Decimal | None = None
    withheld: Withheld | None = None
    fault: Text | None = None
    alert: Text | None = None

    @property
    def failed(self) -> bool | None:
        """True if the pile failed, at `ultimate`; False if it held that, its highest load; None if it is unread."""
        return None if self.ultimate is None else self.basis != "highest_load"

    @property
    def needs_steep_drop(self) -> bool:
        return self.basis in _PROVISIONAL or self.fault == _UPLIFT

    @property
    def ultimate_kn(self) -> Decimal | None:
        return shown_kn(self.ultimate)

    @property
    def counts(self) -> bool:
        return self.ultimate is not None and not self.rest.too_short

    @property
    def words(self) -> Text:
        if self.ultimate_kn is None:
            return _UNREAD.fill(why=self.fault)
        words = Text(
            "静载试验极限荷载 {load} kN（{why}）；{rest}。", "Ultimate load in the test: {load} kN ({why}); {rest}."
        )
        return words.fill(load=plain(self.ultimate_kn), why=BASES[str(self.basis)], rest=self.rest.words)

    def sentences(self) -> list[Text]:
        found = [self.words, self.alert] if self.alert and not self.fault else [self.words]
        if self.extrapolated_kn is not None:
            found.append(_EXTRAPOLATED.fill(load=plain(self.extrapolated_kn)))
        if self.withheld:
            found.append(_WITHHELD.fill(why=self.withheld.reason))
        return found


@dataclass(frozen=True, slots=True, kw_only=True)
class Tested:
    integrity_class: int | None
    integrity_passes: bool | None
    integrity_rest: Rest
    load_test: LoadTest | None

    @property
    def integrity_counts(self) -> bool:
        return self.integrity_class is not None and not self.integrity_rest.too_short

    @property
    def in_doubt(self) -> bool:
        return self.integrity_passes is False or bool(self.load_test and self.load_test.alert)

    def sentences(self) -> list[Text]:
        found = []
        if self.integrity_class:
            words = Text(
                "桩身完整性 {name} 类，{verdict}；{rest}。", "Integrity class {name}, which {verdict}; {rest}."
            )
            verdict = Text("合格", "passes") if self.integrity_passes else Text("不合格", "fails")
            found.append(
                words.fill(name=CLASSES[self.integrity_class], verdict=verdict, rest=self.integrity_rest.words)
            )
        if self.load_test:
            found += self.load_test.sentences()
        return found


def read_tests(design: Design, checklist: Checklist, values: Sequence[Value], zone: tzinfo) -> Tested:
    data = standard(checklist.standard, checklist.version)
    points = {key: _entered(checklist, key, values) for key in ITEMS}
    # A design that names no soil waits as long as the slowest would.
    periods: dict[str, int] = data.get("tests", {}).get("rest", {}).get("days", {})
    needed = periods.get(design.rest_soil or "", max(periods.values(), default=None))

    def rest(key: str) -> Rest:
        cast, tested = (_day(points[each].get("1"), zone) for each in ("cast_at", key))
        return Rest((tested - cast).days if cast and tested else None, needed)

    found = _sound(integrity := points["integrity_class"].get("1"))
    loaded = points["test_load"] or points["test_settlement"]
    return Tested(
        integrity_class=None if found is None else math.ceil(found),
        integrity_passes=integrity.status is Status.PASS if integrity and found is not None else None,
        integrity_rest=rest("integrity_tested"),
        load_test=_load_test(points, design, table(data, "load_test"), rest("load_tested")) if loaded else None,
    )


def _entered(checklist: Checklist, key: str, values: Sequence[Value]) -> dict[str, PointResult]:
    own = [value for value in values if value.item == key]
    item = checklist.item(key) if own else None
    keys = {value.point for value in own}
    return {point.point: point for point in judge_item(item, own).points if point.point in keys} if item else {}


def _sound(point: PointResult | None) -> Decimal | None:
    return point.value if point and point.flags in ((), (Flag.CONFIRMED,)) else None


def _day(point: PointResult | None, zone: tzinfo) -> date | None:
    if point is None or len(point.words) != 1:
        return None
    try:
        return datetime.fromisoformat(point.words[0]).astimezone(zone).date()
    except (ValueError, OverflowError):
        return None


def _load_test(points: dict[str, dict[str, PointResult]], design: Design, rules: Data, rest: Rest) -> LoadTest:
    loads, settlements = points["test_load"], points["test_settlement"]
    rows = {
        key: (_sound(loads.get(key)), _sound(settlements.get(key)))
        for key in sorted(loads | settlements, key=row_order)
    }
    steps = tuple(Step(load, mm) for load, mm in rows.values() if load is not None and mm is not None)
    test = LoadTest(steps=steps, limit_mm=limiting_settlement(design.diameter_mm, rules), rest=rest)
    branch, reported = loading_branch(steps), _sound(points["steep_drop"].get("1"))
    unusable = [Text(row_name(key), row_name(key)) for key, row in rows.items() if None in row]
    loading, after_peak = split_at_peak(steps)
    first_fall = row_name(list(rows)[len(loading)]) if after_peak else None
    faults = (
        (unusable, _UNUSABLE.fill(rows=AND.join(unusable))),
        (len(branch) < 2, _NO_LOAD),
        (any(step.load_kn > branch[-1].load_kn for step in after_peak), _RELOADED.fill(row=first_fall)),
        (sinks_after_rebound(steps), _SINKS_AGAIN),
        (any(after.settlement_mm < before.settlement_mm for before, after in pairwise(branch)), _RISES),
        (points["steep_drop"] and (reported is None or reported > branch[-1].load_kn), _BAD_DROP),
    )
    if fault := next((words for found, words in faults if found), None):
        return _unread(test, fault)
    ultimate, basis = ultimate_load(steps, test.limit_mm, rules)
    if reported is not None:
        above = _ABOVE_CURVE.fill(load=shown_kn(ultimate)) if Fraction(reported) > ultimate else None
        return replace(
            test, ultimate=Fraction(reported), basis="reported_drop", withheld=Withheld("failed"), alert=above
        )
    if design.loading == "uplift" and basis not in ("highest_load", "falling_load"):
        return _unread(test, _UPLIFT)  # the limits of settlement are a compression pile's
    return _concluded(replace(test, ultimate=ultimate, basis=basis), branch)


def _unread(test: LoadTest, fault: Text) -> LoadTest:
    """The engineer is told, since the steps may hide a failure."""
    return replace(test, fault=fault, alert=_UNREAD.fill(why=fault))


def _concluded(test: LoadTest, branch: Sequence[Step]) -> LoadTest:
    """Adds the extrapolation or the reason for none, and any alert."""
    if words := _PROVISIONAL.get(str(test.basis)):
        deepest = max(step.settlement_mm for step in test.steps)
        test = replace(test, alert=words.fill(peak=plain(branch[-1].load_kn), mm=plain(deepest), ask=_ASK))
    if test.failed:
        return replace(test, withheld=Withheld("plunging" if test.basis == "plunge" else "failed"))
    found = extrapolate(branch)
    if isinstance(found, Withheld):
        return replace(test, withheld=found)
    return replace(test, extrapolated_kn=shown_kn(found))
