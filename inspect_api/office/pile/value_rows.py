"""The table of a pile's values: each point with its limit, its status and who took it."""

from dataclasses import dataclass

from bilingual.text import Text
from forms.checklist import FINAL, Item
from forms.quantities import plain, with_unit
from forms.results import ItemResult, PointResult, Status
from forms.sentences import figure_words, limit_words
from inspect_api.office.pile.descriptions import value_of
from inspect_api.piles.acceptance.batches_and_files import name_in_batch
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.sources import brief_sources
from sync.records import Entry


@dataclass(frozen=True, slots=True)
class PointRow:
    """`parts` are a group's cubes, or the rivals in a conflict. `authors` has one reading of each author."""

    point: PointResult
    values: list[str]
    parts: str
    limit: Text | None
    margin: str
    status: Status | None
    amiss: bool
    authors: list[Entry]
    sources: list[Text]
    first_reading: Entry | None


@dataclass(frozen=True, slots=True)
class ItemRows:
    """Only an item that is not applicable may have no `rows`."""

    item: Item
    not_applicable: bool
    figures: list[Text]
    rows: list[PointRow]


def _readings_behind(state: PileState) -> dict[str, dict[str, list[Entry]]]:
    """By item and judged point. In a batch, a group of cubes is named after its pile."""
    behind: dict[str, dict[str, list[Entry]]] = {}
    pooled_as = f"{name_in_batch(state.design.name)}:" if state.batches else ""
    for entry in state.live("reading"):
        if item := state.checklist.item(entry["item"]):
            point = (pooled_as if item.strength else "") + item.judged_point(entry["point"])
            behind.setdefault(item.key, {}).setdefault(point, []).append(entry)
    return behind


def _values(item: Item, point: PointResult, readings: list[Entry]) -> list[str]:
    if point.words:
        return [value_of(entry) for entry in readings]
    return ["—" if point.value is None else with_unit(point.value, item.unit)]


def _limit(item: Item, point: PointResult) -> Text | None:
    if item.judged == "recorded":
        return None
    if item.strength:
        return point.limit.words(item.unit) if point.limit else None
    required = item.point(point.point)
    return limit_words(item, required) if required else None


def _row(item: Item, point: PointResult, readings: list[Entry]) -> PointRow:
    authors: dict[str, Entry] = {}
    for entry in readings:
        authors.setdefault(entry["author"].lower(), entry)
    return PointRow(
        point=point,
        values=_values(item, point, readings),
        parts=" / ".join(map(plain, point.values)),
        limit=_limit(item, point),
        margin="" if point.margin is None else f"{float(round(point.margin, 3)):+g}",
        status=point.status if item.judged != "recorded" or point.status is Status.CONFLICT else None,
        amiss=point.status in (Status.FAIL, Status.CONFLICT),
        authors=list(authors.values()),
        sources=brief_sources(readings),
        first_reading=readings[0] if readings else None,
    )


def _item_rows(result: ItemResult, behind: dict[str, list[Entry]]) -> ItemRows | None:
    """What is only recorded is never missing, and what is not scored is shown once it has a reading."""
    item = result.item
    points = [each for each in result.points if item.judged != "recorded" or each.status is not Status.MISSING]
    shown = (item.scored or bool(behind)) if points else result.not_applicable
    if not shown:
        return None
    rows = [_row(item, point, behind.get(point.point, [])) for point in points]
    return ItemRows(item, result.not_applicable, [figure_words(each) for each in result.figures], rows)


def value_rows(state: PileState, stage: str) -> list[ItemRows]:
    behind = _readings_behind(state)
    results = (*state.assessment.items, *state.assessment.fields)
    found = (_item_rows(each, behind.get(each.item.key, {})) for each in results if stage in (FINAL, each.item.stage))
    return [each for each in found if each]
