"""The notices that come from a pile's records, and not from its live values alone. Pure."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields
from datetime import UTC, datetime, timedelta

from bilingual.text import AND, Text, same
from forms import Assessment, Checklist, Design, Finding
from forms.capacity.pile import label_of
from forms.checklist import FINAL, STAGES
from forms.finding_rules import notice_rules
from forms.findings import finding_by
from forms.names import PileName
from forms.pile_tests import ITEMS, read_tests
from forms.quantities import WORDED, with_unit
from inspect_api.piles.acceptance.batches_and_files import CUBES, as_value
from inspect_api.piles.acceptance.failures import Cleared
from inspect_api.piles.designs.revisions import Revision, changes
from inspect_api.piles.wording import word_for
from sync.records import Entry

_LONG_AFTER, _OUT_OF_ORDER, _FUTURE = timedelta(hours=24), timedelta(hours=1), timedelta(minutes=5)
_CURED = timedelta(days=27)  # 28, less one for a report that gives only its date
_POUR_TIMES = ("pour_started", "load_time", "cast_at")
_ORDER = list(STAGES)
_NO_REASON = Text("（未写）", "(nothing)")
_CHANGE, _SPACE = same("{name} {old} → {new}"), same(" ")
_ADDED = Text("{bulb}（增设于 {depth} m）", "{bulb}, added at {depth} m")
_REMOVED = Text("{bulb}（原在 {depth} m，已取消）", "{bulb}, taken out at {depth} m")
_MOST_LISTED = 9


def notice(code: str, stage: str, details: Sequence[Mapping[str, object]], about: str = "") -> Finding:
    rule = notice_rules()[code]
    return finding_by(rule, stage, [rule.detail.fill(**each) for each in details] if rule.detail else [], about)


def _shown(reading: Entry) -> str:
    value, unit = reading["value"], reading["unit"]
    if unit == "time":  # no zone is known here, so it names its own
        return f"{datetime.fromisoformat(value).astimezone(UTC).isoformat(' ', 'minutes')[:16]} UTC"
    return str(value) if unit in WORDED else with_unit(value, unit)


def _bulb_changes(earlier: Design, later: Design) -> Iterator[Text]:
    before, after = ({bulb.number: bulb for bulb in design.bulbs} for design in (earlier, later))
    for number, bulb in (before | after).items():
        if number not in before or number not in after:
            yield (_REMOVED if number in before else _ADDED).fill(bulb=label_of(bulb), depth=bulb.depth_m)
            continue
        for key in (field.name for field in fields(bulb)):
            if (old := getattr(before[number], key)) != (new := getattr(bulb, key)):
                yield _CHANGE.fill(name=_SPACE.join([label_of(bulb), word_for(key)]), old=old or "—", new=new or "—")


def design_changes(revisions: Sequence[Revision], record: Entry) -> Text:
    place = next(place for place, each in enumerate(revisions) if each.id == record["id"])
    listed = changes(revisions[:place], revisions[place].design)
    found = [_CHANGE.fill(name=word_for(key), old=old, new=new) for key, old, new in listed if key != "bulbs"]
    found += _bulb_changes(revisions[place - 1].design, revisions[place].design)
    return AND.join(found) if found else Text("标准数据的版本", "the version of the standard's data")


def _listed(readings: Sequence[Entry]) -> Text:
    shown = [_shown(each) for each in readings if each["value"] is not None]
    return AND.join(map(same, shown[:_MOST_LISTED] + ["…"] * (len(shown) > _MOST_LISTED)))


def of_cleared(cleared: Cleared, checklist: Checklist, revisions: Sequence[Revision]) -> Finding:
    reading, closer = cleared.reading, cleared.closer
    parts: dict[str, object] = {"failure": cleared.words, "author": closer["author"]}
    if cleared.by_design:
        parts["changes"] = design_changes(revisions, closer)
    elif closer["kind"] == "batch":
        parts["batch"] = closer["name"]
    else:
        old, new = map(_listed, zip((reading, closer), *cleared.further, strict=True))
        if reading["item"] != cleared.item.key and (item := checklist.item(reading["item"])):
            old = _SPACE.join([item.label, old])
        parts |= {"old": old, "new": new, "why": closer.get("comment") or _NO_REASON}
    stage = cleared.item.stage if cleared.item.stage in checklist.stages else FINAL
    return notice(cleared.code, stage, [parts], cleared.about)


def just_inside(cleared: Sequence[Cleared], assessment: Assessment) -> Iterator[Finding]:
    """By less than it had missed by. A slip of the decimal point misses by far more than the value's half."""
    for each in (each for each in cleared if each.code == "failure_corrected"):
        result, old = assessment.of(each.item.key), each.failures[0].point
        new = next((point for point in result.points if point.point == old.point), None) if result and old else None
        if not (old and new and old.value and new.value) or old.margin is None or new.margin is None:
            continue
        if 0 <= new.margin <= -old.margin and 0 < abs(old.value - new.value) <= abs(new.value) / 2:
            before, after = (with_unit(value, each.item.unit) for value in (old.value, new.value))
            parts = {"item": each.item.label, "old": before, "new": after, "author": each.closer["author"]}
            yield notice("just_inside", each.item.stage, [parts], each.reading["id"])


def without_slot(assessment: Assessment, live: Sequence[Entry], cleared: Sequence[Cleared]) -> Iterator[Finding]:
    slots, told = {(each.item, each.point) for each in assessment.unplaced}, {each.reading["id"] for each in cleared}
    readings = [entry for entry in live if (entry["item"], entry["point"]) in slots and entry["id"] not in told]
    if details := sorted((f"{entry['item']}/{entry['point']}", _shown(entry)) for entry in readings):
        yield notice("without_slot", FINAL, [{"slot": slot, "value": value} for slot, value in details])


def _taken(entry: Entry) -> datetime:
    return datetime.fromisoformat(entry["taken_at"])


def first_takings(checklist: Checklist, entries: Sequence[Entry], live: Sequence[Entry]) -> dict[str, list[datetime]]:
    """By stage, when its points were first measured. A correction may rightly come at any time."""
    stages = {item.key: item.stage for item in (*checklist.items, *checklist.fields)}
    stages.pop("cast_at", None)  # entered with a test's report, weeks after the pour
    found: dict[str, list[datetime]] = {}
    # A reading that was voided, or moved to the right pile, dates nothing on this one.
    filled = {(entry["item"], entry["point"]) for entry in live if entry["item"] in stages}
    for entry in (each for each in entries if each["kind"] == "reading" and each["taken_at"]):
        if not entry["replaces"] and (entry["item"], entry["point"]) in filled:
            found.setdefault(stages[entry["item"]], []).append(_taken(entry))
    return found


def timing(takings: Mapping[str, Sequence[datetime]]) -> Iterator[Finding]:
    stages = sorted(takings.keys() - {FINAL}, key=_ORDER.index)
    for place, stage in enumerate(stages):
        late = max(takings[stage]) - min(takings["pour"]) if "pour" in takings and stage != "pour" else timedelta()
        earlier = [each for each in stages[place + 1 :] if min(takings[stage]) - min(takings[each]) > _OUT_OF_ORDER]
        if late > _LONG_AFTER:
            yield notice("entered_late", stage, [{"stage": STAGES[stage], "days": late.days}], stage)
        elif earlier:
            yield notice("out_of_order", stage, [{"later": STAGES[earlier[0]], "stage": STAGES[stage]}], stage)


def cubes_early(checklist: Checklist, entries: Sequence[Entry], live: Sequence[Entry]) -> Iterator[Finding]:
    """The pour is dated by its own times where it has them, else by its readings or those just before it.

    A file's values with no date have that of its import, which says nothing of the pour.
    """
    stated = [entry["value"] for entry in live if entry["item"] in _POUR_TIMES and entry["unit"] == "time"]
    dated = [each for each in entries if "imported_from" not in each or each.get("taken_at") != each.get("received_at")]
    takings = first_takings(checklist, dated, live)
    poured = list(map(datetime.fromisoformat, stated)) or takings.get("pour") or takings.get("pre_pour")
    tested = [_taken(entry) for entry in live if entry["item"] == CUBES and entry["taken_at"]]
    if poured and tested and (age := min(tested) - min(poured)) and age < _CURED:
        yield notice("cubes_early", FINAL, [{"days": max(age.days, 0)}])


def _is_skewed(entry: Entry) -> bool:
    dated = entry.get("taken_at") and "received_at" in entry
    return "clock_skew_s" in entry or bool(
        dated and _taken(entry) - datetime.fromisoformat(entry["received_at"]) > _FUTURE
    )


def wrong_clocks(entries: Sequence[Entry]) -> Iterator[Finding]:
    if authors := sorted({entry["author"] for entry in entries if _is_skewed(entry)}):
        yield notice("wrong_clock", FINAL, [{"author": author} for author in authors])


def own_readings(live: Sequence[Entry], holding: Sequence[Entry]) -> Iterator[Finding]:
    # Settling a conflict or confirming an outlier is an engineer's duty, and no measuring of their own.
    measured = {entry["id"]: entry["author"] for entry in live if entry.get("reason") != "resolution"}
    if authors := sorted({each["author"] for each in holding if each["author"] in map(measured.get, each["evidence"])}):
        yield notice("own_readings", FINAL, [{"author": author} for author in authors])


def copied_values(others: Sequence[PileName]) -> Iterator[Finding]:
    if others:
        yield notice("copied_values", FINAL, [{"pile": str(name)} for name in others])


def load_test_in_doubt(revision: Revision, live: Sequence[Entry]) -> Iterator[Finding]:
    values = [as_value(entry) for entry in live if entry["item"] in ITEMS]
    test = read_tests(revision.design, revision.checklist, values, UTC).load_test if values else None
    if test and test.alert:
        why = Text(test.alert.zh.removesuffix("。"), test.alert.en.removesuffix("."))
        yield notice("load_test_in_doubt", FINAL, [{"why": why}])
