from pathlib import Path

import click

from inspect_api.cli import options


@click.command()
@options.data
@click.option("--port", type=click.IntRange(0, 65535), default=8000, envvar="PILEBOOK_PORT", show_default=True)
@options.database
@click.option("--workers", type=click.IntRange(1, 64), default=1, envvar="PILEBOOK_WORKERS", show_default=True)
def serve(data: Path, port: int, url: str | None, workers: int) -> None:
    """Run the server on this machine's loopback address. It migrates the database first."""
    from inspect_api import server
    from inspect_api.folder import DataFolder

    port = server.claim_port(port)
    with options.opened(data, url, create=True) as database:
        if url:
            DataFolder(data).remember(url)
        click.echo(f"Pilebook is at http://{server.LOOPBACK}:{port}/ with its data in {database}")
    server.serve(data, url, port, workers)
