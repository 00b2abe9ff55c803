"""Which of a pile's values came from files. A ledger's row may give forty, so each file and row is named once."""

from collections import Counter
from collections.abc import Iterator, Sequence

from inspect_api.exports.sheets.filler import Filler, reading_value, slot_name
from inspect_api.piles.acceptance.sources import Source, source_of
from sync.records import Entry


def imported_values(fill: Filler) -> Iterator[tuple[str, str]]:
    """A remark for each import of each table that a live reading came from."""
    pen, imports = fill.pen, dict[str, list[tuple[Entry, Source]]]()
    for entry in sorted(fill.state.live("reading"), key=lambda entry: entry["seq"]):
        if source := source_of(entry):
            named = f"{pen.say(source.table_name)} ({entry['author']} {pen.when(entry['received_at'])})"
            imports.setdefault(named, []).append((entry, source))
    for named, readings in imports.items():
        yield (
            pen.t("导入来源", "Imported from"),
            "\n".join([named, _by_row(fill, readings), *_workings(fill, readings)]),
        )


def _by_row(fill: Filler, readings: Sequence[tuple[Entry, Source]]) -> str:
    pen, rows = fill.pen, dict[str, list[Entry]]()
    for entry, source in sorted(readings, key=lambda each: each[1].row):
        rows.setdefault(pen.say(source.row_name), []).append(entry)
    return pen.t("；", "; ").join(row + pen.t("：", ": ") + _names(fill, entries) for row, entries in rows.items())


def _names(fill: Filler, entries: Sequence[Entry]) -> str:
    """An item's name alone stands for all of its values."""
    held, here = (Counter(entry["item"] for entry in each) for each in (fill.state.live("reading"), entries))
    names = []
    for entry in entries:
        item = fill.state.checklist.item(entry["item"])
        names.append(fill.pen.say(item.label) if item and here[item.key] == held[item.key] else slot_name(fill, entry))
    return fill.pen.t("、", ", ").join(dict.fromkeys(names))


def _workings(fill: Filler, readings: Sequence[tuple[Entry, Source]]) -> Iterator[str]:
    said = fill.pen.t("{0} {1}，算式：{2}", "{0} {1}, worked out as {2}")
    for entry, source in readings:
        if source.worked:
            yield said.format(slot_name(fill, entry), reading_value(fill.pen, entry), fill.pen.say(source.worked))
