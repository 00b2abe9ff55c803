from pathlib import Path

import click

from inspect_api.cli import options


@click.command()
@options.data
@click.option("--port", type=click.IntRange(0, 65535), default=8000, envvar="PILEBOOK_PORT", show_default=True)
@options.database
@click.option("--workers", type=click.IntRange(1, 64), default=1, envvar="PILEBOOK_WORKERS", show_default=True)
@click.option(
    "--backups",
    type=options.FOLDER,
    envvar="PILEBOOK_BACKUPS",
    help="Where backups go; best on another disk. It is remembered. At first: backups/ in the data folder.",
)
@click.option(
    "--keep", type=click.IntRange(1), default=14, envvar="PILEBOOK_KEEP", show_default=True, help="Daily backups kept."
)
def serve(data: Path, port: int, url: str | None, workers: int, backups: Path | None, keep: int) -> None:
    """Run the server on this machine's loopback address. It backs up daily, and before it migrates."""
    from inspect_api import server
    from inspect_api.folder import DataFolder

    port, folder = server.claim_port(port), DataFolder(data)
    if backups:
        backups.mkdir(parents=True, exist_ok=True)
        folder.remember(backups=str(backups.absolute()))
    with options.opened(data, url, create=True) as database:
        if url:
            folder.remember(database=url)
        click.echo(f"Pilebook is at http://{server.LOOPBACK}:{port}/ with its data in {database}")
        click.echo(f"Backups go to {folder.backups} daily, and the last {keep} are kept.")
    server.serve(data, url, port, workers, keep)
