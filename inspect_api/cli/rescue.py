from contextlib import closing
from pathlib import Path

import click

from inspect_api.cli import options


@click.group()
def rescue() -> None:
    """Carry work from a device that cannot sync."""


@rescue.command()
@click.argument("outbox", type=options.INPUT)
@click.argument("file", type=options.OUTPUT)
@click.option("--all", "everything", is_flag=True, help="Add what was sent, in case the server has lost it since.")
def write(outbox: Path, file: Path, everything: bool) -> None:
    """On the device: write an OUTBOX's unsent work, and what the server has lost, to one FILE."""
    from sync.outbox import Outbox
    from sync.rescue import write_rescue

    with closing(Outbox(outbox)) as opened:
        click.echo(f"Wrote {write_rescue(opened, file, everything)} records to {file}. Take it to an admin.")


@rescue.command("import")
@click.argument("file", type=options.INPUT)
@click.option("--by", "name", required=True, metavar="ADMIN", help="The admin who vouches for the file.")
@click.option("--dry-run", is_flag=True, help="Only list whose records it holds.")
@options.data
@options.database
def import_file(file: Path, name: str, dry_run: bool, data: Path, url: str | None) -> None:
    """On the server: import a rescue FILE. Exits 1 if something had to be left out."""
    from inspect_api.base.problems import Problem
    from inspect_api.operations.rescue.service import import_rescue, project_of
    from inspect_api.people.accounts.service import find_user
    from inspect_api.people.projects.service import member_of

    with options.opened(data, url) as database, file.open("rb") as stream:
        with database.read() as session:
            if not (user := find_user(session, name)).admin:
                raise Problem("forbidden", needed="admin")
            admin = member_of(session, project_of(stream), user)
        rescued = import_rescue(database, admin, stream, dry_run)
    for share in rescued.contents:
        click.echo(f"{share['author']}: {share['count']} × {share['kind']}")
    if not dry_run:
        counts = f"{rescued.stored} stored, {rescued.duplicates} duplicates, {rescued.quarantined} quarantined"
        click.echo(f"{counts}, {rescued.files} files.")
    if rescued.left_out:
        raise click.ClickException("\n".join(["Left out; put this right and import again:", *rescued.left_out]))
