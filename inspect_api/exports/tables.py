"""Piles, readings and sign-offs as rows of typed values, for a workbook or a CSV file."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from bilingual.text import SEMICOLON, Text
from forms import Finding
from forms.checklist import ONE_FOR_THE_MEAN, STAGES
from forms.citing import cite
from forms.quantities import WORDED, convert
from forms.sentences import limit_words
from inspect_api.base import limits
from inspect_api.exports.evidence import evidence_hash
from inspect_api.exports.paper import Pen
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.signoffs import acknowledgement
from inspect_api.piles.acceptance.sources import source_of
from inspect_api.piles.acceptance.structures import Piers
from inspect_api.piles.summaries.summarise import STATES, state_name
from sync.records import Entry

Value = str | Decimal | int | datetime | None
Row = list[Value]


@dataclass(frozen=True, slots=True)
class Listing:
    """`columns` are "Chinese|English" pairs, after the pile's name. That has a bridge only `with_bridge`."""

    title: Text
    columns: str
    rows: Callable[[Pen, PileState], Iterator[Row]]

    def headings(self, pen: Pen, with_bridge: bool = False) -> list[str]:
        pairs = ["桥名|Bridge"] * with_bridge + f"墩台号|Structure;桩基编号|Pile;{self.columns}".split(";")
        return [pen.t(*pair.format(zone=pen.project.time_zone).split("|")) for pair in pairs]

    def of(self, pen: Pen, state: PileState, with_bridge: bool = False) -> Iterator[Row]:
        name = state.design.name if with_bridge else state.design.name[1:]
        return ([*name, *row] for row in self.rows(pen, state))


def local_time(pen: Pen, moment: str) -> datetime:
    """A spreadsheet has no time zones, so the heading names the project's."""
    return pen.local(moment).replace(tzinfo=None, microsecond=0)


def findings_in_brief(pen: Pen, findings: Iterable[Finding]) -> str:
    """For one cell."""
    told = pen.t("【{}】{}", "[{}] {}")
    lines = " ".join(told.format(pen.word(each.grade), pen.say(each.message)) for each in findings)
    return within_a_cell(lines)


def within_a_cell(words: str) -> str:
    """A longer one would stop its file being imported again."""
    return words if len(words) <= limits.CELL_CHARACTERS else f"{words[: limits.CELL_CHARACTERS - 1]}…"


def _pile(pen: Pen, state: PileState) -> Iterator[Row]:
    design, found, checklist = state.design, state.assessment, state.checklist
    yield [
        *(checklist.designation, checklist.version, design.diameter_mm, design.length_m, design.concrete_grade),
        *(len(design.bulbs), pen.word(found.verdict), found.score, found.deduction, pen.word(state.acceptance)),
        *(pen.say(STATES[state_name(state)]), pen.say(found.reason), evidence_hash(state), state.id),
        findings_in_brief(pen, state.findings),
    ]


def _judged(pen: Pen, state: PileState, entry: Entry, in_force: bool) -> Row:
    """Item, point, the value in the item's unit, that unit, the limit and the point's status."""
    result = state.assessment.of(entry["item"])
    slot = result.item.point(entry["point"]) if result else None
    if result is None or slot is None:
        return [entry["item"], entry["point"], None, None, None, None]
    item, value = result.item, entry["value"]
    key = item.judged_point(entry["point"])
    status = next((point.status for point in result.points if point.point == key), None)
    judged = item.judged != "recorded"
    numeric = value is not None and entry["unit"] not in WORDED
    return [
        *(pen.say(item.label), entry["point"], convert(Decimal(value), entry["unit"], item.unit) if numeric else None),
        None if item.unit in WORDED else item.unit,
        pen.say(limit_words(item, slot)) if judged else None,
        pen.word(status) if in_force and judged else None,
    ]


def _origin(pen: Pen, state: PileState, entry: Entry) -> str | None:
    """That one value stands for the mean, and which cell of which file it came from."""
    item, source = state.checklist.item(entry["item"]), source_of(entry)
    notes = [ONE_FOR_THE_MEAN] if item and item.stands_for_mean(entry["point"]) else []
    return pen.say(SEMICOLON.join([*notes, source.in_full] if source else notes)) or None


def _readings(pen: Pen, state: PileState) -> Iterator[Row]:
    live = {entry["id"] for entry in state.live("reading")}
    for entry in (entry for entry in state.entries if entry["kind"] == "reading"):
        value, unit, in_force = entry["value"], entry.get("unit"), entry["id"] in live
        taken = (
            value if value is None or unit == "text" else local_time(pen, value) if unit == "time" else Decimal(value)
        )
        yield [
            *_judged(pen, state, entry, in_force),
            *(taken, None if unit in WORDED else unit, pen.word("true" if in_force else "false")),
            *(pen.word(entry.get("reason")), entry.get("comment"), entry["author"]),
            *(local_time(pen, entry["taken_at"]), local_time(pen, entry["received_at"]), entry["item"], entry["id"]),
            _origin(pen, state, entry),
        ]


def _signoffs(pen: Pen, state: PileState) -> Iterator[Row]:
    for signoff in state.signoffs:
        entry = signoff.entry
        yield [
            pen.say(STAGES[entry["stage"]]) if entry["stage"] in STAGES else entry["stage"],
            *(pen.word(entry["decision"]), pen.word(signoff.standing), entry["author"], pen.word(entry["role"])),
            *(local_time(pen, entry["taken_at"]), local_time(pen, entry["received_at"])),
            *(entry.get("comment"), entry.get("reference"), entry["id"]),
        ]


def structure_rows(pen: Pen, states: Iterable[PileState], with_bridge: bool) -> tuple[list[str], list[Row]]:
    """The headings, and a row for each structure."""
    piers, rows = Piers(), list[Row]()
    for state in states:
        piers.add(state)
    for bridge, name, standard, graded in piers.graded():
        grade = [pen.word(graded.shown_as), graded.score, graded.deduction, graded.counted, pen.say(graded.reason)]
        rows.append([*[bridge] * with_bridge, name, pen.word(standard), *grade])
    headings = [
        *[("桥名", "Bridge")] * with_bridge,
        *(("墩台号", "Structure"), ("执行标准", "Standard"), ("质量等级", "Grade"), ("得分", "Score")),
        *(("减分", "Deductions"), ("汇总计分", "Counted as"), ("说明", "Why")),
    ]
    return [pen.t(*each) for each in headings], rows


def _findings(pen: Pen, state: PileState) -> Iterator[Row]:
    for each in state.findings:
        yield [
            *(pen.word(each.grade), pen.say(STAGES[each.stage]), pen.say(each.message), pen.say(each.remedy)),
            *(pen.say(cite(each.clause)), pen.say(acknowledgement(each, state.acknowledged(each)))),
            *(pen.word("true" if each.routine else "false"), each.code),
        ]


_TIMES = "时间 ({zone})|Time ({zone});收到时间 ({zone})|Received ({zone})"
LISTINGS = {
    "piles": Listing(
        Text("桩", "Piles"),
        "执行标准|Standard;数据版本|Data version;桩径 (mm)|Diameter (mm);桩长 (m)|Length (m);"
        "混凝土强度等级|Concrete grade;"
        "支盘数|Bulbs and branches;评定结果|Verdict;得分|Score;减分|Deductions;验收状态|Acceptance;状态|State;说明|Why;"
        "依据哈希|Evidence hash;ID|ID;问题与提示|Findings",
        _pile,
    ),
    "readings": Listing(
        Text("读数", "Readings"),
        "检查项目|Item;测点|Point;实测值|Value;单位|Unit;规定值或允许偏差|Limit;判定|Status;录入值|As entered;"
        "录入单位|Entered in;现行有效|In force;替换原因|Replaces, as;备注|Comment;记录人|Author;"
        f"{_TIMES};项目代码|Item key;ID|ID;数据来源|Source",
        _readings,
    ),
    "signoffs": Listing(
        Text("签认", "Sign-offs"),
        f"工序|Hold point;意见|Decision;状态|Standing;签认人|By;身份|Role;{_TIMES};说明|Comment;依据|Reference;ID|ID",
        _signoffs,
    ),
    "findings": Listing(
        Text("问题与提示", "Findings"),
        "级别|Grade;工序|Hold point;问题与提示|Finding;处理|What to do;依据|Clause;签认|Signed;"
        "一般提示|Routine;代码|Code",
        _findings,
    ),
}
# Programs that read the workbook count on its having just these sheets.
IN_THE_WORKBOOK = [LISTINGS[name] for name in ("piles", "readings", "signoffs")]
