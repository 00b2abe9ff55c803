import json
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inspect_api.cli import options

if TYPE_CHECKING:
    from bilingual.text import Text
    from inspect_api.piles.boreholes.logs import Boreholes
    from inspect_api.piles.boreholes.proposals import Naming
    from inspect_api.piles.capacity.study import Study


def _unconfirmed(proposal: "Naming") -> "Text":
    from bilingual.text import Text
    from forms.capacity.soils import words

    given = (("soils", proposal.name), ("states", proposal.state))
    soil = (
        Text("，", ", ").join(words(group, word) for group, word in given if word) if proposal.name else Text("—", "—")
    )
    return Text(
        "{borehole} 至 {m} m：建议为 {soil}。未经确认，不用于查表；请在土层表中写明土名和状态。",
        "{borehole} to {m} m: proposed as {soil}. It counts only once a table of layers gives that name.",
    ).fill(borehole=proposal.borehole, m=f"{proposal.bottom_m:f}", soil=soil)


def _tell_proposals(studies: list["Study"], boreholes: "Boreholes", lang: str) -> None:
    from inspect_api.piles.boreholes.proposals import proposals_for

    used = dict.fromkeys(each.pile.design.borehole for each in studies if not each.pile.design.layers)
    for proposal in proposals_for(boreholes[name] for name in used if name and name in boreholes):
        click.echo(getattr(_unconfirmed(proposal), lang), err=True)


def _print(of: "Study", lang: str, working: bool) -> None:
    from rich import box
    from rich.table import Column, Table
    from rich.text import Text

    from inspect_api.piles.capacity.conclusion import conclusion
    from inspect_api.piles.capacity.report import sections_of

    console, name = options.console(), of.pile.design.full_name
    console.print(Text.assemble((name, "bold"), "" if working else f"  {getattr(conclusion(of), lang)}"))
    for section in sections_of(of, with_answer=True) if working else ():
        console.print(Text.assemble((getattr(section.title, lang), "bold"), "\n", getattr(section.note, lang)))
        table = Table(*(Column(getattr(head, lang), overflow="fold") for head in section.heads), box=box.SIMPLE_HEAD)
        for row in section.rows:
            table.add_row(*(Text(getattr(cell, lang)) for cell in row))
        console.print(table)


@click.command()
@click.argument("schedule", type=options.INPUT)
@click.argument("readings", type=options.INPUT, required=False)
@click.option("--boreholes", "layers", type=options.INPUT, help="An AGS4 file, or a table of soil layers.")
@click.option("--pile", "codes", multiple=True, metavar="CODE", help="Only this pile, with its working. Repeatable.")
@click.option("--bridge", metavar="NAME", help="Only this bridge's piles.")
@click.option("--json", "as_json", is_flag=True, help="Print each pile's whole estimate.")
@options.columns
@options.defaults
@options.language
def capacity(
    schedule: Path,
    readings: Path | None,
    layers: Path | None,
    codes: tuple[str, ...],
    bridge: str | None,
    as_json: bool,
    columns: tuple[str, ...],
    defaults: tuple[str, ...],
    lang: str,
) -> None:
    """Estimate the capacity of the piles of a SCHEDULE, as built by the READINGS, with no server.

    The schedule is a table, or a .json file of designs as the API takes them. Exits 2 on unreadable input.
    """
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
        click.echo(notice, err=True)
    if bridge is not None:
        states = [state for state in states if (state.design.bridge or "") == bridge]
        if not states:
            raise click.BadParameter(f"The schedule has no bridge {bridge}.", param_hint="--bridge")
    if unknown := set(codes) - {state.design.code for state in states}:
        raise click.BadParameter(f"The schedule has no pile {', '.join(sorted(unknown))}.", param_hint="--pile")
    studies = [study(state, boreholes, DEFAULT_ZONE) for state in states if not codes or state.design.code in codes]
    _tell_proposals(studies, boreholes, lang)
    if as_json:
        piles = CapacitySchema(many=True).dump([capacity_view(each) for each in studies])
        click.echo(json.dumps({"piles": piles}, ensure_ascii=False, indent=1))
        return
    working = bool(codes) or len(studies) == 1
    if not working:
        click.echo(getattr(ESTIMATE, lang))
    for own in by_bridge(studies, lambda each: each.pile.design.bridge).values():
        for each in own:
            _print(each, lang, working)
    for warned in () if working else warnings_of((each.pile.design for each in studies), boreholes):
        click.echo(f"! {getattr(warned.message, lang)} [{', '.join(warned.piles)}]")
