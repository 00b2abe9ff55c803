"""Fills a form's boxes from one pile's state."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from forms.checklist import FINAL, STAGES, Item, row_order
from forms.quantities import WORDED, convert, plain, trimmed, with_unit
from forms.results import Flag, ItemResult, PointResult, Status
from inspect_api.exports.paper import Cell, Pen, Table
from inspect_api.piles.acceptance.derive import PileState
from sync.records import Entry

LEGEND = (
    "× 不合格　? 数值可疑　a / b 数据冲突，待裁定",
    "× fails   ? implausible   a / b in conflict, not yet settled",
)


def figure(value: Decimal | None, unit: str = "", to: str = "") -> str:
    if value is not None and to and to != unit and (other := convert(value, unit, to)) is not None:
        return plain(trimmed(other))
    return "" if value is None else plain(value)


def level_below(datum: Decimal | None, depth: Decimal | None) -> str:
    return "" if datum is None or depth is None else figure(datum - depth)


def blank_rows(filled: int, columns: int) -> list[Cell | str]:
    """Brings a short table to six rows, for a pen."""
    return ["\u3000" for _ in range(columns * (6 - filled))]


def item_name(pen: Pen, item: Item) -> str:
    unit = "" if item.unit in ("1", *WORDED) else f" ({item.unit})"
    return pen.say(item.label) + "†" * item.unverified + unit


def reading_value(pen: Pen, entry: Entry) -> str:
    """As it was entered."""
    value, unit = entry["value"], entry.get("unit")
    if value is None:
        return pen.word("void")
    return pen.when(value) if unit == "time" else str(value) if unit in WORDED else with_unit(value, entry["unit"])


def value_cell(pen: Pen, result: ItemResult, point: PointResult, unit: str = "", above: str = "") -> Cell:
    """Marked by a sign as well as by colour, since archives photocopy."""
    own = result.item.unit
    values = point.values if point.value is None else (point.value,)
    said = [pen.when(words) if own == "time" else words for words in point.words]
    shown = " / ".join([*said, *(figure(value, own, unit) for value in values)])
    marks = " ×" * (point.status is Status.FAIL and bool(shown)) + " ?" * (Flag.IMPLAUSIBLE in point.flags)
    return Cell(shown + marks, alert=bool(marks) or point.status is Status.CONFLICT, above=above if shown else "")


@dataclass(frozen=True, slots=True)
class Filler:
    """`printed` gathers the items that have a box, so that the annex can print all the others."""

    pen: Pen
    state: PileState
    printed: set[str] = field(default_factory=set)

    def has(self, key: str) -> bool:
        return self.state.checklist.item(key) is not None

    def points(self, key: str) -> dict[str, PointResult]:
        self.printed.add(key)
        result = self.state.assessment.of(key)
        return {point.point: point for point in result.points} if result else {}

    def number(self, key: str, point: str = "1") -> Decimal | None:
        found = self.points(key).get(point)
        return found.value if found else None

    def box(self, key: str, point: str = "1", unit: str = "") -> Cell:
        result, found = self.state.assessment.of(key), self.points(key).get(point)
        if result and result.not_applicable:
            return Cell("—")
        return value_cell(self.pen, result, found, unit) if result and found else Cell()

    def every(self, key: str) -> Cell:
        """All of an item's values in one box."""
        boxes = [(point, box) for point in self.points(key) if (box := self.box(key, point)).words]
        words = [f"{point} = {box.words}" if point in ("x", "y") else box.words for point, box in boxes]
        return Cell(self.pen.t("；", "; ").join(words), alert=any(box.alert for _, box in boxes))

    def rows(self, *keys: str) -> list[str]:
        """The point keys at which any of these items has a value, in order."""
        found = {point for key in keys for point in self.points(key) if self.box(key, point).words}
        return sorted(found, key=row_order)

    def grid(self, table: str, title: str) -> Table:
        """A table of the checklist, with a column for each of its items."""
        checklist = self.state.checklist
        columns = [item for item in (*checklist.fields, *checklist.items) if item.table == table]
        cells: list[Cell | str] = []
        for number, row in enumerate(self.rows(*(item.key for item in columns)), 1):
            cells += [str(number), *(self.box(item.key, row) for item in columns)]
        head = [self.pen.name("序号", "No."), *(Cell(item_name(self.pen, item), shaded=True) for item in columns)]
        return Table([0.5, *[1] * len(columns)], cells, head, title)

    def period(self, start: str, end: str) -> str:
        times = [self.box(start).words, self.box(end).words]
        return " ～ ".join(times) if any(times) else ""

    def readings(self, *stages: str) -> list[Entry]:
        checklist = self.state.checklist
        own = {item.key for item in (*checklist.items, *checklist.fields) if item.stage in stages or FINAL in stages}
        return [entry for entry in self.state.live("reading") if entry["item"] in own]

    def date(self, stage: str, started: str) -> str:
        """The day that the work began, else that of its first reading."""
        stated = [words for point in self.points(started).values() for words in point.words]
        times = stated or [entry["taken_at"] for entry in self.readings(stage)]
        return self.pen.when(min(times))[:10] if times else ""

    def remarks(self, *stages: str) -> str:
        notes = [entry for entry in self.state.live("note") if entry.get("stage") in stages]
        return "\n".join(f"{entry['comment']} ({entry['author']})" for entry in notes)

    def heading(self) -> Table:
        design = self.state.design
        return self.pen.heading(f"{design.structure} / {design.code}", design.bridge)

    def recorders(self, *stages: str) -> str:
        last = {entry["author"]: entry for entry in sorted(self.readings(*stages), key=lambda each: each["taken_at"])}
        return self._signed(last.values())

    def signers(self, stage: str, engineer: bool) -> str:
        """Only signatures that hold. Final acceptance covers a hold point that was skipped, and says so."""
        held = self.state.holding(engineer)
        own = [entry for entry in held if entry["stage"] == stage]
        if own or not (final := self._signed(entry for entry in held if entry["stage"] == FINAL)):
            return self._signed(own)
        return f"{final}\n({self.pen.say(STAGES[FINAL])})"

    def _signed(self, entries: Iterable[Entry]) -> str:
        lines = []
        for entry in entries:
            decision = "" if entry.get("decision", "accept") == "accept" else f" {self.pen.word(entry['decision'])}"
            lines.append(f"{entry['author']}{decision}\n{self.pen.when(entry['taken_at'])[:10]}")
        return "\n".join(lines)

    def signatures(self, stage: str, *also: str) -> Table:
        return signature_row(
            self.pen,
            ("记录员", "Recorder", self.recorders(stage, *also)),
            ("质检员", "Inspector", self.signers(stage, engineer=False)),
            ("技术负责人", "Technical lead", ""),
            ("监理工程师", "Supervising engineer", self.signers(stage, engineer=True)),
        )


def slot_name(fill: Filler, entry: Entry) -> str:
    pen, item = fill.pen, fill.state.checklist.item(entry["item"])
    point = item.point(entry["point"]) if item else None
    return (
        f"{pen.say(item.label) if item else entry['item']} {pen.say(point.label) if point else entry['point']}".strip()
    )


def signature_row(pen: Pen, *signers: tuple[str, str, str]) -> Table:
    """An empty box has room for a pen."""
    cells = [cell for zh, en, who in signers for cell in (pen.name(zh, en), Cell(who or "\n\n"))]
    return Table([1, 1.35] * len(signers), cells, whole=True)


def remarks_row(pen: Pen, zh: str, en: str, words: str) -> Table:
    return Table([1, 6.05], [pen.name(zh, en), Cell(words or "\n\n", left=True)])
