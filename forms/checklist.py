"""A checklist: one pile's items with plain numeric limits. Judging it takes no knowledge of any standard."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import StrEnum

from bilingual.text import Text
from forms.quantities import Range

FINAL = "final"

# The further point of an item that is judged by its mean, for a site that wrote down one value and not its samples.
MEAN = "mean"
ONE_FOR_THE_MEAN = Text("单值代表平均值", "one value for the mean")

# The hold points, in the order of the work.
STAGES = {
    "casing": Text("护筒", "Casing"),
    "hole": Text("成孔", "Hole"),
    "bulbs": Text("挤扩", "Bulbs"),
    "base": Text("夯扩", "Enlarged base"),
    "cage": Text("钢筋骨架", "Cage"),
    "pre_pour": Text("灌注前", "Before the pour"),
    "pour": Text("灌注", "Pour"),
    FINAL: Text("成桩验收", "Final acceptance"),
}


def row_name(key: str) -> str:
    """A tablet keys its third load `3-x7k2`, so that another tablet's third load cannot collide with it."""
    return found[1] if (found := re.fullmatch("([0-9]+)-[0-9a-z]{4,}", key)) else key


def row_order(key: str) -> tuple[int, str]:
    return int(found[0]) if (found := re.match("[0-9]{1,9}", key.rpartition(".")[2])) else 10**9, key


@dataclass(frozen=True, slots=True, kw_only=True)
class Point:
    """A required point. `more` is the pattern of the further keys that take the same limits."""

    point: str
    label: Text
    limit: Range | None = None
    extreme: Range | None = None
    advised: Range | None = None
    plausible: Range = Range()  # noqa: RUF009 (frozen)
    design: Decimal | None = None
    depth_m: Decimal | None = None
    needs: tuple[str, ...] = ()
    more: str | None = None
    more_label: Text | None = None

    def further(self, key: str) -> "Point | None":
        if self.more is None or self.more_label is None or not re.fullmatch(self.more, key):
            return None
        return replace(self, point=key, label=self.more_label.fill(key=row_name(key.rpartition(".")[2])))


@dataclass(frozen=True, slots=True, kw_only=True)
class StrengthRule:
    """From this many groups: mean ≥ mean_at_least + spread_factor × S, and no group under lowest_at_least."""

    from_groups: int
    mean_at_least: Decimal
    spread_factor: Decimal
    spread_at_least: Decimal
    lowest_at_least: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Strength:
    """A pile in a batch still needs `own_groups`. For `legacy`, see Checklist."""

    size_factor: Decimal
    outlier_share: Decimal
    groups_needed: int
    rules: tuple[StrengthRule, ...]
    own_groups: int = 0
    legacy: bool = False


class Grade(StrEnum):
    FATAL = "fatal"
    GRAVE = "grave"
    NOTICE = "notice"


@dataclass(frozen=True, slots=True, kw_only=True)
class Rule:
    """When a finding is raised, and what it says.

    `raised` is tried on each entered point of the items that it is `of`, or `only` on some. It is a formula over
    readings, the checklist's facts and its own `figures`; `reads` has the items and `facts` the facts among those.
    A rule that is of no item is raised by code, from the pile's history.
    """

    code: str
    grade: Grade = Grade.NOTICE
    clause: str = ""
    says: Text
    detail: Text | None = None
    remedy: Text
    routine: bool = False
    of: tuple[str, ...] = ()
    only: str | None = None
    raised: str | None = None
    figures: Mapping[str, str] = field(default_factory=dict)
    reads: frozenset[str] = frozenset()
    facts: frozenset[str] = frozenset()


@dataclass(frozen=True, slots=True)
class Remedy:
    """What the standard advises for a problem that an item can show."""

    problem: Text
    causes: Text
    actions: Text
    clause: str


@dataclass(frozen=True, slots=True)
class Document:
    """One that acceptance needs. `supplied` is the part of it that Pilebook's own records give."""

    label: Text
    clause: str
    supplied: Text | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Item:
    key: str
    label: Text
    method: Text
    clause: str
    unit: str
    stage: str
    weight: Decimal
    key_item: bool
    judged: str
    unverified: bool
    points: tuple[Point, ...]
    strength: Strength | None = None
    # Items of one table share their point keys: each key is a row, such as one load of concrete.
    table: str | None = None
    remedies: tuple[Remedy, ...] = ()
    required: bool = False  # though it is not scored
    markable: bool = False  # as not applicable

    @property
    def scored(self) -> bool:
        return self.weight > 0

    def stands_for_mean(self, key: str) -> bool:
        return key == MEAN and self.judged == "mean"

    def point(self, key: str) -> Point | None:
        if self.stands_for_mean(key):
            # Not among `points`: it is never required, and a hold point's limits are the same with it.
            return replace(self.points[0], point=MEAN, label=ONE_FOR_THE_MEAN, more=None, more_label=None)
        listed = next((point for point in self.points if point.point == key), None)
        return listed or next((found for point in self.points if (found := point.further(key))), None)

    def judged_point(self, key: str) -> str:
        """The point that a reading counts towards. A cube's is its group."""
        return key.rpartition(".")[0] if self.strength else key


@dataclass(frozen=True, slots=True, kw_only=True)
class Grading:
    """What a pile must reach. Rates are percentages; None asks for nothing."""

    key: str
    label: Text
    key_item_rate: Decimal
    other_item_rate: Decimal | None = None
    score: Decimal | None = None
    reworked_share: Decimal = Decimal(1)  # of its score, at which a reworked structure counts in a roll-up
    unverified: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Checklist:
    """A `legacy` one is of version 1 of the data, and is judged as it was then, so that no signed result changes."""

    standard: str
    version: int
    designation: str
    title: Text
    grading: Grading
    items: tuple[Item, ...]
    # What the printed forms ask for, and nothing judges.
    fields: tuple[Item, ...]
    documents: tuple[Document, ...] = ()
    rules: tuple[Rule, ...] = ()
    # The design's figures that the rules read. Like piles differ only in these. A bulb's are named `bulb.2.depth`.
    facts: Mapping[str, Decimal] = field(default_factory=dict)
    legacy: bool = False

    @property
    def stages(self) -> list[str]:
        """The hold points that have something to check, then the final one."""
        used = {item.stage for item in self.items}
        return [stage for stage in STAGES if stage in used or stage == FINAL]

    def item(self, key: str) -> Item | None:
        return next((item for item in (*self.items, *self.fields) if item.key == key), None)

    def asks_the_same(self, later: "Checklist", stage: str) -> bool:
        """Whether a hold point that was signed under this one still holds under a later. It may gain rules."""
        own = {item.key for item in (*self.items, *self.fields) if item.stage == stage}
        serious = (rule for rule in self.rules if rule.grade is not Grade.NOTICE and not own.isdisjoint(rule.of))
        read = {name for rule in serious for name in rule.facts}
        changed = {re.sub(r"\.[0-9]+\.", ".", name) for name, _ in self.facts.items() ^ later.facts.items()}
        return self.limits(stage) == later.limits(stage) and read.isdisjoint(changed)

    def limits(self, stage: str) -> dict[str, object]:
        """What a hold point's items must meet, for telling whether a design revision changed it."""
        return {
            item.key: (
                (item.unit, item.weight, item.key_item, item.judged, item.strength, self.grading.key),
                # With the depth: a bulb that has moved is no longer the one that was signed for.
                {p.point: (p.limit, p.extreme, p.advised, p.plausible, p.needs, p.depth_m) for p in item.points},
            )
            for item in self.items
            if item.stage == stage
        }
