"""What honest measuring rarely gives. It is flagged for the engineer, and never changes a verdict."""

import hashlib
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from forms.checklist import FINAL, STAGES
from forms.quantities import convert, plain, trimmed, with_unit
from forms.text import Text
from inspect_api.acceptance.derive import PileState
from inspect_api.acceptance.nonconformances import Nonconformance
from inspect_api.acceptance.shared import is_cube
from sync.records import Entry

_LONG_AFTER, _OUT_OF_ORDER, _FUTURE = timedelta(hours=24), timedelta(hours=1), timedelta(minutes=5)
_FEWEST_TO_COMPARE = 6
_ORDER = list(STAGES)

_LATE = Text(
    "“{stage}”的读数在灌注后 {days} 天才录入。", "Readings of “{stage}” were entered {days} days after the pour."
)
_DISORDER = Text(
    "“{later}”的读数早于“{stage}”，不合工序。", "“{later}” was measured before “{stage}”, out of the work's order."
)
_JUST_INSIDE = Text(
    "{item}由不合格的 {old} 改为刚好合格的 {new}（{author}）。",
    "{item} was corrected from a failing {old} to just inside, {new}, by {author}.",
)
_SKEW = Text("{author} 的设备时钟不准。", "The clock of {author}'s device was wrong.")
_OWN = Text("{author} 签认了自己测量的读数。", "{author} signed readings of their own.")
TWINS = Text("一组数值与 {piles} 完全相同。", "A set of its values is identical to that of {piles}.")


def _taken(entry: Entry) -> datetime:
    return datetime.fromisoformat(entry["taken_at"])


def first_takings(state: PileState) -> dict[str, list[datetime]]:
    """By stage, when its points were first measured. A correction may rightly come at any time."""
    stages = {item.key: item.stage for item in (*state.checklist.items, *state.checklist.fields)}
    stages.pop("cast_at", None)  # entered with a test's report, weeks after the pour
    found: dict[str, list[datetime]] = {}
    # A reading that was voided, or moved to the right pile, dates nothing on this one.
    filled = {(entry["item"], entry["point"]) for entry in state.live("reading") if entry["item"] in stages}
    for entry in state.entries:
        if entry["kind"] == "reading" and not entry["replaces"] and (entry["item"], entry["point"]) in filled:
            found.setdefault(stages[entry["item"]], []).append(_taken(entry))
    return found


def _timing(takings: dict[str, list[datetime]]) -> Iterator[Text]:
    stages = sorted(takings.keys() - {FINAL}, key=_ORDER.index)
    for place, stage in enumerate(stages):
        begun = min(takings[stage])
        if "pour" in takings and stage != "pour" and (late := max(takings[stage]) - min(takings["pour"])) > _LONG_AFTER:
            yield _LATE.fill(stage=STAGES[stage], days=late.days)
        elif later := next((each for each in stages[place + 1 :] if begun - min(takings[each]) > _OUT_OF_ORDER), None):
            yield _DISORDER.fill(later=STAGES[later], stage=STAGES[stage])


def _just_inside(state: PileState, found: Sequence[Nonconformance]) -> Iterator[Text]:
    """By less than it had missed by. A slip of the decimal point misses by far more than the value's half."""
    for each in found:
        result, old = state.assessment.of(each.item.key), each.point
        new = next((point for point in result.points if point.point == old.point), None) if result else None
        if each.state != "corrected" or not each.closer or not new or old.margin is None or new.margin is None:
            continue
        just_inside = 0 <= new.margin <= -old.margin
        if just_inside and old.value and new.value and abs(old.value - new.value) <= abs(new.value) / 2:
            before, after = (with_unit(value, each.item.unit) for value in (old.value, new.value))
            yield _JUST_INSIDE.fill(item=each.item.label, old=before, new=after, author=each.closer["author"])


def _is_skewed(entry: Entry) -> bool:
    return "clock_skew_s" in entry or (
        "taken_at" in entry and _taken(entry) - datetime.fromisoformat(entry["received_at"]) > _FUTURE
    )


def second_look(state: PileState, found: Sequence[Nonconformance]) -> list[Text]:
    skewed = sorted({entry["author"] for entry in state.entries if _is_skewed(entry)})
    # Settling a conflict is an engineer's duty, and no measuring of their own.
    measured = {entry["id"]: entry["author"] for entry in state.live("reading") if entry.get("reason") != "resolution"}
    signers = state.holding()
    own = sorted({entry["author"] for entry in signers if entry["author"] in map(measured.get, entry["evidence"])})
    return [
        *_timing(first_takings(state)),
        *_just_inside(state, found),
        *(_SKEW.fill(author=author) for author in skewed),
        *(_OWN.fill(author=author) for author in own),
    ]


def _print(values: Sequence[str]) -> str | None:
    """Only of so many values that another pile would not match them by chance."""
    return hashlib.sha256(" ".join(values).encode()).hexdigest()[:16] if len(values) >= _FEWEST_TO_COMPARE else None


def cube_print(state: PileState) -> str | None:
    """From the pile's own readings, since in a batch its assessment holds other piles' cubes too."""
    cubes = [(e["point"], convert(Decimal(e["value"]), e["unit"], "MPa")) for e in state.live("reading") if is_cube(e)]
    return _print(sorted({f"{point}={plain(trimmed(mpa))}" for point, mpa in cubes if mpa is not None}))


def hole_print(state: PileState) -> str | None:
    return _print(
        [
            f"{result.item.key}/{point.point}={plain(trimmed(value))}"
            for result in state.assessment.items
            if result.item.stage in ("hole", "bulbs")
            for point in result.points
            for value in point.values or [point.value]
            if value is not None
        ]
    )
