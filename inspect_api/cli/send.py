import hashlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from inspect_api.cli import options

if TYPE_CHECKING:
    from forms.names import PileName
    from inspect_api.imports.piles.setting import Setting
    from sync import Report
    from sync.link import Link


def _default_outbox(server: str, project: str) -> Path:
    name = hashlib.sha256(f"{server.rstrip('/')} {project}".encode()).hexdigest()[:16]
    return Path(click.get_app_dir("pilebook")) / f"{name}.outbox"


def _user(server: str, token: str, named: str | None) -> dict[str, Any] | None:
    """Whose the token is. None if the server cannot say, and the author is `named`."""
    from sync.link import Link, Setback

    try:
        owner = (user := Link(server, None, None).call("GET", "/me", token))["name"]
    except (Setback, KeyError) as error:
        if named:
            return None
        raise click.ClickException(f"Nothing was queued. {error} To queue with no server, add --author NAME.") from None
    if named not in (None, owner):
        raise click.ClickException(f"Nothing was queued. The token is {owner}'s, not {named}'s.")
    return user


def _setting(
    project: str, taken_at: str | None, zone: str, columns: tuple[str, ...], given: tuple[str, ...]
) -> "Setting":
    from zoneinfo import ZoneInfo

    from inspect_api.imports.piles.setting import Setting
    from inspect_api.imports.tables.dates import read_date
    from inspect_api.imports.tables.table import pairs

    try:
        moment = read_date(taken_at or "", ZoneInfo(zone))
    except (KeyError, ValueError) as error:
        raise click.UsageError(f"Check --time-zone and --taken-at: {error}") from None
    mapping, defaults = pairs(columns, "--column"), pairs(given, "--default")
    timing = Setting(project=project, may_wait=True, zone=ZoneInfo(zone), taken_at=moment, timed=True)
    return replace(timing, mapping=mapping, defaults=defaults)


def _names(link: "Link", token: str) -> list["PileName"]:
    """The project's piles, so that a file may spell them its own way. Empty, if they cannot be had."""
    from forms.names import PileName
    from sync.link import Setback

    names, query = [], {"limit": "1000"}
    with suppress(Setback, KeyError):
        while query:
            page = link.call("GET", "/piles", token, params=query)
            names += [PileName.given_in(pile) for pile in page["piles"]]
            query = query | {"cursor": page["next"]} if page["next"] else {}
        return names
    return []


def _tell(report: "Report", outbox: Path) -> None:
    click.echo(f"{report.stored} stored, {report.duplicates} duplicates, {len(report.quarantined)} quarantined.")
    for result in report.quarantined:
        click.echo(f"  {result.id}: {result.message}")
    if report.started_over:
        click.echo("The server had lost some history, so everything in this outbox was sent again.")
    if report.lost:
        click.echo(f"The server lacks {report.lost} records by others. Run: pilebook rescue write {outbox} FILE")
    if not report.complete:
        safe = f"{report.waiting} readings wait safely in {outbox}. Run this again to send them."
        raise click.ClickException("\n".join([*report.problems.values(), safe]))
    if report.quarantined:
        raise click.ClickException("The server has kept the quarantined readings, but does not judge them.")


@click.command()
@click.argument("readings", type=options.INPUT, required=False)
@click.option("--server", required=True, metavar="URL", envvar="PILEBOOK_SERVER")
@click.option("--project", required=True, metavar="CODE", envvar="PILEBOOK_PROJECT")
@click.option("--token", required=True, envvar="PILEBOOK_TOKEN", help="Better given as PILEBOOK_TOKEN.")
@click.option("--author", envvar="PILEBOOK_AUTHOR", help="The token's user. Needed only when there is no network.")
@click.option("--outbox", type=options.OUTPUT, envvar="PILEBOOK_OUTBOX", help="By default, in your settings folder.")
@click.option("--attempts", type=click.IntRange(1), default=5, show_default=True)
@click.option("--taken-at", metavar="DATE", help="When the readings were taken, if the file does not say.")
@click.option("--time-zone", default="Asia/Shanghai", show_default=True, help="For times that give no offset.")
@options.columns
@options.defaults
@click.option("--dry-run", is_flag=True, help="Read the file and say what it would change. Nothing is sent.")
@click.option("--yes", is_flag=True, help="Make a ledger's corrections and revisions without asking.")
def send(
    readings: Path | None,
    server: str,
    project: str,
    token: str,
    author: str | None,
    outbox: Path | None,
    attempts: int,
    taken_at: str | None,
    time_zone: str,
    columns: tuple[str, ...],
    defaults: tuple[str, ...],
    dry_run: bool,
    yes: bool,
) -> None:
    """Queue a file of READINGS and sync, or import a ledger. The same file again stores nothing new.

    With no file, it sends what still waits. Exits 1 if anything waits or was quarantined.
    """
    from rich.progress import Progress

    from inspect_api.cli.send_ledger import send_ledger
    from inspect_api.imports.piles.ledger import Ledger, is_ledger, open_file, read_ledger
    from inspect_api.imports.piles.sides import Takes
    from inspect_api.imports.tables.sheets import read_file
    from sync import Client
    from sync.link import Link

    setting, link = _setting(project, taken_at, time_zone, columns, defaults), Link(server, project, None)
    sheets = open_file(str(readings), read_file(readings), Takes.READINGS) if readings else []
    user, read = _user(server, token, author), Ledger()
    if readings and is_ledger(str(readings), sheets, setting):
        if user:
            form = {**setting.defaults, "column": list(columns)}
            send_ledger(link, token, bool(user.get("admin")), readings, form, yes, dry_run)
            return
        click.echo("With no server, a ledger's readings alone are queued, and each needs its time.", err=True)
    if readings:
        piles = dict.fromkeys(_names(link, token) if user else (), ())
        read = read_ledger(str(readings), sheets, replace(setting, piles=piles), Takes.READINGS)
    for notice in read.notices:
        click.echo(notice, err=True)
    if dry_run:
        click.echo(f"Read {len(read.readings)} readings. Nothing was queued.")
        return
    author, outbox = str(user["name"] if user else author), outbox or _default_outbox(server, project)
    with Client(outbox, server, project) as client:
        before = client.waiting
        client.capture_all([reading.record() for reading in read.readings], author=author)
        click.echo(f"Read {len(read.readings)} readings; {client.waiting - before} are new to this device.")
        with Progress(console=options.console(stderr=True)) as bar:
            task = bar.add_task("Sending", total=client.waiting)
            report = client.sync({author: token}, attempts=attempts, progress=lambda sent: bar.advance(task, sent))
    _tell(report, outbox)
