import hashlib
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inspect_api.cli import options

if TYPE_CHECKING:
    from inspect_api.imports.readings import Readings
    from sync import Report


def _default_outbox(server: str, project: str) -> Path:
    name = hashlib.sha256(f"{server.rstrip('/')} {project}".encode()).hexdigest()[:16]
    return Path(click.get_app_dir("pilebook")) / f"{name}.outbox"


def _author(server: str, token: str, named: str | None) -> str:
    from sync.link import Link, Setback

    try:
        owner = str(Link(server, None, None).call("GET", "/me", token)["name"])
    except (Setback, KeyError) as error:
        if named:
            return named
        raise click.ClickException(f"Nothing was queued. {error} To queue with no server, add --author NAME.") from None
    if named not in (None, owner):
        raise click.ClickException(f"Nothing was queued. The token is {owner}'s, not {named}'s.")
    return owner


def _read(
    file: Path | None, project: str, taken_at: str | None, time_zone: str, columns: tuple[str, ...]
) -> "Readings":
    from zoneinfo import ZoneInfo

    from inspect_api.imports.dates import read_date
    from inspect_api.imports.readings import Readings, Setting, read_readings
    from inspect_api.imports.sheets import read_file
    from inspect_api.imports.table import pairs

    try:
        zone = ZoneInfo(time_zone)
        moment = read_date(taken_at or "", zone)
    except (KeyError, ValueError) as error:
        raise click.UsageError(f"Check --time-zone and --taken-at: {error}") from None
    setting = Setting(project=project, zone=zone, taken_at=moment, mapping=pairs(columns, "--column"))
    return read_readings(str(file), read_file(file), setting) if file else Readings([], [], [])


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
) -> None:
    """Queue a file of READINGS, and sync. The same file again stores nothing new.

    With no file, it sends what still waits. Exits 1 if anything waits or was quarantined.
    """
    from rich.progress import Progress

    from sync import Client

    read = _read(readings, project, taken_at, time_zone, columns)
    for notice in read.notices:
        click.echo(notice, err=True)
    author, outbox = _author(server, token, author), outbox or _default_outbox(server, project)
    with Client(outbox, server, project) as client:
        before = client.waiting
        client.capture_all(read.records, author=author)
        click.echo(f"Read {len(read.records)} readings; {client.waiting - before} are new to this device.")
        with Progress(console=options.console(stderr=True)) as bar:
            task = bar.add_task("Sending", total=client.waiting)
            report = client.sync({author: token}, attempts=attempts, progress=lambda sent: bar.advance(task, sent))
    _tell(report, outbox)
