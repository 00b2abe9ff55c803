import sys
from contextlib import suppress
from pathlib import Path

import click

from inspect_api.cli import options
from inspect_api.cli.score import print_verdicts


@click.command()
@click.option("--data", type=options.FOLDER, default="pilebook-demo", show_default=True, help="The demo's folder.")
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="By default, any free port.")
@click.option("--once", is_flag=True, help="Exit when done, even at a terminal.")
@options.language
def demo(data: Path, port: int, once: bool, lang: str) -> None:
    """Take a made-up bridge from its schedule to signed records. At a terminal, keep serving it."""
    from inspect_api.demo.bridge import Bridge
    from inspect_api.demo.stage import add_cast, running_server

    cast = add_cast(data)
    with running_server(data, port) as (url, process):
        click.echo(f"Started the server at {url}. The bridge's depths, limits and readings are made up.")
        bridge = Bridge(url, data, {person.name: person.token for person in cast})
        for step in bridge.work():
            click.echo(step)
        print_verdicts(bridge.piles(), lang, acceptance=True)
        if once or not sys.stdout.isatty():
            return
        click.echo(f"The office: {url}/\nThe tablet app: {url}/app/\nThe API and its docs: {url}/api/v1/docs/")
        click.echo("Sign-ins, made afresh for this run:")
        for person in cast:
            click.echo(f"  {person.name:<18}{person.password}")
        click.echo(f"A token for the docs page, as the engineer:\n  {bridge.tokens['demo-engineer']}")
        click.echo("Still serving. Press Ctrl+C to stop.")
        with suppress(KeyboardInterrupt):
            process.wait()
