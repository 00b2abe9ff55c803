import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from inspect_api.cli import options

_COLOURS = {"pass": "green", "fail": "red", "conflict": "magenta", "incomplete": "yellow"}
_HEADINGS = {
    "en": ("Structure", "Pile", "Verdict", "Score", "Acceptance", "Why"),
    "zh": ("墩台号", "桩基编号", "评定", "得分", "验收", "说明"),
}


def print_verdicts(piles: Iterable[dict[str, Any]], lang: str, acceptance: bool = False) -> None:
    from rich import box
    from rich.table import Column, Table
    from rich.text import Text

    from forms.names import by_bridge
    from forms.sentences import VERDICTS
    from inspect_api.wording import WORDS

    headings = [heading for place, heading in enumerate(_HEADINGS[lang]) if acceptance or place != 4]
    bridges = by_bridge(piles, lambda pile: pile.get("bridge"))
    with_bridge = any(bridges)
    headings = [getattr(WORDS["bridge"], lang)] * with_bridge + headings
    table = Table(*(Column(heading, overflow="fold") for heading in headings), box=box.SIMPLE_HEAD, pad_edge=False)
    for pile in (pile for own in bridges.values() for pile in own):
        standing = "conceded" if (pile["verdict"], pile["acceptance"]) == ("fail", "accepted") else pile["acceptance"]
        table.add_row(
            *[pile.get("bridge")] * with_bridge,
            pile["structure"],
            pile["code"],
            Text(getattr(VERDICTS[pile["verdict"]], lang), _COLOURS[pile["verdict"]]),
            pile["score"] or "-",
            *[getattr(WORDS[standing], lang)] * acceptance,
            pile["reason"][lang],
        )
    options.console().print(table)


@click.command()
@click.argument("schedule", type=options.INPUT)
@click.argument("readings", type=options.INPUT, required=False)
@click.option("--json", "as_json", is_flag=True, help="Print each pile's whole assessment.")
@click.option("--grading", type=options.ChoiceFrom("forms.compiler:GRADINGS"), default="f80-2004", show_default=True)
@options.columns
@options.defaults
@options.language
def score(
    schedule: Path,
    readings: Path | None,
    as_json: bool,
    grading: str,
    columns: tuple[str, ...],
    defaults: tuple[str, ...],
    lang: str,
) -> None:
    """Judge the piles of a ledger, or of a SCHEDULE by a file of READINGS, with no server.

    A ledger has both, and is named alone. Exits 2 on unreadable input.
    """
    from inspect_api.acceptance.files import assess_files
    from inspect_api.acceptance.schemas import AssessmentSchema, PileSummarySchema
    from inspect_api.acceptance.view import assessment_view, summary_view
    from inspect_api.imports.table import pairs

    states, notices = assess_files(
        schedule, readings, grading, pairs(defaults, "--default"), pairs(columns, "--column")
    )
    for notice in notices:
        click.echo(notice, err=True)
    if as_json:
        piles = AssessmentSchema(many=True).dump(map(assessment_view, states))
        click.echo(json.dumps({"piles": piles}, ensure_ascii=False, indent=1))
    else:
        print_verdicts(PileSummarySchema(many=True).dump(map(summary_view, states)), lang)
