import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import click

from bilingual.text import Text
from inspect_api.cli import options
from inspect_api.cli.declaring import command, option
from inspect_api.cli.language import echo, spoken

_COLOURS = {"pass": "green", "fail": "red", "conflict": "magenta", "incomplete": "yellow"}
_STRUCTURE, _SCORE, _WHY = Text("墩台号", "Structure"), Text("得分", "Score"), Text("说明", "Why")
_PILE_HEADINGS = (_STRUCTURE, Text("桩基编号", "Pile"), Text("评定", "Verdict"), _SCORE)
_ACCEPTANCE = Text("验收", "Acceptance")
_STRUCTURE_HEADINGS = (_STRUCTURE, Text("执行标准", "Standard"), Text("合并评定", "Pooled verdict"), _SCORE, _WHY)


def _print_table(headings: Sequence[Text], rows: Iterable[tuple[str | None, list[Any]]], lang: str) -> None:
    """Each row comes with its bridge."""
    from rich import box
    from rich.table import Column, Table
    from rich.text import Text as Styled

    from forms.names import by_bridge
    from inspect_api.piles.wording import WORDS

    bridges = by_bridge(rows, lambda row: row[0])
    with_bridge = any(bridges)
    columns = [Column(each.say(lang), overflow="fold") for each in (*[WORDS["bridge"]] * with_bridge, *headings)]
    table = Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False)
    for bridge, cells in (row for own in bridges.values() for row in own):
        table.add_row(*(Styled.assemble(cell) for cell in (*[bridge or ""] * with_bridge, *cells)))
    options.console().print(table)


def _verdict(judged: dict[str, Any], lang: str) -> tuple[str, str]:
    """Its word, and its colour."""
    from forms.sentences import VERDICTS

    return VERDICTS[judged["verdict"]].say(lang), _COLOURS[judged["verdict"]]


def print_verdicts(piles: Iterable[dict[str, Any]], lang: str, acceptance: bool = False) -> None:
    from inspect_api.piles.wording import WORDS

    rows = []
    for pile in piles:
        standing = "conceded" if (pile["verdict"], pile["acceptance"]) == ("fail", "accepted") else pile["acceptance"]
        cells = [pile["structure"], pile["code"], _verdict(pile, lang), pile["score"] or "-"]
        cells += [WORDS[standing].say(lang)] * acceptance
        rows.append((pile.get("bridge"), [*cells, pile["reason"][lang]]))
    _print_table([*_PILE_HEADINGS, *[_ACCEPTANCE] * acceptance, _WHY], rows, lang)


def _print_structures(structures: Iterable[dict[str, Any]], lang: str) -> None:
    from inspect_api.piles.wording import word_for

    rows = []
    for each in structures:
        standard = word_for(each["standard"]).say(lang)
        cells = [each["name"], standard, _verdict(each, lang), each["score"] or "-"]
        rows.append((each["bridge"], [*cells, each["reason"][lang]]))
    _print_table(_STRUCTURE_HEADINGS, rows, lang)


@command(
    Text(
        "评定台账中的桩，或按实测值（READINGS）评定桩基表（SCHEDULE）中的桩，无须服务器。\n\n"
        "台账兼有二者，只给出它即可。先列各桩，后列各墩台。输入无法读取时，退出码为 2。",
        "Judge the piles of a ledger, or of a SCHEDULE by a file of READINGS, with no server.\n\n"
        "A ledger has both, and is named alone. The structures follow the piles. Exits 2 on unreadable input.",
    )
)
@click.argument("schedule", type=options.INPUT)
@click.argument("readings", type=options.INPUT, required=False)
@option(
    "--json",
    "as_json",
    is_flag=True,
    about=Text("以 JSON 输出每根桩的完整评定。", "Print each pile's whole assessment."),
)
@option(
    "--grading",
    type=options.ChoiceFrom("forms.compiler:GRADINGS"),
    default="f80-2004",
    show_default=True,
    about=Text("评定方法：按得分或按合格率。", "How to grade: by score, or by pass rate."),
)
@options.columns
@options.defaults
def score(
    schedule: Path,
    readings: Path | None,
    as_json: bool,
    grading: str,
    columns: tuple[str, ...],
    defaults: tuple[str, ...],
) -> None:
    from inspect_api.api.schemas.acceptance import AssessmentSchema, PileSummarySchema, StructureSchema
    from inspect_api.api.schemas.assessment import assessment_view, structure_view, summary_view
    from inspect_api.imports.tables.table import pairs
    from inspect_api.piles.acceptance.structures import Piers
    from inspect_api.piles.importing.unstored import assess_files

    states, notices = assess_files(
        schedule, readings, grading, pairs(defaults, "--default"), pairs(columns, "--column")
    )
    for notice in notices:
        echo(notice, err=True)
    schema, view = (AssessmentSchema(), assessment_view) if as_json else (PileSummarySchema(), summary_view)
    piles, piers = [], Piers()
    for state in states:
        piles.append(schema.dump(view(state)))
        piers.add(state)
    structures = StructureSchema(many=True).dump(map(structure_view, piers.graded()))
    if as_json:
        click.echo(json.dumps({"piles": piles, "structures": structures}, ensure_ascii=False, indent=1))
    else:
        print_verdicts(piles, spoken())
        _print_structures(structures, spoken())
