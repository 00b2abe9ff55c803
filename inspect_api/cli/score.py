import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import click

from inspect_api.cli import options

_COLOURS = {"pass": "green", "fail": "red", "conflict": "magenta", "incomplete": "yellow"}
_PILE_HEADINGS = {
    "en": ("Structure", "Pile", "Verdict", "Score", "Acceptance", "Why"),
    "zh": ("墩台号", "桩基编号", "评定", "得分", "验收", "说明"),
}
_STRUCTURE_HEADINGS = {
    "en": ("Structure", "Standard", "Pooled verdict", "Score", "Why"),
    "zh": ("墩台号", "执行标准", "合并评定", "得分", "说明"),
}


def _print_table(headings: Sequence[str], rows: Iterable[tuple[str | None, list[Any]]], lang: str) -> None:
    """Each row comes with its bridge."""
    from rich import box
    from rich.table import Column, Table
    from rich.text import Text

    from forms.names import by_bridge
    from inspect_api.piles.wording import WORDS

    bridges = by_bridge(rows, lambda row: row[0])
    with_bridge = any(bridges)
    columns = [Column(each, overflow="fold") for each in (*[getattr(WORDS["bridge"], lang)] * with_bridge, *headings)]
    table = Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False)
    for bridge, cells in (row for own in bridges.values() for row in own):
        table.add_row(*(Text.assemble(cell) for cell in (*[bridge or ""] * with_bridge, *cells)))
    options.console().print(table)


def _verdict(judged: dict[str, Any], lang: str) -> tuple[str, str]:
    """Its word, and its colour."""
    from forms.sentences import VERDICTS

    return getattr(VERDICTS[judged["verdict"]], lang), _COLOURS[judged["verdict"]]


def print_verdicts(piles: Iterable[dict[str, Any]], lang: str, acceptance: bool = False) -> None:
    from inspect_api.piles.wording import WORDS

    rows = []
    for pile in piles:
        standing = "conceded" if (pile["verdict"], pile["acceptance"]) == ("fail", "accepted") else pile["acceptance"]
        cells = [pile["structure"], pile["code"], _verdict(pile, lang), pile["score"] or "-"]
        cells += [getattr(WORDS[standing], lang)] * acceptance
        rows.append((pile.get("bridge"), [*cells, pile["reason"][lang]]))
    _print_table([each for place, each in enumerate(_PILE_HEADINGS[lang]) if acceptance or place != 4], rows, lang)


def _print_structures(structures: Iterable[dict[str, Any]], lang: str) -> None:
    from inspect_api.piles.wording import WORDS

    rows = []
    for each in structures:
        standard = getattr(WORDS.get(each["standard"]), lang, each["standard"])
        cells = [each["name"], standard, _verdict(each, lang), each["score"] or "-"]
        rows.append((each["bridge"], [*cells, each["reason"][lang]]))
    _print_table(_STRUCTURE_HEADINGS[lang], rows, lang)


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

    A ledger has both, and is named alone. The structures follow the piles. Exits 2 on unreadable input.
    """
    from inspect_api.api.schemas.acceptance import AssessmentSchema, PileSummarySchema, StructureSchema
    from inspect_api.api.schemas.assessment import assessment_view, structure_view, summary_view
    from inspect_api.imports.tables.table import pairs
    from inspect_api.piles.acceptance.structures import Piers
    from inspect_api.piles.importing.unstored import assess_files

    states, notices = assess_files(
        schedule, readings, grading, pairs(defaults, "--default"), pairs(columns, "--column")
    )
    for notice in notices:
        click.echo(notice, err=True)
    schema, view = (AssessmentSchema(), assessment_view) if as_json else (PileSummarySchema(), summary_view)
    piles, piers = [], Piers()
    for state in states:
        piles.append(schema.dump(view(state)))
        piers.add(state)
    structures = StructureSchema(many=True).dump(map(structure_view, piers.graded()))
    if as_json:
        click.echo(json.dumps({"piles": piles, "structures": structures}, ensure_ascii=False, indent=1))
    else:
        print_verdicts(piles, lang)
        _print_structures(structures, lang)
