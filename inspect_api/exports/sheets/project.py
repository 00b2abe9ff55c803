"""The sheets of a whole project: its summary, the nonconformance register, and the piles' labels."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import segno

from forms.checklist import Document
from forms.citing import cite
from forms.names import by_bridge
from inspect_api.exports.paper import Cell, Cells, Pen, Picture, Sheet, Table
from inspect_api.exports.sheets.filler import signature_row
from inspect_api.piles.acceptance.nonconformances import OPEN
from inspect_api.piles.acceptance.nonconformances import STATES as CLOSINGS
from inspect_api.piles.designs.models import Pile
from inspect_api.piles.summaries.models import Structure, Summary
from inspect_api.piles.summaries.queries import Listed
from inspect_api.piles.summaries.service import mean_score
from inspect_api.piles.summaries.summarise import STATES, state_words


def _signatures(pen: Pen) -> Table:
    return signature_row(
        pen,
        ("质检员", "Inspector", ""),
        ("技术负责人", "Technical lead", ""),
        ("监理工程师", "Supervising engineer", ""),
    )


def _verdict(pen: Pen, verdict: str) -> Cell:
    return Cell(pen.word(verdict), alert=verdict in ("fail", "conflict"))


def _heading(pen: Pen, piles: Listed) -> Table:
    """It names the bridge if the sheet is of only one."""
    bridges = {pile.bridge for pile, _ in piles}
    return pen.heading(pen.project.code, bridges.pop() if len(bridges) == 1 else None)


def _under_bridges(pen: Pen, rows: Sequence[tuple[str | None, Cells]], headed: bool) -> Cells:
    cells: list[Cell | str] = []
    for bridge, own in by_bridge(rows, lambda row: row[0]).items():
        if headed:
            cells.append(Cell(bridge or pen.word("no_bridge"), across=len(own[0][1]), shaded=True, left=True))
        cells += [cell for _, row in own for cell in row]
    return cells


def _structure_row(pen: Pen, each: Structure) -> Cells:
    accepted = f"{each.states.get('accepted', 0)} / {sum(each.states.values()) - each.states.get('withdrawn', 0)}"
    graded = each.graded
    return (
        each.name,
        pen.word(each.standard),
        accepted,
        each.score or "",
        each.counted or "",
        _verdict(pen, graded.shown_as),
        Cell("" if graded.routine else pen.say(graded.reason), left=True),
    )


def _pile_row(pen: Pen, pile: Pile, each: Summary) -> Cells:
    state, still_open = pen.say(state_words(each.state, each.conceded)), str(each.open_nonconformances or "")
    return pile.structure, pile.code, each.score or "", _verdict(pen, each.verdict), state, still_open


def summary(pen: Pen, piles: Listed, structures: Sequence[Structure]) -> Sheet:
    states = Counter(each.state for _, each in piles)
    known = [each.first_time for _, each in piles if each.first_time is not None]
    totals = pen.facts(
        3,
        ("桩数", "Piles", str(len(piles))),
        ("墩台平均得分", "Mean of the structures", mean_score([each.counted for each in structures])),
        ("一次合格", "Passed first time", f"{sum(known)} / {len(known)}"),
        *((words.zh, words.en, str(states[key])) for key, words in STATES.items()),
    )
    several = len({pile.bridge for pile, _ in piles}) > 1
    by_structure = _under_bridges(pen, [(each.bridge, _structure_row(pen, each)) for each in structures], several)
    by_pile = _under_bridges(pen, [(pile.bridge, _pile_row(pen, pile, each)) for pile, each in piles], several)
    structure, score, grade = ("墩台号", "Structure"), ("得分", "Score"), ("质量等级", "Grade")
    structures_head = pen.names(
        structure,
        ("执行标准", "Standard"),
        ("已验收桩数", "Piles accepted"),
        score,
        ("汇总计分", "Counted as"),
        grade,
        ("说明", "Why"),
    )
    piles_head = pen.names(
        structure, ("桩基编号", "Pile"), score, grade, ("状态", "State"), ("未关闭不合格项", "Open nonconformances")
    )
    tables = [
        _heading(pen, piles),
        totals,
        Table([1.4, 2, 1.3, 0.8, 1.1, 1.2, 3.6], by_structure, structures_head, pen.t("各墩台", "Structures")),
        Table([2, 2, 1, 1, 1.2, 1.5], by_pile, piles_head, pen.t("各桩", "Piles")),
        _signatures(pen),
    ]
    return Sheet(pen.t("桩基质量验收汇总表", "Summary of the piles' acceptance"), "", tables)


def register_table(pen: Pen, lines: Sequence[tuple[str, dict[str, Any]]], title: str | None = None) -> Table:
    def by(who: list[str] | None) -> str:
        return f"{who[0]}\n{pen.when(who[1])}" if who else ""

    cells: list[Cell | str] = []
    for number, (pile, line) in enumerate(lines, 1):
        closing = "\n".join(filter(None, (pen.say(CLOSINGS[line["state"]]), line["remark"])))
        cells += [str(number), pile, pen.t(*line["item"]), Cell(pen.t(*line["finding"]), left=True), by(line["opened"])]
        closed = [by(line["closed"]), *([pen.t("签认：", "Signed: ") + by(line["signed"])] if line["signed"] else ())]
        cells += [Cell(closing, alert=line["state"] in OPEN), "\n".join(closed)]
        cells += [Cell(pen.t(*remedy), across=7, left=True) for remedy in line["remedies"]]
    head = pen.names(
        ("序号", "No."),
        ("桩", "Pile"),
        ("检查项目", "Item"),
        ("不合格情况", "Finding"),
        ("发现", "Opened"),
        ("处理", "Outcome"),
        ("关闭", "Closed"),
    )
    return Table([0.6, 1.4, 1.4, 3.2, 2, 2.2, 2], cells, head, title)


def register(pen: Pen, piles: Listed) -> Sheet:
    listed = [(pile, each) for pile, each in piles if each.nonconformances]
    lines = [(str(pile.name), line) for pile, each in listed for line in each.details()["register"]]
    table = register_table(pen, lines) if lines else Table([1], [pen.t("无不合格项。", "There are none.")])
    tables = [_heading(pen, piles), table, _signatures(pen)]
    return Sheet(pen.t("不合格项台账", "Nonconformance register"), "", tables, landscape=True)


def documents(pen: Pen, needed: Sequence[Document]) -> Sheet:
    """With a box to tick, since most of them are paper that Pilebook never sees."""
    cells: list[Cell | str] = []
    for number, each in enumerate(needed, 1):
        held = pen.say(each.supplied) if each.supplied else pen.t("无，须另行提供", "Nothing: add it")
        cells += [str(number), Cell(pen.say(each.label), left=True), pen.say(cite(each.clause)), held, "□"]
    head = pen.names(
        ("序号", "No."),
        ("资料", "Document"),
        ("依据", "Clause"),
        ("本档案所含", "In this dossier"),
        ("齐全", "Complete"),
    )
    tables = [pen.heading(pen.project.code), Table([0.6, 4.5, 2, 2.6, 1], cells, head), _signatures(pen)]
    return Sheet(pen.t("验收资料核查表", "Checklist of acceptance documents"), "", tables)


def labels(pen: Pen, piles: Sequence[Pile], address: str) -> Sheet:
    """Each opens its pile in the tablet app."""
    cells = []
    for pile in piles:
        svg = segno.make_qr(f"{address}/app/#/pile/{pile.id}", error="q").svg_inline(omitsize=True)
        named = svg.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
        cells.append(Cell("\n".join(filter(None, pile.name)), picture=Picture(named, 48)))
    return Sheet(None, "", [Table([1, 1, 1], cells)])
