"""Sending a ledger, which the server reads against what it holds: first a trial, then the import."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from bilingual.keys import in_words
from bilingual.text import Text, same
from forms.points import item_rows
from forms.quantities import WORDED, with_unit
from inspect_api.base.problems import Problem
from inspect_api.cli.failures import BadInput
from inspect_api.cli.language import echo, say
from inspect_api.imports.tables.sheets import read_file
from inspect_api.piles.wording import WORDS
from sync.link import Link, Setback

_TITLES = {
    "corrections": Text("将更正：", "To be corrected:"),
    "conflicts": Text(
        "别处录入了不同的值。两个值都保留，由监理工程师裁定：",
        "Entered otherwise elsewhere. Both stay, for an engineer to settle:",
    ),
    "overtaken": Text("此后已在 Pilebook 中被替换，不导入：", "Replaced in Pilebook since, and left out:"),
}
_PILES = Text(
    "读到 {count} 根桩：新增 {new} 根，修改设计 {revised} 根。", "Read {count} piles: {new} new, {revised} revised."
)
_REVISED = Text("  修改设计：{pile}", "  Revised: {pile}")
_READINGS = Text("读到 {count} 条读数，其中新增 {new} 条。", "Read {count} readings; {new} are new.")
_CHANGE = Text(
    "  {pile}，{item} {point}：已存 {stored}，第 {row} 行为 {value}",
    "  {pile}, {item} {point}: {stored} stored, {value} in row {row}",
)
_BOTH, _VOID = Text(" 和 ", " and "), Text("值已作废", "void")
_STALE = Text("{count} 根桩的签认将失效，须重新签认。", "{count} piles lose a sign-off, and must be signed again.")
_AGAIN = Text("{why} 请再次运行本命令，不会重复导入。", "{why} Run this again: it repeats nothing.")
_UNCONFIRMED = Text(
    "未导入任何内容。如要作出以上改动，请加 --yes。", "Nothing was imported. To make the changes above, add --yes."
)


def _value(each: Mapping[str, Any]) -> Text:
    return same(str(each["value"]) if each["unit"] in WORDED else with_unit(each["value"], each["unit"]))


def _change(each: Mapping[str, Any]) -> Text:
    items = {key: Text(**rows[0]["label"]) for key, rows in item_rows().items() if key == each["item"]}
    return _CHANGE.fill(
        pile=each["name"],
        item=in_words(each["item"], items),
        point=in_words(each["point"], WORDS),
        stored=_BOTH.join(map(_value, each["stored"])) if each["stored"] else _VOID,
        value=_value(each),
        row=each["row"],
    )


def _tell(reply: Mapping[str, Any]) -> None:
    for notice in reply["notices"]:
        click.echo(notice, err=True)
    names = {pile["id"]: pile for pile in reply.get("piles", ())}
    if names:
        echo(_PILES.fill(count=len(names), new=len(reply["created"]), revised=len(reply["revised"])))
    for pile in map(names.__getitem__, reply.get("revised", ())):
        echo(_REVISED.fill(pile=" ".join(filter(None, (pile.get("bridge"), pile["structure"], pile["code"])))))
    echo(_READINGS.fill(count=reply["read"], new=reply["new"]))
    for key, title in _TITLES.items():
        if reply[key]:
            echo(title)
        for each in reply[key]:
            echo(_change(each))
    if reply["stale"]:
        echo(_STALE.fill(count=len(reply["stale"])))


def _refusal(setback: Setback) -> Exception:
    if setback.code == "unreadable_file":
        return BadInput(say(setback.text))
    if setback.status == 422:
        return Problem("unreadable_file", why=setback.text)
    return click.ClickException(say(_AGAIN.fill(why=setback.text)))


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
            raise _refusal(setback) from None

    _tell(reply := post(dry_run="true"))
    if trial:
        return
    if not yes and any(reply.get(key) for key in ("revised", "corrections", "stale")):
        if not sys.stdin.isatty():
            raise click.ClickException(say(_UNCONFIRMED))
        click.confirm(say(Text("要作出这些改动吗？", "Make these changes?")), abort=True)
    post(shown=reply["shown"])
    echo(Text("已导入。", "Imported."))
