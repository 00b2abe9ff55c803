"""Sending a ledger, which the server reads against what it holds: first a trial, then the import."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from forms.quantities import WORDED, with_unit
from inspect_api.base.problems import Problem
from inspect_api.imports.tables.sheets import read_file
from sync.link import Link, Setback

_TOLD = {
    "corrections": "To be corrected",
    "conflicts": "Entered otherwise elsewhere. Both stay, for an engineer to settle",
    "overtaken": "Replaced in Pilebook since, and left out",
}


def _value(each: Mapping[str, Any]) -> str:
    return str(each["value"]) if each["unit"] in WORDED else with_unit(each["value"], each["unit"])


def _tell(reply: Mapping[str, Any]) -> None:
    for notice in reply["notices"]:
        click.echo(notice, err=True)
    names = {pile["id"]: pile for pile in reply.get("piles", ())}
    if names:
        click.echo(f"Read {len(names)} piles: {len(reply['created'])} new, {len(reply['revised'])} revised.")
    for pile in map(names.__getitem__, reply.get("revised", ())):
        click.echo(f"  Revised: {' '.join(filter(None, (pile.get('bridge'), pile['structure'], pile['code'])))}")
    click.echo(f"Read {reply['read']} readings; {reply['new']} are new.")
    for key, title in _TOLD.items():
        click.echo(f"{title}:\n" * bool(reply[key]), nl=False)
        for each in reply[key]:
            stored = " and ".join(map(_value, each["stored"])) or "void"
            slot = f"{each['name']}, {each['item']} {each['point']}"
            click.echo(f"  {slot}: {stored} stored, {_value(each)} in row {each['row']}")
    if reply["stale"]:
        click.echo(f"{len(reply['stale'])} piles lose a sign-off, and must be signed again.")


def send_ledger(
    link: Link, token: str, admin: bool, file: Path, form: Mapping[str, Any], yes: bool, trial: bool
) -> None:
    """Only an admin's import takes the designs too."""

    def post(**more: str) -> dict[str, Any]:
        given = {name: value for name, value in form.items() if admin or name == "column" or "bridge" in name}
        path, files = f"/{'piles' if admin else 'readings'}/import", {"file": (file.name, read_file(file))}
        try:
            return link.call("POST", path, token, data=given | more, files=files)
        except Setback as setback:
            if setback.status == 422:
                raise Problem("unreadable_file", why=setback.message.partition("\n")[2] or setback.message) from None
            raise click.ClickException(f"{setback} Run this again: it repeats nothing.") from None

    _tell(reply := post(dry_run="true"))
    if trial:
        return
    if not yes and any(reply.get(key) for key in ("revised", "corrections", "stale")):
        if not sys.stdin.isatty():
            raise click.ClickException("Nothing was imported. To make the changes above, add --yes.")
        click.confirm("Make these changes?", abort=True)
    post(shown=reply["shown"])
    click.echo("Imported.")
