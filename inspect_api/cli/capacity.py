import json
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bilingual.text import AND, COMMA, Text, same
from inspect_api.cli import options
from inspect_api.cli.declaring import command, option
from inspect_api.cli.language import echo, say

if TYPE_CHECKING:
    from inspect_api.piles.boreholes.logs import Boreholes
    from inspect_api.piles.boreholes.proposals import Naming
    from inspect_api.piles.capacity.study import Study

_NO_BRIDGE = Text("桩基表中没有 {bridge} 这座桥。", "The schedule has no bridge {bridge}.")
_NO_PILE = Text("桩基表中没有桩 {codes}。", "The schedule has no pile {codes}.")


def _unconfirmed(proposal: "Naming") -> Text:
    from forms.capacity.soils import words

    given = (("soils", proposal.name), ("states", proposal.state))
    soil = COMMA.join(words(group, word) for group, word in given if word) if proposal.name else same("—")
    return Text(
        "{borehole} 至 {m} m：建议为 {soil}。未经确认，不用于查表；请在土层表中写明土名和状态。",
        "{borehole} to {m} m: proposed as {soil}. It counts only once a table of layers gives that name.",
    ).fill(borehole=proposal.borehole, m=f"{proposal.bottom_m:f}", soil=soil)


def _tell_proposals(studies: list["Study"], boreholes: "Boreholes") -> None:
    from inspect_api.piles.boreholes.proposals import proposals_for

    used = dict.fromkeys(each.pile.design.borehole for each in studies if not each.pile.design.layers)
    for proposal in proposals_for(boreholes[name] for name in used if name and name in boreholes):
        echo(_unconfirmed(proposal), err=True)


def _print(of: "Study", working: bool) -> None:
    from rich import box
    from rich.table import Column, Table
    from rich.text import Text as Styled

    from inspect_api.piles.capacity.conclusion import conclusion
    from inspect_api.piles.capacity.report import sections_of

    console, name = options.console(), of.pile.design.full_name
    console.print(Styled.assemble((name, "bold"), "" if working else f"  {say(conclusion(of))}"))
    for section in sections_of(of, with_answer=True) if working else ():
        console.print(Styled.assemble((say(section.title), "bold"), "\n", say(section.note)))
        table = Table(*(Column(say(head), overflow="fold") for head in section.heads), box=box.SIMPLE_HEAD)
        for row in section.rows:
            table.add_row(*(Styled(say(cell)) for cell in row))
        console.print(table)


@command(
    Text(
        "按桩基表（SCHEDULE）和实测值（READINGS）估算各桩的承载力，无须服务器。\n\n"
        "桩基表可以是表格，也可以是 API 所用格式的 .json 设计文件。输入无法读取时，退出码为 2。",
        "Estimate the capacity of the piles of a SCHEDULE, as built by the READINGS, with no server.\n\n"
        "The schedule is a table, or a .json file of designs as the API takes them. Exits 2 on unreadable input.",
    )
)
@click.argument("schedule", type=options.INPUT)
@click.argument("readings", type=options.INPUT, required=False)
@option(
    "--boreholes",
    "layers",
    type=options.INPUT,
    about=Text("AGS4 文件或地层表。", "An AGS4 file, or a table of soil layers."),
)
@option(
    "--pile",
    "codes",
    multiple=True,
    metavar="CODE",
    about=Text("只算这根桩，并列出计算过程。可重复给出。", "Only this pile, with its working. Repeatable."),
)
@option("--bridge", metavar="NAME", about=Text("只算这座桥的桩。", "Only this bridge's piles."))
@option(
    "--json", "as_json", is_flag=True, about=Text("以 JSON 输出每根桩的完整估算。", "Print each pile's whole estimate.")
)
@options.columns
@options.defaults
def capacity(
    schedule: Path,
    readings: Path | None,
    layers: Path | None,
    codes: tuple[str, ...],
    bridge: str | None,
    as_json: bool,
    columns: tuple[str, ...],
    defaults: tuple[str, ...],
) -> None:
    from forms.names import by_bridge
    from inspect_api.api.schemas.capacity import CapacitySchema, capacity_view
    from inspect_api.base.time_zones import DEFAULT_ZONE
    from inspect_api.imports.boreholes.reader import read_boreholes
    from inspect_api.imports.tables.sheets import read_file
    from inspect_api.imports.tables.table import pairs
    from inspect_api.piles.capacity.sentences import ESTIMATE
    from inspect_api.piles.capacity.study import study
    from inspect_api.piles.designs.warnings import warnings_of
    from inspect_api.piles.importing.unstored import assess_files

    found, notices = assess_files(
        schedule, readings, "f80-2004", pairs(defaults, "--default"), pairs(columns, "--column")
    )
    states = list(found)
    logs = read_boreholes(str(layers), read_file(layers)) if layers else None
    boreholes = {borehole.name: borehole for borehole in (logs.boreholes if logs else ())}
    for notice in (*notices, *(logs.notices if logs else ())):
        echo(notice, err=True)
    if bridge is not None:
        states = [state for state in states if (state.design.bridge or "") == bridge]
        if not states:
            raise click.BadParameter(say(_NO_BRIDGE.fill(bridge=bridge)), param_hint="--bridge")
    if unknown := set(codes) - {state.design.code for state in states}:
        raise click.BadParameter(say(_NO_PILE.fill(codes=AND.join(map(same, sorted(unknown))))), param_hint="--pile")
    studies = [study(state, boreholes, DEFAULT_ZONE) for state in states if not codes or state.design.code in codes]
    _tell_proposals(studies, boreholes)
    if as_json:
        piles = CapacitySchema(many=True).dump([capacity_view(each) for each in studies])
        click.echo(json.dumps({"piles": piles}, ensure_ascii=False, indent=1))
        return
    working = bool(codes) or len(studies) == 1
    if not working:
        echo(ESTIMATE)
    for own in by_bridge(studies, lambda each: each.pile.design.bridge).values():
        for each in own:
            _print(each, working)
    for warned in () if working else warnings_of((each.pile.design for each in studies), boreholes):
        click.echo(f"! {say(warned.message)} [{', '.join(warned.piles)}]")
