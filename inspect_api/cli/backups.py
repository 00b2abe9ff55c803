from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inspect_api.cli import options

if TYPE_CHECKING:
    from inspect_api.operations.audit import Audit


def _report(audits: Sequence["Audit"]) -> None:
    for each in audits:
        click.echo(each)
    if any(each.fault for each in audits):
        raise click.ClickException("A log is not as it was written. Keep this copy, and compare it with older backups.")


@click.command()
@click.argument("file", type=options.OUTPUT)
@options.data
@options.database
def backup(file: Path, data: Path, url: str | None) -> None:
    """Copy everything to one FILE, and check the copy. The server may be running."""
    from inspect_api.operations.backups.file import write_backup

    with options.opened(data, url, migrated=False) as database:
        audits = write_backup(database, file)
    click.echo(f"Wrote {file} and read it back.")
    _report(audits)


@click.command()
@click.argument("file", type=options.INPUT)
@options.data
@options.database
@click.option("--force", is_flag=True, help="Restore even if a log in the backup fails its check.")
def restore(file: Path, data: Path, url: str | None, force: bool) -> None:
    """Check a backup FILE and put it in place, on either database. What it replaces is kept."""
    from inspect_api.folder import DataFolder
    from inspect_api.folder.restore import restore as put_in_place

    restored = put_in_place(file, DataFolder(data), url, force)
    for each in restored.audits:
        click.echo(each)
    if restored.kept:
        click.echo(f"What was there before is kept in {restored.kept}")
    if restored.set_aside:
        click.echo(f"The damaged database was moved to {restored.set_aside}. If the server is running, restart it.")
    click.echo(
        "Restored. Add again any people and piles that are newer than the backup, and revoke again any tokens "
        "revoked since. Devices send what is missing when they next sync."
    )


@click.command()
@options.data
@options.database
def check(data: Path, url: str | None) -> None:
    """Walk each project's hash chain, and name the first record that was changed or removed."""
    from inspect_api.operations.audit import audit

    with options.opened(data, url) as database, database.snapshot() as session:
        audits = audit(session)
    if not audits:
        click.echo("There are no projects.")
    _report(audits)
