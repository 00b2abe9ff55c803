"""The 分项工程质量检验评定表 of a pile or of a structure, in the layout of its grading."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from bilingual.text import Text
from forms.checklist import FINAL, ONE_FOR_THE_MEAN, Checklist
from forms.citing import cite
from forms.grading import fails_the_pile
from forms.quantities import plain, rounded
from forms.results import ItemResult, Tally, Verdict
from forms.sentences import figure_words, limit_words
from inspect_api.exports.paper import Cell, Pen, Sheet, Table
from inspect_api.exports.sheets.filler import LEGEND, Filler, figure, item_name, signature_row, value_cell
from inspect_api.exports.sheets.findings import findings_table
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.signoffs import Acceptance
from inspect_api.piles.summaries.models import Structure

_ACROSS = 10
_UNVERIFIED = Text(
    "† {what}取自二手资料，未与标准正式文本核对。", "† {what}: from secondary sources, unverified against the text."
)
Found = Sequence[tuple[str, ItemResult]]  # each with its pile's code, or "" on one pile's own form


@dataclass(frozen=True, slots=True)
class _Result:
    verdict: str
    score: str | None
    deduction: Decimal
    reason: str
    opinion: str
    short: Collection[str]  # the keys of the items that fall short


def limits_of(pen: Pen, found: Found) -> str:
    limits: dict[str, dict[str, None]] = {}
    for code, result in found:
        own = {point.label: pen.say(limit_words(result.item, point)) for point in result.item.points}
        for label, words in own.items():
            which = pen.say(label) if len(set(own.values())) > 1 else ""
            limits.setdefault(words, {})[f"{code} {which}".strip()] = None
    lines = [words if len(limits) == 1 else f"{', '.join(which)}: {words}" for words, which in limits.items()]
    return "\n".join([*lines, pen.say(cite(found[0][1].item.clause))])


def _values(pen: Pen, found: Found) -> list[Cell]:
    cells = []
    for code, result in found:
        if code and result.figures and not result.item.strength:
            judged = result.figures[0]
            unit = "" if judged.unit in (result.item.unit, "1") else f" {judged.unit}"
            above = f"{code}\n{pen.say(judged.label)}" if judged.label == ONE_FOR_THE_MEAN else code
            cells.append(
                Cell(figure(judged.value) + unit + " ×" * (not judged.holds), alert=not judged.holds, above=above)
            )
        else:
            points = [point for point in result.points if point.value is not None or point.values or point.words]
            for point in points:
                cubes = " / ".join(map(plain, point.values)) if result.item.strength and not code else ""
                above = "\n".join(filter(None, (code, pen.say(point.label), cubes)))
                cells.append(value_cell(pen, result, point, above=above))
    return cells


def _judgement(pen: Pen, found: Found, checklist: Checklist, short: bool) -> list[Cell]:
    """The pass rate, then the weight and the score, or with no score the item's own verdict."""
    counted, scores = [result for _, result in found if result.counts], _by_score(checklist)
    if not counted:
        return [Cell(pen.word("not_applicable"), across=2 + scores)]
    item, settled = counted[0].item, all(result.settled for result in counted)
    tally = Tally(sum(result.tally.points for result in counted), sum(result.tally.failed for result in counted))
    rate = plain(rounded(tally.best_rate, 1)) if settled else ""
    if scores:
        return [Cell(rate, alert=short), Cell(plain(item.weight)), Cell(rate, alert=short)]
    verdict = "fail" if short else "pass" if settled else None
    return [Cell(rate, alert=short), Cell(pen.word(verdict), alert=short)]


def _by_score(checklist: Checklist) -> bool:
    return checklist.grading.score is not None


def _item_rows(pen: Pen, number: int, found: Found, checklist: Checklist, short: Collection[str]) -> list[Cell]:
    code, first = found[0]
    values = _values(pen, found)
    values += [Cell()] * (-len(values) % _ACROSS if values else _ACROSS)
    worked = "" if code else "\n".join(pen.say(figure_words(each)) for each in first.figures)
    before = [
        Cell(f"{number}{'△' * first.item.key_item}"),
        Cell(item_name(pen, first.item)),
        Cell(limits_of(pen, found)),
    ]
    after = [Cell(worked), *_judgement(pen, found, checklist, first.item.key in short)]
    tall = [replace(cell, down=len(values) // _ACROSS) for cell in (*before, *after)]
    return [*tall[:3], *values[:_ACROSS], *tall[3:], *values[_ACROSS:]]


def _unverified(pen: Pen, checklist: Checklist) -> str:
    if checklist.grading.unverified:
        what = Text("该项限值及 {grading}的规则、表式", "This limit, and the rules and layout of {grading}")
        what = what.fill(grading=checklist.grading.label)
    elif any(item.unverified for item in checklist.items):
        what = Text("该项限值", "This limit")
    else:
        return ""
    return f"　{pen.say(_UNVERIFIED.fill(what=what))}"


def _sheet(
    pen: Pen, checklist: Checklist, items: Sequence[Found], top: list[Table], result: _Result, signed: Table
) -> Sheet:
    scores = _by_score(checklist)
    last = [("权值", "Weight"), ("得分", "Score")] if scores else [("合格判定", "Verdict")]
    head = [
        pen.name("项次", "No.", down=2),
        pen.name("检查项目", "Item", down=2),
        pen.name("规定值或允许偏差", "Limit", down=2),
        pen.name("实测值或偏差值", "Measured", across=_ACROSS),
        pen.name("质量评定", "Assessment", across=2 + len(last)),
        *(Cell(str(number), shaded=True) for number in range(1, _ACROSS + 1)),
        *pen.names(("平均值/代表值", "Mean or worked value"), ("合格率 (%)", "Pass rate (%)"), *last),
    ]
    rows = [cell for n, found in enumerate(items, 1) for cell in _item_rows(pen, n, found, checklist, result.short)]
    widths = [0.7, 2, 3.6, *[1.15] * _ACROSS, 3.2, 1.1, *([0.9, 0.9] if scores else [1.3])]
    outcome = pen.facts(
        3,
        ("减分（外观、资料）", "Deductions", plain(result.deduction)),
        ("得分" if scores else "得分（仅供参考）", "Score" if scores else "Score (for information)", result.score),
        ("质量等级", "Grade", Cell(pen.word(result.verdict), alert=result.verdict != "pass")),
    )
    said = [
        pen.name("评定说明", "Why"),
        Cell(result.reason, left=True),
        pen.name("监理意见", "Engineer's opinion"),
        Cell(result.opinion, left=True),
    ]
    # Nobody signs on a page that lacks the grade.
    signed_for = [replace(each, sticky=True) for each in (outcome, Table([1, 2.525] * 2, said), signed)]
    return Sheet(
        pen.t("分项工程质量检验评定表", "Quality inspection and assessment"),
        f"{pen.say(checklist.title)}　{checklist.designation}　{pen.say(checklist.grading.label)}",
        [*top, Table(widths, rows, head), *signed_for],
        [pen.t("△ 关键项目　", "△ key item   ") + pen.t(*LEGEND) + _unverified(pen, checklist)],
        landscape=True,
    )


def _grade(state: PileState) -> str:
    """The key of its word. A pass with a grave finding is never printed as a bare pass."""
    verdict = state.assessment.verdict
    return "passes_gravely" if verdict is Verdict.PASS and not state.stages[FINAL].outcome.acceptable else verdict


def pile_grading(fill: Filler) -> Sheet:
    pen, state = fill.pen, fill.state
    assessment = state.assessment
    held = state.holding()
    opinions = [
        " ".join(filter(None, (pen.word(entry["decision"]), entry.get("comment"), entry.get("reference"))))
        for entry in held
        if entry["stage"] == FINAL or entry["decision"] == "reject"
    ]
    score = None if assessment.score is None else plain(assessment.score)
    short = [each.item.key for each in assessment.items if fails_the_pile(each, state.checklist.grading)]
    why = pen.say(assessment.reason)
    result = _Result(_grade(state), score, assessment.deduction, why, "\n".join(opinions), short)
    items = [[("", each)] for each in assessment.items if each.item.scored]
    fill.printed.update(found[0][1].item.key for found in items)
    return _sheet(
        pen, state.checklist, items, [fill.heading(), findings_table(pen, state)], result, fill.signatures(FINAL)
    )


def _how_pooled(pen: Pen, structure: Structure, standing: Sequence[PileState]) -> str:
    accepted = sum(state.acceptance is Acceptance.ACCEPTED for state in standing)
    pooled = pen.t("{0} 根桩的测点合并评定，其中 {1} 根已验收。", "The points of {0} piles, pooled; {1} are accepted.")
    # By name, since the grade and the signatures may run on to a page with no heading.
    words = f"{structure.full_name}{pen.t('：', ': ')}{pooled.format(len(standing), accepted)}"
    if structure.reworked and structure.counted != structure.score:
        reworked = pen.t("经返工，汇总时计 {} 分。", " Reworked, so it counts as {} in the roll-up.")
        words += reworked.format(structure.counted)
    return words


def _concessions(pen: Pen, standing: Sequence[PileState]) -> str:
    return "\n".join(
        " ".join((state.design.code, pen.word("concession"), entry["comment"], entry["reference"]))
        for state in standing
        for entry in state.holding()
        if entry["stage"] == FINAL and entry["decision"] == "concession"
    )


def structure_grading(pen: Pen, structure: Structure, piles: Sequence[PileState]) -> Sheet:
    """Of those `piles` that stand and are of its standard. Nobody signs it in the log, so its boxes are for a pen."""
    own = [state for state in piles if state.design.standard == structure.standard]
    standing, graded = [state for state in own if not state.withdrawn], structure.graded
    items: dict[str, list[tuple[str, ItemResult]]] = {}
    for state in standing:
        for each in (each for each in state.assessment.items if each.item.scored):
            items.setdefault(each.item.key, []).append((state.design.code, each))
    why = f"{pen.say(graded.reason)}\n{_how_pooled(pen, structure, standing)}"
    opinion = _concessions(pen, standing)
    result = _Result(graded.shown_as, structure.score, graded.deduction, why, opinion, graded.short)
    signers = (("记录员", "Recorder", ""), ("质检员", "Inspector", ""), ("监理工程师", "Supervising engineer", ""))
    top, checklist = [pen.heading(structure.name, structure.bridge)], (standing or own)[-1].checklist
    return _sheet(pen, checklist, list(items.values()), top, result, signature_row(pen, *signers))
