"""A pile's findings, as they head its record."""

from forms import Finding
from forms.citing import cite
from forms.sentences import unended
from inspect_api.exports.paper import Cell, Pen, Table
from inspect_api.piles.acceptance.derive import PileState
from inspect_api.piles.acceptance.signoffs import Acceptance, acknowledgement

_WIDTHS = [0.8, 6, 3.6, 1.9, 1]


def _row(pen: Pen, state: PileState, finding: Finding) -> list[Cell]:
    acknowledged = state.acknowledged(finding)
    return [
        Cell(pen.word(finding.grade), alert=finding.serious),
        Cell(pen.say(finding.message), left=True, alert=finding.serious),
        Cell(pen.say(finding.remedy), left=True),
        Cell(pen.say(cite(finding.clause))),
        Cell(pen.say(acknowledgement(finding, acknowledged)), alert=not acknowledged),
    ]


def _routine(pen: Pen, state: PileState, findings: list[Finding]) -> list[Cell]:
    """All in one line, since most piles have some."""
    told = pen.t("{}（{}）", "{} ({})")
    words = (
        told.format(pen.say(unended(each)), pen.say(acknowledgement(each, state.acknowledged(each))))
        for each in findings
    )
    return [Cell(pen.t("一般提示", "routine")), Cell(pen.t("；", "; ").join(words), across=4, left=True)]


def findings_table(pen: Pen, state: PileState) -> Table:
    """It is empty for a pile that was accepted under version 1 of the data, whose record stays as it was signed."""
    findings = [] if state.checklist.legacy and state.acceptance is Acceptance.ACCEPTED else state.findings
    rows = [cell for each in findings if not each.routine for cell in _row(pen, state, each)]
    routine = [each for each in findings if each.routine]
    head = pen.names(
        ("级别", "Grade"), ("问题与提示", "Finding"), ("处理", "What to do"), ("依据", "Clause"), ("签认", "Signed")
    )
    return Table(_WIDTHS, [*rows, *(_routine(pen, state, routine) if routine else ())], head if rows else ())
