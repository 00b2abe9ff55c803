"""What an import's preview says that it would do, with what touches stored values first."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bilingual.text import Text
from forms.design_schema import dump_design
from forms.names import PileName
from inspect_api.imports.piles.setting import Reading
from inspect_api.imports.tables.places import rows_first
from inspect_api.office.frame.language import say, shown_value
from inspect_api.office.frame.names import item_name
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.designs.revisions import changes
from inspect_api.piles.designs.service import Saved
from inspect_api.piles.importing.changes import Change, Effect
from inspect_api.piles.importing.service import PREVIEWED, Imported

_MOST_READINGS = 5 * PREVIEWED
_BEFORE = (Text("桩", "Pile"), Text("检查项目", "Item"), Text("测点", "Point"))
_AFTER = (Text("表中的值", "In the file"), Text("出处", "Where"))
# Each effect's title, and its heading over the stored values that it touches.
_EFFECTS = {
    Effect.CORRECTION: (
        Text(
            "{count} 个单元格有改动，将更正原值（原值仍留在记录中）",
            "{count} changed cells will correct their readings. The old values stay on record",
        ),
        Text("原值", "Was"),
    ),
    Effect.CONFLICT: (
        Text(
            "{count} 个值与别处录入的不同：两者都保留，由监理工程师裁定",
            "{count} values differ from those entered elsewhere. Both stay, for an engineer to settle",
        ),
        Text("已有的值", "Entered"),
    ),
    Effect.OVERTAKEN: (
        Text(
            "{count} 个值已在 Pilebook 中更正或作废，不再导入",
            "{count} values have been replaced in Pilebook since, and are left out",
        ),
        Text("现值", "Now"),
    ),
    Effect.NEW: (Text("{count} 个新读数", "{count} new readings"), None),
}


@dataclass(frozen=True, slots=True)
class ReadingRow:
    """`stored` has the value and the author of each reading that it touches."""

    pile: PileName
    item: Text
    reading: Reading
    value: str
    stored: list[tuple[str, str]]


@dataclass(frozen=True, slots=True)
class Readings:
    """Those of one effect."""

    effect: Effect
    title: Text
    heads: list[str]
    rows: list[ReadingRow]
    touches_stored: bool
    cut_short: bool


@dataclass(frozen=True, slots=True)
class PileRow:
    """`kinds` are the keys of its layout, bearing and drilling. `alarm` is a verdict that must catch the eye."""

    name: str
    design: dict[str, Any]
    kinds: list[str]
    is_new: bool
    changes: list[tuple[str, str, str]]
    alarm: str | None
    reason: Text | None


@dataclass(frozen=True, slots=True)
class Outcome:
    """`stale` are the piles that would lose a sign-off."""

    imported: Imported
    notices: Sequence[Text]
    stale: list[PileName]
    touching: list[Readings]
    piles: list[PileRow]
    piles_cut_short: bool
    new: Readings


def _reading_row(change: Change, imported: Imported, standards: Mapping[str, str]) -> ReadingRow:
    reading = change.reading
    return ReadingRow(
        pile=imported.names[reading.pile],
        item=item_name(reading.item, standards.get(reading.pile)),
        reading=reading,
        value=shown_value(reading.value, reading.unit),
        stored=[(shown_value(entry["value"], entry["unit"]), entry["author"]) for entry in change.others],
    )


def _readings(effect: Effect, imported: Imported) -> Readings:
    title, of_stored = _EFFECTS[effect]
    standards = {state.id: state.design.standard for state in imported.states}
    rows = [_reading_row(change, imported, standards) for change in imported.of(effect)[:_MOST_READINGS]]
    count = imported.counts[effect]
    return Readings(
        effect=effect,
        title=title.fill(count=count),
        heads=[say(head) for head in (*_BEFORE, of_stored, *_AFTER) if head],
        rows=rows,
        touches_stored=of_stored is not None,
        cut_short=count > len(rows),
    )


def _pile_row(state: PileState, saved: Saved) -> PileRow:
    design, found = dump_design(state.design), state.assessment
    alarm = found.verdict if found.verdict in ("fail", "conflict") else None
    return PileRow(
        name=state.design.full_name,
        design=design,
        kinds=[design[key] for key in ("layout", "bearing", "drilling") if design.get(key)],
        is_new=state.id in saved.created,
        changes=changes(state.revisions[:-1], state.design) if state.id in saved.revised else [],
        alarm=alarm,
        reason=found.reason if alarm or state.live("reading") else None,
    )


def outcome_of(imported: Imported) -> Outcome:
    readings = {effect: _readings(effect, imported) for effect in _EFFECTS}
    return Outcome(
        imported=imported,
        notices=rows_first(imported.notices),
        stale=[imported.names[pile] for pile in imported.stale],
        touching=[each for each in readings.values() if each.touches_stored and each.rows],
        piles=[_pile_row(state, imported.saved) for state in imported.states],
        piles_cut_short=len(imported.states) == PREVIEWED,
        new=readings[Effect.NEW],
    )
