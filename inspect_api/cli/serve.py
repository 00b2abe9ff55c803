import sys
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
@click.option("--lan", is_flag=True, envvar="PILEBOOK_LAN", help="Serve the site's network, over TLS.")
@click.option("--host", envvar="PILEBOOK_HOST", help="The one address to listen on. Else loopback, or all with --lan.")
@click.option("--name", "names", multiple=True, envvar="PILEBOOK_NAMES", help="A name or address that tablets use.")
@click.option("--cert", type=options.INPUT, envvar="PILEBOOK_CERT", help="A real certificate's chain, in PEM.")
@click.option("--key", type=options.INPUT, envvar="PILEBOOK_KEY", help="Its private key, in PEM.")
@click.option("--address", "public", metavar="URL", envvar="PILEBOOK_ADDRESS", help="Its address behind a proxy.")
@click.option(
    "--proxies",
    type=click.IntRange(0, 9),
    default=0,
    envvar="PILEBOOK_PROXIES",
    help="How many proxies stand before it. Their X-Forwarded headers are then believed.",
)
@click.option(
    "--log-level",
    type=click.Choice(["info", "warning", "error"]),
    default="warning",
    envvar="PILEBOOK_LOG_LEVEL",
    show_default=True,
    help="With info, every request is logged.",
)
def serve(
    data: Path,
    port: int,
    url: str | None,
    workers: int,
    backups: Path | None,
    keep: int,
    lan: bool,
    host: str | None,
    names: tuple[str, ...],
    cert: Path | None,
    key: Path | None,
    public: str | None,
    proxies: int,
    log_level: str,
) -> None:
    """Run the server: on loopback HTTP, or with --lan for tablets. It backs up daily, and before it migrates."""
    from inspect_api import server
    from inspect_api.folder import DataFolder
    from inspect_api.people.accounts.invitations import invite_first_admin
    from inspect_api.piles.acceptance.moves import upgrade_piles
    from inspect_api.tablet import certificates

    if bool(cert) != bool(key):
        raise click.UsageError("Give --cert and --key together.")
    if public and not public.startswith(("https://", "http://")):
        raise click.UsageError("--address must start with https:// or http://.")
    host = host or (server.EVERYWHERE if lan else server.LOOPBACK)
    port, folder = server.claim_port(port, host), DataFolder(data)
    reachable = [*names, *(certificates.private_addresses() if host == server.EVERYWHERE else [host]), server.LOOPBACK]
    if backups:
        backups.mkdir(parents=True, exist_ok=True)
        folder.remember(backups=str(backups.absolute()))
    with options.opened(data, url, create=True) as database:
        if url:
            folder.remember(database=url)
        if moved := upgrade_piles(database):
            click.echo(f"Piles that were not accepted have moved to the newest data of their standards: {moved}.")
        tls = certificates.check_pair(cert, key) if cert and key else None
        address = (public or "").rstrip("/") or f"{'https' if lan or tls else 'http'}://{reachable[0]}:{port}"
        click.echo(f"Pilebook is at {address}/ with its data in {database}")
        if lan and not tls:
            tls = certificates.issue(database, folder.path / "tls", reachable)
            click.echo(f"On each tablet, first open {address}/trust/ and check that it shows this fingerprint:")
            click.echo(f"  {certificates.fingerprint_in(database)}")
            click.echo("Until a browser has that page's certificate, it warns of the connection. Choose to go on.")
        if code := invite_first_admin(database, sys.stdout.isatty()):
            click.echo(f"To create the first admin, open this link. It works once: {address}/set-up/{code}")
        click.echo(f"Backups go to {folder.backups} daily, and the last {keep} are kept.")
    server.serve(
        server.Settings(
            data=data,
            url=url,
            host=host,
            port=port,
            workers=workers,
            keep=keep,
            tls=tls,
            address=address if lan or public else None,
            proxies=proxies,
            log_level=log_level,
        )
    )
